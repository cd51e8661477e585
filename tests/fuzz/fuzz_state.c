/* The input is a state file. What it restores must be saved, and restored again, without loss. */
#include <string.h>

#include "api/state_file.h"
#include "base/utf8.h"
#include "fuzz.h"
#include "mqtt/history.h"

/* Returns the file that the daemon would save next, or NULL if it refuses this one. */
static char *restart(const char *text, size_t size, bool *whole)
{
    const struct config *config = mixed_config();
    struct error error = {""};
    cJSON *state;
    if (state_file_parse(&state, text, size, &error) < 0) {
        require(*error.text && utf8_is_valid(error.text), "a refusal names its cause, in UTF-8");
        return NULL;
    }
    struct panels *panels = checked_panels_new(config);
    *whole = state_file_restore(state, panels, START, &error) == 0;
    struct history *history = history_new(state_file_service_memory(state), START);
    cJSON_Delete(state);

    AUTO_SNAPSHOT struct snapshot *snapshot = panels_save(panels);
    char *saved = state_file_format(snapshot, STATE_WHOLE, history_save(history, &START));
    history_free(history);
    checked_panels_run(panels, START);
    panels_free(panels);
    return saved;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    bool whole = false;
    AUTO_FREE char *text = terminated(data, size);
    AUTO_FREE char *first = restart(text, size, &whole);
    if (!first)
        return 0;
    AUTO_FREE char *second = restart(first, strlen(first), &whole);
    require(second && whole, "a file that the daemon saved is restored whole");
    require(second && strcmp(first, second) == 0, "a second restart changes nothing");
    return 0;
}
