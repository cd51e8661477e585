/*
 * The input is a page's source settings, and then payloads, each after a line with ---. They arrive
 * a second apart. Without such a line the input is one payload alone. Where cJSON takes a payload
 * as sound JSON, the lenient reader must agree with it.
 */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "../../src/source/json_tree.h"
#include "api/json.h"
#include "base/utf8.h"
#include "fuzz.h"

#define DIVIDER "\n---\n"

enum { PAYLOADS_MAX = 4 };

/* For a payload alone. */
static const char usual[] =
    "[panel desk]\nboard = led-key\ngpiochip = sim\n"
    "[page whole]\ntopic = t\nformat = duration\n"
    "[page field]\ntopic = t\nfield = a[0].b\nscale = 0.1\noffset = 1e9\n"
    "[page pattern]\ntopic = t\npattern = (?:^|;)([^;]*);$\nmissing = unknown\n"
    "[page until]\ntopic = t\nformat = until\n"
    "[indicator led]\nled = led1\ntopic = t\nwhere = id = 7\nfield = a\nmap = >1: blink\n"
    "[indicator bar]\nbar = desk\ntopic = t\n"
    "[indicator light]\nbrightness = desk\ntopic = t\n";

/* Before the input's settings. It names no board, since reading one would take most of the time. */
static const char head[] = "[panel desk]\nchip = tm1638\ngpiochip = sim\n[page p]\ntopic = t\n";

static bool span_equals(struct span span, const char *text)
{
    return span.size == strlen(text) && memcmp(span.bytes, text, span.size) == 0;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the JSON, which JSON_DEPTH_MAX bounds
static void require_same(const struct json_node *node, const cJSON *json)
{
    require((node->type == JSON_NODE_OBJECT) == cJSON_IsObject(json) &&
                (node->type == JSON_NODE_ARRAY) == cJSON_IsArray(json) &&
                (node->type == JSON_NODE_STRING) == cJSON_IsString(json),
            "a node has cJSON's type");
    require(!json->string || span_equals(node->name, json->string), "and its name");
    require(!cJSON_IsString(json) || span_equals(node->text, json->valuestring), "and its text");
    if (cJSON_IsNumber(json)) {
        char *text = strndup(node->text.bytes, node->text.size);
        char *end;
        require(strtod(text, &end) == json->valuedouble && !*end, "and its number");
        free(text);
    }
    const struct json_node *member = node + 1;
    for (const cJSON *item = json->child; item; item = item->next, member += member->length) {
        require(member < node + node->length, "and all its members");
        require_same(member, item);
    }
    require(member == node + node->length, "and no others");
}

static void compare_with_cjson(struct span payload)
{
    AUTO_FREE char *copy = terminated((const uint8_t *)payload.bytes, payload.size);
    const char *text = copy;
    AUTO_DELETE cJSON *json = NULL;
    if (json_check_text(&text, payload.size, NULL) < 0 || json_parse(&json, text, NULL) < 0 ||
        !(cJSON_IsObject(json) || cJSON_IsArray(json)) || (unsigned char)*text == 0xEF)
        return;
    struct json_tree tree;
    json_tree_parse(&tree, (struct span){text, strlen(text)});
    require(tree.nodes && !tree.is_cut_short, "sound JSON is read to its end");
    if (tree.nodes)
        require_same(tree.nodes, json);
    json_tree_clear(&tree);
}

/* Cuts off what comes before the next divider. After the last part, rest->bytes is NULL. */
static struct span next_part(struct span *rest)
{
    const struct span all = *rest;
    const char *divider = memmem(all.bytes, all.size, DIVIDER, strlen(DIVIDER));
    size_t size = divider ? (size_t)(divider - all.bytes) : all.size;
    *rest = divider ? (struct span){divider + strlen(DIVIDER), all.size - size - strlen(DIVIDER)}
                    : (struct span){0};
    return (struct span){all.bytes, size};
}

static void require_sound_value(const struct source_value *value)
{
    require(!value->text || (utf8_is_valid(value->text) && utf8_is_valid(value->word) &&
                             utf8_length(value->text) <= TEXT_LENGTH_MAX),
            "a value can be shown");
    require(isnan(value->number) || (value->text && isfinite(value->number)),
            "a number is finite, and has a text");
    require(!value->problem || (*value->problem && utf8_is_valid(value->problem)),
            "a problem is said in UTF-8");
}

static void run(const struct config *config, struct span payloads)
{
    struct panels *panels = checked_panels_new(config);
    struct sources *sources = panels_sources(panels);
    struct moment now = START;
    for (int count = 0; count < PAYLOADS_MAX && payloads.bytes; count++) {
        struct span payload = next_part(&payloads);
        compare_with_cjson(payload);
        now = (struct moment){now.monotonic_ms + MS_PER_SECOND, now.wall_ms + MS_PER_SECOND};
        sources_handle_message(sources, &(struct source_message){"t", payload.bytes, payload.size,
                                                                 now.monotonic_ms, true, false});
        sources_advance(sources, now);
        for (size_t i = 0; i < config->source_count; i++)
            require_sound_value(sources_value(sources, i));
    }
    checked_panels_run(panels, now);
    panels_free(panels);
}

/* Returns NULL if the settings are refused. libFuzzer changes one input several times in a row, and
 * often only its payloads, so the last configuration is kept. */
static const struct config *config_with(struct span settings)
{
    static char *last_ini;
    static struct config *config;
    char *ini = xasprintf("%s%.*s", head, (int)settings.size, settings.bytes);
    if (!text_equal(ini, last_ini)) {
        config_free(config);
        config = NULL;
        /* These sections could make the parser open a file of this host. */
        const char *own = ini + strlen(head);
        if (!strcasestr(own, "panel") && !strcasestr(own, "mqtt") && !strcasestr(own, "daemon") &&
            config_parse(&config, "fuzz.ini", ini, strlen(ini), NULL) < 0)
            config = NULL;
    }
    free(last_ini);
    last_ini = ini;
    return config;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct config *usual_config;
    require(usual_config ||
                config_parse(&usual_config, "fuzz.ini", usual, strlen(usual), NULL) == 0,
            "the fuzzer's own configuration loads");

    struct span rest = {size ? (const char *)data : "", size};
    struct span first = next_part(&rest);
    const struct config *config = rest.bytes ? config_with(first) : usual_config;
    if (config)
        run(config, rest.bytes ? rest : first);
    return 0;
}
