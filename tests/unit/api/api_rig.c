#include "api_rig.h"

#include <stdio.h>

#include "api/json.h"
#include "api/report.h"
#include "api/state_file.h"
#include "base/file.h"

enum { TEXT_BYTES = 8192 };

static struct error cause;

static int send_command(struct rig *rig, enum command_type type, const char *payload)
{
    const struct config *config = rig->config;
    const struct panel_config *panel = config_panel_of(config, rig->display);
    struct command command;
    int result = command_parse(&command, type, panel, payload, strlen(payload), &cause);
    if (result >= 0)
        result = command_apply(&command, rig->panels, rig->display, rig->now, &cause);
    command_clear(&command);
    rig_advance(rig);
    return result;
}

void rig_command(struct rig *rig, enum command_type type, const char *payload)
{
    if (send_command(rig, type, payload) < 0)
        fail_msg("%s is refused: %s", payload, cause.text);
}

const char *rig_refusal(struct rig *rig, enum command_type type, const char *payload)
{
    if (send_command(rig, type, payload) >= 0)
        fail_msg("%s is taken", payload);
    return cause.text;
}

static const char *keep(char kept[TEXT_BYTES], char *text)
{
    assert_in_range(snprintf(kept, TEXT_BYTES, "%s", text), 1, TEXT_BYTES - 1);
    free(text);
    return kept;
}

const char *rig_state(struct rig *rig)
{
    static char kept[TEXT_BYTES];
    return keep(kept, json_finish(report_state(rig->config, rig->panels, rig->display)));
}

const char *rig_saved(struct rig *rig)
{
    static char kept[TEXT_BYTES];
    AUTO_SNAPSHOT struct snapshot *snapshot = panels_save(rig->panels);
    return keep(kept, state_file_format(snapshot, STATE_WHOLE, NULL));
}

const char *rig_restore(struct rig *rig, const char *ini, const char *file)
{
    cJSON *state = NULL;
    assert_int_equal(state_file_parse(&state, file, strlen(file), &cause), 0);
    rig_replace(rig, ini);
    int result = state_file_restore(state, rig->panels, rig->now, &cause);
    cJSON_Delete(state);
    rig_advance(rig);
    return result < 0 ? cause.text : "";
}

void rig_restart(struct rig *rig, const char *ini, int64_t away_ms)
{
    const char *file = rig_saved(rig);
    rig->now = (struct moment){.monotonic_ms = 20000, .wall_ms = rig->now.wall_ms + away_ms};
    assert_string_equal(rig_restore(rig, ini, file), "");
}

struct rig *rig_start_quiet(void **state, const char *ini)
{
    struct rig *rig = rig_start(state, ini);
    rig->hears_no_keys = true;
    return rig;
}

const char *rig_recipe(const char *title)
{
    static char ini[TEXT_BYTES];
    char text[4096];
    const char *source = getenv("LEDKEY_SOURCE_DIR");
    snprintf(text, sizeof(text), "%s/docs/recipes.md", source ? source : ".");
    AUTO_FREE char *page = NULL;
    size_t size;
    assert_int_equal(file_read(text, CONFIG_FILE_BYTES_MAX, &page, &size, NULL), 0);

    snprintf(text, sizeof(text), "\n## %s\n", title);
    const char *heading = strstr(page, text);
    const char *block = heading ? strstr(heading, "```ini\n") : NULL;
    assert_non_null(block);
    const char *start = block ? block + strlen("```ini\n") : "";
    snprintf(ini, sizeof(ini), "%.*s", (int)strcspn(start, "`"), start);
    return ini;
}
