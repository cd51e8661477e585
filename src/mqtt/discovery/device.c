#include "device.h"

#include "api/json.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/utf8.h"
#include "mqtt/topic.h"

enum { STORED_PARTS_MAX = 1024, ID_SIZE = 3 * TOPIC_SIZE };

/* Ids may hold letters, digits, - and _. Here _ only separates and - only starts a byte in hex,
 * so no two lists of words give one id. */
static void append_id_word(char id[ID_SIZE], const char *word)
{
    size_t length = strlen(id);
    id[length++] = '_';
    for (; *word && length < ID_SIZE - 8; word++) {
        if (strchr(LETTERS FIGURES, *word))
            id[length++] = *word;
        else
            length += (size_t)sprintf(id + length, "-%02x", (unsigned char)*word);
    }
    id[length] = '\0';
}

static struct device *device_make(const char *discovery_prefix, const char *id, const char *node,
                                  const char *name)
{
    struct device *device = xmalloc(sizeof(*device));
    *device = (struct device){
        .discovery_prefix = xstrdup(discovery_prefix),
        .id = xstrdup(id),
        .node = xstrdup(node),
        .panel = -1,
    };
    snprintf(device->name, sizeof(device->name), "%s", name);
    return device;
}

struct device *device_new(const struct config *config, size_t panel)
{
    char id[ID_SIZE] = "ledkey";
    if (strcmp(config->broker.prefix, "ledkey") != 0)
        append_id_word(id, config->broker.prefix);
    append_id_word(id, config->broker.node);
    append_id_word(id, config->panels[panel].name);
    return device_make(config->discovery_prefix, id, config->broker.node,
                       config->panels[panel].name);
}

void device_free(struct device *device)
{
    if (!device)
        return;
    free(device->discovery_prefix);
    free(device->id);
    free(device->node);
    free(device->parts);
    free(device);
}

bool device_is_same(const struct device *a, const struct device *b)
{
    return strcmp(a->id, b->id) == 0 && strcmp(a->discovery_prefix, b->discovery_prefix) == 0;
}

static struct part *find_or_add_part(struct device *device, const char *name)
{
    for (size_t i = 0; i < device->part_count; i++)
        if (strcmp(device->parts[i].name, name) == 0)
            return &device->parts[i];

    device->parts = xreallocarray(device->parts, device->part_count + 1, sizeof(struct part));
    struct part *part = &device->parts[device->part_count++];
    *part = (struct part){0};
    snprintf(part->name, sizeof(part->name), "%s", name);
    return part;
}

void device_retire(struct device *device)
{
    device->panel = -1;
    device->is_claimed = false;
    for (size_t i = 0; i < device->part_count; i++) {
        device->parts[i].leaving |= device->parts[i].present;
        device->parts[i].present = 0;
    }
}

static void make_present(struct device *device, const char *name, uint32_t kinds)
{
    struct part *part = find_or_add_part(device, name);
    part->present |= kinds;
    part->leaving &= ~kinds;
}

static bool starts_on(const struct display_config *display, size_t panel)
{
    return display->digit_count > 0 && display->digits[0].panel == panel;
}

void device_follow(struct device *device, const struct config *config, size_t panel)
{
    const struct panel_config *settings = &config->panels[panel];
    const struct board *board = settings->board;
    make_present(device, settings->name,
                 KIND_BIT(KIND_BRIGHTNESS) | KIND_BIT(KIND_REJECTED_READS) |
                     KIND_BIT(KIND_DROPPED_EVENTS) | KIND_BIT(KIND_SCAN_LATENESS) |
                     KIND_BIT(KIND_PROBLEM) | (board->led_count ? KIND_BIT(KIND_BAR) : 0) |
                     (settings->wiring.buzzer != BUZZER_NONE ? KIND_BIT(KIND_BUZZER) : 0));
    for (size_t i = 0; i < config->display_count; i++)
        if (starts_on(&config->displays[i], panel))
            make_present(device, config->displays[i].name,
                         KIND_BIT(KIND_TEXT) | KIND_BIT(KIND_MESSAGE) |
                             KIND_BIT(KIND_COUNTDOWN_END) | KIND_BIT(KIND_ON_COUNTDOWN));
    for (size_t i = 0; i < config->dial_count; i++)
        if (starts_on(&config->displays[config->dials[i].display], panel))
            make_present(device, config->dials[i].name,
                         KIND_BIT(config->dials[i].choices ? KIND_CHOICE : KIND_DIAL));
    for (size_t i = 0; i < config->keypad_count; i++)
        if (config->keypads[i].panel == panel)
            make_present(device, config->keypads[i].name, KIND_BIT(KIND_ON_ENTRY));
    for (size_t i = 0; i < board->led_count; i++)
        make_present(device, board->leds[i].name,
                     KIND_BIT(board->leds[i].color_count > 1 ? KIND_COLOR_LED : KIND_LED));
    for (size_t i = 0; i < panel_config_key_count(settings); i++)
        if (!(settings->secret_keys >> i & 1))
            make_present(device, panel_config_key_name(settings, i), component_key_kinds(settings));
    device->panel = (int)panel;
}

