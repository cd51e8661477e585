/* What sets actions off. */
#include "base/json_scanner.h"
#include "base/log.h"
#include "base/utf8.h"
#include "parts.h"

static struct sender sender_for(const struct panels *panels, size_t display)
{
    return (struct sender){config_home_panel(panels->config, display), (int)display};
}

static void note_too_late(struct panels *panels, size_t display, const char *what)
{
    log_warning("%s did not send %s: the daemon was stopped or held up at the time",
                panels->config->displays[display].name, what);
    display_note_not_sent(panels->displays[display]);
}

/* Replaces each {value}. In a JSON payload, a text gets quotes where the placeholder has none, as
 * 0123 is no JSON number. No text has a character to escape. The caller frees the payload. */
static char *fill_in_value(const char *pattern, const char *value, bool is_text)
{
    const size_t length = strlen(VALUE_PLACEHOLDER);
    bool is_json =
        (*pattern == '{' || *pattern == '[') && strncmp(pattern, VALUE_PLACEHOLDER, length) != 0;
    char *payload = NULL;
    size_t size = 0;
    FILE *out = check_allocation(open_memstream(&payload, &size));
    struct json_scanner scanner = {0};
    for (const char *at = pattern; *at; at++) {
        if (!scanner.is_escaped && strncmp(at, VALUE_PLACEHOLDER, length) == 0) {
            fprintf(out, is_text && is_json && !scanner.in_string ? "\"%s\"" : "%s", value);
            at += length - 1;
            continue;
        }
        json_scanner_step(&scanner, *at);
        fputc(*at, out);
    }
    return check_allocation(fclose(out) == 0 ? payload : NULL);
}

static void publish_value(struct panels *panels, struct sender sender,
                          const struct publish_config *publish, const char *value, bool is_text)
{
    if (!publish->topic)
        return;
    AUTO_FREE char *payload = fill_in_value(publish->payload, value, is_text);
    panels->listener.publish(panels->listener.userdata, sender, publish->topic, payload);
}

/* An end that was missed is not sent late. Its other actions run, so that the panel is left as it
 * would have been. */
static void finish_countdown(struct panels *panels, size_t display, struct countdown_end end,
                             struct moment now)
{
    const struct trigger trigger = {.when = now,
                                    .panel = panels->config->displays[display].name,
                                    .event = "countdown_finished",
                                    .is_late = end.is_missed || panels->keys_are_late,
                                    .loss_display = (int)display};
    const struct display_event event = {.display = display,
                                        .wall_ms = end.at_ms + panels->wall_offset_ms};
    if (!trigger.is_late)
        panels->listener.display_event(panels->listener.userdata, sender_for(panels, display),
                                       &event);
    else if (!panels->config->broker.disabled)
        note_too_late(panels, display, "a countdown's end");
    actions_run(panels, &panels->config->displays[display].on_countdown_finished, &trigger);
}

void triggers_finish_countdowns(struct panels *panels, struct moment now)
{
    struct countdown_end end;
    for (size_t i = 0; i < panels->config->display_count; i++)
        while (display_take_countdown_end(panels->displays[i], now, &end))
            finish_countdown(panels, i, end, now);
}

static void send_dial(struct panels *panels, const struct dial *dial, struct moment now)
{
    const struct dial_config *config = dial->config;
    char number[32];
    snprintf(number, sizeof(number), "%.15g", dial_number(dial->state.value));
    const char *value = config->choices ? dial_choice(config, dial->state.value) : number;
    publish_value(panels, sender_for(panels, config->display), &config->publish, value,
                  config->choices != NULL);
    actions_run(panels, &config->on_change,
                &(struct trigger){.when = now,
                                  .panel = panels->config->displays[config->display].name,
                                  .dial = config->name,
                                  .event = "change",
                                  .value = value,
                                  .loss_display = (int)config->display});
}

/* The actions of the page with that name, or else the panel's. */
static const struct action_list *actions_of(const struct config *config, size_t panel,
                                            const char *page)
{
    for (size_t i = 0; *page && i < config->page_count; i++)
        if (strcasecmp(config->pages[i].name, page) == 0 &&
            config_home_panel(config, config->pages[i].display) == panel)
            return &config->pages[i].actions;
    return &config->panels[panel].actions;
}

static bool turns_while_held(const struct action_list *actions, size_t key, size_t dial)
{
    for (size_t i = 0; i < actions->count; i++) {
        const struct action_config *action = &actions->items[i];
        if (action->type == ACTION_DIAL && action->index == dial && action->key == key &&
            (action->event == KEY_EVENT_LONG_PRESS || action->event == KEY_EVENT_REPEAT))
            return true;
    }
    return false;
}

/* Whether a key is down that will turn the dial further if it stays down. */
static bool is_dial_held(const struct panels *panels, size_t dial)
{
    for (size_t panel = 0; panel < panels->config->panel_count; panel++) {
        const struct gestures *gestures = &panels->gestures[panel];
        for (size_t key = 0; key < gestures->key_count; key++)
            if ((gestures->held >> key & 1) &&
                turns_while_held(actions_of(panels->config, panel, gestures->keys[key].page), key,
                                 dial))
                return true;
    }
    return false;
}

static void hold_dials(struct panels *panels, int64_t now_ms)
{
    for (size_t i = 0; i < panels->config->dial_count; i++)
        if (panels->dials[i].state.is_turning)
            dial_hold(&panels->dials[i], is_dial_held(panels, i), now_ms);
}

