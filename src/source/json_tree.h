/*
 * Other devices' JSON. cJSON refuses a whole payload for one flaw, such as a bare nan; this reads
 * around the flaw, and leaves out what it cannot be sure of. Pure.
 */
#pragma once

#include "base/text.h"

enum json_node_type {
    JSON_NODE_OBJECT,
    JSON_NODE_ARRAY,
    JSON_NODE_STRING,
    JSON_NODE_BARE, /* anything without quotes: 21.5, true, nan */
};

/* A node's members follow it in the tree's array, each with its own. */
struct json_node {
    enum json_node_type type;
    uint16_t initials; /* of the name, to find it quickly */
    struct span name;  /* in an object */
    struct span text;  /* of a string or a bare value */
    uint32_t parent;
    uint32_t length; /* in nodes, itself and all within it */
};

struct json_tree {
    struct json_node *nodes; /* the first is the root; NULL if the text is no object or array */
    uint32_t count;
    bool is_cut_short;  /* the rest could not be read, so a field that is not found may be there */
    bool has_next_line; /* another object follows, on a line of its own */
    char *strings;
};

/* The tree points into text. Clear it afterwards. */
void json_tree_parse(struct json_tree *tree, struct span text);
void json_tree_clear(struct json_tree *tree);

/* The node at a path such as a.b, a.0, a[0] or $.a["b"], or NULL. */
const struct json_node *json_tree_find(const struct json_tree *tree, const char *path);

/* The paths of the values, joined by commas, as many as fit. Safe to print. */
void json_tree_list_fields(const struct json_tree *tree, char *out, size_t size);
