/* The payloads of display/set, read and written. */
#include "base/duration.h"
#include "base/number.h"
#include "command_readers.h"

enum { PATTERN_MAX = (1 << PART_COLON) - 1 };

/* Begins with the field of each content_type, in that order. */
static const char *const FIELDS[] = {
    "clear", "text",      "number",    "clock",    "countdown", "segments",
    "ram",   "stopwatch", "decimals",  "prefix",   "suffix",    "zeros",
    "align", "blink",     "scroll_ms", "duration", "expire",    NULL,
};

const char *content_type_name(enum content_type type)
{
    return FIELDS[type];
}

int content_read_plain(struct content *content, const char *payload, struct error *error)
{
    size_t bytes = strlen(payload);
    size_t newline = 0;
    if (bytes > 0 && payload[bytes - 1] == '\n')
        newline = bytes > 1 && payload[bytes - 2] == '\r' ? 2 : 1;

    size_t length = utf8_length(payload) - newline;
    if (length > TEXT_LENGTH_MAX)
        return error_set(error, EINVAL, "the text has %zu characters; the limit is %d", length,
                         TEXT_LENGTH_MAX);
    content->type = CONTENT_TEXT;
    content->scroll_ms = SCROLL_MS_DEFAULT;
    utf8_copy(content->text, bytes - newline + 1, payload);
    return 0;
}

static int read_text(struct content *content, const cJSON *field, struct error *error)
{
    if (cJSON_IsString(field))
        return json_read_text(field, TEXT_LENGTH_MAX, content->text, error);
    if (!cJSON_IsNumber(field))
        return error_set(error, EINVAL, "\"text\" must be a string or a number");
    if (!json_number_is_exact(field->valuedouble))
        return error_set(error, EINVAL,
                         "\"text\" is a number too large to keep its digits; send it as a string");
    json_number_text(field->valuedouble, content->text);
    return 0;
}

static int read_number(struct number *number, const cJSON *object, struct error *error)
{
    const cJSON *field = json_field(object, "number");
    if (cJSON_IsNull(field))
        number->value = NAN;
    else if (cJSON_IsNumber(field))
        number->value = field->valuedouble;
    else if (!cJSON_IsString(field))
        return error_set(error, EINVAL, "\"number\" must be a number, a numeric string or null");
    else if (!number_parse(field->valuestring, &number->value))
        return error_set(error, EINVAL, "\"number\" is not numeric: \"%s\"", field->valuestring);
    if (isinf(number->value))
        return error_set(error, EINVAL, "\"number\" is too large");

    number->decimals = -1;
    if (json_read_whole(json_field(object, "decimals"), 0, DECIMALS_MAX, &number->decimals, error) <
            0 ||
        json_read_text(json_field(object, "prefix"), AFFIX_LENGTH_MAX, number->prefix, error) < 0 ||
        json_read_text(json_field(object, "suffix"), AFFIX_LENGTH_MAX, number->suffix, error) < 0)
        return -EINVAL;
    return json_read_bool(json_field(object, "zeros"), &number->zeros, error);
}

static int read_clock(struct content *content, const cJSON *field, struct error *error)
{
    if (cJSON_IsTrue(field)) {
        utf8_copy(content->text, sizeof(content->text), TIME_FORMAT_DEFAULT);
        return 0;
    }
    if (!cJSON_IsString(field))
        return error_set(error, EINVAL, "\"clock\" must be true or a strftime format");
    int result = json_read_text(field, TEXT_LENGTH_MAX, content->text, error);
    return result < 0 ? result : time_format_check(content->text, error);
}

