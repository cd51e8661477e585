/* What the broker has said of the daemons and their displays. Nothing in it can be trusted. */
#pragma once

#include "fields.h"

enum presence { PRESENCE_UNKNOWN, PRESENCE_ONLINE, PRESENCE_OFFLINE };

/* An entry stays in place until the directory is cleared; its JSON only until the next message. */
struct entry {
    struct entry *next; /* in the order of node, then name */
    char *node;
    char *name;                 /* empty for the daemon itself */
    const struct entry *daemon; /* NULL for the daemon itself */
    enum presence presence;
    /* Each an object or NULL. Only an entry with info is a display. */
    cJSON *info;
    cJSON *state;
    cJSON *stats;
    cJSON *frame;
};

struct directory {
    struct entry *first;
    size_t count;
};

void directory_clear(struct directory *directory);

/* Takes a message on NODE/status or NODE/NAME/LEAF. Returns its entry, and the LEAF within topic;
 * NULL for a topic of another shape, or when the directory is full. */
const struct entry *directory_update(struct directory *directory, const char *topic,
                                     const char *payload, const char **leaf);

/* For a lost link: who is online and what is lit are no longer known. */
void directory_forget_presence(struct directory *directory);

const struct entry *directory_find(const struct directory *directory, const char *node,
                                   const char *name);

bool entry_is_panel(const struct entry *entry);
int entry_digits(const struct entry *entry);

/* The panel of one of the "cells" in the display's info, or NULL. */
const struct entry *directory_cell_panel(const struct directory *directory,
                                         const struct entry *display, const cJSON *cell);

/* Whether other is the display itself, or a panel that it has a digit on. */
bool entry_is_on(const struct entry *display, const struct entry *other);

/* "online", "panel offline" or "daemon offline". A [display] is online if all its panels are. */
const char *directory_status(const struct directory *directory, const struct entry *display);
