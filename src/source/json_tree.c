#include "json_tree.h"

#include "base/memory.h"
#include "base/utf8.h"

#define NO_NODE UINT32_MAX

struct parser {
    struct json_tree *tree;
    uint32_t capacity;
    const char *at;
    const char *end;
    char *strings;        /* where the next string is decoded to */
    uint32_t open;        /* the innermost object or array that has not ended */
    uint32_t first_guess; /* the first string that was read past a quote */
};

static bool is_one_of(char c, const char *set)
{
    return c != '\0' && strchr(set, c);
}

static const char *skip(const char *at, const char *end, const char *set)
{
    while (at < end && is_one_of(*at, set))
        at++;
    return at;
}

/* Reads \uXXXX at `at`. */
static bool read_hex_escape(const char *at, const char *end, uint32_t *unit)
{
    if (end - at < 6 || at[0] != '\\' || at[1] != 'u' ||
        skip(at + 2, at + 6, "0123456789abcdefABCDEF") != at + 6)
        return false;
    const char figures[] = {at[2], at[3], at[4], at[5], '\0'};
    *unit = (uint32_t)strtoul(figures, NULL, 16);
    return true;
}

/* A backslash that begins no escape stays, as in C:\data. */
static void decode_escape(struct parser *parser)
{
    static const char letters[] = "\"'\\/bfnrt";
    static const char meanings[] = "\"'\\/\b\f\n\r\t";
    uint32_t unit;
    uint32_t low;
    if (read_hex_escape(parser->at, parser->end, &unit)) {
        parser->at += 6;
        if (unit >> 10 == 0xD800 >> 10 && read_hex_escape(parser->at, parser->end, &low) &&
            low >> 10 == 0xDC00 >> 10) {
            parser->at += 6;
            unit = 0x10000 + ((unit & 0x3FF) << 10) + (low & 0x3FF);
        }
        parser->strings += utf8_encode(unit, parser->strings);
    } else if (parser->end - parser->at >= 2 && is_one_of(parser->at[1], letters)) {
        *parser->strings++ = meanings[strchr(letters, parser->at[1]) - letters];
        parser->at += 2;
    } else {
        *parser->strings++ = *parser->at++;
    }
}

/* Firmware that prints its JSON forgets to escape, as in "a 5" disk". So a quote ends a value only
 * where the JSON can go on: before a comma or a bracket, or where just the comma is lacking. */
static bool quote_ends_value(const char *quote, const char *end)
{
    const char *next = skip(quote + 1, end, BLANKS);
    return next == end || is_one_of(*next, ",}]") || (*next == *quote && next > quote + 1);
}

/* Whether it holds the end of an object or an array that began before it. */
static bool closes_outer_bracket(struct span text)
{
    int depth = 0;
    for (size_t i = 0; i < text.size && depth >= 0; i++)
        depth += is_one_of(text.bytes[i], "{[") - is_one_of(text.bytes[i], "}]");
    return depth < 0;
}

static bool read_string(struct parser *parser, bool is_name, struct span *out)
{
    char quote = *parser->at++;
    const char *start = parser->strings;
    bool has_guessed = false;
    while (parser->at < parser->end) {
        if (*parser->at == '\\') {
            decode_escape(parser);
            continue;
        }
        if (*parser->at == quote && (is_name || quote_ends_value(parser->at, parser->end))) {
            parser->at++;
            *out = (struct span){start, (size_t)(parser->strings - start)};
            /* If its closing quote was lost, the fields that follow are another object's. */
            return !has_guessed || !closes_outer_bracket(*out);
        }
        has_guessed |= *parser->at == quote;
        if (has_guessed && parser->first_guess == NO_NODE)
            parser->first_guess = parser->tree->count;
        *parser->strings++ = *parser->at++;
    }
    return false;
}

/* In {"t":21,5} the comma is a decimal one, and 21 alone would be a wrong reading. */
static const char *skip_decimal_comma(const char *comma, const char *end)
{
    const char *after = skip(comma + 1, end, FIGURES);
    const char *next = skip(after, end, BLANKS);
    return after > comma + 1 && (next == end || *next != ':') ? after : comma;
}

static bool read_bare(struct parser *parser, const char *stops, bool in_object, struct span *out)
{
    const char *start = parser->at;
    for (; parser->at < parser->end; parser->at++) {
        if (*parser->at == ',' && in_object &&
            skip_decimal_comma(parser->at, parser->end) > parser->at)
            continue;
        if (is_one_of(*parser->at, stops))
            break;
    }
    *out = (struct span){start, (size_t)(parser->at - start)};
    while (out->size > 0 && is_one_of(start[out->size - 1], BLANKS))
        out->size--;
    /* At the end of a payload that was cut off, 21 may be the start of 215. */
    return parser->at < parser->end;
}

