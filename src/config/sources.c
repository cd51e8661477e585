/* The settings of a source, in whichever section has one. */
#include "readers.h"

enum { POLL_MS_MIN = 100, POLL_MS_DEFAULT = 2000, POLL_MS_MAX = 24 * 60 * 60 * 1000 };

enum { TYPED_SIZE = 64 };

/* In the order of enum source_type, from SOURCE_ADDRESS on. */
static const char *const system_words[] = {"address", "temperature", "cpu",
                                           "memory",  "uptime",      NULL};

const char *source_type_setting(enum source_type type)
{
    return type == SOURCE_TOPIC ? "topic" : type == SOURCE_FILE ? "file" : "system";
}

bool map_rule_fits_number(const struct map_rule *rule, double number)
{
    switch (rule->test) {
    case MAP_AT_LEAST:
        return number >= rule->from.number;
    case MAP_AT_MOST:
        return number <= rule->from.number;
    case MAP_ABOVE:
        return number > rule->from.number;
    case MAP_BELOW:
        return number < rule->from.number;
    case MAP_EQUAL:
        return number == rule->from.number;
    default:
        return rule->test == MAP_ANY;
    }
}

/* Cuts *rest at the first separator that is not in quotes, and returns what came before. Without
 * one that is all of it, and *rest becomes NULL. */
static char *cut_part(char **rest, char separator)
{
    char *part = *rest;
    bool in_quotes = false;
    char *at = part;
    for (; *at && (in_quotes || *at != separator); at++)
        in_quotes ^= *at == '"';
    *rest = *at ? at + 1 : NULL;
    *at = '\0';
    return part;
}

static char *trim(char *text)
{
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ')
        text[--length] = '\0';
    return text;
}

/* Returns false if there is none, or if quotes enclose only a part of it. */
static bool read_operand(struct operand *operand, const struct setting *setting, char *text)
{
    text = trim(text);
    size_t length = strlen(text);
    *operand = (struct operand){.number = NAN};
    operand->is_quoted = length >= 2 && *text == '"' && strchr(text + 1, '"') == text + length - 1;
    if (operand->is_quoted) {
        text[length - 1] = '\0';
        text++;
    } else if (length == 0 || strchr(text, '"')) {
        return false;
    } else if (!number_parse(text, &operand->number)) {
        operand->number = NAN;
    }
    operand->text = arena_strdup(setting->arena, text);
    return true;
}

static bool is_word(const struct operand *operand, const char *word)
{
    return !operand->is_quoted && strcasecmp(operand->text, word) == 0;
}

/* Room for an item for each comma-separated part. */
static void *allocate_parts(const struct setting *setting, size_t item_size)
{
    size_t count = 1 + syntax_count(setting->value.text, ',');
    return arena_calloc(setting->arena, count, item_size);
}

/* The next comma-separated part of the setting, or NULL. A comma may end the list. */
static char *next_part(const struct setting *setting, char **rest, char typed[TYPED_SIZE])
{
    bool is_first = *rest == setting->value.text;
    char *part = *rest ? trim(cut_part(rest, ',')) : NULL;
    if (!part || (!*part && !*rest && !is_first))
        return NULL;
    utf8_copy(typed, TYPED_SIZE, part); /* for messages, as reading the part cuts it up */
    return part;
}

/* In "a: on ; b: off", the second part is a comment. */
static void check_list_comment(const struct setting *setting, char sign)
{
    const char *comment = setting->value.comment;
    if (comment && comment[-1] == ';' && strchr(comment, sign))
        setting_warning(setting, "a comment starts at the ;, so put commas between the parts of %s",
                        setting->name);
    else
        setting_check_comment(setting);
}

static void check_path(const struct setting *setting, const char *path)
{
    if (*path && path[strlen(path) - 1] == '.')
        setting_error(setting, "a field must be names joined by dots, such as AM2301.Temperature");
    else if (strstr(path, "{{"))
        setting_warning(setting, "a field is a path, not a template: leave out the {{ and }}");
}

