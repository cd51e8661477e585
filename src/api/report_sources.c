/* The report on the sources. */
#include "api/json.h"
#include "api/report.h"

static void add_text(cJSON *object, const char *name, const char *text)
{
    json_add(object, name, text ? cJSON_CreateString(text) : cJSON_CreateNull());
}

cJSON *report_sources(const struct sources *sources, int64_t now_ms)
{
    cJSON *report = cJSON_CreateObject();
    cJSON *list = cJSON_AddArrayToObject(report, "sources");
    for (size_t i = 0; i < sources_count(sources); i++) {
        const struct source_config *config = sources_config(sources, i);
        const struct source_value *value = sources_value(sources, i);
        cJSON *item = json_add(list, NULL, cJSON_CreateObject());
        add_text(item, "section", config->kind);
        add_text(item, "name", config->name);
        add_text(item, source_type_setting(config->type), config->origin);
        add_text(item, "read", value->read);
        add_text(item, "value", value->text);
        json_add(item, "age_ms",
                 value->serial != 0 ? cJSON_CreateNumber((double)(now_ms - value->arrived_ms))
                                    : cJSON_CreateNull());
        add_text(item, "problem", value->problem);
    }
    return report;
}
