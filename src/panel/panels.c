#include "panel/panels.h"

#include <errno.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/log.h"
#include "dial.h"
#include "display.h"
#include "gestures.h"
#include "indicators.h"
#include "keypad.h"
#include "number.h"
#include "panel.h"
#include "placeholder.h"
#include "timing.h"

/* The two clocks are read one after the other, so their difference jitters. */
enum { CLOCK_STEP_MS_MIN = 500 };

enum { DIAL_SHOWN_MS = 3000, NOT_SENT_SHOWN_MS = 5000 };

struct panels {
    const struct config *config;
    struct panels_listener listener;
    struct sources *sources;
    struct indicators indicators;
    struct panel list[PANELS_MAX];
    struct gestures gestures[PANELS_MAX];
    struct display *displays[DISPLAYS_MAX];
    struct dial dials[DIALS_MAX];
    uint64_t reported_dial_serials[DIALS_MAX];
    struct keypad keypads[KEYPADS_MAX];
    bool state_changed[DISPLAYS_MAX];
    bool not_sent[DISPLAYS_MAX];
    int64_t wall_offset_ms; /* the wall clock less the monotonic one */
    bool keys_are_late;     /* only during panels_set_keys */
    bool shut_down;
};

static bool has_digit_on(const struct display_config *display, size_t panel)
{
    for (size_t i = 0; i < display->digit_count; i++)
        if (display->digits[i].panel == panel)
            return true;
    return false;
}

static void turn_pages(struct panels *panels, size_t panel, const struct action_config *action,
                       struct moment when)
{
    for (size_t i = 0; i < panels->config->display_count; i++) {
        bool is_meant = action->display < 0 ? has_digit_on(&panels->config->displays[i], panel)
                                            : i == (size_t)action->display;
        if (is_meant)
            display_turn_page(panels->displays[i], action->type == ACTION_NEXT_PAGE, when);
    }
}

/* Steps never switch off, and a step up switches on at the level that was kept. */
static void step_brightness(struct panels *panels, size_t panel, int step)
{
    struct panel_state state = panels_panel_state(panels, panel);
    int level = (int)state.brightness + (state.on ? step : 0);
    level = level < BRIGHTNESS_MIN ? BRIGHTNESS_MIN : level;
    level = level > BRIGHTNESS_MAX ? BRIGHTNESS_MAX : level;
    panels_set_light(panels, panel, state.on || step > 0, (unsigned)level);
}

static void toggle_led(struct panels *panels, size_t panel, size_t led, struct moment when)
{
    struct leds_change change = {0};
    change.given[led] = true;
    change.states[led].lit = !panels_panel_state(panels, panel).leds[led].lit;
    panels_set_leds(panels, panel, &change, when);
}

static void turn_dial(struct panels *panels, size_t index, int steps, struct moment when)
{
    struct dial *dial = &panels->dials[index];
    dial_turn(dial, steps, when.monotonic_ms);
    struct content content = {.type = CONTENT_NUMBER,
                              .number =
                                  number_in_style(dial->shown.number, -1, &dial->config->style),
                              .duration_ms = DIAL_SHOWN_MS};
    display_show(panels->displays[dial->config->display], &content, when);
}

/* Actions never set off other actions, so they cannot loop. A publish action tells loss_display
 * if it is lost. */
static void run_action(struct panels *panels, const struct action_config *action, int loss_display,
                       struct moment when)
{
    const struct config *config = panels->config;
    switch (action->type) {
    case ACTION_NEXT_PAGE:
    case ACTION_PREVIOUS_PAGE:
        turn_pages(panels, action->panel, action, when);
        break;
    case ACTION_PAGE:
        display_show_page(panels->displays[config->pages[action->index].display],
                          config->pages[action->index].name, when);
        break;
    case ACTION_STEP_BRIGHTNESS:
        step_brightness(panels, action->panel, action->amount);
        break;
    case ACTION_SET_BRIGHTNESS:
        panels_set_light(panels, action->panel, action->amount > 0, (unsigned)action->amount);
        break;
    case ACTION_TOGGLE_LED:
        toggle_led(panels, action->panel, action->index, when);
        break;
    case ACTION_LED:
        if (action->leds)
            panels_set_leds(panels, action->panel, action->leds, when);
        break;
    case ACTION_SHOW:
    case ACTION_COUNTDOWN:
        if (action->content)
            display_show(panels->displays[action->display], action->content, when);
        break;
    case ACTION_DIAL:
        turn_dial(panels, action->index, action->amount, when);
        break;
    case ACTION_PUBLISH:
        panels->listener.publish(panels->listener.userdata,
                                 (struct sender){action->panel, loss_display},
                                 action->publish.topic, action->publish.payload);
        break;
    }
}

