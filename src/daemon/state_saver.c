#include "state_saver.h"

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
#include "base/utf8.h"

enum {
    CHECK_MS = 15000, /* nothing tells us when service_memory changes */
    COMMANDS_INTERVAL_MS = 60 * 1000,
    SOURCES_INTERVAL_MS = 3600 * 1000,
};

/* A write has a thread of its own: a card can take seconds to sync, and keys must not wait. */
struct writing {
    char *path; /* NULL while none is under way */
    char *text;
    pthread_t thread;
    bool has_thread;
    int result;
    atomic_bool is_done;
};

struct state_saver {
    const struct runtime *runtime;
    struct service *service;
    struct writing writing;
    int last_result;
    uint64_t written_hash;   /* of the path and the whole text; 0: not known */
    int64_t check_ms;        /* 0 once a state has changed */
    int64_t commands_due_ms; /* the earliest time for a write */
    int64_t sources_due_ms;  /* and for one in which no command has changed anything */
    uint64_t commanded_hash; /* of the path, and of what commands have set */
    struct {
        char display[NAME_SIZE];
        int64_t ends_at_ms;
    } countdowns[DISPLAYS_MAX]; /* those that run, as the file has them */
    size_t countdown_count;
};

cJSON *state_saver_load(const char *path)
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
    struct writing *writing = userdata;
    writing->result = replace_file(writing->path, writing->text);
    atomic_store(&writing->is_done, true);
    return NULL;
}

/* Waits for the write under way, if any, and logs how it went. */
static void finish_write(struct state_saver *saver)
{
    struct writing *writing = &saver->writing;
    if (!writing->path)
        return;
    if (writing->has_thread)
        pthread_join(writing->thread, NULL);

    if (writing->result < 0) {
        saver->written_hash = 0;
        if (writing->result != saver->last_result)
            log_warning("cannot write the state file %s: %s", writing->path,
                        writing->result == -EBADFD ? "it is not a regular file"
                                                   : strerror(-writing->result));
    }
    saver->last_result = writing->result;
    free(writing->path);
    free(writing->text);
    *writing = (struct writing){0};
}

struct state_saver *state_saver_new(const struct runtime *runtime, struct service *service)
{
    struct state_saver *saver = xcalloc(1, sizeof(*saver));
    saver->runtime = runtime;
    saver->service = service;
    return saver;
}

void state_saver_free(struct state_saver *saver)
{
    finish_write(saver);
    free(saver);
}

static int64_t running_end_ms(const struct state_saver *saver, size_t display)
{
    struct display_state state;
    panels_display_state(saver->runtime->panels, display, &state);
    return state.ends_at_ms;
}

static int64_t saved_end_ms(const struct state_saver *saver, size_t display)
{
    for (size_t i = 0; i < saver->countdown_count; i++)
        if (strcasecmp(saver->countdowns[i].display,
                       saver->runtime->config->displays[display].name) == 0)
            return saver->countdowns[i].ends_at_ms;
    return 0;
}

void state_saver_note_saved(struct state_saver *saver)
{
    const struct config *config = saver->runtime->config;
    saver->check_ms = clock_monotonic_ms() + CHECK_MS;
    saver->countdown_count = config->display_count;
    for (size_t i = 0; i < config->display_count; i++) {
        utf8_copy(saver->countdowns[i].display, NAME_SIZE, config->displays[i].name);
        saver->countdowns[i].ends_at_ms = running_end_ms(saver, i);
    }
}

void state_saver_note_change(struct state_saver *saver, size_t display)
{
    saver->check_ms = 0;
    if (saved_end_ms(saver, display) != 0 && running_end_ms(saver, display) == 0)
        saver->commands_due_ms = 0;
}

/* A countdown that was shortened is still saved with its old end, and would end again. */
void state_saver_note_countdown_end(struct state_saver *saver, const struct display_event *event)
{
    if (saved_end_ms(saver, event->display) > event->wall_ms + MS_PER_SECOND)
        saver->commands_due_ms = 0;
}

static char *format(const struct state_saver *saver, const struct snapshot *snapshot,
                    enum state_scope scope)
{
    return state_file_format(snapshot, scope, service_memory(saver->service, scope == STATE_WHOLE));
}

static uint64_t hash_file(const char *path, const char *text)
{
    return hash_bytes(text, strlen(text)) ^ hash_bytes(path, strlen(path));
}

static void save(struct state_saver *saver, bool with_sources)
{
    const char *path = saver->runtime->config->state_file;
    state_saver_note_saved(saver);
    if (!path)
        return;
    AUTO_SNAPSHOT struct snapshot *snapshot = panels_save(saver->runtime->panels);
    AUTO_FREE char *commanded = format(saver, snapshot, STATE_COMMANDED);
    uint64_t hash = hash_file(path, commanded);
    if (hash == saver->commanded_hash && !with_sources && saver->last_result >= 0)
        return;
    saver->commanded_hash = hash;
    saver->sources_due_ms = clock_monotonic_ms() + SOURCES_INTERVAL_MS;

    finish_write(saver);
    AUTO_FREE char *text = format(saver, snapshot, STATE_WHOLE);
    hash = hash_file(path, text);
    if (hash == saver->written_hash)
        return;
    saver->written_hash = hash;
    saver->commands_due_ms = clock_monotonic_ms() + COMMANDS_INTERVAL_MS;

    struct writing *writing = &saver->writing;
    writing->path = xstrdup(path);
    writing->text = xstrdup(text);
    writing->has_thread = thread_start(&writing->thread, run_write, writing) >= 0;
    if (!writing->has_thread)
        run_write(writing);
}

void state_saver_tick(struct state_saver *saver)
{
    int64_t now_ms = clock_monotonic_ms();
    if (atomic_load(&saver->writing.is_done))
        finish_write(saver);
    if (!saver->writing.path && now_ms >= saver->commands_due_ms && now_ms >= saver->check_ms)
        save(saver, now_ms >= saver->sources_due_ms);
}

void state_saver_flush(struct state_saver *saver)
{
    save(saver, true);
}
