#include "state_saver.h"

#include "api/state_file.h"
#include "base/hash.h"
#include "base/utf8.h"
#include "state_store.h"

enum {
    CHECK_MS = 15000, /* nothing tells us when service_memory changes */
    COMMANDS_INTERVAL_MS = 60 * 1000,
    SOURCES_INTERVAL_MS = 3600 * 1000,
};

struct state_saver {
    const struct runtime *runtime;
    struct service *service;
    struct state_store *store;
    int64_t check_ms;        /* 0 once a state has changed */
    int64_t commands_due_ms; /* the earliest time for a write */
    int64_t sources_due_ms;  /* and for one in which no command has changed anything */
    uint64_t commanded_hash; /* of the path, and of that part of the file */
    struct {
        char display[NAME_SIZE];
        int64_t ends_at_ms;
    } countdowns[DISPLAYS_MAX]; /* those that run, as the file has them */
    size_t countdown_count;
};

struct state_saver *state_saver_new(const struct runtime *runtime, struct service *service)
{
    struct state_saver *saver = xcalloc(1, sizeof(*saver));
    saver->runtime = runtime;
    saver->service = service;
    saver->store = state_store_new();
    return saver;
}

void state_saver_free(struct state_saver *saver)
{
    if (saver)
        state_store_free(saver->store);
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

static void note_as_saved(struct state_saver *saver)
{
    const struct config *config = saver->runtime->config;
    saver->check_ms = clock_monotonic_ms() + CHECK_MS;
    saver->countdown_count = config->display_count;
    for (size_t i = 0; i < config->display_count; i++) {
        utf8_copy(saver->countdowns[i].display, NAME_SIZE, config->displays[i].name);
        saver->countdowns[i].ends_at_ms = running_end_ms(saver, i);
    }
}

void state_saver_note_restored(struct state_saver *saver)
{
    note_as_saved(saver);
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

static void save(struct state_saver *saver, bool with_sources)
{
    const char *path = saver->runtime->config->state_file;
    note_as_saved(saver);
    if (!path)
        return;
    AUTO_SNAPSHOT struct snapshot *snapshot = panels_save(saver->runtime->panels);
    AUTO_FREE char *commanded = format(saver, snapshot, STATE_COMMANDED);
    uint64_t hash = hash_bytes(commanded, strlen(commanded)) ^ hash_bytes(path, strlen(path));
    if (hash == saver->commanded_hash && !with_sources && !state_store_has_failed(saver->store))
        return;
    saver->commanded_hash = hash;
    saver->sources_due_ms = clock_monotonic_ms() + SOURCES_INTERVAL_MS;
    if (state_store_write(saver->store, path, format(saver, snapshot, STATE_WHOLE)))
        saver->commands_due_ms = clock_monotonic_ms() + COMMANDS_INTERVAL_MS;
}

void state_saver_tick(struct state_saver *saver)
{
    int64_t now_ms = clock_monotonic_ms();
    if (!state_store_is_busy(saver->store) && now_ms >= saver->commands_due_ms &&
        now_ms >= saver->check_ms)
        save(saver, now_ms >= saver->sources_due_ms);
}

void state_saver_flush(struct state_saver *saver)
{
    save(saver, true);
}