static bool next_is(struct parser *parser, const char *set)
{
    parser->at = skip(parser->at, parser->end, BLANKS);
    return parser->at < parser->end && is_one_of(*parser->at, set);
}

/* The first two bytes of a name or a path, up to where a path would go on to its next part. Most
 * of a payload's names can be passed over by this alone. */
static uint16_t initials(const char *text, size_t size)
{
    uint16_t packed = 0;
    for (size_t i = 0; i < size && i < 2 && text[i] != '.' && text[i] != '['; i++)
        packed = (uint16_t)(packed << 8 | (unsigned char)text[i]);
    return packed;
}

static bool read_name(struct parser *parser, struct span *name)
{
    bool is_read = next_is(parser, "\"'") ? read_string(parser, true, name)
                                          : read_bare(parser, ":,{}[]\"", false, name);
    if (!is_read || !next_is(parser, ":"))
        return false;
    parser->at++;
    return true;
}

/* Of an object or an array, it reads only the opening bracket. */
static bool read_node(struct parser *parser, struct json_node *node)
{
    bool in_object =
        parser->open != NO_NODE && parser->tree->nodes[parser->open].type == JSON_NODE_OBJECT;
    *node = (struct json_node){.parent = parser->open, .length = 1};
    if (in_object && !read_name(parser, &node->name))
        return false;
    node->initials = initials(node->name.bytes, node->name.size);
    if (next_is(parser, "{[")) {
        node->type = *parser->at++ == '{' ? JSON_NODE_OBJECT : JSON_NODE_ARRAY;
        return true;
    }
    if (next_is(parser, "\"'")) {
        node->type = JSON_NODE_STRING;
        return read_string(parser, false, &node->text);
    }
    node->type = JSON_NODE_BARE;
    return read_bare(parser, ",}]\"", in_object, &node->text);
}

static void add_node(struct parser *parser, const struct json_node *node)
{
    struct json_tree *tree = parser->tree;
    if (tree->count == parser->capacity) {
        parser->capacity = parser->capacity ? 2 * parser->capacity : 64;
        tree->nodes = xreallocarray(tree->nodes, parser->capacity, sizeof(*tree->nodes));
    }
    if (node->type == JSON_NODE_OBJECT || node->type == JSON_NODE_ARRAY)
        parser->open = tree->count;
    tree->nodes[tree->count++] = *node;
}

/* In an array each comma counts: the 3 of [1,,3] is the third item, after an empty one. */
static void skip_separator(struct parser *parser)
{
    if (parser->open == NO_NODE || parser->tree->nodes[parser->open].type == JSON_NODE_OBJECT)
        parser->at = skip(parser->at, parser->end, BLANKS ",");
    else if (parser->tree->count > parser->open + 1 && next_is(parser, ","))
        parser->at++;
}

/* A loop and not a recursion, so that no depth of nesting can do harm. */
static void read_nodes(struct parser *parser)
{
    do {
        skip_separator(parser);
        struct json_node node;
        if (parser->open != NO_NODE && next_is(parser, "}]")) {
            const struct json_node *open = &parser->tree->nodes[parser->open];
            if ((*parser->at++ == '}') != (open->type == JSON_NODE_OBJECT))
                break;
            parser->open = open->parent;
        } else if (read_node(parser, &node)) {
            add_node(parser, &node);
        } else {
            break;
        }
    } while (parser->open != NO_NODE);
}

void json_tree_parse(struct json_tree *tree, struct span text)
{
    *tree = (struct json_tree){0};
    struct parser parser = {.tree = tree,
                            .at = text.bytes,
                            .end = text.bytes + text.size,
                            .open = NO_NODE,
                            .first_guess = NO_NODE};
    if (!next_is(&parser, "{["))
        return;
    parser.strings = tree->strings = xmalloc(text.size); /* no escape grows when it is decoded */
    read_nodes(&parser);

    /* A guess about a quote counts only if all the rest then made sense. */
    tree->is_cut_short = parser.open != NO_NODE;
    const char *rest = skip(parser.at, parser.end, BLANKS);
    bool has_rest = rest < parser.end;
    tree->has_next_line = has_rest && *rest == '{' && rest[-1] == '\n';
    if (parser.first_guess < tree->count && (tree->is_cut_short || has_rest)) {
        tree->count = parser.first_guess;
        tree->is_cut_short = true;
    }
    for (uint32_t i = tree->count; i-- > 1;)
        tree->nodes[tree->nodes[i].parent].length += tree->nodes[i].length;
}

void json_tree_clear(struct json_tree *tree)
{
    free(tree->nodes);
    free(tree->strings);
    *tree = (struct json_tree){0};
}