static struct sender sender_for(const struct panels *panels, size_t display)
{
    return (struct sender){config_home_panel(panels->config, display), (int)display};
}

static void note_too_late(struct panels *panels, size_t display, const char *what)
{
    log_warning("%s did not send %s: the daemon was stopped or held up at the time",
                panels->config->displays[display].name, what);
    panels_note_not_sent(panels, display);
}

/* An end that was missed is not sent late. Its other actions run, so that the panel is left as it
 * would have been. */
static void finish_countdown(struct panels *panels, size_t display, struct moment now)
{
    int64_t ended_ms;
    enum countdown_end end = display_take_countdown_end(panels->displays[display], now, &ended_ms);
    if (end == END_NONE)
        return;
    bool is_on_time = end == END_ON_TIME && !panels->keys_are_late;
    const struct display_event event = {.display = display,
                                        .wall_ms = ended_ms + panels->wall_offset_ms};
    bool has_broker = !panels->config->broker.disabled;
    if (has_broker && is_on_time)
        panels->listener.display_event(panels->listener.userdata, sender_for(panels, display),
                                       &event);
    else if (has_broker)
        note_too_late(panels, display, "a countdown's end");

    const struct action_list *actions = &panels->config->displays[display].on_countdown_finished;
    for (size_t i = 0; i < actions->count; i++)
        if (is_on_time || actions->items[i].type != ACTION_PUBLISH)
            run_action(panels, &actions->items[i], (int)display, now);
}

static void finish_countdowns(struct panels *panels, struct moment now)
{
    for (size_t i = 0; i < panels->config->display_count; i++)
        finish_countdown(panels, i, now);
}

static void publish_value(struct panels *panels, struct sender sender,
                          const struct publish_config *publish, const char *value, bool is_text)
{
    if (!publish->topic)
        return;
    AUTO_FREE char *payload = placeholder_fill(publish->payload, value, is_text);
    panels->listener.publish(panels->listener.userdata, sender, publish->topic, payload);
}

static void publish_dial(struct panels *panels, const struct dial *dial)
{
    char value[32];
    snprintf(value, sizeof(value), "%.15g", dial_number(dial->value));
    publish_value(panels, sender_for(panels, dial->config->display), &dial->config->publish, value,
                  false);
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
}

static void run_key_actions(struct panels *panels, const struct key_event *event,
                            struct moment when)
{
    const struct action_list *actions = &panels->config->panels[event->panel].actions;
    for (size_t i = 0; i < actions->count; i++) {
        const struct action_config *action = &actions->items[i];
        /* At shut-down only publish actions run: what a release publishes may stop a machine. */
        if (action->key != event->key || action->event != event->type ||
            (panels->shut_down && action->type != ACTION_PUBLISH))
            continue;
        run_action(panels, action, -1, when);
        if (action->type == ACTION_COUNTDOWN) /* whoever pressed the key wants to see it */
            display_uncover_countdown(panels->displays[action->display], when);
    }
}

static void on_key_event(void *userdata, const struct key_event *event, struct moment when)
{
    struct panels *panels = userdata;
    const struct panel_config *panel = &panels->config->panels[event->panel];
    if (!(panel->secret_keys >> event->key & 1)) {
        if (event->type == KEY_EVENT_PRESS || event->type == KEY_EVENT_RELEASE)
            panels->state_changed[panel->display] = true;
        panels->listener.key_event(panels->listener.userdata, event);
    }
    for (size_t i = 0; i < panels->config->keypad_count; i++)
        type_on_keypad(panels, &panels->keypads[i], event, when);
    if (!(panel->keys_without_actions >> event->key & 1))
        run_key_actions(panels, event, when);
}

