#include "api/json.h"

#include "base/encoding.h"
#include "base/json_scanner.h"
#include "base/spelling.h"
#include "base/text.h"
#include "base/utf8.h"

#define EXACT_WHOLE_LIMIT 9007199254740992.0 /* 2^53 */

int json_check_text(const char **text, size_t size, struct error *error)
{
    const char *start = *text;
    if (encoding_has_utf16_mark(start, size))
        return error_set(error, EINVAL, "the text is UTF-16; it must be UTF-8");
    if (strlen(start) != size)
        return error_set(error, EINVAL, "a NUL at byte %zu; the text must be UTF-8",
                         strlen(start) + 1);
    for (const char *at = start; *at;)
        if (utf8_next(&at) == UTF8_INVALID)
            return error_set(error, EINVAL, "invalid UTF-8 at byte %td", at - start);
    if (strncmp(start, "\xEF\xBB\xBF", 3) == 0)
        *text += 3;
    return 0;
}

/* Finds what cJSON would let through, or would recurse on. */
static int check_strings_and_depth(const char *text, struct error *error)
{
    struct json_scanner scanner = {0};
    for (const char *at = text; *at; at++) {
        ptrdiff_t place = at - text + 1;
        if ((unsigned char)*at < ' ' && (scanner.in_string || !strchr("\t\r\n", *at)))
            return error_set(error, EINVAL, "invalid JSON: a raw control character at byte %td",
                             place);
        json_scanner_step(&scanner, *at);
        if (scanner.is_escaped && strncmp(at, "\\u0000", 6) == 0)
            return error_set(error, EINVAL, "\\u0000 is not allowed (byte %td)", place);
        if (scanner.is_escaped && at[1] == 'u' && strspn(at + 2, "0123456789abcdefABCDEF") < 4)
            return error_set(error, EINVAL, "invalid JSON: a bad \\u escape at byte %td", place);
        if (scanner.depth > JSON_DEPTH_MAX)
            return error_set(error, EINVAL, "the JSON is nested more than %d deep", JSON_DEPTH_MAX);
    }
    return 0;
}

static bool is_word(const char *at, size_t length, const char *word)
{
    return length == strlen(word) && strncasecmp(at, word, length) == 0;
}

/* A word outside quotes, as Python, JavaScript and templates write them. */
static const char *word_mistake(const char *at, size_t length)
{
    if (is_word(at, length, "nan"))
        return "NaN is not a JSON number; send null for a value that is not known";
    if (is_word(at, length, "inf") || is_word(at, length, "infinity"))
        return "Infinity is not a JSON number; send null for a value that is not known";
    if (is_word(at, length, "true") || is_word(at, length, "false") || is_word(at, length, "null"))
        return strspn(at, "truefalsn") == length ? NULL
                                                 : "true, false and null are written in lower case";
    if (is_word(at, length, "none") || is_word(at, length, "undefined"))
        return "a value that is not known is written null";
    return "names and strings need plain double quotes";
}

/* The mistake that starts at this place outside a string, or NULL. */
static const char *mistake_at(const char *at, char previous)
{
    const char *next = at + 1 + strspn(at + 1, BLANKS);
    if (*at == ',' && (*next == '}' || *next == ']' || *next == ','))
        return "remove this comma, which has nothing after it";
    if (*at == ':' && (*next == '}' || *next == ','))
        return "a value is missing after this colon";
    if (*at == '"' && (previous == '"' || isalnum((unsigned char)previous)))
        return "a comma or a colon is missing before this";
    if (*at == '+' && previous == ':')
        return "a value that starts with + needs double quotes";
    if (*at == '/' || *at == '#')
        return "JSON has no comments";
    if (*at == '\'' || strncmp(at, "\u201C", 3) == 0 || strncmp(at, "\u201D", 3) == 0)
        return "names and strings need plain double quotes";
    if (strncmp(at, "\u00A0", 2) == 0)
        return "a no-break space; use a plain one";
    if (isalpha((unsigned char)*at) && !isalnum((unsigned char)previous))
        return word_mistake(at, strspn(at, LETTERS));
    return NULL;
}

/* cJSON tells only roughly where it stopped, so this looks for the usual causes. */
static int refuse_syntax(const char *text, const char *stop, struct error *error)
{
    char previous = '\0'; /* the last character that is no blank */
    struct json_scanner scanner = {0};
    for (const char *at = text; *at; at++) {
        const char *mistake = scanner.in_string ? NULL : mistake_at(at, previous);
        if (!scanner.in_string && *at == ',' && scanner.depth == 1 && *text == '{' &&
            isdigit((unsigned char)previous) && isdigit((unsigned char)at[1]))
            mistake = "a number takes a decimal point, not a comma";
        if (mistake)
            return error_set(error, EINVAL, "invalid JSON at byte %td: %s", at - text + 1, mistake);
        json_scanner_step(&scanner, *at);
        if (!strchr(BLANKS, *at))
            previous = *at;
    }
    if (scanner.in_string || scanner.depth > 0 || !previous)
        return error_set(error, EINVAL, "invalid JSON: it ends too early");
    return error_set(error, EINVAL, "invalid JSON at byte %td", stop - text + 1);
}

