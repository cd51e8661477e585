#include "directory.h"

#include "base/memory.h"
#include "config/config.h"
#include "mqtt/topic.h"

enum { ENTRIES_MAX = 16384 };

static int compare(const struct entry *entry, const char *node, const char *name)
{
    int order = strcmp(entry->node, node);
    return order != 0 ? order : strcmp(entry->name, name);
}

void directory_clear(struct directory *directory)
{
    while (directory->first) {
        struct entry *entry = directory->first;
        directory->first = entry->next;
        cJSON_Delete(entry->info);
        cJSON_Delete(entry->state);
        cJSON_Delete(entry->stats);
        cJSON_Delete(entry->frame);
        free(entry->node);
        free(entry->name);
        free(entry);
    }
    directory->count = 0;
}

static struct entry *find_or_add(struct directory *directory, const char *node, const char *name,
                                 const struct entry *daemon)
{
    struct entry **link = &directory->first;
    while (*link && compare(*link, node, name) < 0)
        link = &(*link)->next;
    if (*link && compare(*link, node, name) == 0)
        return *link;

    if (directory->count == ENTRIES_MAX)
        return NULL;
    struct entry *entry = xmalloc(sizeof(*entry));
    *entry = (struct entry){
        .next = *link, .node = xstrdup(node), .name = xstrdup(name), .daemon = daemon};
    directory->count++;
    *link = entry;
    return entry;
}

static void replace_object(cJSON **slot, const char *payload)
{
    cJSON_Delete(*slot);
    *slot = json_parse_object(payload);
}

static void store(struct entry *entry, const char *leaf, const char *payload)
{
    if (strcmp(leaf, "status") == 0)
        entry->presence = strcmp(payload, "online") == 0    ? PRESENCE_ONLINE
                          : strcmp(payload, "offline") == 0 ? PRESENCE_OFFLINE
                                                            : PRESENCE_UNKNOWN;
    else if (strcmp(leaf, "info") == 0)
        replace_object(&entry->info, payload);
    else if (strcmp(leaf, "state") == 0)
        replace_object(&entry->state, payload);
    else if (strcmp(leaf, "stats") == 0)
        replace_object(&entry->stats, payload);
    else if (strcmp(leaf, "frame") == 0)
        replace_object(&entry->frame, payload);
}

const struct entry *directory_update(struct directory *directory, const char *topic,
                                     const char *payload, const char **leaf)
{
    char levels[TOPIC_SIZE];
    if (!memccpy(levels, topic, '\0', sizeof(levels)))
        return NULL;
    char *rest = levels;
    const char *node = strsep(&rest, "/");
    const char *name = strsep(&rest, "/");
    if (!*node || !name || !*name || strlen(name) > NAME_LENGTH_MAX ||
        (!rest && strcmp(name, "status") != 0))
        return NULL;

    struct entry *entry = find_or_add(directory, node, "", NULL);
    if (entry && rest)
        entry = find_or_add(directory, node, name, entry);
    *leaf = topic + ((rest ? rest : name) - levels);
    if (entry)
        store(entry, *leaf, payload);
    return entry;
}

void directory_forget_presence(struct directory *directory)
{
    for (struct entry *entry = directory->first; entry; entry = entry->next) {
        entry->presence = PRESENCE_UNKNOWN;
        replace_object(&entry->frame, "");
    }
}

const struct entry *directory_find(const struct directory *directory, const char *node,
                                   const char *name)
{
    const struct entry *entry = directory->first;
    while (entry && compare(entry, node, name) != 0)
        entry = entry->next;
    return entry;
}

bool entry_is_panel(const struct entry *entry)
{
    return strcmp(json_text(entry->info, "type"), "panel") == 0;
}

int entry_digits(const struct entry *entry)
{
    return json_count(entry->info, "digits", DISPLAY_DIGITS_MAX);
}

const struct entry *directory_cell_panel(const struct directory *directory,
                                         const struct entry *display, const cJSON *cell)
{
    const struct entry *panel = directory_find(directory, display->node, json_text(cell, "panel"));
    return panel && entry_is_panel(panel) ? panel : NULL;
}

bool entry_is_on(const struct entry *display, const struct entry *other)
{
    if (other == display)
        return true;
    if (other->daemon != display->daemon || !entry_is_panel(other))
        return false;
    const cJSON *cells = json_array(display->info, "cells");
    for (const cJSON *cell = json_first(cells); cell; cell = cell->next)
        if (strcmp(json_text(cell, "panel"), other->name) == 0)
            return true;
    return false;
}

const char *directory_status(const struct directory *directory, const struct entry *display)
{
    if (display->daemon->presence != PRESENCE_ONLINE)
        return "daemon offline";
    for (const struct entry *entry = directory->first; entry; entry = entry->next)
        if (entry->presence == PRESENCE_OFFLINE && entry_is_on(display, entry))
            return "panel offline";
    return "online";
}
