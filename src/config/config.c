#include "config/config.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

void broker_config_clear(struct broker_config *broker)
{
    free(broker->host);
    free(broker->username);
    free(broker->password);
    free(broker->ca_file);
    free(broker->cert_file);
    free(broker->key_file);
    free(broker->client_id);
    free(broker->prefix);
    free(broker->node);
    *broker = (struct broker_config){0};
}

bool broker_config_equal(const struct broker_config *a, const struct broker_config *b)
{
    return text_equal(a->host, b->host) && a->port == b->port &&
           text_equal(a->username, b->username) && text_equal(a->password, b->password) &&
           a->tls == b->tls && text_equal(a->ca_file, b->ca_file) &&
           text_equal(a->cert_file, b->cert_file) && text_equal(a->key_file, b->key_file) &&
           a->keepalive_s == b->keepalive_s && text_equal(a->client_id, b->client_id) &&
           text_equal(a->prefix, b->prefix) && text_equal(a->node, b->node);
}

static void clear_panel(struct panel_config *panel)
{
    board_free(panel->board);
    free(panel->wiring.gpiochip);
    free(panel->wiring.stb);
    free(panel->wiring.clk);
    free(panel->wiring.din);
    free(panel->wiring.dout);
    free(panel->exit_text);
    free(panel->chords);
    for (size_t i = 0; i < panel->action_count; i++) {
        free(panel->actions[i].topic);
        free(panel->actions[i].payload);
    }
    free(panel->actions);
}

static void clear_page(struct page_config *page)
{
    free(page->topic);
    free(page->field);
    free(page->clock);
    free(page->text);
    free(page->prefix);
    free(page->suffix);
}

void config_free(struct config *config)
{
    if (!config)
        return;
    for (size_t i = 0; i < config->panel_count; i++)
        clear_panel(&config->panels[i]);
    for (size_t i = 0; i < config->display_count; i++) {
        free(config->displays[i].digits);
        free(config->displays[i].text);
    }
    for (size_t i = 0; i < config->page_count; i++)
        clear_page(&config->pages[i]);
    broker_config_clear(&config->broker);
    free(config->path);
    free(config->discovery_prefix);
    free(config->state_file);
    free(config->panels);
    free(config->displays);
    free(config->pages);
    free(config);
}

int config_find_display(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->display_count; i++)
        if (strcasecmp(config->displays[i].name, name) == 0)
            return (int)i;
    return -ENOENT;
}

size_t panel_config_key_count(const struct panel_config *panel)
{
    return panel->board->key_count + panel->chord_count;
}

const char *panel_config_key_name(const struct panel_config *panel, size_t key)
{
    size_t board_keys = panel->board->key_count;
    return key < board_keys ? panel->board->keys[key].name : panel->chords[key - board_keys].name;
}

const char *key_event_type_name(enum key_event_type type)
{
    static const char *const names[KEY_EVENT_TYPE_COUNT] = {
        [KEY_EVENT_PRESS] = "press",           [KEY_EVENT_RELEASE] = "release",
        [KEY_EVENT_CLICK] = "click",           [KEY_EVENT_DOUBLE_CLICK] = "double_click",
        [KEY_EVENT_LONG_PRESS] = "long_press", [KEY_EVENT_REPEAT] = "repeat",
    };
    return names[type];
}

const char *align_name(enum align align)
{
    static const char *const names[] = {
        [ALIGN_LEFT] = "left", [ALIGN_CENTER] = "center", [ALIGN_RIGHT] = "right"};
    return names[align];
}
