/*
 * Not getopt_long: that would take -5 and -Err- for options, and "--password SECRET" for an
 * abbreviation of --password-file.
 */
#include "arguments.h"

#include "base/spelling.h"

struct parser {
    struct arguments *arguments;
    const struct verb *verbs;
    char **next; /* ends with NULL */
    bool options_ended;
};

static bool awaits_text(const struct arguments *arguments)
{
    return arguments->verb && strcmp(arguments->verb->name, "text") == 0 &&
           arguments->operand_count == 0;
}

static int find_letter(char letter)
{
    for (int id = 0; id < OPTION_ID_END; id++)
        if (option_specs[id].letter == letter)
            return id;
    return -ENOENT;
}

static bool is_option(const struct parser *parser, const char *word)
{
    if (parser->options_ended || word[0] != '-')
        return false;
    if (word[1] == '-')
        return isalpha((unsigned char)word[2]);
    if (!isalpha((unsigned char)word[1]))
        return false;
    /* A word such as -Err- is welcome where the text belongs. */
    return !awaits_text(parser->arguments) || word[2] == '\0' || word[1] == 'P' ||
           find_letter(word[1]) >= 0;
}

static int refuse_option(const struct parser *parser, const char *name, struct error *error)
{
    if (strcmp(name, "--password") == 0 || strcmp(name, "--pw") == 0 || strcmp(name, "-P") == 0)
        return error_set(error, EINVAL,
                         "other users can read a command line: give the password with "
                         "--password-file or LEDKEY_PASSWORD");

    struct spelling spelling = {.typed = name};
    for (size_t id = 0; id < OPTION_ID_END && name[1] == '-'; id++) {
        spelling_consider(&spelling, option_specs[id].name);
        if (strncmp(option_specs[id].name, name, strlen(name)) == 0) {
            spelling.nearest = option_specs[id].name;
            break;
        }
    }
    if (spelling.nearest)
        return error_set(error, EINVAL, "unknown option %s; did you mean %s?", name,
                         spelling.nearest);
    return error_set(error, EINVAL, "unknown option %s; %s", name,
                     awaits_text(parser->arguments) ? "to show it as text, put -- before it"
                                                    : "see ledkeyctl --help");
}

/* attached is the value of --name=VALUE or -xVALUE, or NULL. */
static int take_value(struct parser *parser, int id, const char *attached, struct error *error)
{
    const struct option_spec *spec = &option_specs[id];
    if (!spec->value && attached)
        return error_set(error, EINVAL, "%s takes no value", spec->name);
    bool takes_next = option_needs_value(spec) && !attached;
    if (takes_next && !*parser->next)
        return error_set(error, EINVAL, "%s needs a value, %s; see ledkeyctl --help", spec->name,
                         spec->value);
    parser->arguments->options[id] = takes_next ? *parser->next++ : attached ? attached : "";
    return 0;
}

static int take_long_option(struct parser *parser, const char *word, struct error *error)
{
    const char *equals = strchrnul(word, '=');
    char name[64];
    snprintf(name, sizeof(name), "%.*s", (int)(equals - word), word);
    for (int id = 0; id < OPTION_ID_END; id++)
        if (strcmp(option_specs[id].name, name) == 0)
            return take_value(parser, id, *equals ? equals + 1 : NULL, error);
    return refuse_option(parser, name, error);
}

static int take_short_option(struct parser *parser, const char *word, struct error *error)
{
    const char name[] = {'-', word[1], '\0'};
    const char *attached = word[2] ? word + 2 : NULL;
    int id = find_letter(word[1]);
    if (id < 0)
        return refuse_option(parser, name, error);
    if (attached && awaits_text(parser->arguments) && !isdigit((unsigned char)*attached))
        return error_set(error, EINVAL, "%s may be text or an option: write \"-- %s\" or \"%s %s\"",
                         word, word, name, attached);
    return take_value(parser, id, attached, error);
}

static int take_verb(struct parser *parser, const char *word, struct error *error)
{
    if (strcmp(word, "help") == 0) {
        parser->arguments->options[OPTION_HELP] = "";
        return 0;
    }
    struct spelling spelling = {.typed = word};
    for (const struct verb *verb = parser->verbs; verb->name; verb++) {
        if (strcmp(verb->name, word) == 0) {
            parser->arguments->verb = verb;
            return 0;
        }
        spelling_consider(&spelling, verb->name);
    }
    spelling_refuse(&spelling, "verb", error);
    return -EINVAL;
}

/* In "number --wait 5" the 5 is the verb's operand; anywhere else it was meant for --wait. */
static bool next_is_stray_time(const struct parser *parser)
{
    const struct arguments *arguments = parser->arguments;
    return *parser->next && isdigit((unsigned char)**parser->next) &&
           (!arguments->verb || arguments->operand_count >= arguments->verb->operands_min);
}

static int take_word(struct parser *parser, struct error *error)
{
    struct arguments *arguments = parser->arguments;
    char *word = *parser->next++;
    if (!parser->options_ended && strcmp(word, "--") == 0) {
        parser->options_ended = true;
        return 0;
    }
    if (!parser->options_ended && strcmp(word, "--wait") == 0 && next_is_stray_time(parser))
        return error_set(error, EINVAL, "write --wait=%s, with no blank", *parser->next);
    if (is_option(parser, word))
        return word[1] == '-' ? take_long_option(parser, word, error)
                              : take_short_option(parser, word, error);
    if (!arguments->verb)
        return take_verb(parser, word, error);

    if (strcmp(arguments->verb->operands, "NODE") == 0)
        arguments->options[OPTION_NODE] = word;
    arguments->reads_input =
        arguments->operand_count == 0 && !parser->options_ended && strcmp(word, "-") == 0;
    arguments->operands[arguments->operand_count++] = word;
    return 0;
}

static int check_fit(const struct arguments *arguments, struct error *error)
{
    const struct verb *verb = arguments->verb;
    if (!verb)
        return error_set(error, EINVAL, "a verb is missing; see ledkeyctl --help");

    unsigned groups = verb->groups | 1U << GROUP_BROKER | 1U << GROUP_DAEMON | 1U << GROUP_GENERAL;
    for (size_t id = 0; id < OPTION_ID_END; id++)
        if (arguments->options[id] && !(groups & 1U << option_specs[id].group))
            return error_set(error, EINVAL, "%s does not go with %s%s", option_specs[id].name,
                             verb->name,
                             id == OPTION_PREFIX ? "; did you mean --topic-prefix?" : "");

    if (arguments->operand_count < verb->operands_min ||
        arguments->operand_count > verb->operands_max)
        return error_set(error, EINVAL, "usage: ledkeyctl %s%s%s", verb->name,
                         *verb->operands ? " " : "", verb->operands);
    return 0;
}

int arguments_parse(struct arguments *out, int argc, char **argv, const struct verb *verbs,
                    struct error *error)
{
    *out = (struct arguments){.operands = argv};
    struct parser parser = {.arguments = out, .verbs = verbs, .next = argv + (argc > 0)};
    while (*parser.next) {
        int result = take_word(&parser, error);
        if (result < 0)
            return result;
    }
    if (out->options[OPTION_HELP] || out->options[OPTION_VERSION])
        return 0;
    return check_fit(out, error);
}