static bool read_condition(struct where_condition *condition, const struct setting *setting,
                           char *text)
{
    char *field = trim(cut_part(&text, '='));
    if (!text || (*field && strchr("!<>", field[strlen(field) - 1])))
        return false;
    text += *text == '=';
    if (!read_operand(&condition->field, setting, field) ||
        !read_operand(&condition->value, setting, text))
        return false;
    check_path(setting, condition->field.text);
    if (!condition->value.is_quoted && strpbrk(condition->value.text, "='"))
        setting_warning(setting,
                        "where compares %.64s with \"%.64s\"; put commas between conditions, and "
                        "double quotes around a text",
                        condition->field.text, condition->value.text);
    return true;
}

static void read_where(struct source_config *source, struct setting *setting)
{
    if (!setting_has_value(setting))
        return;
    check_list_comment(setting, '=');
    source->where = setting_copy(setting);
    source->conditions = allocate_parts(setting, sizeof(*source->conditions));
    char *rest = setting->value.text;
    char typed[TYPED_SIZE];
    for (char *part; (part = next_part(setting, &rest, typed));) {
        if (!read_condition(&source->conditions[source->condition_count++], setting, part))
            setting_error(setting, "a condition is FIELD = VALUE, such as idx = 42, not \"%s\"",
                          typed);
    }
}

/* These are valid, as words to compare with, but no value is likely to be that word. */
static void check_rule_word(const struct operand *from, const struct setting *setting)
{
    static const char *const catch_alls[] = {"else", "otherwise", "default", NULL};
    const char *text = from->text;
    if (from->is_quoted || !isnan(from->number))
        return;
    size_t digits = strspn(text, "0123456789.");
    if (syntax_starts_other_quote(text) || text[strlen(text) - 1] == '\'')
        setting_warning(setting, "map compares with %.64s, quotes included; use double quotes",
                        text);
    else if (word_find(text, catch_alls) >= 0)
        setting_warning(setting, "write * for any other value, or \"%s\" in quotes for that word",
                        text);
    else if (digits > 0 &&
             (strstr(text, "..") || (text[digits] == '-' && syntax_count(text, '-') == 1)))
        setting_warning(setting,
                        "map has no ranges such as %.64s; write comparisons, as in >20: a, >=10: b",
                        text);
}

/* Returns what is wrong with the rule, or NULL. */
static const char *read_rule(struct map_rule *rule, const struct setting *setting, char *text)
{
    static const char *const signs[] = {[MAP_AT_LEAST] = ">=",
                                        [MAP_AT_MOST] = "<=",
                                        [MAP_ABOVE] = ">",
                                        [MAP_BELOW] = "<",
                                        [MAP_EQUAL] = ""};
    char *from = trim(cut_part(&text, ':'));
    rule->test = MAP_AT_LEAST;
    while (strncmp(from, signs[rule->test], strlen(signs[rule->test])) != 0)
        rule->test++;
    if (!text || !read_operand(&rule->from, setting, from + strlen(signs[rule->test])) ||
        !read_operand(&rule->to, setting, text))
        return "a rule is VALUE: RESULT, as in false: OPEn, true: Shut";
    if (rule->test != MAP_EQUAL && isnan(rule->from.number))
        return "a comparison needs a number";
    if ((*from && strchr("=!", *from)) || strstr(from, "≥") == from || strstr(from, "≤") == from)
        return "the comparisons are >, >=, < and <=; for an equal value, write it alone";
    if (utf8_length(rule->to.text) > TEXT_LENGTH_MAX)
        return "a result may have 255 characters";

    check_rule_word(&rule->from, setting);
    if (!rule->to.is_quoted && strstr(rule->to.text, ": "))
        setting_warning(setting, "the result is all of \"%.64s\"; put commas between rules",
                        rule->to.text);
    if (is_word(&rule->from, "unknown"))
        rule->test = MAP_UNKNOWN;
    if (is_word(&rule->from, "*"))
        rule->test = MAP_ANY;
    if (is_word(&rule->to, "unknown"))
        rule->to.text = NULL;
    return NULL;
}

static bool fits_first(const struct map_rule *rules, const struct map_rule *rule, double number)
{
    for (const struct map_rule *earlier = rules; earlier < rule; earlier++)
        if (map_rule_fits_number(earlier, number))
            return false;
    return map_rule_fits_number(rule, number);
}

