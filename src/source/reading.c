#include "reading.h"

#include "base/number.h"
#include "base/timestamp.h"
#include "base/utf8.h"

/* For all the patterns that read one payload, so that many cannot add up to a stall. */
enum { PAYLOAD_STEPS_MAX = 4 * PATTERN_STEPS_MAX };

/* C programs often send the NUL that ends their string, so NULs go too. */
static struct span trim_end(struct span text, const char *set)
{
    while (text.size > 0 && strchr(set, text.bytes[text.size - 1]))
        text.size--;
    return text;
}

void payload_init(struct payload *payload, const char *bytes, size_t size, int64_t arrived_wall_ms)
{
    *payload = (struct payload){.text = {"", 0},
                                .size = size,
                                .pattern_steps_left = PAYLOAD_STEPS_MAX,
                                .arrived_wall_ms = arrived_wall_ms};
    if (size == 0 || size > SOURCE_PAYLOAD_BYTES_MAX)
        return;
    size_t mark = size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    payload->text = trim_end((struct span){bytes + mark, size - mark}, "\r\n");
}

static const struct json_tree *payload_json(struct payload *payload)
{
    if (!payload->is_parsed)
        json_tree_parse(&payload->json, payload->text);
    payload->is_parsed = true;
    return &payload->json;
}

static const char *payload_fields(struct payload *payload)
{
    if (!*payload->fields)
        json_tree_list_fields(payload_json(payload), payload->fields, sizeof(payload->fields));
    return *payload->fields ? payload->fields : "none";
}

/* What devices write when they have no reading. */
static bool means_no_value(const char *word)
{
    static const char *const words[] = {"null", "none", "nil", "undefined", NULL};
    static const char *const signed_words[] = {"nan", "inf", "infinity", NULL};
    return word_find(word, words) >= 0 ||
           word_find(word + (*word == '-' || *word == '+'), signed_words) >= 0;
}

static void copy_word(char word[TEXT_SIZE], const char *text)
{
    text += strspn(text, BLANKS);
    struct span span = trim_end((struct span){text, strlen(text)}, BLANKS);
    if (span.size >= 2 && *text == '"' && strchr(text + 1, '"') == text + span.size - 1)
        span = (struct span){text + 1, span.size - 2};
    memcpy(word, span.bytes, span.size);
    word[span.size] = '\0';
}

static enum reading_result fail(struct reading *reading)
{
    reading->type = READING_UNKNOWN;
    reading->text[0] = reading->word[0] = '\0';
    return READING_FAILED;
}

static enum reading_result read_text(struct reading *reading, struct span text,
                                     struct error *problem)
{
    text = trim_end(text, "\r\n");
    if (text.size < TEXT_SIZE) {
        memcpy(reading->text, text.bytes, text.size);
        reading->text[text.size] = '\0';
    }
    if (text.size >= TEXT_SIZE || utf8_length(reading->text) > TEXT_LENGTH_MAX) {
        error_set(problem, 0, "the value has more than %d characters", TEXT_LENGTH_MAX);
        return fail(reading);
    }
    if (strlen(reading->text) != text.size || !utf8_is_valid(reading->text)) {
        error_set(problem, 0, "the value is not UTF-8 text");
        return fail(reading);
    }

    char figures[TEXT_SIZE];
    copy_word(reading->word, reading->text);
    memcpy(figures, reading->word, strlen(reading->word) + 1);
    reading->type = READING_TEXT;
    if (!number_replace_decimal_comma(figures)) {
        error_set(problem, 0,
                  "\"%s\" is taken as text, since its comma could mark decimals or thousands",
                  reading->word);
        return READING_DOUBTFUL;
    }
    if (number_parse(figures, &reading->number)) {
        reading->type = isnan(reading->number) ? READING_UNKNOWN : READING_NUMBER;
        reading->decimals = number_written_decimals(figures);
    } else if (means_no_value(figures)) {
        reading->type = READING_UNKNOWN;
    }
    return READING_FOUND;
}

