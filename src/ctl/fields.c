#include "fields.h"

cJSON *json_parse_object(const char *payload)
{
    cJSON *json = NULL;
    if (json_check_text(&payload, strlen(payload), NULL) < 0 ||
        json_parse(&json, payload, NULL) < 0)
        return NULL;
    if (cJSON_IsObject(json))
        return json;
    cJSON_Delete(json);
    return NULL;
}

const cJSON *json_array(const cJSON *object, const char *name)
{
    const cJSON *field = json_field(object, name);
    return cJSON_IsArray(field) ? field : NULL;
}

const cJSON *json_object(const cJSON *object, const char *name)
{
    const cJSON *field = json_field(object, name);
    return cJSON_IsObject(field) ? field : NULL;
}

const cJSON *json_first(const cJSON *items)
{
    return items ? items->child : NULL;
}

const char *json_as_text(const cJSON *item)
{
    const char *text = cJSON_GetStringValue(item);
    return text ? text : "";
}

const char *json_text(const cJSON *object, const char *name)
{
    return json_as_text(json_field(object, name));
}

int json_as_count(const cJSON *item, int max)
{
    double value = cJSON_GetNumberValue(item);
    return value >= 0 && value <= max ? (int)value : 0;
}

int json_count(const cJSON *object, const char *name, int max)
{
    return json_as_count(json_field(object, name), max);
}

bool json_is_true(const cJSON *object, const char *name)
{
    return cJSON_IsTrue(json_field(object, name));
}

const char *json_find_text(const cJSON *array, const char *text)
{
    for (const cJSON *item = json_first(array); item; item = item->next)
        if (cJSON_IsString(item) && strcasecmp(item->valuestring, text) == 0)
            return item->valuestring;
    return NULL;
}

cJSON *json_with(const char *name, cJSON *item)
{
    cJSON *object = cJSON_CreateObject();
    json_add(object, name, item);
    return object;
}

void json_add_copy(cJSON *object, const char *name, const cJSON *item)
{
    json_add(object, name, item ? cJSON_Duplicate(item, true) : cJSON_CreateNull());
}
