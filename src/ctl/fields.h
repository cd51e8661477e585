/* Reading JSON of any shape, as whatever comes from the broker may have. All accept NULL. */
#pragma once

#include "api/json.h"

/* NULL unless the payload is one JSON object. The caller deletes it. */
cJSON *json_parse_object(const char *payload);

/* The field if it is of that type, or NULL. Every item of an object has a name. */
const cJSON *json_array(const cJSON *object, const char *name);
const cJSON *json_object(const cJSON *object, const char *name);

/* The first item of an array or an object, or NULL. */
const cJSON *json_first(const cJSON *items);

/* "" for anything but a string. */
const char *json_as_text(const cJSON *item);
const char *json_text(const cJSON *object, const char *name);

/* 0 for anything but a number from 0 to max. */
int json_as_count(const cJSON *item, int max);
int json_count(const cJSON *object, const char *name, int max);

bool json_is_true(const cJSON *object, const char *name);

/* The array's string that equals text, ignoring case, or NULL. */
const char *json_find_text(const cJSON *array, const char *text);

/* A new object with one field, which takes item. */
cJSON *json_with(const char *name, cJSON *item);

/* Adds a copy of item, or null. */
void json_add_copy(cJSON *object, const char *name, const cJSON *item);
