#include "section.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/utf8.h"

void section_error(const struct section *section, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add_list(section->diagnostics, section->line, format, arguments);
    va_end(arguments);
}

void setting_error(const struct setting *setting, const char *format, ...)
{
    if (setting->garbled)
        return;
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add_list(setting->diagnostics, setting->line, format, arguments);
    va_end(arguments);
}

struct setting *section_take(struct section *section, const char *name)
{
    for (size_t i = 0; i < section->setting_count; i++) {
        struct setting *setting = &section->settings[i];
        if (strcmp(setting->name, name) == 0) {
            setting->taken = true;
            return setting;
        }
    }
    return NULL;
}

void section_refuse_rest(const struct section *section, const char *const *names)
{
    for (size_t i = 0; i < section->setting_count; i++) {
        const struct setting *setting = &section->settings[i];
        if (!setting->taken)
            setting_error(setting, "unknown setting \"%.64s\" in [%s]%s", setting->name,
                          section->word, hint_among(setting->name, names).text);
    }
}

bool setting_has_value(const struct setting *setting)
{
    if (setting && !*setting->value.text)
        setting_error(setting, "%s has no value%s", setting->name,
                      setting->value.commented ? "; one that starts with # or ; needs double quotes"
                                               : "");
    return setting && *setting->value.text;
}

const char *setting_string(const struct setting *setting, const char *fallback)
{
    return setting_has_value(setting) ? setting->value.text : fallback;
}

char *setting_text(const struct setting *setting, size_t length_max)
{
    if (!setting)
        return NULL;
    size_t length = utf8_length(setting->value.text);
    if (length > length_max)
        setting_error(setting, "%s has %zu characters; the limit is %zu", setting->name, length,
                      length_max);
    return diagnostics_copy(setting->diagnostics, setting->value.text);
}

char *setting_path(const struct setting *setting)
{
    if (!setting_has_value(setting))
        return NULL;
    return diagnostics_allocated(setting->diagnostics,
                                 file_resolve(setting->diagnostics->path, setting->value.text));
}

unsigned setting_number(const struct setting *setting, unsigned min, unsigned max,
                        unsigned fallback)
{
    if (!setting_has_value(setting))
        return fallback;
    const char *text = setting->value.text;
    unsigned number;
    if (syntax_is_number(text + (*text == '+'), &number) && number >= min && number <= max)
        return number;
    setting_error(setting, "%s must be a whole number from %u to %u, not \"%.64s\"", setting->name,
                  min, max, text);
    return fallback;
}

int64_t setting_seconds_as_ms(const struct setting *setting, int64_t fallback_ms)
{
    if (!setting_has_value(setting))
        return fallback_ms;
    const char *text = setting->value.text;
    unsigned whole;
    bool has_digits = syntax_read_number(&text, &whole);
    int64_t ms = whole * MS_PER_SECOND;
    if (*text == '.') {
        text++;
        for (int64_t weight = 100; weight > 0 && *text >= '0' && *text <= '9'; weight /= 10) {
            ms += weight * (*text++ - '0');
            has_digits = true;
        }
    }
    if (has_digits && !*text && ms <= SECONDS_MAX * MS_PER_SECOND)
        return ms;
    setting_error(setting, "%s must be seconds from 0 to %d, such as 5 or 0.25, not \"%.64s\"",
                  setting->name, SECONDS_MAX, setting->value.text);
    return fallback_ms;
}

int word_find(const char *word, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (strcasecmp(word, words[i]) == 0)
            return i;
    return -ENOENT;
}

int word_to_bool(const char *word)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1", NULL};
    int index = word_find(word, words);
    return index < 0 ? -EINVAL : index % 2;
}

bool setting_bool(const struct setting *setting, bool fallback)
{
    if (!setting_has_value(setting))
        return fallback;
    int value = word_to_bool(setting->value.text);
    if (value < 0)
        setting_error(setting, "%s must be yes or no, not \"%.64s\"", setting->name,
                      setting->value.text);
    return value < 0 ? fallback : value == 1;
}

int setting_choice(const struct setting *setting, const char *const *words, int fallback)
{
    if (!setting_has_value(setting))
        return fallback;
    int index = word_find(setting->value.text, words);
    if (index < 0)
        setting_error(setting, "%s cannot be \"%.64s\"%s", setting->name, setting->value.text,
                      hint_among(setting->value.text, words).text);
    return index < 0 ? fallback : index;
}

const struct chip *setting_chip(const struct setting *setting)
{
    if (!setting_has_value(setting))
        return NULL;
    const char *name = setting->value.text;
    const struct chip *chip = chip_find(name);
    if (chip)
        return chip;
    if (chip_is_other_protocol(name)) {
        setting_error(setting, "the %.64s speaks another protocol, which ledkeyd does not drive",
                      name);
        return NULL;
    }
    struct spelling spelling = {.typed = name};
    for (size_t i = 0; i < chip_count(); i++) {
        spelling_consider(&spelling, chip_at(i)->name);
        for (const char *const *other = chip_at(i)->other_names; *other; other++)
            spelling_consider(&spelling, *other);
    }
    setting_error(setting, "unknown chip \"%.64s\" (ledkeyd --list names them)%s", name,
                  hint_from(&spelling).text);
    return NULL;
}

bool name_copy(char out[NAME_SIZE], const char *name, const char *kind,
               struct diagnostics *diagnostics, unsigned line)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    bool fits = utf8_copy(out, NAME_SIZE, name);
    if (!*name)
        diagnostics_add(diagnostics, line, "the %s needs a name", kind);
    else if (name[strspn(name, allowed)])
        diagnostics_add(diagnostics, line,
                        "the %s name \"%.64s\" may only have letters a to z, digits, - and _", kind,
                        name);
    else if (!fits)
        diagnostics_add(diagnostics, line, "the %s name \"%s...\" is longer than %d characters",
                        kind, out, NAME_LENGTH_MAX);
    else
        return true;
    return false;
}