static int read_countdown(struct content *content, const cJSON *field, struct error *error)
{
    if (!cJSON_IsString(field)) {
        int seconds = 0;
        int result = json_read_whole(field, 0, SECONDS_MAX, &seconds, error);
        content->countdown_s = seconds;
        return result;
    }
    char sign = *field->valuestring;
    int64_t ms = 0;
    if ((sign != '+' && sign != '-') ||
        !duration_parse(field->valuestring + 1, MS_PER_SECOND, &ms) || ms % MS_PER_SECOND != 0 ||
        ms / MS_PER_SECOND > SECONDS_MAX)
        return error_set(error, EINVAL,
                         "\"countdown\" must be a whole number from 0 to %d, not a string, unless "
                         "that is a change "
                         "such as \"+60\" or \"-60\"",
                         SECONDS_MAX);
    content->changes_countdown = true;
    content->countdown_s = (sign == '-' ? -ms : ms) / MS_PER_SECOND;
    return 0;
}

static int read_raw(struct content *content, const cJSON *field, size_t count_max, int value_max,
                    struct error *error)
{
    if (!cJSON_IsArray(field))
        return error_set(error, EINVAL, "\"%s\" must be an array of numbers", field->string);
    for (const cJSON *item = field->child; item; item = item->next) {
        int value = 0;
        if (content->raw.count == count_max)
            return error_set(error, EINVAL, "\"%s\" has more than %zu numbers", field->string,
                             count_max);
        if (json_read_whole(item, 0, value_max, &value, NULL) < 0)
            return error_set(error, EINVAL,
                             "item %zu of \"%s\" must be a whole number from 0 to %d",
                             content->raw.count + 1, field->string, value_max);
        content->raw.values[content->raw.count++] = (uint16_t)value;
    }
    return 0;
}

static int read_body(struct content *content, const cJSON *object, struct error *error)
{
    const cJSON *field = json_field(object, content_type_name(content->type));
    switch (content->type) {
    case CONTENT_TEXT:
        return read_text(content, field, error);
    case CONTENT_NUMBER:
        return read_number(&content->number, object, error);
    case CONTENT_CLOCK:
        return read_clock(content, field, error);
    case CONTENT_COUNTDOWN:
        return read_countdown(content, field, error);
    case CONTENT_SEGMENTS:
        return read_raw(content, field, DISPLAY_DIGITS_MAX, PATTERN_MAX, error);
    case CONTENT_RAM:
        return read_raw(content, field, CHIP_RAM_BYTES_MAX, UINT8_MAX, error);
    default:
        return cJSON_IsTrue(field) ? 0
                                   : error_set(error, EINVAL, "\"%s\" must be true", field->string);
    }
}

static int read_type(struct content *content, const cJSON *object, struct error *error)
{
    const char *found = NULL;
    for (enum content_type type = CONTENT_CLEAR; type <= CONTENT_STOPWATCH; type++) {
        if (!json_field(object, FIELDS[type]))
            continue;
        if (found)
            return error_set(error, EINVAL, "\"%s\" and \"%s\" cannot be shown together", found,
                             FIELDS[type]);
        found = FIELDS[type];
        content->type = type;
    }
    if (!found)
        return error_set(
            error, EINVAL,
            "nothing to show: give one of text, number, clock, countdown, stopwatch, segments, "
            "ram or clear");

    static const char *const number_only[] = {"decimals", "prefix", "suffix", "zeros"};
    for (size_t i = 0; i < ARRAY_LENGTH(number_only) && content->type != CONTENT_NUMBER; i++)
        if (json_field(object, number_only[i]))
            return error_set(error, EINVAL, "\"%s\" goes with \"number\", not with \"%s\"",
                             number_only[i], found);
    return 0;
}

static int read_align(const cJSON *field, enum align *out, struct error *error)
{
    if (!field)
        return 0;
    int align = cJSON_IsString(field) ? word_find(field->valuestring, ALIGN_NAMES) : -ENOENT;
    if (align <= ALIGN_DEFAULT)
        return error_set(error, EINVAL, "\"align\" must be \"left\", \"center\" or \"right\"");
    *out = (enum align)align;
    return 0;
}