static enum reading_result read_node(struct reading *reading, const struct json_node *node,
                                     struct error *problem)
{
    enum reading_result result = read_text(reading, node->text, problem);
    if (node->type == JSON_NODE_STRING || result != READING_FOUND)
        return result;

    reading->decimals = -1; /* in JSON, 21.0 is just 21 */
    reading->is_json_null = strcmp(reading->word, "null") == 0;
    bool is_true = strcasecmp(reading->word, "true") == 0;
    if (is_true || strcasecmp(reading->word, "false") == 0) {
        reading->type = READING_BOOLEAN;
        utf8_copy(reading->text, sizeof(reading->text), is_true ? "on" : "off");
    } else if (reading->type == READING_TEXT) {
        error_set(problem, 0, "the field is not a number or a text, but \"%s\"", reading->word);
        return fail(reading);
    }
    return READING_FOUND;
}

static bool is_value(const struct json_node *node)
{
    return node->type == JSON_NODE_STRING || node->type == JSON_NODE_BARE;
}

static bool node_equals(const struct json_node *node, const struct operand *wanted)
{
    if (!is_value(node))
        return false;
    if (node->text.size == strlen(wanted->text) &&
        (wanted->is_quoted ? strncmp : strncasecmp)(wanted->text, node->text.bytes,
                                                    node->text.size) == 0)
        return true;

    /* In a string, 00E1 and 00E2 are two ids in hexadecimal, and not both 0. */
    if (node->type == JSON_NODE_STRING && (memchr(node->text.bytes, 'e', node->text.size) ||
                                           memchr(node->text.bytes, 'E', node->text.size)))
        return false;

    /* 42 and 42.0 are the same. Two long serial numbers could round to one double. */
    struct reading reading = {0};
    return fabs(wanted->number) < 1e15 && read_text(&reading, node->text, NULL) == READING_FOUND &&
           reading.type == READING_NUMBER && reading.number == wanted->number;
}

static enum reading_result check_where(const struct source_config *config, struct payload *payload,
                                       struct error *problem)
{
    const char *absent = NULL;
    for (size_t i = 0; i < config->condition_count; i++) {
        const struct where_condition *condition = &config->conditions[i];
        const struct json_node *node = json_tree_find(payload_json(payload), condition->field.text);
        if (!node) {
            absent = condition->field.text;
        } else if (!node_equals(node, &condition->value)) {
            error_set(problem, 0, "no message has had %s", config->where);
            return READING_OTHER_DEVICE;
        }
    }
    if (!absent)
        return READING_FOUND;
    error_set(problem, 0, "the payload has no field \"%.64s\" for where; its fields are: %s",
              absent, payload_fields(payload));
    return READING_OTHER_SHAPE;
}

/* Whether it is JSON of the kind that has no fields, such as 21 or "on". */
static bool is_json_value(struct span text)
{
    struct reading reading = {0};
    const struct json_node node = {.type = JSON_NODE_BARE, .text = text};
    return read_node(&reading, &node, NULL) == READING_FOUND
               ? reading.type != READING_UNKNOWN || reading.is_json_null
               : text.size >= 2 && text.bytes[0] == '"' && text.bytes[text.size - 1] == '"';
}

static enum reading_result find_field(const struct json_node **node, const char *path,
                                      struct payload *payload, struct error *problem)
{
    const struct json_tree *json = payload_json(payload);
    *node = json_tree_find(json, path);
    if (*node && is_value(*node))
        return READING_FOUND;
    if (*node) {
        error_set(problem, 0, "the field \"%.64s\" is not a number or a text; the fields are: %s",
                  path, payload_fields(payload));
        return READING_FAILED;
    }
    if (json->is_cut_short || (!json->nodes && !is_json_value(payload->text))) {
        error_set(problem, 0, "the payload is not JSON%s",
                  json->nodes ? " that can be read to its end" : "");
        return READING_FAILED;
    }
    error_set(problem, 0, "the payload has no field \"%.64s\"; its fields are: %s", path,
              payload_fields(payload));
    return READING_MISSING;
}