int panels_new(struct panels **out, const struct config *config,
               const struct panels_listener *listener, struct moment now)
{
    struct panels *panels = calloc(1, sizeof(*panels));
    if (!panels)
        return -ENOMEM;
    panels->config = config_ref(config);
    panels->indicators.config = config;
    panels->listener = *listener;
    panels->wall_offset_ms = now.wall_ms - now.monotonic_ms;

    panels->sources = sources_new(config);
    for (size_t i = 0; i < config->panel_count; i++) {
        panel_init(&panels->list[i], config, i);
        gestures_init(&panels->gestures[i], &config->panels[i], i, on_key_event, panels);
    }
    for (size_t i = 0; i < config->dial_count; i++)
        dial_init(&panels->dials[i], &config->dials[i], panels->sources, now.monotonic_ms);
    for (size_t i = 0; i < config->keypad_count; i++)
        panels->keypads[i].config = &config->keypads[i];
    for (size_t i = 0; i < config->display_count; i++) {
        if (display_new(&panels->displays[i], config, panels->sources, panels->dials, i,
                        now.monotonic_ms) < 0) {
            panels_free(panels);
            return -ENOMEM;
        }
    }
    *out = panels;
    return 0;
}

void panels_free(struct panels *panels)
{
    if (!panels)
        return;
    for (size_t i = 0; i < DISPLAYS_MAX; i++)
        display_free(panels->displays[i]);
    sources_free(panels->sources);
    config_free(panels->config);
    free(panels);
}

const struct config *panels_config(const struct panels *panels)
{
    return panels->config;
}

void panels_take_over(struct panels *panels, struct panels *old, struct moment now)
{
    sources_take_over(panels->sources, old->sources, now);
    indicators_take_over(&panels->indicators, &old->indicators, panels->sources);
    panels->wall_offset_ms = old->wall_offset_ms;

    /* Releases come first, as their actions may change what is taken over. */
    for (size_t i = 0; i < old->config->panel_count; i++) {
        int successor = config_find_panel(panels->config, old->config->panels[i].name);
        if (successor < 0 || !gestures_alike(&panels->gestures[successor], &old->gestures[i]))
            gestures_release_keys(&old->gestures[i], now);
        if (successor < 0)
            continue;
        gestures_take_over(&panels->gestures[successor], &old->gestures[i]);
        panel_take_over(&panels->list[successor], &old->list[i]);
    }
    for (size_t i = 0; i < old->config->dial_count; i++) {
        int successor = config_find_dial(panels->config, old->config->dials[i].name);
        if (successor >= 0)
            dial_take_over(&panels->dials[successor], &old->dials[i]);
    }
    for (size_t i = 0; i < old->config->display_count; i++) {
        int successor = config_find_display(panels->config, old->config->displays[i].name);
        if (successor >= 0)
            display_take_over(panels->displays[successor], old->displays[i], now);
    }
}

static void draw_display(struct panels *panels, size_t index, struct moment now)
{
    if (panels->not_sent[index]) {
        size_t digits = panels->config->displays[index].digit_count;
        const char *text = digits >= 8   ? "not SEnt"
                           : digits >= 4 ? "FAIL"
                           : digits == 3 ? "Err"
                                         : "E";
        display_set_notice(panels->displays[index], text, NOT_SENT_SHOWN_MS, NOTICE_FAILURE,
                           now.monotonic_ms);
        panels->not_sent[index] = false;
    }
    struct picture picture;
    if (!display_draw(panels->displays[index], now, &picture))
        return;
    const struct display_config *config = &panels->config->displays[index];
    for (size_t i = 0; i < config->digit_count; i++) {
        struct display_digit at = config->digits[i];
        panel_set_digit(&panels->list[at.panel], at.digit, picture.patterns[i]);
    }
    if (config->panel >= 0)
        panel_set_ram(&panels->list[config->panel], picture.ram);
    if (display_take_state_change(panels->displays[index]))
        panels->state_changed[index] = true;
}

static void report_state_changes(struct panels *panels)
{
    for (size_t i = 0; i < panels->config->display_count; i++) {
        if (!panels->state_changed[i])
            continue;
        panels->state_changed[i] = false;
        panels->listener.state_changed(panels->listener.userdata, i);
    }
}

