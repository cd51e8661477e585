/* A configuration file as a whole, and its two small sections. */
#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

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
    config->discovery_prefix = diagnostics_copy(section->diagnostics, prefix);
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

static void read_daemon(struct config *config, struct section *section)
{
    config->realtime_priority = (int)setting_number(section_take(section, "realtime_priority"), 0,
                                                    PRIORITY_MAX, PRIORITY_DEFAULT);
    const struct setting *cpu = section_take(section, "cpu");
    bool any_cpu = !cpu || strcasecmp(cpu->value.text, "any") == 0;
    config->cpu = any_cpu ? -1 : (int)setting_number(cpu, 0, CPU_SETSIZE - 1, 0);

    const struct setting *state_file = section_take(section, "state_file");
    if (!state_file)
        config->state_file = default_state_file(section->diagnostics);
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
    for (size_t i = 0; i < config->display_count; i++)
        actions_read(config, i, sections[i], reporter);
}

static struct config *read_config(struct document *document, const struct config_reporter *reporter)
{
    struct diagnostics *diagnostics = &document->diagnostics;
    struct config *config = diagnostics_allocated(diagnostics, calloc(1, sizeof(*config)));
    if (!config)
        return NULL;
    config->path = diagnostics_copy(diagnostics, diagnostics->path);
    size_t displays = document->section_count + 1; /* at most one for each section */
    config->displays =
        diagnostics_allocated(diagnostics, calloc(displays, sizeof(*config->displays)));
    if (config->displays)
        read_sections(config, document, reporter);
    return config;
}

/* A misplaced setting may belong in a kind of section that the file lacks. To hear of those
 * settings too, let the readers read one empty section of each kind, and drop the result. */
static void learn_all_settings(struct document *document)
{
    struct document blank;
    document_make_blank(&blank, document);
    config_free(read_config(&blank, NULL));
    document_learn(document, &blank);
    if (document_finish(&blank, NULL) == -ENOMEM)
        document->diagnostics.out_of_memory = true;
}

int config_parse(struct config **out, const char *path, const void *bytes, size_t size,
                 const struct config_reporter *reporter)
{
    struct document document;
    struct config *config = NULL;
    if (document_parse(&document, path, bytes, size)) {
        config = read_config(&document, reporter);
        learn_all_settings(&document);
    }
    if (!document.diagnostics.out_of_memory)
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
    for (size_t i = 0; i < config->panel_count; i++) {
        action_list_clear(&config->panels[i].actions);
        panel_clear(&config->panels[i]);
    }
    for (size_t i = 0; i < config->display_count; i++) {
        free(config->displays[i].digits);
        free(config->displays[i].text);
        action_list_clear(&config->displays[i].on_countdown_finished);
    }
    for (size_t i = 0; i < config->dial_count; i++)
        dial_clear(&config->dials[i]);
    for (size_t i = 0; i < config->keypad_count; i++)
        publish_clear(&config->keypads[i].publish);
    for (size_t i = 0; i < config->page_count; i++)
        page_clear(&config->pages[i]);
    for (size_t i = 0; i < config->source_count; i++)
        source_clear(&config->sources[i]);
    broker_config_clear(&config->broker);
    free(config->path);
    free(config->discovery_prefix);
    free(config->state_file);
    free(config->panels);
    free(config->displays);
    free(config->pages);
    free(config->dials);
    free(config->keypads);
    free(config->indicators);
    free(config->sources);
    free(config);
}
