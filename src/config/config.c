/* A configuration file as a whole, and its [homeassistant] section. */
#include "readers.h"

enum { DISCOVERY_PREFIX_BYTES_MAX = 64 };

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

static void read_each(struct config *config, struct document *document, const char *word,
                      void (*read_section)(struct config *config, struct section *section))
{
    for (struct section *section; (section = document_take_named(document, word));)
        read_section(config, section);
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
    daemon_section_read(config, document_take_single(document, "daemon"));
    panel_sections_read(config, document, sections);
    displays_read(config, document, sections);
    config->dials = document_allocate(document, "dial", DIALS_MAX, sizeof(*config->dials));
    read_each(config, document, "dial", dial_read);
    config->pages = document_allocate(document, "page", PAGES_MAX, sizeof(*config->pages));
    read_each(config, document, "page", page_read);
    config->indicators =
        document_allocate(document, "indicator", SOURCES_MAX, sizeof(*config->indicators));
    read_each(config, document, "indicator", indicator_read);
    config->keypads = document_allocate(document, "keypad", KEYPADS_MAX, sizeof(*config->keypads));
    read_each(config, document, "keypad", keypad_read);
    for (size_t i = 0; i < config->panel_count; i++)
        panel_read_text(config, i, sections[config->panels[i].display]);
    triggers_read(config, document, sections, reporter ? reporter->read_command : NULL);
    if (reporter && reporter->legibility && document->diagnostics.counts[SEVERITY_ERROR] == 0)
        legibility_warn(config, document, sections, reporter->legibility);
}

/* A misplaced setting may belong in a kind of section that the file lacks. To hear of those
 * settings too, let the readers read one empty section of each kind, and drop the result. */
static void learn_all_settings(struct document *document)
{
    struct config dropped = {0};
    struct document blank;
    document_make_blank(&blank, document);
    read_sections(&dropped, &blank, NULL);
    document->known = blank.known;
    document_finish(&blank, NULL);
    arena_clear(&dropped.arena);
}

int config_parse(struct config **out, const char *path, const void *bytes, size_t size,
                 const struct config_reporter *reporter)
{
    struct document document;
    struct config *config = xcalloc(1, sizeof(*config));
    config->path = arena_strdup(&config->arena, path);
    if (document_parse(&document, &config->arena, path, bytes, size))
        read_sections(config, &document, reporter);
    if (document_has_unknown_setting(&document))
        learn_all_settings(&document);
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