static bool is_never_reached(const struct map_rule *rules, const struct map_rule *rule)
{
    const struct operand *from = &rule->from;
    for (const struct map_rule *earlier = rules; isnan(from->number) && earlier < rule; earlier++)
        if (earlier->test == rule->test && earlier->from.text &&
            (earlier->from.is_quoted ? from->is_quoted && text_equal(earlier->from.text, from->text)
                                     : strcasecmp(earlier->from.text, from->text) == 0))
            return true;

    /* Which rule fits changes only at a bound, so the numbers at and beside each stand for all. */
    for (const struct map_rule *other = rules; other <= rule; other++) {
        double bound = other->from.number;
        if (fits_first(rules, rule, bound) || fits_first(rules, rule, nextafter(bound, INFINITY)) ||
            fits_first(rules, rule, nextafter(bound, -INFINITY)))
            return false;
    }
    return !isnan(from->number);
}

static void read_map(struct source_config *source, struct setting *setting)
{
    if (!setting_has_value(setting))
        return;
    check_list_comment(setting, ':');
    source->rules = allocate_parts(setting, sizeof(*source->rules));
    bool is_past_any = false;
    char *rest = setting->value.text;
    char typed[TYPED_SIZE];
    for (char *part; (part = next_part(setting, &rest, typed));) {
        struct map_rule *rule = &source->rules[source->rule_count++];
        const char *fault = read_rule(rule, setting, part);
        if (!fault && source->needs_number && rule->to.text && isnan(rule->to.number))
            fault = "here a result must be a number, or unknown";
        if (fault)
            setting_error(setting, "map cannot take \"%s\": %s", typed, fault);
        else if (is_past_any && rule->test != MAP_UNKNOWN)
            setting_warning(setting, "the rule \"%s\" is never reached; put * last", typed);
        else if (is_never_reached(source->rules, rule))
            setting_warning(
                setting,
                "the rule \"%s\" is never reached, since the first rule that fits wins; "
                "put it before the wider rule, or remove it",
                typed);
        is_past_any |= rule->test == MAP_ANY;
    }
}

static void release_pattern(void *pattern)
{
    pattern_free(pattern);
}

static void read_pattern(struct source_config *source, const struct setting *setting)
{
    source->expression = setting_copy(setting);
    if (!source->expression)
        return;
    setting_check_comment(setting);
    size_t length = strlen(source->expression);
    if (length > 2 && source->expression[0] == '/' && source->expression[length - 1] == '/')
        setting_warning(
            setting, "the slashes around the pattern are part of it; if that is meant, write [/]");
    struct error error;
    if (pattern_new(&source->pattern, source->expression, &error) < 0)
        setting_error(setting, "%s", error.text);
    arena_adopt_with(setting->arena, source->pattern, release_pattern);
}

/* The service's unit hides these folders, with PrivateTmp and ProtectHome. */
static void check_file(const struct setting *file)
{
    static const char *const hidden[] = {"/tmp", "/var/tmp", "/home", "/root", "/run/user"};
    if (strchr(file->value.text, '*') || *file->value.text == '~')
        setting_warning(file, "file takes * and ~ as they are; write the path in full");
    for (size_t i = 0; i < ARRAY_LENGTH(hidden); i++)
        if (text_after_levels(file->value.text, hidden[i]))
            setting_warning(file, "the service cannot see %s; keep the file in /run or /var/lib",
                            hidden[i]);
}

/* Returns whether the section has one. */
static bool read_origin(struct source_config *source, struct section *section)
{
    const struct setting *topic = section_take(section, "topic");
    const struct setting *file = section_take(section, "file");
    const struct setting *system = section_take(section, "system");
    if ((topic != NULL) + (file != NULL) + (system != NULL) > 1)
        section_error(section, "the %s may have only one of topic, file and system", section->word);
    if (topic) {
        source->type = SOURCE_TOPIC;
        source->origin = setting_copy(topic);
        if (source->origin)
            topic_check(topic, source->origin, TOPIC_USE_FILTER);
    } else if (file) {
        source->type = SOURCE_FILE;
        source->origin = setting_path(file);
        check_file(file);
    } else if (system) {
        int word = setting_choice(system, system_words, 0);
        source->type = (enum source_type)(SOURCE_ADDRESS + word);
        source->origin = arena_strdup(section->arena, system_words[word]);
    }
    return topic || file || system;
}

