/* A configuration file as a whole, and its two small sections. */
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "readers.h"
#include "topic_rules.h"
#include "vocabulary.h"

enum { PRIORITY_DEFAULT = 20, PRIORITY_MAX = 99, DISCOVERY_PREFIX_BYTES_MAX = 64 };

static void read_homeassistant(struct config *config, struct section section)
{
    config->discovery = setting_bool(section_take(&section, "discovery"), true);
    const struct setting *setting = section_take(&section, "prefix");
    const char *prefix = setting_string(setting, "homeassistant");
    topic_check(setting, prefix, TOPIC_USE_PREFIX);
    if (strlen(prefix) > DISCOVERY_PREFIX_BYTES_MAX)
        setting_error(setting, "prefix is longer than the limit of %d bytes",
                      DISCOVERY_PREFIX_BYTES_MAX);
    config->discovery_prefix = diagnostics_copy(section.diagnostics, prefix);
    vocabulary_refuse_settings(&section);
}

static char *default_state_file(struct diagnostics *diagnostics)
{
    const char *folders = getenv("STATE_DIRECTORY"); /* systemd joins several with colons */
    int length = folders ? (int)strcspn(folders, ":") : 0;
    if (length == 0)
        return NULL;
    char *path;
    return diagnostics_allocated(
        diagnostics, asprintf(&path, "%.*s/state.json", length, folders) < 0 ? NULL : path);
}

static void read_daemon(struct config *config, struct section section)
{
    config->realtime_priority = (int)setting_number(section_take(&section, "realtime_priority"), 0,
                                                    PRIORITY_MAX, PRIORITY_DEFAULT);
    const struct setting *cpu = section_take(&section, "cpu");
    bool any_cpu = !cpu || strcasecmp(cpu->value.text, "any") == 0;
    config->cpu = any_cpu ? -1 : (int)setting_number(cpu, 0, CPU_SETSIZE - 1, 0);

    const struct setting *state_file = section_take(&section, "state_file");
    if (!state_file)
        config->state_file = default_state_file(section.diagnostics);
    else if (word_to_bool(state_file->value.text) == 1)
        setting_error(state_file, "state_file must be a file's path, or no");
    else if (*state_file->value.text && word_to_bool(state_file->value.text) != 0)
        config->state_file = setting_path(state_file);
    vocabulary_refuse_settings(&section);
}

static void *allocate(struct document *document, size_t count, size_t count_max, size_t item_size)
{
    count = count < count_max ? count : count_max;
    return diagnostics_allocated(&document->diagnostics, calloc(count ? count : 1, item_size));
}

static void read_config(struct config *config, struct document *document)
{
    size_t panels = document_count(document, "panel");
    config->path = diagnostics_copy(&document->diagnostics, document->diagnostics.path);
    config->panels = allocate(document, panels, PANELS_MAX, sizeof(*config->panels));
    config->displays = allocate(document, panels + document_count(document, "display"),
                                DISPLAYS_MAX, sizeof(*config->displays));
    config->pages =
        allocate(document, document_count(document, "page"), PAGES_MAX, sizeof(*config->pages));
    if (document->diagnostics.out_of_memory)
        return;

    broker_read(&config->broker, document_take_single(document, "mqtt"));
    read_homeassistant(config, document_take_single(document, "homeassistant"));
    read_daemon(config, document_take_single(document, "daemon"));
    struct section *panel_sections[PANELS_MAX];
    panel_sections_read(config, document, panel_sections);
    displays_read(config, document);
    pages_read(config, document);
    for (size_t i = 0; i < config->panel_count; i++) {
        actions_read(config, &config->panels[i], panel_sections[i]);
        panel_finish(config, i, panel_sections[i]);
    }
    vocabulary_refuse_sections(document);
}

int config_parse(struct config **out, const char *path, const void *bytes, size_t size,
                 const struct config_reporter *reporter)
{
    struct document document;
    bool is_text = document_parse(&document, path, bytes, size);
    struct config *config =
        diagnostics_allocated(&document.diagnostics, calloc(1, sizeof(*config)));
    if (is_text && config)
        read_config(config, &document);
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