int64_t triggers_advance_dials(struct panels *panels, struct moment now)
{
    const struct config *config = panels->config;
    hold_dials(panels, now.monotonic_ms);
    for (size_t i = 0; i < config->dial_count; i++) {
        const struct dial_config *dial = &config->dials[i];
        enum dial_news news = dial_advance(&panels->dials[i], now.monotonic_ms);
        if (news == DIAL_CHANGED)
            send_dial(panels, &panels->dials[i], now);
        else if (news == DIAL_CHANGED_LONG_AGO &&
                 (dial->publish.topic || dial->on_change.count > 0))
            note_too_late(panels, dial->display, "a dial's value");
    }
    /* One dial's actions may have turned another, so the deadlines are asked for afterwards. */
    int64_t deadline_ms = DEADLINE_NEVER;
    for (size_t i = 0; i < config->dial_count; i++)
        deadline_ms = earlier(deadline_ms, dial_deadline_ms(&panels->dials[i]));
    return deadline_ms;
}

void triggers_flush_dials(struct panels *panels, struct moment now)
{
    for (size_t i = 0; i < panels->config->dial_count; i++) {
        const struct dial_state *state = &panels->dials[i].state;
        if (state->is_unsent && now.monotonic_ms - LATE_MS <= state->rest_ends_ms)
            send_dial(panels, &panels->dials[i], now);
    }
}

static void type_on_keypad(struct panels *panels, struct keypad *keypad,
                           const struct key_event *key, struct moment when)
{
    const struct keypad_config *config = keypad->config;
    char entry[ENTRY_LENGTH_MAX + 1];
    if (!keypad_take_key(keypad, key, panels->displays[config->display], when.monotonic_ms, entry))
        return;
    if (panels->keys_are_late) {
        note_too_late(panels, config->display, "an entry");
        return;
    }
    const struct sender sender = {config->panel, (int)config->display};
    const struct display_event event = {panels->config->panels[config->panel].display, config->name,
                                        entry, when.wall_ms};
    panels->listener.display_event(panels->listener.userdata, sender, &event);
    publish_value(panels, sender, &config->publish, entry, true);
    actions_run(panels, &config->on_entry,
                &(struct trigger){.when = when,
                                  .panel = panels->config->panels[config->panel].name,
                                  .event = "entry",
                                  .value = entry,
                                  .is_secret = config->is_secret,
                                  .is_by_user = true,
                                  .loss_display = (int)config->display});
}

/* The name of a page on the digits that has an action for the key, or "". */
static const char *find_page_for(const struct panels *panels, const struct key_event *event)
{
    for (size_t i = 0; i < panels->config->display_count; i++) {
        const struct page_config *page = display_page_under_dial(panels->displays[i]);
        for (size_t j = 0; page && j < page->actions.count; j++)
            if (page->actions.items[j].key == event->key &&
                config_home_panel(panels->config, i) == event->panel)
                return page->name;
    }
    return "";
}

/* A press ends a ring, and decides whose actions get the key until its next press. */
static void note_press(struct panels *panels, const struct key_event *event, struct moment when)
{
    struct key_state *key = &panels->gestures[event->panel].keys[event->key];
    memcpy(key->earlier_page, key->page, NAME_SIZE);
    utf8_copy(key->page, NAME_SIZE, find_page_for(panels, event));
    if (panels->list[event->panel].beeps.is_ring)
        panel_beep(&panels->list[event->panel], 0, when.monotonic_ms);
}

static void run_key_actions(struct panels *panels, const struct key_event *event,
                            struct moment when)
{
    const struct panel_config *panel = &panels->config->panels[event->panel];
    const struct trigger trigger = {.when = when,
                                    .panel = panel->name,
                                    .key = panel_config_key_name(panel, event->key),
                                    .event = key_event_type_name(event->type),
                                    .is_by_user = true,
                                    .loss_display = -1};
    const struct key_state *key = &panels->gestures[event->panel].keys[event->key];
    /* Only the click for an earlier tap comes while the key is down again. */
    const struct action_list *actions = actions_of(
        panels->config, event->panel,
        event->type == KEY_EVENT_CLICK && key->phase == PHASE_DOWN_AGAIN ? key->earlier_page
                                                                         : key->page);
    for (size_t i = 0; i < actions->count; i++) {
        const struct action_config *action = &actions->items[i];
        if (action->key == event->key && action->event == event->type)
            action_run(panels, action, &trigger);
    }
}

void triggers_take_key_event(void *userdata, const struct key_event *event, struct moment when)
{
    struct panels *panels = userdata;
    const struct panel_config *panel = &panels->config->panels[event->panel];
    if (event->type == KEY_EVENT_PRESS)
        note_press(panels, event, when);
    if (!(panel->secret_keys >> event->key & 1)) {
        if (event->type == KEY_EVENT_PRESS || event->type == KEY_EVENT_RELEASE)
            panels->state_changed[panel->display] = true;
        panels->listener.key_event(panels->listener.userdata, event);
    }
    for (size_t i = 0; i < panels->config->keypad_count; i++)
        type_on_keypad(panels, &panels->keypads[i], event, when);
    if (!(panel->keys_without_actions >> event->key & 1))
        run_key_actions(panels, event, when);
    hold_dials(panels, when.monotonic_ms);
}
