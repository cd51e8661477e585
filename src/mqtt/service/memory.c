/* What the service keeps in the state file. */
#include "api/json.h"
#include "state.h"

void service_recall(struct service *service, const cJSON *memory,
                    const struct subscriptions_listener *arrivals)
{
    service->announced = cJSON_Duplicate(json_field(memory, "announced"), true);
    service->subscriptions = subscriptions_new(
        service->event, arrivals, json_field(memory, "commands"), json_field(memory, "sources"));
    service->discovery = discovery_new(service->event, memory);
}

cJSON *service_memory(struct service *service, bool with_sources)
{
    struct moment now = moment_now();
    cJSON *memory = cJSON_CreateObject();
    json_add(memory, "commands",
             history_save(subscriptions_history(service->subscriptions, OWNER_COMMANDS), NULL));
    if (with_sources)
        json_add(memory, "sources",
                 history_save(subscriptions_history(service->subscriptions, OWNER_SOURCES), &now));
    json_add(memory, "announced", cJSON_Duplicate(service->announced, true));
    discovery_save(service->discovery, memory);
    return memory;
}
