/* A configuration file as a whole, and its two small sections. */
#include <sched.h>

#include "base/time_format.h"
#include "readers.h"

enum { PRIORITY_DEFAULT = 20, PRIORITY_MAX = 99, DISCOVERY_PREFIX_BYTES_MAX = 64 };

static void read_homeassistant(struct config *config, struct section *section)
{
    config->discovery = setting_bool(section_take(section, "discovery"), true);
    const struct setting *setting = section_take(section, "prefix");
    const char *prefix = setting_string(setting, "homeassistant");
    topic_check(setting, prefix, TOPIC_USE_PREFIX);
    if (strlen(prefix) > DISCOVERY_PREFIX_BYTES_MAX)
        setting_error(setting, "prefix is longer than the limit of %d bytes",
                      DISCOVERY_PREFIX_BYTES_MAX);
    config->discovery_prefix = arena_strdup(section->arena, prefix);
}

static char *default_state_file(struct arena *arena)
{
    const char *folders = getenv("STATE_DIRECTORY"); /* systemd joins several with colons */
    int length = folders ? (int)strcspn(folders, ":") : 0;
    return length > 0 ? arena_adopt(arena, xasprintf("%.*s/state.json", length, folders)) : NULL;
}

static void read_daemon(struct config *config, struct section *section)
{
    config->realtime_priority = (int)setting_number(section_take(section, "realtime_priority"), 0,
                                                    PRIORITY_MAX, PRIORITY_DEFAULT);
    const struct setting *cpu = section_take(section, "cpu");
    bool any_cpu = !cpu || strcasecmp(cpu->value.text, "any") == 0;
    config->cpu = any_cpu ? -1 : (int)setting_number(cpu, 0, CPU_SETSIZE - 1, 0);

    socket_read(config->socket, section);
    config->run_as = run_as_read(section);

    struct error error;
    const struct setting *locale = section_take(section, "locale");
    config->locale = setting_copy(locale);
    if (config->locale && time_format_check_locale(config->locale, &error) < 0)
        setting_error(locale, "%s", error.text);

    const struct setting *state_file = section_take(section, "state_file");
    if (!state_file)
        config->state_file = default_state_file(section->arena);
    else if (word_to_bool(state_file->value.text) == 1)
        setting_error(state_file, "state_file must be a file's path, or no");
    else if (*state_file->value.text && word_to_bool(state_file->value.text) != 0)
        config->state_file = setting_path(state_file);
}

/* In this order, each reader finds what its sections refer to. */
static void read_sections(struct config *config, struct document *document,
                          const struct config_reporter *reporter)
{
    struct section *sections[DISPLAYS_MAX];
    /* A section adds at most one display, and at most one source. */
    config->displays =
        arena_calloc(&config->arena, document->section_count, sizeof(*config->displays));
    config->sources =
        arena_calloc(&config->arena, document->section_count, sizeof(*config->sources));
    broker_read(&config->broker, document_take_single(document, "mqtt"));
    read_homeassistant(config, document_take_single(document, "homeassistant"));
    read_daemon(config, document_take_single(document, "daemon"));
    panel_sections_read(config, document, sections);
    displays_read(config, document, sections);
    dials_read(config, document);
    pages_read(config, document);
    indicators_read(config, document);
    keypads_read(config, document);
    for (size_t i = 0; i < config->panel_count; i++)
        panel_read_text(config, i, sections[config->panels[i].display]);

    command_reader reader = reporter ? reporter->read_command : NULL;
    for (size_t i = 0; i < config->display_count; i++)
        triggers_read_display(config, i, sections[i], reader);
    for (size_t i = 0; i < config->page_count; i++)
        triggers_read_page(config, &config->pages[i], document_section(document, "page", i),
                           reader);
    for (size_t i = 0; i < config->dial_count; i++)
        config->dials[i].on_change =
            triggers_read_named(config, config->dials[i].display,
                                document_section(document, "dial", i), "on.change", reader);
    for (size_t i = 0; i < config->keypad_count; i++)
        config->keypads[i].on_entry =
            triggers_read_named(config, config->keypads[i].display,
                                document_section(document, "keypad", i), "on.entry", reader);
    if (reporter && reporter->legibility && document->diagnostics.counts[SEVERITY_ERROR] == 0)
        legibility_warn(config, document, sections, reporter->legibility);
}

/* A misplaced setting may belong in a kind of section that the file lacks. To hear of those
 * settings too, let the readers read one empty section of each kind, and drop the result. */
static void learn_all_settings(struct document *document)
{
    struct config dropped = {0};
    struct document blank;
    document_make_blank(&blank, &dropped.arena, document);
    read_sections(&dropped, &blank, NULL);
    document_learn(document, &blank);
    (void)!document_finish(&blank, NULL);
    arena_clear(&dropped.arena);
}

int config_parse(struct config **out, const char *path, const void *bytes, size_t size,
                 const struct config_reporter *reporter)
{
    struct document document;
    struct config *config = xcalloc(1, sizeof(*config));
    config->path = arena_strdup(&config->arena, path);
    if (document_parse(&document, &config->arena, path, bytes, size)) {
        read_sections(config, &document, reporter);
        learn_all_settings(&document);
    }
    document_refuse_rest(&document);
    int result = document_finish(&document, reporter);
    if (result < 0)
        config_free(config);
    else
        *out = config;
    return result;
}

int config_load(struct config **out, const char *path, const struct config_reporter *reporter)
{
    AUTO_FREE char *bytes = NULL;
    size_t size;
    int result = document_read_file(path, &bytes, &size, reporter);
    return result < 0 ? result : config_parse(out, path, bytes, size, reporter);
}

const struct config *config_ref(const struct config *config)
{
    ((struct config *)config)->other_references++;
    return config;
}

void config_free(const struct config *reference)
{
    struct config *config = (struct config *)reference;
    if (!config || config->other_references-- > 0)
        return;
    arena_clear(&config->arena);
    free(config);
}
