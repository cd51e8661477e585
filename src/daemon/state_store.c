#include "state_store.h"

#include <fcntl.h>
#include <libgen.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/stat.h>

#include "api/state_file.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"

struct state_store {
    uint64_t written_hash; /* of the path and the text; 0: not known */
    int last_result;
    /* The write under way, while path is set. */
    char *path;
    char *text;
    pthread_t thread;
    bool has_thread;
    int result;
    atomic_bool is_done;
};

cJSON *state_store_load(const char *path)
{
    AUTO_FREE char *text = NULL;
    size_t size = 0;
    struct error error;
    int result = file_read(path, STATE_FILE_BYTES_MAX, &text, &size, &error);
    if (result < 0 && result != -EFBIG) {
        if (result != -ENOENT)
            log_warning("cannot read the state file %s: %s", path, error.text);
        return NULL;
    }

    cJSON *state = NULL;
    if (result >= 0 && state_file_parse(&state, text, size, &error) >= 0)
        return state;

    AUTO_FREE char *aside = xasprintf("%s.bad", path);
    bool is_kept = rename(path, aside) == 0;
    log_warning("cannot use the state file %s: %s; starting afresh%s%s", path, error.text,
                is_kept ? ", and keeping it as " : "", is_kept ? aside : "");
    return NULL;
}

static int replace_file(const char *path, const char *text)
{
    /* As root, a state_file of /dev/null would otherwise be replaced. */
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return -EBADFD;

    char *draft = xasprintf("%s.new", path);
    unlink(draft); /* left by a kill in mid-write */
    int result = file_create(draft, 0600, text);
    if (result == 0 && rename(draft, path) < 0) {
        result = -errno;
        unlink(draft);
    }

    int folder = open(dirname(draft), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(draft);
    return result;
}

static void *run_write(void *userdata)
{
    struct state_store *store = userdata;
    store->result = replace_file(store->path, store->text);
    atomic_store(&store->is_done, true);
    return NULL;
}

static void finish_write(struct state_store *store)
{
    if (!store->path)
        return;
    if (store->has_thread)
        pthread_join(store->thread, NULL);

    if (store->result < 0) {
        store->written_hash = 0;
        if (store->result != store->last_result)
            log_warning("cannot write the state file %s: %s", store->path,
                        store->result == -EBADFD ? "it is not a regular file"
                                                 : strerror(-store->result));
    }
    store->last_result = store->result;
    free(store->path);
    free(store->text);
    store->path = store->text = NULL;
}

struct state_store *state_store_new(void)
{
    return xcalloc(1, sizeof(struct state_store));
}

void state_store_free(struct state_store *store)
{
    finish_write(store);
    free(store);
}

bool state_store_is_busy(struct state_store *store)
{
    if (atomic_load(&store->is_done))
        finish_write(store);
    return store->path != NULL;
}

bool state_store_has_failed(const struct state_store *store)
{
    return store->last_result < 0;
}

bool state_store_write(struct state_store *store, const char *path, char *text)
{
    finish_write(store);
    uint64_t hash = hash_bytes(text, strlen(text)) ^ hash_bytes(path, strlen(path));
    if (hash == store->written_hash) {
        free(text);
        return false;
    }

    store->path = xstrdup(path);
    store->text = text;
    store->written_hash = hash;
    atomic_store(&store->is_done, false);
    store->has_thread = thread_start(&store->thread, run_write, store) >= 0;
    if (!store->has_thread)
        run_write(store);
    return true;
}