static void follow_wall_clock(struct panels *panels, struct moment now)
{
    int64_t step_ms = now.wall_ms - now.monotonic_ms - panels->wall_offset_ms;
    if (llabs(step_ms) < CLOCK_STEP_MS_MIN)
        return;
    panels->wall_offset_ms += step_ms;
    for (size_t i = 0; i < panels->config->display_count; i++)
        display_note_clock_step(panels->displays[i], step_ms, now);
}

/* Due each second: that is how a step of the clock or another time zone is noticed. */
static int64_t follow_night(struct panels *panels, size_t index, struct moment now)
{
    struct panel *panel = &panels->list[index];
    if (panel_set_night(panel, panel_night_at(panel, now.wall_ms)))
        panels->state_changed[panel->config->display] = true;
    if (panel->config->night_from == panel->config->night_until)
        return DEADLINE_NEVER;
    return now.monotonic_ms + MS_PER_SECOND - now.wall_ms % MS_PER_SECOND;
}

/* Whether a key is down that will turn the dial further if it stays down. */
static bool is_dial_held(const struct panels *panels, size_t dial)
{
    for (size_t panel = 0; panel < panels->config->panel_count; panel++) {
        const struct action_list *actions = &panels->config->panels[panel].actions;
        for (size_t i = 0; i < actions->count; i++) {
            const struct action_config *action = &actions->items[i];
            if (action->type == ACTION_DIAL && action->index == dial &&
                (action->event == KEY_EVENT_LONG_PRESS || action->event == KEY_EVENT_REPEAT) &&
                (panels->gestures[panel].held >> action->key & 1))
                return true;
        }
    }
    return false;
}

static int64_t advance_dial(struct panels *panels, size_t index, struct moment now)
{
    struct dial *dial = &panels->dials[index];
    if (dial_advance(dial, dial->is_turning && is_dial_held(panels, index), now.monotonic_ms))
        publish_dial(panels, dial);
    if (dial->shown.serial != panels->reported_dial_serials[index])
        panels->state_changed[dial->config->display] = true;
    panels->reported_dial_serials[index] = dial->shown.serial;
    return dial_deadline_ms(dial);
}

int64_t panels_advance(struct panels *panels, struct moment now)
{
    const struct config *config = panels->config;
    int64_t deadline_ms = DEADLINE_NEVER;
    if (panels->shut_down) {
        report_state_changes(panels);
        return deadline_ms;
    }

    deadline_ms = sources_advance(panels->sources, now);
    for (size_t i = 0; i < config->panel_count; i++)
        deadline_ms = earlier(deadline_ms, follow_night(panels, i, now));
    indicators_update(&panels->indicators, panels->sources, panels->list, panels->state_changed,
                      now.monotonic_ms);
    follow_wall_clock(panels, now);
    finish_countdowns(panels, now);
    for (size_t i = 0; i < config->panel_count; i++)
        deadline_ms = earlier(deadline_ms, gestures_advance(&panels->gestures[i], now));
    for (size_t i = 0; i < config->dial_count; i++)
        deadline_ms = earlier(deadline_ms, advance_dial(panels, i, now));
    for (size_t i = 0; i < config->display_count; i++) {
        draw_display(panels, i, now);
        deadline_ms = earlier(deadline_ms, display_deadline_ms(panels->displays[i]));
    }
    for (size_t i = 0; i < config->panel_count; i++) {
        const struct frame *frame = panel_draw(&panels->list[i], now.monotonic_ms);
        if (frame)
            panels->listener.frame(panels->listener.userdata, i, frame);
        deadline_ms = earlier(deadline_ms, panels->list[i].deadline_ms);
    }
    report_state_changes(panels);
    return deadline_ms;
}

int panels_show(struct panels *panels, size_t display, const struct content *content,
                struct moment now, struct error *error)
{
    int result = content_check(content, panels->config, display, error);
    if (result < 0)
        return result;
    finish_countdown(panels, display, now); /* else its actions could undo this content */
    display_show(panels->displays[display], content, now);
    return 0;
}

