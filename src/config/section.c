#include "section.h"

#include "base/duration.h"
#include "base/file.h"

/* mosquitto drops a client that goes deeper than 200; our own topics add a few to a prefix. */
enum { LEVELS_MAX = 128 };

void section_error(const struct section *section, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add_list(section->diagnostics, section->line, SEVERITY_ERROR, format, arguments);
    va_end(arguments);
}

void setting_error(const struct setting *setting, const char *format, ...)
{
    if (setting->garbled)
        return;
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add_list(setting->diagnostics, setting->line, SEVERITY_ERROR, format, arguments);
    va_end(arguments);
}

void setting_warning(const struct setting *setting, const char *format, ...)
{
    if (setting->garbled)
        return;
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add_list(setting->diagnostics, setting->line, SEVERITY_WARNING, format, arguments);
    va_end(arguments);
}

void setting_check_comment(const struct setting *setting)
{
    char *comment = setting->value.comment;
    if (!comment)
        return;
    /* People put a blank after the mark of a real comment, and then a word. */
    char *start = comment + strspn(comment, "#;");
    const char *word = syntax_skip_blanks(start);
    bool is_lone_mark = !*word && !*setting->value.text;
    if (is_lone_mark || (*word && (word == start || !word[strspn(word, FIGURES " ")])))
        setting_warning(setting,
                        "a comment starts at the # or ;, so %s is \"%.64s\"; to keep the rest, put "
                        "the whole value in double quotes",
                        setting->name, setting->value.text);
}

const char *setting_string(const struct setting *setting, const char *fallback)
{
    return setting_has_value(setting) ? setting->value.text : fallback;
}

char *setting_copy(const struct setting *setting)
{
    return setting_has_value(setting) ? arena_strdup(setting->arena, setting->value.text) : NULL;
}

char *setting_text(const struct setting *setting, size_t length_max)
{
    if (!setting)
        return NULL;
    setting_check_comment(setting);
    size_t length = utf8_length(setting->value.text);
    if (length > length_max)
        setting_error(setting, "%s has %zu characters; the limit is %zu", setting->name, length,
                      length_max);
    return arena_strdup(setting->arena, setting->value.text);
}