struct setting *source_take(struct section *section, const char *name, bool has_source)
{
    struct setting *setting = section_take(section, name);
    if (setting && !has_source)
        setting_error(setting, "%s applies only with a topic, file or system", name);
    return setting;
}

/* Takes a setting and notes it in reading_settings, so that a reload which changes it drops the
 * reading. The exceptions are defaults, and settings that apply to a reading that is kept. */
static struct setting *take_step(struct source_config *source, struct section *section,
                                 const char *name, bool has_origin)
{
    static const char *const exceptions[] = {
        "poll=", "scale=", "offset=", "map=", "expire=", "missing=keep\n", "rate=no\n"};
    struct setting *setting = source_take(section, name, has_origin);
    if (!setting)
        return NULL;
    char *all = xasprintf("%s=%s\n%s", name, setting->value.text,
                          source->reading_settings ? source->reading_settings : "");
    arena_adopt(section->arena, all);
    for (size_t i = 0; i < ARRAY_LENGTH(exceptions); i++)
        if (strncasecmp(all, exceptions[i], strlen(exceptions[i])) == 0)
            return setting;
    source->reading_settings = all;
    return setting;
}

static char *read_path(const struct setting *setting)
{
    char *path = setting_copy(setting);
    if (path)
        check_path(setting, path);
    return path;
}

static void read_steps(struct source_config *source, struct section *section, bool has_origin)
{
    static const char *const missing_words[] = {"keep", "unknown", NULL};
    const struct setting *poll = take_step(source, section, "poll", has_origin);
    source->poll_ms = setting_time_ms(poll, POLL_MS_MIN, POLL_MS_MAX, POLL_MS_DEFAULT);
    if (poll && has_origin && source->type == SOURCE_TOPIC)
        setting_error(poll, "poll applies only with file or system; a topic's messages just come");

    read_where(source, take_step(source, section, "where", has_origin));
    source->field = read_path(take_step(source, section, "field", has_origin));
    read_pattern(source, take_step(source, section, "pattern", has_origin));
    source->missing_is_unknown =
        setting_choice(take_step(source, section, "missing", has_origin), missing_words, 0) == 1;
    const struct setting *time_field = take_step(source, section, "time_field", has_origin);
    source->time_field = read_path(time_field);
    if (time_field && source->type > SOURCE_FILE)
        setting_error(time_field, "time_field applies only with a topic or a file");
    source->is_rate = setting_bool(take_step(source, section, "rate", has_origin), false);
    const struct setting *scale = take_step(source, section, "scale", has_origin);
    source->scale = setting_decimal(scale, 1);
    if (source->scale == 0)
        setting_warning(scale, "scale multiplies, so 0 makes every number the same; for no "
                               "decimals, write decimals = 0");
    source->offset = setting_decimal(take_step(source, section, "offset", has_origin), 0);
    read_map(source, take_step(source, section, "map", has_origin));

    const struct setting *expire = take_step(source, section, "expire", has_origin);
    source->expire_ms = setting_time_ms(expire, 0, TIME_MS_MAX, 0);
    if (source->type != SOURCE_TOPIC && source->expire_ms > 0 &&
        source->expire_ms <= source->poll_ms)
        setting_warning(expire, "the value expires before it is read again; make poll shorter");
}

int source_read(struct config *config, struct section *section, bool needs_number)
{
    struct source_config source = {.kind = section->word, .needs_number = needs_number};
    utf8_copy(source.name, sizeof(source.name), section->name);
    bool has_origin = read_origin(&source, section);
    read_steps(&source, section, has_origin);
    if (!has_origin)
        return NO_SOURCE;
    if (config->source_count == SOURCES_MAX)
        section_error(section,
                      "there may be at most %d sources: sections with topic, file or system",
                      SOURCES_MAX);
    config->sources[config->source_count] = source;
    return (int)config->source_count++;
}
