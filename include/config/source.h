/* The settings of a source, which a page, an indicator or a dial follows. */
#pragma once

#include "base/pattern.h"

/* In place of an index into the configuration's sources. */
enum { NO_SOURCE = -1 };

enum source_type {
    SOURCE_TOPIC,
    SOURCE_FILE,
    SOURCE_ADDRESS, /* this and the rest are the values of `system` */
    SOURCE_TEMPERATURE,
    SOURCE_CPU,
    SOURCE_MEMORY,
    SOURCE_UPTIME,
};

/* One side of a `where` condition or of a `map` rule. */
struct operand {
    char *text;
    bool is_quoted;
    double number; /* NAN if it is none, or is quoted */
};

struct where_condition {
    struct operand field;
    struct operand value;
};

enum map_test {
    MAP_AT_LEAST,
    MAP_AT_MOST,
    MAP_ABOVE,
    MAP_BELOW,
    MAP_EQUAL,
    MAP_UNKNOWN,
    MAP_ANY, /* but not an unknown value */
};

struct map_rule {
    enum map_test test;
    struct operand from;
    struct operand to; /* its text is NULL for `unknown` */
};

/* A page's `format`. */
enum value_format {
    FORMAT_NUMBER,
    FORMAT_DURATION,
    FORMAT_TEXT,
    FORMAT_UNTIL, /* this and the rest take the value for a time */
    FORMAT_SINCE,
    FORMAT_TIME,
};

struct source_config {
    const char *kind; /* of its section, such as "page" */
    char name[NAME_SIZE];
    enum source_type type;
    char *origin;    /* the topic filter, the file's path, or the word after `system` */
    int64_t poll_ms; /* unless it is a topic */

    /* The settings that decide what is read from a payload, in one text. Over a reload, a source
     * keeps the reading of one with the same type, origin and reading_settings. */
    char *reading_settings;
    char *where; /* as it was typed */
    struct where_condition *conditions;
    size_t condition_count;
    char *field;
    char *expression;
    struct pattern *pattern; /* the expression, compiled */
    bool missing_is_unknown;
    char *time_field;
    bool is_rate;

    double scale;
    double offset;
    struct map_rule *rules;
    size_t rule_count;
    bool needs_number; /* any other value is unknown */
    enum value_format format;
    const char *time_zone; /* of a value that is a time with no offset; NULL: local */
    int64_t expire_ms;     /* 0: never */
};

/* Whether a number passes the rule's test. NAN passes only `*`. */
bool map_rule_fits_number(const struct map_rule *rule, double number);

/* "topic", "file" or "system". */
const char *source_type_setting(enum source_type type);
