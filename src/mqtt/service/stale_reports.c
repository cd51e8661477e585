#include "stale_reports.h"

#include "api/json.h"
#include "base/memory.h"
#include "base/utf8.h"

int stale_reports_check(struct outbox *outbox, const struct config *config, const char *topic)
{
    size_t length = topic ? strcspn(topic, "/") : 0;
    if (length == 0 || length > NAME_LENGTH_MAX)
        return 0;

    char name[NAME_SIZE];
    utf8_copy(name, length + 1, topic);
    int display = node_find_display(config, name);
    if (display < 0 && strcmp(topic + length, "/info") == 0)
        return outbox_withdraw(outbox, name);
    if (display >= 0 && config->displays[display].panel < 0 &&
        strcmp(topic + length, "/stats") == 0)
        return outbox_withdraw_panel(outbox, name);
    return 0;
}

static void add_topic(cJSON *list, const char *name, const char *report)
{
    AUTO_FREE char *topic = xasprintf("%s/%s", name, report);
    json_add(list, NULL, cJSON_CreateString(topic));
}

void stale_reports_check_list(struct outbox *outbox, const struct config *config, cJSON **announced)
{
    for (const cJSON *each = *announced ? (*announced)->child : NULL; each; each = each->next)
        if (stale_reports_check(outbox, config, cJSON_GetStringValue(each)) == -ENOBUFS)
            return;
    cJSON_Delete(*announced);
    *announced = cJSON_CreateArray();
    for (size_t i = 0; i < config->display_count; i++) {
        add_topic(*announced, config->displays[i].name, "info");
        if (config_panel_of(config, i))
            add_topic(*announced, config->displays[i].name, "stats");
    }
}