int json_parse(cJSON **out, const char *text, struct error *error)
{
    int result = check_strings_and_depth(text, error);
    if (result < 0)
        return result;

    const char *end = text;
    cJSON *json = cJSON_ParseWithOpts(text, &end, false);
    if (!json)
        return refuse_syntax(text, end, error);
    end += strspn(end, BLANKS);
    if (*end) {
        cJSON_Delete(json);
        return error_set(error, EINVAL, "trailing garbage after the JSON, at byte %td",
                         end - text + 1);
    }
    *out = json;
    return 0;
}

const cJSON *json_field(const cJSON *object, const char *name)
{
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, name) : NULL;
}

int json_check_fields(const cJSON *object, const char *const *names, struct error *error)
{
    for (const cJSON *field = object->child; field; field = field->next) {
        const char *const *name = names;
        while (*name && strcmp(*name, field->string) != 0)
            name++;
        if (!*name) {
            struct spelling spelling = {.typed = field->string};
            for (name = names; *name; name++)
                spelling_consider(&spelling, *name);
            return spelling_refuse(&spelling, "field", error);
        }
        if (json_field(object, field->string) != field)
            return error_set(error, EINVAL, "the field \"%s\" is repeated", field->string);
    }
    return 0;
}

int json_read_bool(const cJSON *field, bool *out, struct error *error)
{
    if (!field)
        return 0;
    if (!cJSON_IsBool(field))
        return error_set(error, EINVAL, "\"%s\" must be true or false", field->string);
    *out = cJSON_IsTrue(field);
    return 0;
}

static bool is_within(const cJSON *field, double min, double max)
{
    return cJSON_IsNumber(field) && field->valuedouble >= min && field->valuedouble <= max;
}

static const char *string_hint(const cJSON *field)
{
    return cJSON_IsString(field) ? ", not a string" : "";
}

int json_read_number(const cJSON *field, double min, double max, double *out, struct error *error)
{
    if (!field)
        return 0;
    if (!is_within(field, min, max))
        return error_set(error, EINVAL, "\"%s\" must be a number from %.10g to %.10g%s",
                         field->string, min, max, string_hint(field));
    *out = field->valuedouble;
    return 0;
}

int json_read_whole(const cJSON *field, int min, int max, int *out, struct error *error)
{
    if (!field)
        return 0;
    if (!is_within(field, min, max) || field->valuedouble != floor(field->valuedouble))
        return error_set(error, EINVAL, "\"%s\" must be a whole number from %d to %d%s",
                         field->string, min, max, string_hint(field));
    *out = (int)field->valuedouble;
    return 0;
}

int json_read_text(const cJSON *field, size_t length_max, char *out, struct error *error)
{
    if (!field)
        return 0;
    if (!cJSON_IsString(field))
        return error_set(error, EINVAL, "\"%s\" must be a string", field->string);
    size_t length = utf8_length(field->valuestring);
    if (length > length_max)
        return error_set(error, EINVAL, "\"%s\" has %zu characters; the limit is %zu",
                         field->string, length, length_max);
    utf8_copy(out, 4 * length_max + 1, field->valuestring);
    return 0;
}

bool json_number_is_exact(double number)
{
    return fabs(number) < EXACT_WHOLE_LIMIT;
}

void json_number_text(double number, char out[JSON_NUMBER_SIZE])
{
    if (number == 0)
        number = 0; /* never minus zero */
    /* People write 0.00001, not 1e-05. */
    for (int decimals = 0; decimals <= 14 && json_number_is_exact(number); decimals++) {
        snprintf(out, JSON_NUMBER_SIZE, "%.*f", decimals, number);
        if (strtod(out, NULL) == number)
            return;
    }
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(out, JSON_NUMBER_SIZE, "%.*g", digits, number);
        if (strtod(out, NULL) == number)
            return;
    }
}

cJSON *json_add(cJSON *parent, const char *name, cJSON *item)
{
    if (name ? cJSON_AddItemToObject(parent, name, item) : cJSON_AddItemToArray(parent, item))
        return item;
    cJSON_Delete(item);
    return NULL;
}

void json_add_whole(cJSON *parent, const char *name, uint64_t number)
{
    char text[JSON_NUMBER_SIZE];
    snprintf(text, sizeof(text), "%" PRIu64, number);
    json_add(parent, name, cJSON_CreateRaw(text));
}

char *json_finish(cJSON *json)
{
    char *text = cJSON_PrintUnformatted(json);
    cJSON_Delete(json);
    return text;
}
