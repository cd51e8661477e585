/*
 * The first byte of the input picks a display. The rest is a payload, which is tried as each kind
 * of command and as a page's value. What is accepted goes on to the panels.
 */
#include "api/command.h"
#include "base/utf8.h"
#include "fuzz.h"

static void require_cause(const struct error *error)
{
    require(*error->text && utf8_is_valid(error->text), "a refusal names its cause, in UTF-8");
}

static void try_command(struct panels *panels, size_t display, enum command_type type,
                        const char *payload, size_t size)
{
    const struct config *config = mixed_config();
    const struct panel_config *panel =
        display < config->panel_count ? &config->panels[display] : NULL;
    if (!panel && command_needs_panel(type))
        return;

    struct command command;
    struct error error = {""};
    int result = command_parse(&command, type, panel, payload, size, &error);
    if (result == 0 && type == COMMAND_SIM)
        require(command.sim.count <= ARRAY_LENGTH(command.sim.requests), "the requests fit");
    else if (result == 0)
        result = command_apply(&command, panels, display, START, &error);
    if (result < 0)
        require_cause(&error);
    command_clear(&command);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0; /* an empty payload never reaches a parser */
    const struct config *config = mixed_config();
    size_t display = data[0] % config->display_count;
    size--;
    AUTO_FREE char *payload = terminated(data + 1, size);

    struct panels *panels = checked_panels_new(config);
    for (enum command_type type = 0; type < COMMAND_TYPE_COUNT; type++)
        try_command(panels, display, type, payload, size);
    cJSON_Delete(command_find_id(payload, size));
    sources_handle_message(panels_sources(panels),
                           &(struct source_message){config->sources[0].origin, payload, size,
                                                    START.monotonic_ms, true, false});
    checked_panels_run(panels, START);
    panels_free(panels);
    return 0;
}