char *setting_path(const struct setting *setting)
{
    if (!setting_has_value(setting))
        return NULL;
    return arena_adopt(setting->arena,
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

double setting_decimal(const struct setting *setting, double fallback)
{
    double number;
    if (!setting_has_value(setting))
        return fallback;
    if (!number_replace_decimal_comma(setting->value.text))
        setting_error(
            setting,
            "the comma in %.64s could mark decimals or thousands; write a point, or leave it out",
            setting->value.text);
    else if (number_parse(setting->value.text, &number) && !isnan(number))
        return number;
    else
        setting_error(setting, "%s must be a number, such as 10 or -0.5, not \"%.64s\"",
                      setting->name, setting->value.text);
    return fallback;
}

bool time_parse(const char *text, int64_t bare_ms, int64_t *out_ms)
{
    /* Only blanks beside a letter go, because "1 30" is not "130". */
    char joined[CONFIG_VALUE_BYTES_MAX + 1];
    size_t length = 0;
    for (const char *at = text; *at; at++)
        if (*at != ' ' || length == 0 ||
            !(isalpha((unsigned char)joined[length - 1]) ||
              isalpha((unsigned char)at[strspn(at, " ")])))
            joined[length++] = *at;
    joined[length] = '\0';

    char *unit = joined + strcspn(joined, LETTERS);
    char first_letter = *unit;
    *unit = '\0';
    number_replace_decimal_comma(joined);
    *unit = first_letter;
    return duration_parse(joined, bare_ms, out_ms);
}

int64_t setting_time_ms(const struct setting *setting, int64_t min_ms, int64_t max_ms,
                        int64_t fallback_ms)
{
    if (!setting_has_value(setting))
        return fallback_ms;
    const char *text = setting->value.text;
    const char *last_word = strrchr(setting->name, '_');
    bool in_ms = last_word && strcmp(last_word, "_ms") == 0;
    int64_t bare_ms = in_ms ? 1 : MS_PER_SECOND;

    static const char *const zero_words[] = {"never", "off", "no", NULL};
    if (min_ms == 0 && word_find(text, zero_words) >= 0)
        return 0;
    int64_t ms;
    if (!time_parse(text + (*text == '+'), bare_ms, &ms))
        setting_error(
            setting, "%s must be %s, or a time with a unit (500ms, 5s, 10m, 2h), not \"%.64s\"",
            setting->name, in_ms ? "whole milliseconds" : "seconds, such as 5 or 0.25", text);
    else if (ms < min_ms || ms > max_ms)
        setting_error(setting, "%s must be from %.10g to %.10g %s, not \"%.64s\"", setting->name,
                      (double)min_ms / (double)bare_ms, (double)max_ms / (double)bare_ms,
                      in_ms ? "ms" : "seconds", text);
    else if (ms == 0 && strpbrk(text, "123456789"))
        setting_error(setting, "%s must be 0 or at least 1ms, not \"%.64s\"", setting->name, text);
    else
        return ms;
    return fallback_ms;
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
    bool fits = utf8_copy(out, NAME_SIZE, name);
    if (!*name)
        diagnostics_add(diagnostics, line, "the %s needs a name", kind);
    else if (name[strspn(name, NAME_CHARACTERS)])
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

void section_read_name(const struct section *section, char out[NAME_SIZE])
{
    if (!name_copy(out, section->name, section->word, section->diagnostics, section->line))
        return;
    for (const struct section *other = section->document->sections; other < section; other++)
        if (strcmp(other->word, section->word) == 0 && strcasecmp(other->name, out) == 0)
            section_error(section, "there is already %s %s called \"%s\"",
                          strchr("aeiou", *section->word) ? "an" : "a", section->word, other->name);
}

void topic_check_characters(const struct setting *setting, const char *text)
{
    while (setting && *text) {
        uint32_t character = utf8_next(&text);
        if (character < ' ' || (character >= 0xFDD0 && character <= 0xFDEF) ||
            (character & 0xFFFE) == 0xFFFE) {
            setting_error(setting, "MQTT does not allow the character U+%04X", (unsigned)character);
            return;
        }
    }
}

static bool wildcards_are_whole_levels(const char *filter)
{
    for (const char *at = filter; (at = strpbrk(at, "+#")); at++) {
        bool starts_level = at == filter || at[-1] == '/';
        bool ends_level = !at[1] || (*at == '+' && at[1] == '/');
        if (!starts_level || !ends_level)
            return false;
    }
    return true;
}

static bool has_empty_level(const char *topic)
{
    return !*topic || *topic == '/' || topic[strlen(topic) - 1] == '/' || strstr(topic, "//");
}

void topic_check(const struct setting *setting, const char *topic, enum topic_use use)
{
    if (!setting)
        return;
    const char *what = use == TOPIC_USE_PUBLISH ? "a topic to publish to" : setting->name;
    const char *special = use == TOPIC_USE_FILTER ? NULL : strpbrk(topic, "+#$");
    if (special)
        setting_error(setting, "%s may not hold %c, which MQTT keeps for %s", what, *special,
                      *special == '$' ? "the broker's own topics" : "a wildcard");
    else if (!wildcards_are_whole_levels(topic))
        setting_error(setting, "a wildcard must be a whole level, and # the last: a/+/c or a/#");
    else if (use == TOPIC_USE_LEVEL && strchr(topic, '/'))
        setting_error(setting, "%s is one level of a topic, so it may not hold /", what);
    else if (use == TOPIC_USE_PREFIX && has_empty_level(topic))
        setting_error(setting, "%s may not start or end with /, or hold //", what);
    else if (syntax_count(topic, '/') >= LEVELS_MAX)
        setting_error(setting, "%s has more than %d levels", what, LEVELS_MAX);
    else
        topic_check_characters(setting, topic);
}
