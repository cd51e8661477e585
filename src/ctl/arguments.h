/* The command line: its options and verbs as tables, their parser, and their values. */
#pragma once

#include "base/error.h"

enum option_id {
    OPTION_HOST,
    OPTION_PORT,
    OPTION_PROTOCOL,
    OPTION_USERNAME,
    OPTION_PASSWORD_FILE,
    OPTION_TLS,
    OPTION_CA_FILE,
    OPTION_CERT_FILE,
    OPTION_KEY_FILE,
    OPTION_TOPIC_PREFIX,
    OPTION_SOCKET,
    OPTION_CONFIG,
    OPTION_NODE,
    OPTION_PANEL,
    OPTION_TIMEOUT,
    OPTION_WAIT,
    OPTION_JSON,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_ALIGN,
    OPTION_BLINK,
    OPTION_SCROLL_MS,
    OPTION_DURATION,
    OPTION_EXPIRE,
    OPTION_DECIMALS,
    OPTION_PREFIX,
    OPTION_SUFFIX,
    OPTION_ZEROS,
    OPTION_COUNT,
    OPTION_ALL,
    OPTION_HOLD,
    OPTION_DOWN,
    OPTION_UP,
    OPTION_ONCE,
    OPTION_NOTE,
    OPTION_ID_END,
};

/* Which verbs take an option. Every verb takes the first three groups. */
enum option_group {
    GROUP_BROKER,
    GROUP_DAEMON,
    GROUP_GENERAL,
    GROUP_CONTENT,
    GROUP_NUMBER,
    GROUP_KEYS,
    GROUP_PRESS,
    GROUP_VIEW,
};

struct option_spec {
    const char *name;  /* "--host" */
    const char *value; /* its placeholder, as "[=TIME]" if it is optional; NULL for a flag */
    const char *summary;
    const char *variable; /* that gives its default, or NULL */
    enum option_group group;
    char letter;
};

extern const struct option_spec option_specs[OPTION_ID_END];

bool option_needs_value(const struct option_spec *spec);

struct arguments;
struct remote;

struct verb {
    const char *name;
    const char *operands;
    const char *summary;
    size_t operands_min;
    size_t operands_max;
    unsigned groups; /* bit n: it takes the options of group n */
    /* Checks its operands before it connects. Returns a negative errno on failure: -EINVAL for
     * wrong usage, -ECANCELED if it has told the user already. */
    int (*run)(const struct arguments *arguments, struct remote *remote, struct error *error);
};

struct arguments {
    const struct verb *verb;            /* may be NULL with --help or --version */
    const char *options[OPTION_ID_END]; /* NULL where not given; "" for a flag */
    char **operands;
    size_t operand_count;
    bool reads_input; /* the only operand is a "-" that no "--" came before */
};

/* verbs ends with a row that has no name. Reorders argv, into which the result points. */
MUST_CHECK int arguments_parse(struct arguments *out, int argc, char **argv,
                               const struct verb *verbs, struct error *error);

void arguments_print_help(const struct verb *verbs);
void arguments_print_verb_help(const struct verb *verb);

/* values.c: numbers and times as users type them. what names the option or operand in errors. */

/* Digits only. */
int value_whole(const char *what, const char *text, int min, int max, int *out,
                struct error *error);

/* "2.5", "500ms", "30s", "5m", "2h", "1:30" or "1:00:00"; from min_ms to a year. */
MUST_CHECK int value_time(const char *what, const char *text, int64_t min_ms, int64_t *out_ms,
                          struct error *error);

/* What to send as "number": null, which jq prints for a missing reading, gives dashes. */
const char *value_number_text(const char *text);
