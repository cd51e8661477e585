/* A node's sources, as status prints them. */
#pragma once

#include <cjson/cJSON.h>

/* A line for each item of the array, which may be NULL, and one more for its problem. */
void source_list_print(const cJSON *sources);
