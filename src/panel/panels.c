#include "panel/panels.h"

#include <errno.h>

#include "display.h"
#include "gestures.h"
#include "indicators.h"
#include "panel.h"
#include "timing.h"

/* The two clocks are read one after the other, so their difference jitters. */
enum { CLOCK_STEP_MS_MIN = 500 };

struct panels {
    const struct config *config;
    struct panels_listener listener;
    struct sources *sources;
    struct indicators indicators;
    struct panel list[PANELS_MAX];
    struct gestures gestures[PANELS_MAX];
    struct display *displays[DISPLAYS_MAX];
    bool state_changed[DISPLAYS_MAX];
    int64_t wall_offset_ms; /* the wall clock less the monotonic one */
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

static void set_brightness(struct panels *panels, size_t panel, unsigned level)
{
    panels_set_light(panels, panel, level > 0,
                     level > 0 ? level : panels_panel_state(panels, panel).brightness);
}

static void toggle_led(struct panels *panels, size_t panel, size_t led, struct moment when)
{
    struct leds_change change = {0};
    change.given[led] = true;
    change.states[led].lit = !panels_panel_state(panels, panel).leds[led].lit;
    panels_set_leds(panels, panel, &change, when);
}

static void run_action(struct panels *panels, size_t panel, const struct action_config *action,
                       struct moment when)
{
    switch (action->type) {
    case ACTION_NEXT_PAGE:
    case ACTION_PREVIOUS_PAGE:
        turn_pages(panels, panel, action, when);
        break;
    case ACTION_STEP_BRIGHTNESS:
        step_brightness(panels, panel, action->brightness);
        break;
    case ACTION_SET_BRIGHTNESS:
        set_brightness(panels, panel, (unsigned)action->brightness);
        break;
    case ACTION_TOGGLE_LED:
        toggle_led(panels, panel, action->led, when);
        break;
    case ACTION_PUBLISH:
        panels->listener.publish(panels->listener.userdata, panel, action->topic, action->payload);
        break;
    }
}

static void on_key_event(void *userdata, const struct key_event *event, struct moment when)
{
    struct panels *panels = userdata;
    if (event->type == KEY_EVENT_PRESS || event->type == KEY_EVENT_RELEASE)
        panels->state_changed[event->panel] = true;
    panels->listener.key_event(panels->listener.userdata, event);

    /* At shut-down only publish actions run: what a release publishes may stop a machine. */
    const struct panel_config *panel = &panels->config->panels[event->panel];
    for (size_t i = 0; i < panel->action_count; i++) {
        const struct action_config *action = &panel->actions[i];
        if (action->key == event->key && action->event == event->type &&
            (!panels->shut_down || action->type == ACTION_PUBLISH))
            run_action(panels, event->panel, action, when);
    }
}

int panels_new(struct panels **out, const struct config *config,
               const struct panels_listener *listener, struct moment now)
{
    struct panels *panels = calloc(1, sizeof(*panels));
    if (!panels)
        return -ENOMEM;
    panels->config = config;
    panels->indicators.config = config;
    panels->listener = *listener;
    panels->wall_offset_ms = now.wall_ms - now.monotonic_ms;

    if (sources_new(&panels->sources, config) < 0) {
        free(panels);
        return -ENOMEM;
    }
    for (size_t i = 0; i < config->panel_count; i++) {
        panel_init(&panels->list[i], config, i);
        gestures_init(&panels->gestures[i], &config->panels[i], i, on_key_event, panels);
    }
    for (size_t i = 0; i < config->display_count; i++) {
        if (display_new(&panels->displays[i], config, panels->sources, i, now.monotonic_ms) < 0) {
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
    free(panels);
}

/* The index of the new panel that has the same name as an old one, or -ENOENT. */
static int find_successor(const struct panels *panels, const struct panels *old, size_t panel)
{
    int index = config_find_display(panels->config, old->config->panels[panel].name);
    return index >= 0 && (size_t)index < panels->config->panel_count ? index : -ENOENT;
}

void panels_take_over(struct panels *panels, struct panels *old, struct moment now)
{
    sources_take_over(panels->sources, old->sources, now.monotonic_ms);
    indicators_take_over(&panels->indicators, &old->indicators, panels->sources);
    panels->wall_offset_ms = old->wall_offset_ms;

    /* Releases come first, as their actions may change what is taken over. */
    for (size_t i = 0; i < old->config->panel_count; i++) {
        int successor = find_successor(panels, old, i);
        if (successor < 0 || !gestures_alike(&panels->gestures[successor], &old->gestures[i]))
            gestures_release_keys(&old->gestures[i], now);
        if (successor < 0)
            continue;
        gestures_take_over(&panels->gestures[successor], &old->gestures[i]);
        panel_take_over(&panels->list[successor], &old->list[i]);
    }
    for (size_t i = 0; i < old->config->display_count; i++) {
        int successor = config_find_display(panels->config, old->config->displays[i].name);
        if (successor >= 0)
            display_take_over(panels->displays[successor], old->displays[i], now);
    }
}

static void draw_display(struct panels *panels, size_t index, struct moment now)
{
    struct picture picture;
    if (!display_draw(panels->displays[index], now, &picture))
        return;
    const struct display_config *config = &panels->config->displays[index];
    for (size_t i = 0; i < config->digit_count; i++) {
        struct display_digit at = config->digits[i];
        panel_set_digit(&panels->list[at.panel], at.digit, picture.patterns[i]);
    }
    if (index < panels->config->panel_count)
        panel_set_ram(&panels->list[index], picture.ram);
    if (display_take_text_change(panels->displays[index]))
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
        display_note_clock_step(panels->displays[i], step_ms);
}

int64_t panels_advance(struct panels *panels, struct moment now)
{
    const struct config *config = panels->config;
    int64_t deadline_ms = DEADLINE_NEVER;
    if (panels->shut_down) {
        report_state_changes(panels);
        return deadline_ms;
    }

    deadline_ms = sources_advance(panels->sources, now.monotonic_ms);
    indicators_update(&panels->indicators, panels, now);
    follow_wall_clock(panels, now);
    for (size_t i = 0; i < config->panel_count; i++)
        deadline_ms = earlier(deadline_ms, gestures_advance(&panels->gestures[i], now));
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
    return display_show(panels->displays[display], content, now, error);
}

void panels_set_light(struct panels *panels, size_t panel, bool on, unsigned brightness)
{
    if (panel_set_light(&panels->list[panel], on, brightness))
        panels->state_changed[panel] = true;
}

void panels_set_leds(struct panels *panels, size_t panel, const struct leds_change *change,
                     struct moment now)
{
    if (panel_set_leds(&panels->list[panel], change, now.monotonic_ms))
        panels->state_changed[panel] = true;
}

struct sources *panels_sources(struct panels *panels)
{
    return panels->sources;
}

void panels_set_keys(struct panels *panels, size_t panel, uint32_t chip_keys, struct moment when)
{
    if (!panels->shut_down)
        gestures_set_keys(&panels->gestures[panel], chip_keys, when);
}

void panels_drop_keys(struct panels *panels, size_t panel, struct moment when)
{
    gestures_drop_keys(&panels->gestures[panel], when);
}

void panels_shut_down(struct panels *panels, struct moment now)
{
    panels->shut_down = true;
    for (size_t i = 0; i < panels->config->panel_count; i++) {
        gestures_drop_keys(&panels->gestures[i], now);
        struct frame frame = panel_last_frame(&panels->list[i]);
        panels->listener.frame(panels->listener.userdata, i, &frame);
    }
}

struct panel_state panels_panel_state(const struct panels *panels, size_t panel)
{
    struct panel_state state = panel_get_state(&panels->list[panel]);
    state.held = panels->gestures[panel].held;
    return state;
}

enum content_type panels_display_text(const struct panels *panels, size_t display,
                                      char text[TEXT_SIZE])
{
    return display_text(panels->displays[display], text);
}

struct display_memory panels_display_memory(const struct panels *panels, size_t display)
{
    return display_memory(panels->displays[display], panels->wall_offset_ms);
}

int panels_resume_countdown(struct panels *panels, size_t display, struct countdown countdown,
                            struct moment now, struct error *error)
{
    return display_resume_countdown(panels->displays[display], countdown.content,
                                    countdown.ends_at_ms - panels->wall_offset_ms, now, error);
}

void panels_resume_page(struct panels *panels, size_t display, const char *name, struct moment now)
{
    display_resume_page(panels->displays[display], name, now);
}
