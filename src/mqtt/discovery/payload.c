#include "payload.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "build_config.h"
#include "mqtt/topic.h"

__attribute__((format(printf, 1, 2))) static char *format_text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text;
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return length < 0 ? NULL : text;
}

/* Deletes the JSON, and returns its text if it is complete. */
static char *finish(cJSON *json, bool complete)
{
    char *text = complete ? cJSON_PrintUnformatted(json) : NULL;
    cJSON_Delete(json);
    return text;
}

/* Home Assistant rejects the whole device for one unknown field here or at the top. */
static cJSON *add_device_and_origin(cJSON *json, const struct device *device)
{
    AUTO_FREE char *name = format_text("%s %s", device->node, device->name);
    cJSON *about = cJSON_AddObjectToObject(json, "dev");
    cJSON *origin = cJSON_AddObjectToObject(json, "o");
    bool added = name && cJSON_AddStringToObject(about, "ids", device->id) &&
                 cJSON_AddStringToObject(about, "name", name) &&
                 cJSON_AddStringToObject(origin, "name", "ledkey") &&
                 cJSON_AddStringToObject(origin, "sw", LEDKEY_VERSION);
    return added ? about : NULL;
}

static char *print_shared_fields(const struct device *device, const struct config *config)
{
    const struct board *board = config->panels[device->panel].board;
    struct topic state = topic_make(&config->broker, "%s/state", device->name);
    const char *model = board->title ? board->title : board->chip_name;
    cJSON *json = cJSON_CreateObject();
    cJSON *about = add_device_and_origin(json, device);
    return finish(json, about && cJSON_AddStringToObject(about, "mf", "ledkey") &&
                            cJSON_AddStringToObject(about, "mdl", model) &&
                            cJSON_AddStringToObject(about, "hw", board->chip_name) &&
                            cJSON_AddStringToObject(about, "sw", LEDKEY_VERSION) &&
                            cJSON_AddStringToObject(json, "stat_t", state.text) &&
                            component_add_availability(json, config, UINT64_C(1) << device->panel));
}

static char *print_component(const struct device *device, struct component component,
                             const struct config *config)
{
    cJSON *json = cJSON_CreateObject();
    return finish(json, component_add_identity(json, component, device->id, device->name) &&
                            component_add_behavior(json, component, config, (size_t)device->panel));
}

/* One at a time: as a single tree they would take many times the memory of their text. */
static bool write_components(FILE *stream, const struct device *device, const struct config *config)
{
    const char *separator = "";
    for (size_t i = 0; i < device->part_count; i++) {
        const struct part *part = &device->parts[i];
        uint32_t kinds = part->present | part->leaving;
        for (enum kind kind = 0; kind < KIND_COUNT; kind++) {
            if (!(kinds & KIND_BIT(kind)))
                continue;
            struct component component = {kind, part->name};
            struct component_key key = component_key(component);
            AUTO_FREE char *text =
                part->present & KIND_BIT(kind)
                    ? print_component(device, component, config)
                    : format_text("{\"p\":\"%s\"}", component_platform(component));
            if (!text || fprintf(stream, "%s\"%s\":%s", separator, key.text, text) < 0)
                return false;
            separator = ",";
        }
    }
    return true;
}

char *payload_device_topic(const struct device *device)
{
    return format_text("%s/device/%s/config", device->discovery_prefix, device->id);
}

char *payload_device(const struct device *device, const struct config *config)
{
    AUTO_FREE char *shared = print_shared_fields(device, config);
    char *text = NULL;
    size_t size;
    FILE *stream = shared ? open_memstream(&text, &size) : NULL;
    if (!stream)
        return NULL;

    int open_length = (int)strlen(shared) - 1; /* less the closing brace */
    bool written = fprintf(stream, "%.*s,\"cmps\":{", open_length, shared) > 0 &&
                   write_components(stream, device, config) && fputs("}}", stream) >= 0;
    if (fclose(stream) == 0 && written)
        return text;
    free(text);
    return NULL;
}
