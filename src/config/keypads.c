/* [keypad] sections. */
#include "base/topic_filter.h"
#include "readers.h"

enum { TIMEOUT_MS_DEFAULT = 10000 };

/* Negative after an error. */
static int read_panel(const struct config *config, struct section *section)
{
    const struct setting *setting = section_take(section, "panel");
    if (setting)
        return setting_has_value(setting)
                   ? displays_resolve(config, setting, setting->value.text, true)
                   : -1;
    if (config->panel_count == 1)
        return 0;
    section_error(section, "the keypad needs %s",
                  config->panel_count ? "panel = NAME, since there are several" : "a [panel]");
    return -1;
}

static void assign_key(const struct config *config, struct keypad_config *keypad,
                       const struct setting *setting, const char *name, char meaning)
{
    const struct panel_config *panel = &config->panels[keypad->panel];
    int key = panel_resolve_key(panel, panel->board->key_count, setting, name);
    if (key < 0)
        return;
    for (const struct keypad_config *other = config->keypads; other <= keypad; other++)
        if (other->panel == keypad->panel && other->keys[key])
            setting_error(setting, "the key %s is already used in keypad %s", name, other->name);
    keypad->keys[key] = meaning;
}

static void read_characters(const struct config *config, struct keypad_config *keypad,
                            const struct setting *setting)
{
    syntax_plain_dashes(setting->value.text);
    char *rest = setting->value.text;
    for (char *word; (word = syntax_next_word(&rest, " \t,"));) {
        char *colon = strchr(word, ':');
        if (!colon || !colon[1] || colon[2] ||
            !(isalnum((unsigned char)colon[1]) || strchr("*#.-", colon[1]))) {
            setting_error(
                setting,
                "write each key as s1:7, with no blank and with one letter, digit, *, #, . "
                "or -; not \"%.64s\"",
                word);
            return;
        }
        *colon = '\0';
        assign_key(config, keypad, setting, word, colon[1]);
    }
}

/* A chord would give its members away. */
static void mark_secret_keys(struct panel_config *panel, const struct keypad_config *keypad)
{
    for (size_t key = 0; key < panel->board->key_count; key++) {
        uint64_t keys = UINT64_C(1) << key;
        for (size_t i = 0; i < panel->chord_count; i++)
            if (panel->chords[i].members >> key & 1)
                keys |= UINT64_C(1) << (panel->board->key_count + i);
        if (keypad->keys[key])
            panel->secret_keys |= keys;
        if (isgraph((unsigned char)keypad->keys[key]))
            panel->keys_without_actions |= keys;
    }
}

static void read_keys(struct config *config, struct keypad_config *keypad, struct section *section,
                      bool has_board)
{
    const struct setting *keys = section_take(section, "keys");
    const struct setting *erase = section_take(section, "erase");
    const struct setting *enter = section_take(section, "enter");
    const struct setting *length = section_take(section, "length");
    keypad->length = setting_number(length, 1, ENTRY_LENGTH_MAX, 0);
    if (!keys)
        section_error(section, "the keypad needs keys, such as s1:1 s2:2 s3:3");
    if (!enter && !length)
        section_error(section, "the keypad needs an enter key or a length, to end an entry");
    if (!has_board)
        return;

    if (setting_has_value(keys))
        read_characters(config, keypad, keys);
    if (setting_has_value(erase))
        assign_key(config, keypad, erase, erase->value.text, KEYPAD_ERASE);
    if (setting_has_value(enter))
        assign_key(config, keypad, enter, enter->value.text, KEYPAD_ENTER);
    if (keypad->is_secret)
        mark_secret_keys(&config->panels[keypad->panel], keypad);
}

static void warn_if_sources_get_entries(const struct config *config,
                                        const struct keypad_config *keypad,
                                        const struct setting *secret)
{
    char event[TOPIC_BASE_BYTES_MAX + 2 * NAME_SIZE];
    snprintf(event, sizeof(event), "%s/%s/%s/event", config->broker.prefix, config->broker.node,
             config->panels[keypad->panel].name);
    for (size_t i = 0; i < config->source_count; i++) {
        const struct source_config *source = &config->sources[i];
        const char *filter = source->type == SOURCE_TOPIC ? source->origin : NULL;
        if (filter && (filters_overlap(filter, event) ||
                       (keypad->publish.topic && filters_overlap(filter, keypad->publish.topic))))
            setting_warning(secret,
                            "[%s %s] gets the entries through %.200s, so they can reach the log "
                            "and the display; give it a narrower topic",
                            source->kind, source->name, filter);
    }
}

void keypad_read(struct config *config, struct section *section)
{
    struct keypad_config *keypad = &config->keypads[config->keypad_count++];
    section_read_name(section, keypad->name);

    int panel = read_panel(config, section);
    keypad->panel = panel < 0 ? 0 : (size_t)panel;
    keypad->display = section_take(section, "display") ? displays_read_own(config, section)
                      : panel < 0                      ? 0
                                                       : config->panels[panel].display;
    const struct setting *secret = section_take(section, "secret");
    keypad->is_secret = setting_bool(secret, false);
    keypad->timeout_ms =
        setting_time_ms(section_take(section, "timeout"), 0, TIME_MS_MAX, TIMEOUT_MS_DEFAULT);
    const struct board *board = panel >= 0 ? config->panels[panel].board : NULL;
    read_keys(config, keypad, section, board != NULL);
    const struct setting *keys = section_take(section, "keys");
    if (keys && board && board->digit_count > 0 && !section_take(section, "display") &&
        config->displays[keypad->display].digit_count == 0)
        setting_warning(keys, "what is typed is shown nowhere, as the panel has no digits of its "
                              "own; add display = NAME");
    struct setting *publish = section_take(section, "publish");
    publish_read(config, &keypad->publish, publish);
    if (keypad->is_secret && board)
        warn_if_sources_get_entries(config, keypad, secret);
    const char *payload = keypad->publish.payload;
    if (payload && *payload == '{' &&
        (strstr(payload, "\":" VALUE_PLACEHOLDER) || strstr(payload, "\": " VALUE_PLACEHOLDER)))
        setting_warning(publish,
                        "an entry such as 0123 is no JSON number; write \"" VALUE_PLACEHOLDER
                        "\", in quotes");
}