static enum reading_result read_match(struct reading *reading, const struct pattern *pattern,
                                      struct span text, struct payload *payload,
                                      struct error *problem)
{
    struct span found;
    int result = pattern_find(pattern, text, &payload->pattern_steps_left, &found);
    if (result == 0 && found.size > 0)
        return read_text(reading, found, problem);
    if (result != 0 && result != -ENOENT) {
        error_set(problem, 0, "the pattern was stopped, since it needs too much work for %zu bytes",
                  text.size);
        return READING_FAILED;
    }
    char start[64] = "";
    char escaped[4 * sizeof(start)];
    memcpy(start, text.bytes, text.size < sizeof(start) ? text.size : sizeof(start) - 1);
    utf8_escape(escaped, sizeof(escaped), start);
    error_set(problem, 0, "the pattern finds nothing in \"%s%s\"", escaped,
              text.size < sizeof(start) ? "" : "...");
    return READING_MISSING;
}

/* Also an array of objects. A text may begin with a brace too, so this asks for more. */
static bool is_json_object(struct payload *payload)
{
    const struct json_tree *json = payload_json(payload);
    size_t first = json->count > 1 && json->nodes[0].type == JSON_NODE_ARRAY ? 1 : 0;
    return json->nodes && json->nodes[first].type == JSON_NODE_OBJECT && !json->is_cut_short &&
           memchr(payload->text.bytes, '"', payload->text.size);
}

static enum reading_result read_time_field(struct reading *reading, const char *path,
                                           struct payload *payload, struct error *problem)
{
    const struct json_node *node;
    struct reading time;
    if (find_field(&node, path, payload, problem) != READING_FOUND ||
        read_text(&time, node->text, problem) == READING_FAILED)
        return READING_FAILED;
    if (timestamp_parse(time.word, NULL, payload->arrived_wall_ms, &reading->time_ms))
        return READING_FOUND;
    error_set(problem, 0, "the field \"%.64s\" is not a time " TIME_FORMS, path);
    return READING_FAILED;
}

enum reading_result reading_take(struct reading *reading, const struct source_config *config,
                                 struct payload *payload, struct error *problem)
{
    reading->type = READING_UNKNOWN;
    reading->is_json_null = false;
    reading->time_ms = NO_TIME;
    reading->number = NAN;
    reading->decimals = -1;
    reading->text[0] = reading->word[0] = '\0';
    if (payload->size == 0)
        return READING_FOUND;
    if (payload->size > SOURCE_PAYLOAD_BYTES_MAX) {
        error_set(problem, 0, "the payload has %zu bytes; the limit is %d", payload->size,
                  SOURCE_PAYLOAD_BYTES_MAX);
        return READING_FAILED;
    }

    /* In a log that grows, the first line is the oldest, and would be shown for ever. */
    if (config->type == SOURCE_FILE && (config->field || config->where) &&
        payload_json(payload)->has_next_line) {
        error_set(problem, 0, "the file has a JSON object on each line; let it hold only the last");
        return READING_FAILED;
    }

    const struct json_node *node = NULL;
    enum reading_result result = check_where(config, payload, problem);
    if (result == READING_FOUND && config->field)
        result = find_field(&node, config->field, payload, problem);
    if (result == READING_FOUND && config->time_field)
        result = read_time_field(reading, config->time_field, payload, problem);
    if (result != READING_FOUND)
        return result;

    if (config->pattern)
        return read_match(reading, config->pattern, node ? node->text : payload->text, payload,
                          problem);
    if (node)
        return read_node(reading, node, problem);
    if (!is_json_object(payload))
        return read_text(reading, payload->text, problem);
    error_set(problem, 0, "the payload is JSON, so set field to one of: %s",
              payload_fields(payload));
    return READING_FAILED;
}

void reading_copy(struct reading *to, const struct reading *from)
{
    memcpy(to, from, offsetof(struct reading, text));
    memcpy(to->text, from->text, strlen(from->text) + 1);
    memcpy(to->word, from->word, strlen(from->word) + 1);
}
