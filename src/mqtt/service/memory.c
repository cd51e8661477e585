/* What the service keeps in the state file. */
#include "api/json.h"
#include "base/clock.h"
#include "state.h"

/* Sensors change all day. Saving each change would wear out an SD card. */
enum { SOURCES_SAVE_MS = 3600 * 1000 };

int service_restore(struct service *service, const struct subscriptions_listener *arrivals,
                    const cJSON *memory)
{
    service->announced = cJSON_Duplicate(json_field(memory, "announced"), true);
    int result = subscriptions_new(&service->subscriptions, service->event, arrivals,
                                   json_field(memory, "commands"), json_field(memory, "sources"));
    return result < 0 ? result
                      : discovery_new(&service->discovery, service->event,
                                      json_field(memory, "discovery"));
}

cJSON *service_memory(struct service *service)
{
    struct moment now = moment_now();
    if (cJSON_GetArraySize(service->saved_sources) == 0 || service->is_stopping ||
        now.monotonic_ms - service->sources_saved_ms >= SOURCES_SAVE_MS) {
        cJSON_Delete(service->saved_sources);
        service->saved_sources =
            history_save(subscriptions_history(service->subscriptions, OWNER_SOURCES), &now);
        service->sources_saved_ms = now.monotonic_ms;
    }
    cJSON *memory = cJSON_CreateObject();
    json_add(memory, "commands",
             history_save(subscriptions_history(service->subscriptions, OWNER_COMMANDS), NULL));
    json_add(memory, "sources", cJSON_Duplicate(service->saved_sources, true));
    json_add(memory, "announced", cJSON_Duplicate(service->announced, true));
    json_add(memory, "discovery", discovery_memory(service->discovery));
    return memory;
}
