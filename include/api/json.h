/* Strict JSON on top of cJSON, which by itself accepts garbage and cuts strings short. */
#pragma once

#include <cjson/cJSON.h>

#include "base/error.h"

enum { JSON_DEPTH_MAX = 32, JSON_NUMBER_SIZE = 32 };

/* Deletes a cJSON at the end of its scope. */
#define AUTO_DELETE __attribute__((cleanup(json_delete_indirect)))

static inline void json_delete_indirect(cJSON **json)
{
    cJSON_Delete(*json);
}

/* Steps over a byte-order mark, and refuses NUL bytes and invalid UTF-8. A NUL follows the text. */
MUST_CHECK int json_check_text(const char **text, size_t size, struct error *error);

/* Parses text that has passed json_check_text. The caller deletes *out. */
MUST_CHECK int json_parse(cJSON **out, const char *text, struct error *error);

/* Case-sensitive; NULL where object is not one or lacks the field. */
const cJSON *json_field(const cJSON *object, const char *name);

/* Refuses a field that is repeated, or that is not among names, which ends with NULL. */
MUST_CHECK int json_check_fields(const cJSON *object, const char *const *names,
                                 struct error *error);

/* Each reads a field and names it when it refuses. A NULL field leaves *out as it is. */
MUST_CHECK int json_read_bool(const cJSON *field, bool *out, struct error *error);
MUST_CHECK int json_read_number(const cJSON *field, double min, double max, double *out,
                                struct error *error);
MUST_CHECK int json_read_whole(const cJSON *field, int min, int max, int *out, struct error *error);

/* out has room for length_max characters of four bytes, and a NUL. */
MUST_CHECK int json_read_text(const cJSON *field, size_t length_max, char *out,
                              struct error *error);

/* Whether the number is small enough to have kept all of its whole digits. */
bool json_number_is_exact(double number);

/* The shortest text that reads back as this number. */
void json_number_text(double number, char out[JSON_NUMBER_SIZE]);

/* Adds an item to an object or, with no name, to an array. Takes the item in any case. */
cJSON *json_add(cJSON *parent, const char *name, cJSON *item);

/* cJSON would go through a double, slowly, and give an exponent past 15 digits. */
void json_add_whole(cJSON *parent, const char *name, uint64_t number);

/* Prints json on one line and deletes it. The caller frees the text. */
char *json_finish(cJSON *json);
