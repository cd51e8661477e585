/* A section's settings as checked values. Pass what section_take returns, also NULL. For a setting
 * that is absent or wrong the default comes back, so that reading goes on and finds the other
 * errors. A `char *` belongs to the document's arena. */
#pragma once

#include "base/clock.h"
#include "base/number.h"
#include "base/utf8.h"
#include "config/config.h"
#include "document.h"

void section_error(const struct section *section, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void setting_error(const struct setting *setting, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For what is valid but probably not meant. Say what to write instead. */
void setting_warning(const struct setting *setting, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Warns if what counts as a comment looks like the rest of the value, as in "Room #1". */
void setting_check_comment(const struct setting *setting);

/* Whether there is a value; an empty one is an error. Inline, so that clang-tidy sees that true
 * rules out NULL. */
static inline bool setting_has_value(const struct setting *setting)
{
    if (setting && !*setting->value.text)
        setting_error(setting, "%s has no value%s", setting->name,
                      setting->value.comment ? "; one that starts with # or ; needs double quotes"
                                             : "");
    return setting && *setting->value.text;
}

/* The value, else fallback. Neither is copied. */
const char *setting_string(const struct setting *setting, const char *fallback);

/* A copy of the value, else NULL. */
char *setting_copy(const struct setting *setting);

/* Something to show, which may be empty. */
char *setting_text(const struct setting *setting, size_t length_max);

/* Taken from the folder of the file that holds the setting. */
char *setting_path(const struct setting *setting);

unsigned setting_number(const struct setting *setting, unsigned min, unsigned max,
                        unsigned fallback);

/* Any finite number. */
double setting_decimal(const struct setting *setting, double fallback);

#define TIME_MS_MAX (SECONDS_MAX * MS_PER_SECOND)

/* A time, with or without a unit. A number alone is seconds, or ms if the name ends in _ms. */
int64_t setting_time_ms(const struct setting *setting, int64_t min_ms, int64_t max_ms,
                        int64_t fallback_ms);

/* duration_parse, with blanks allowed around the units, as in "1 h 30 min". */
MUST_CHECK bool time_parse(const char *text, int64_t bare_ms, int64_t *out_ms);

bool setting_bool(const struct setting *setting, bool fallback);

/* The value's index in words, which ends with NULL. */
int setting_choice(const struct setting *setting, const char *const *words, int fallback);

/* NULL if it names no chip. */
const struct chip *setting_chip(const struct setting *setting);

/* Copies the name of a panel, display, page, key, chord or LED, which `kind` says. */
bool name_copy(char out[NAME_SIZE], const char *name, const char *kind,
               struct diagnostics *diagnostics, unsigned line);

/* Likewise the section's own name, which no earlier section of its kind may have. */
void section_read_name(const struct section *section, char out[NAME_SIZE]);

enum topic_use {
    TOPIC_USE_LEVEL,   /* node */
    TOPIC_USE_PREFIX,  /* one or more whole levels */
    TOPIC_USE_PUBLISH, /* any topic of a client's */
    TOPIC_USE_FILTER,  /* may have wildcards and name the broker's own topics */
};

/* Refuses what a broker would refuse later. With no setting the topic is a default, and passes. */
void topic_check(const struct setting *setting, const char *topic, enum topic_use use);

/* For MQTT's other strings. */
void topic_check_characters(const struct setting *setting, const char *text);
