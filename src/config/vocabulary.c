#include "vocabulary.h"

#include "section.h"

static const char *const mqtt[] = {"host",     "port",          "node",      "prefix",  "username",
                                   "password", "password_file", "tls",       "ca_file", "cert_file",
                                   "key_file", "keepalive",     "client_id", NULL};
static const char *const homeassistant[] = {"discovery", "prefix", NULL};
static const char *const daemon[] = {"realtime_priority", "cpu", "state_file", NULL};
static const char *const panel[] = {"board",
                                    "chip",
                                    "gpiochip",
                                    "stb",
                                    "clk",
                                    "dio",
                                    "din",
                                    "dout",
                                    "clock_khz",
                                    "scan_ms",
                                    "addressing",
                                    "upside_down",
                                    "brightness",
                                    "text",
                                    "exit_text",
                                    "long_press_ms",
                                    "double_click_ms",
                                    "repeat_ms",
                                    "chord.NAME",
                                    "on.KEY.EVENT",
                                    NULL};
static const char *const display[] = {"digits", "text", NULL};
static const char *const page[] = {"display",  "topic",  "clock",     "text",    "field",
                                   "decimals", "prefix", "suffix",    "zeros",   "expire",
                                   "align",    "blink",  "scroll_ms", "seconds", NULL};

static const char *const words[] = {"mqtt",    "homeassistant", "daemon", "panel",
                                    "display", "page",          NULL};
static const char *const *const settings[] = {mqtt, homeassistant, daemon, panel, display, page};

void vocabulary_refuse_sections(struct document *document)
{
    document_refuse_rest(document, words);
}

static const char *find_home(const struct setting *setting)
{
    for (size_t i = 0; i < ARRAY_LENGTH(settings); i++)
        if (word_find(setting->name, settings[i]) >= 0)
            return words[i];
    return NULL;
}

void vocabulary_refuse_settings(struct section *section)
{
    for (size_t i = 0; i < section->setting_count; i++) {
        struct setting *setting = &section->settings[i];
        const char *home = setting->taken ? NULL : find_home(setting);
        if (home) {
            setting_error(setting, "unknown setting \"%s\" in [%s]; it belongs in [%s]",
                          setting->name, section->word, home);
            setting->taken = true;
        }
    }
    section_refuse_rest(section, settings[word_find(section->word, words)]);
}