int panels_set_dials(struct panels *panels, size_t display, const struct dials_change *change,
                     struct moment now, struct error *error)
{
    for (size_t i = 0; i < change->count; i++)
        if (dial_check_command(panels->config, display, change->items[i].name,
                               change->items[i].value, error) < 0)
            return -EINVAL;
    for (size_t i = 0; i < change->count; i++)
        dial_set(&panels->dials[config_find_dial(panels->config, change->items[i].name)],
                 change->items[i].value, now.monotonic_ms);
    return 0;
}

void panels_note_not_sent(struct panels *panels, size_t display)
{
    panels->not_sent[display] = true;
}

void panels_set_light(struct panels *panels, size_t panel, bool on, unsigned brightness)
{
    if (brightness == 0)
        brightness = panels->list[panel].light.brightness;
    if (panel_set_light(&panels->list[panel], (struct light){on, brightness}))
        panels->state_changed[panels->config->panels[panel].display] = true;
}

void panels_set_leds(struct panels *panels, size_t panel, const struct leds_change *change,
                     struct moment now)
{
    if (panel_set_leds(&panels->list[panel], change, now.monotonic_ms))
        panels->state_changed[panels->config->panels[panel].display] = true;
}

struct sources *panels_sources(struct panels *panels)
{
    return panels->sources;
}

void panels_set_keys(struct panels *panels, size_t panel, uint32_t chip_keys, struct moment when,
                     int64_t now_ms)
{
    if (panels->shut_down)
        return;
    panels->keys_are_late = now_ms - when.monotonic_ms > LATE_MS;
    finish_countdowns(panels, when);
    gestures_set_keys(&panels->gestures[panel], chip_keys, when);
    panels->keys_are_late = false;
}

void panels_drop_keys(struct panels *panels, size_t panel, struct moment when)
{
    gestures_drop_keys(&panels->gestures[panel], when);
}

void panels_shut_down(struct panels *panels, struct moment now)
{
    panels->shut_down = true;
    follow_wall_clock(panels, now); /* the state file holds countdowns' ends by that clock */
    for (size_t i = 0; i < panels->config->dial_count; i++)
        if (panels->dials[i].is_turning) /* after the restart, it would never be sent */
            publish_dial(panels, &panels->dials[i]);
    for (size_t i = 0; i < panels->config->panel_count; i++) {
        gestures_drop_keys(&panels->gestures[i], now);
        struct frame frame = panel_last_frame(&panels->list[i]);
        panels->listener.frame(panels->listener.userdata, i, &frame);
    }
}

struct panel_state panels_panel_state(const struct panels *panels, size_t panel)
{
    struct panel_state state = panel_get_state(&panels->list[panel]);
    state.held = panels->gestures[panel].held & ~panels->config->panels[panel].secret_keys;
    return state;
}

enum content_type panels_display_text(const struct panels *panels, size_t display,
                                      char text[TEXT_SIZE])
{
    return display_text(panels->displays[display], text);
}

int64_t panels_countdown_ends_at_ms(const struct panels *panels, size_t display)
{
    int64_t ends_ms = display_countdown_ends_ms(panels->displays[display]);
    return ends_ms == DEADLINE_NEVER ? 0 : ends_ms + panels->wall_offset_ms;
}

double panels_dial_value(const struct panels *panels, size_t dial)
{
    return panels->dials[dial].shown.number;
}

void panels_resume_dial(struct panels *panels, size_t dial, double value)
{
    dial_resume(&panels->dials[dial], value);
}

struct light_memory panels_light_memory(const struct panels *panels, size_t panel)
{
    return panel_light_memory(&panels->list[panel]);
}

void panels_resume_night(struct panels *panels, size_t panel, int64_t night)
{
    panel_set_night(&panels->list[panel], night);
}

struct display_memory panels_display_memory(const struct panels *panels, size_t display)
{
    return display_memory(panels->displays[display], panels->wall_offset_ms);
}

int panels_resume_countdown(struct panels *panels, size_t display, struct countdown countdown,
                            struct moment now, struct error *error)
{
    int result = content_check(countdown.content, panels->config, display, error);
    if (result >= 0)
        display_resume_countdown(panels->displays[display], countdown.content,
                                 countdown.ends_at_ms - panels->wall_offset_ms, now);
    return result;
}

void panels_resume_page(struct panels *panels, size_t display, const char *name, struct moment now)
{
    display_resume_page(panels->displays[display], name, now);
}