static int read_blink(struct content *content, const cJSON *field, struct error *error)
{
    content->blink = cJSON_IsTrue(field);
    content->blink_colon = cJSON_IsString(field) && strcasecmp(field->valuestring, "colon") == 0;
    if (field && !cJSON_IsBool(field) && !content->blink_colon)
        return error_set(error, EINVAL,
                         "\"blink\" must be true or false, or for a clock \"colon\"");
    if (content->blink_colon && content->type != CONTENT_CLOCK)
        return error_set(error, EINVAL, "\"blink\":\"colon\" goes with \"clock\", not with \"%s\"",
                         content_type_name(content->type));
    return 0;
}

static int read_seconds(const cJSON *field, int64_t *out_ms, struct error *error)
{
    double seconds = 0;
    int result = json_read_number(field, 0.001, SECONDS_MAX, &seconds, error);
    *out_ms = llround(seconds * MS_PER_SECOND);
    return result;
}

int content_read(struct content *content, const cJSON *object, struct error *error)
{
    int scroll_ms = SCROLL_MS_DEFAULT;
    if (json_check_fields(object, FIELDS, error) < 0 || read_type(content, object, error) < 0 ||
        read_body(content, object, error) < 0 ||
        read_align(json_field(object, "align"), &content->align, error) < 0 ||
        read_blink(content, json_field(object, "blink"), error) < 0 ||
        json_read_whole(json_field(object, "scroll_ms"), SCROLL_MS_MIN, SCROLL_MS_MAX, &scroll_ms,
                        error) < 0 ||
        read_seconds(json_field(object, "duration"), &content->duration_ms, error) < 0 ||
        read_seconds(json_field(object, "expire"), &content->expire_ms, error) < 0)
        return -EINVAL;
    content->scroll_ms = (unsigned)scroll_ms;
    return 0;
}

static void write_number(cJSON *object, const struct number *number)
{
    char text[JSON_NUMBER_SIZE] = "null";
    if (!isnan(number->value))
        json_number_text(number->value, text);
    cJSON_AddRawToObject(object, "number", text);
    if (number->decimals >= 0)
        cJSON_AddNumberToObject(object, "decimals", number->decimals);
    if (*number->prefix)
        cJSON_AddStringToObject(object, "prefix", number->prefix);
    if (*number->suffix)
        cJSON_AddStringToObject(object, "suffix", number->suffix);
    if (number->zeros)
        cJSON_AddTrueToObject(object, "zeros");
}

cJSON *command_for_content(const struct content *content)
{
    cJSON *object = cJSON_CreateObject();
    const char *name = content_type_name(content->type);
    if (content->type == CONTENT_TEXT || content->type == CONTENT_CLOCK) {
        cJSON_AddStringToObject(object, name, content->text);
    } else if (content->type == CONTENT_NUMBER) {
        write_number(object, &content->number);
    } else if (content->type == CONTENT_COUNTDOWN) {
        json_add_whole(object, name, (uint64_t)content->countdown_s);
    } else if (content->type == CONTENT_SEGMENTS || content->type == CONTENT_RAM) {
        cJSON *values = cJSON_AddArrayToObject(object, name);
        for (size_t i = 0; i < content->raw.count; i++)
            json_add(values, NULL, cJSON_CreateNumber(content->raw.values[i]));
    } else {
        cJSON_AddTrueToObject(object, name);
    }
    if (content->type == CONTENT_CLEAR)
        return object;

    if (content->align != ALIGN_DEFAULT)
        cJSON_AddStringToObject(object, "align", ALIGN_NAMES[content->align]);
    if (content->blink)
        cJSON_AddTrueToObject(object, "blink");
    if (content->blink_colon)
        cJSON_AddStringToObject(object, "blink", "colon");
    if (content->scroll_ms != SCROLL_MS_DEFAULT)
        cJSON_AddNumberToObject(object, "scroll_ms", content->scroll_ms);
    if (content->duration_ms > 0)
        cJSON_AddNumberToObject(object, "duration", (double)content->duration_ms / MS_PER_SECOND);
    if (content->expire_ms > 0)
        cJSON_AddNumberToObject(object, "expire", (double)content->expire_ms / MS_PER_SECOND);
    return object;
}