/* What follows name at the start of path, written as name or as ["name"]; or NULL. */
static const char *after_name(const char *path, struct span name)
{
    if (strnlen(path, name.size) == name.size && memcmp(path, name.bytes, name.size) == 0)
        return path + name.size;
    if (path[0] != '[' || !is_one_of(path[1], "\"'") || strlen(path) < name.size + 4 ||
        memcmp(path + 2, name.bytes, name.size) != 0)
        return NULL;
    const char *quote = path + 2 + name.size;
    return quote[0] == path[1] && quote[1] == ']' ? quote + 2 : NULL;
}

/* Reads the 3 or [3] at the start of path. Returns what follows, or NULL. */
static const char *after_index(const char *path, unsigned long *index)
{
    bool has_bracket = *path == '[';
    if (!is_one_of(path[has_bracket], FIGURES))
        return NULL;
    char *end;
    *index = strtoul(path + has_bracket, &end, 10);
    return !has_bracket ? end : *end == ']' ? end + 1 : NULL;
}

/* A name may itself hold dots, so each member that begins the path is tried. */
// NOLINTNEXTLINE(misc-no-recursion): no deeper than the path has parts
static const struct json_node *follow_path(const struct json_node *node, const char *path)
{
    unsigned long wanted = 0;
    const char *after_item = node->type == JSON_NODE_ARRAY ? after_index(path, &wanted) : NULL;
    bool is_plain_name = node->type == JSON_NODE_OBJECT && *path != '[';
    uint16_t start = initials(path, strnlen(path, 2));
    unsigned long index = 0;
    for (const struct json_node *member = node + 1; member < node + node->length;
         member += member->length, index++) {
        if (is_plain_name && member->initials != start)
            continue;
        const char *rest = node->type == JSON_NODE_OBJECT ? after_name(path, member->name)
                           : index == wanted              ? after_item
                                                          : NULL;
        if (!rest)
            continue;
        if (*rest == '\0')
            return member;
        bool goes_on = *rest == '.' || (*rest == '[' && rest > path);
        const struct json_node *found = goes_on ? follow_path(member, rest + (*rest == '.')) : NULL;
        if (found)
            return found;
    }
    return NULL;
}

const struct json_node *json_tree_find(const struct json_tree *tree, const char *path)
{
    /* How JSONPath, Home Assistant's templates and jq name the root. A real field comes first. */
    static const char *const roots[] = {"$", "value_json", ""};
    if (!tree->nodes)
        return NULL;
    const struct json_node *found = follow_path(tree->nodes, path);
    for (size_t i = 0; i < ARRAY_LENGTH(roots) && !found; i++) {
        size_t length = strlen(roots[i]);
        if (strncmp(path, roots[i], length) == 0 && is_one_of(path[length], ".["))
            found = follow_path(tree->nodes, path + length + (path[length] == '.'));
    }
    return found;
}

enum { LISTED_PATH_SIZE = 96, LISTED_ITEMS_MAX = 3 };

struct listing {
    char *out;
    size_t size;
    bool is_full;
    char path[LISTED_PATH_SIZE];
};

static void list_path(struct listing *listing)
{
    static const char more[] = ", ...";
    char escaped[4 * LISTED_PATH_SIZE];
    utf8_escape(escaped, sizeof(escaped), *listing->path ? listing->path : "[\"\"]");
    size_t used = strlen(listing->out);
    listing->is_full = used + strlen(", ") + strlen(escaped) + sizeof(more) > listing->size;
    snprintf(listing->out + used, listing->size - used, "%s%s", used ? ", " : "",
             listing->is_full ? "..." : escaped);
}

// NOLINTNEXTLINE(misc-no-recursion): each level lengthens the path, which is short
static void list_members(struct listing *listing, const struct json_node *node, size_t used)
{
    unsigned index = 0;
    for (const struct json_node *member = node + 1;
         member < node + node->length && !listing->is_full; member += member->length, index++) {
        char *end = listing->path + used;
        size_t room = sizeof(listing->path) - used;
        if (node->type == JSON_NODE_ARRAY && index == LISTED_ITEMS_MAX)
            return;
        int added = node->type == JSON_NODE_ARRAY
                        ? snprintf(end, room, "[%u]", index)
                        : snprintf(end, room, "%s%.*s", node->parent == NO_NODE ? "" : ".",
                                   (int)member->name.size, member->name.bytes);
        if (member->length > 1 && (size_t)added < room)
            list_members(listing, member, used + (size_t)added);
        else
            list_path(listing);
    }
}

void json_tree_list_fields(const struct json_tree *tree, char *out, size_t size)
{
    struct listing listing = {.out = out, .size = size};
    *out = '\0';
    if (tree->nodes)
        list_members(&listing, tree->nodes, 0);
}