bool device_has_leaving(const struct device *device)
{
    for (size_t i = 0; i < device->part_count; i++)
        if (device->parts[i].leaving)
            return true;
    return false;
}

void device_forget_leaving(struct device *device)
{
    size_t kept = 0;
    for (size_t i = 0; i < device->part_count; i++) {
        device->parts[i].leaving = 0;
        if (device->parts[i].present)
            device->parts[kept++] = device->parts[i];
    }
    device->part_count = kept;
}

/* One at a time: as a single tree they would take many times the memory of their text. */
static void write_components(FILE *stream, const struct device *device, const struct config *config)
{
    const char *separator = "";
    for (size_t i = 0; i < device->part_count; i++) {
        const struct part *part = &device->parts[i];
        uint32_t kinds = part->present | part->leaving;
        for (enum kind kind = 0; kind < KIND_COUNT; kind++) {
            if (!(kinds & KIND_BIT(kind)))
                continue;
            struct component component = {kind, part->name, config, NULL};
            if (part->present & KIND_BIT(kind))
                component.panel = &config->panels[device->panel];
            AUTO_FREE char *text = component_print(&component, device->id);
            fprintf(stream, "%s\"%s\":%s", separator, component_key(&component).text, text);
            separator = ",";
        }
    }
}

char *device_topic(const struct device *device)
{
    return xasprintf("%s/device/%s/config", device->discovery_prefix, device->id);
}

char *device_payload(const struct device *device, const struct config *config)
{
    AUTO_FREE char *shared = component_print_shared(device->id, config, (size_t)device->panel);
    char *text = NULL;
    size_t size;
    FILE *stream = check_allocation(open_memstream(&text, &size));

    int open_length = (int)strlen(shared) - 1; /* less the closing brace */
    fprintf(stream, "%.*s,\"cmps\":{", open_length, shared);
    write_components(stream, device, config);
    fputs("}}", stream);
    bool is_whole = !ferror(stream);
    return check_allocation(fclose(stream) == 0 && is_whole ? text : NULL);
}

/* "NAME:KINDS:0:0 " for each part, the set in hex: far less memory than JSON objects would take.
 * Format 1 of the state file has the two further numbers, which are not used. */
static char *format_parts(const struct device *device)
{
    char *text = xmalloc(device->part_count * (NAME_SIZE + sizeof(":ffffffff:0:0")) + 1);
    char *end = text;
    *end = '\0';
    for (size_t i = 0; i < device->part_count; i++) {
        const struct part *part = &device->parts[i];
        end += sprintf(end, "%s:%" PRIx32 ":0:0 ", part->name, part->present | part->leaving);
    }
    return text;
}

static bool parse_kinds(const char **text, uint32_t *kinds)
{
    if (**text != ':')
        return false;
    char *end;
    *kinds = (uint32_t)(strtoul(*text + 1, &end, 16) & KINDS_ALL);
    *text = end;
    return true;
}

static bool parse_parts(struct device *device, const char *text)
{
    while (*text) {
        size_t length = strspn(text, NAME_CHARACTERS);
        if (length == 0 || length > NAME_LENGTH_MAX || device->part_count >= STORED_PARTS_MAX)
            return false;
        char name[NAME_SIZE] = "";
        memcpy(name, text, length);
        text += length;

        uint32_t kinds, unused;
        if (!parse_kinds(&text, &kinds) || !parse_kinds(&text, &unused) ||
            !parse_kinds(&text, &unused))
            return false;
        if (kinds)
            make_present(device, name, kinds);
        text += strspn(text, " ");
    }
    return true;
}

cJSON *device_to_json(const struct device *device)
{
    AUTO_FREE char *parts = format_parts(device);
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "prefix", device->discovery_prefix);
    cJSON_AddStringToObject(json, "id", device->id);
    cJSON_AddStringToObject(json, "node", device->node);
    cJSON_AddStringToObject(json, "panel", device->name);
    cJSON_AddStringToObject(json, "parts", parts);
    return json;
}

static const char *get_string(const cJSON *json, const char *name)
{
    return cJSON_GetStringValue(json_field(json, name));
}

static bool is_id(const char *text)
{
    return text && *text && strlen(text) < ID_SIZE && !text[strspn(text, NAME_CHARACTERS)];
}

static bool fits_topic(const char *text)
{
    return text && *text && strlen(text) < TOPIC_SIZE && !strpbrk(text, "+#") &&
           utf8_is_valid(text);
}

struct device *device_from_json(const cJSON *json)
{
    const char *prefix = get_string(json, "prefix");
    const char *id = get_string(json, "id");
    const char *node = get_string(json, "node");
    const char *name = get_string(json, "panel");
    const char *parts = get_string(json, "parts");
    if (!fits_topic(prefix) || !is_id(id) || !fits_topic(node) || !name || !word_is_name(name) ||
        !parts)
        return NULL;

    struct device *device = device_make(prefix, id, node, name);
    if (parse_parts(device, parts))
        return device;
    device_free(device);
    return NULL;
}
