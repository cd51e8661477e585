#include "panel/stage.h"

#include <errno.h>

#include "display.h"
#include "gestures.h"
#include "panel.h"
#include "timing.h"

struct stage {
    const struct config *config;
    struct stage_listener listener;
    struct panel *panels[PANELS_MAX];
    struct gestures *gestures[PANELS_MAX];
    struct display *displays[DISPLAYS_MAX];
    bool state_changed[DISPLAYS_MAX];
    bool shut_down;
};

static bool has_digit_on(const struct display_config *display, size_t panel)
{
    for (size_t i = 0; i < display->digit_count; i++)
        if (display->digits[i].panel == panel)
            return true;
    return false;
}

static void turn_pages(struct stage *stage, size_t panel, const struct action_config *action,
                       struct moment when)
{
    for (size_t i = 0; i < stage->config->display_count; i++) {
        bool is_meant = action->display < 0 ? has_digit_on(&stage->config->displays[i], panel)
                                            : i == (size_t)action->display;
        if (is_meant)
            display_turn_page(stage->displays[i], action->type == ACTION_NEXT_PAGE, when);
    }
}

/* Steps never switch off, and a step up switches on at the level that was kept. */
static void step_brightness(struct stage *stage, size_t panel, int step)
{
    struct panel_state state = stage_panel_state(stage, panel);
    int level = (int)state.brightness + (state.on ? step : 0);
    level = level < BRIGHTNESS_MIN ? BRIGHTNESS_MIN : level;
    level = level > BRIGHTNESS_MAX ? BRIGHTNESS_MAX : level;
    stage_set_light(stage, panel, state.on || step > 0, (unsigned)level);
}

static void set_brightness(struct stage *stage, size_t panel, unsigned level)
{
    stage_set_light(stage, panel, level > 0,
                    level > 0 ? level : stage_panel_state(stage, panel).brightness);
}

static void toggle_led(struct stage *stage, size_t panel, size_t led, struct moment when)
{
    struct leds_change change = {0};
    change.given[led] = true;
    change.states[led].lit = !stage_panel_state(stage, panel).leds[led].lit;
    stage_set_leds(stage, panel, &change, when);
}

static void run_action(struct stage *stage, size_t panel, const struct action_config *action,
                       struct moment when)
{
    switch (action->type) {
    case ACTION_NEXT_PAGE:
    case ACTION_PREVIOUS_PAGE:
        turn_pages(stage, panel, action, when);
        break;
    case ACTION_STEP_BRIGHTNESS:
        step_brightness(stage, panel, action->brightness);
        break;
    case ACTION_SET_BRIGHTNESS:
        set_brightness(stage, panel, (unsigned)action->brightness);
        break;
    case ACTION_TOGGLE_LED:
        toggle_led(stage, panel, action->led, when);
        break;
    case ACTION_PUBLISH:
        stage->listener.publish(stage->listener.userdata, panel, action->topic, action->payload);
        break;
    }
}

static void on_key_event(void *userdata, const struct key_event *event, struct moment when)
{
    struct stage *stage = userdata;
    if (event->type == KEY_EVENT_PRESS || event->type == KEY_EVENT_RELEASE)
        stage->state_changed[event->panel] = true;
    stage->listener.key_event(stage->listener.userdata, event);

    /* At shut-down the stage stays as it was, but what a release publishes may stop a machine. */
    const struct panel_config *panel = &stage->config->panels[event->panel];
    for (size_t i = 0; i < panel->action_count; i++) {
        const struct action_config *action = &panel->actions[i];
        if (action->key == event->key && action->event == event->type &&
            (!stage->shut_down || action->type == ACTION_PUBLISH))
            run_action(stage, event->panel, action, when);
    }
}

int stage_new(struct stage **out, const struct config *config,
              const struct stage_listener *listener, struct moment now)
{
    struct stage *stage = calloc(1, sizeof(*stage));
    if (!stage)
        return -ENOMEM;
    stage->config = config;
    stage->listener = *listener;

    int result = 0;
    for (size_t i = 0; i < config->panel_count && result == 0; i++) {
        result = panel_new(&stage->panels[i], config, i);
        if (result == 0)
            result = gestures_new(&stage->gestures[i], &config->panels[i], i, on_key_event, stage);
    }
    for (size_t i = 0; i < config->display_count && result == 0; i++)
        result = display_new(&stage->displays[i], config, i, now.monotonic_ms);
    if (result < 0) {
        stage_free(stage);
        return result;
    }
    *out = stage;
    return 0;
}

void stage_free(struct stage *stage)
{
    if (!stage)
        return;
    for (size_t i = 0; i < PANELS_MAX; i++) {
        panel_free(stage->panels[i]);
        gestures_free(stage->gestures[i]);
    }
    for (size_t i = 0; i < DISPLAYS_MAX; i++)
        display_free(stage->displays[i]);
    free(stage);
}

/* The index of the panel that has the name of old's, or -ENOENT. */
static int find_heir(const struct stage *stage, const struct stage *old, size_t panel)
{
    int index = config_find_display(stage->config, old->config->panels[panel].name);
    return index >= 0 && (size_t)index < stage->config->panel_count ? index : -ENOENT;
}

void stage_take_over(struct stage *stage, struct stage *old, struct moment now)
{
    /* Releases come first, as their actions may change what is taken over. */
    for (size_t i = 0; i < old->config->panel_count; i++) {
        int heir = find_heir(stage, old, i);
        if (heir < 0 || !gestures_alike(stage->gestures[heir], old->gestures[i]))
            gestures_disown_keys(old->gestures[i], now);
        if (heir < 0)
            continue;
        gestures_take_over(stage->gestures[heir], old->gestures[i]);
        panel_take_over(stage->panels[heir], old->panels[i]);
    }
    for (size_t i = 0; i < old->config->display_count; i++) {
        int heir = config_find_display(stage->config, old->config->displays[i].name);
        if (heir >= 0)
            display_take_over(stage->displays[heir], old->displays[i], now);
    }
}

static void draw_display(struct stage *stage, size_t index, struct moment now)
{
    struct picture picture;
    if (!display_draw(stage->displays[index], now, &picture))
        return;
    const struct display_config *config = &stage->config->displays[index];
    for (size_t i = 0; i < config->digit_count; i++) {
        struct display_digit at = config->digits[i];
        panel_set_digit(stage->panels[at.panel], at.digit, picture.patterns[i]);
    }
    if (index < stage->config->panel_count)
        panel_set_ram(stage->panels[index], picture.ram);
    if (display_take_text_change(stage->displays[index]))
        stage->state_changed[index] = true;
}

static void report_state_changes(struct stage *stage)
{
    for (size_t i = 0; i < stage->config->display_count; i++) {
        if (!stage->state_changed[i])
            continue;
        stage->state_changed[i] = false;
        stage->listener.state_changed(stage->listener.userdata, i);
    }
}

int64_t stage_advance(struct stage *stage, struct moment now)
{
    const struct config *config = stage->config;
    int64_t deadline_ms = DEADLINE_NEVER;
    if (stage->shut_down) {
        report_state_changes(stage);
        return deadline_ms;
    }

    for (size_t i = 0; i < config->panel_count; i++)
        deadline_ms = earlier(deadline_ms, gestures_advance(stage->gestures[i], now));
    for (size_t i = 0; i < config->display_count; i++) {
        draw_display(stage, i, now);
        deadline_ms = earlier(deadline_ms, display_deadline_ms(stage->displays[i]));
    }
    for (size_t i = 0; i < config->panel_count; i++) {
        const struct frame *frame = panel_draw(stage->panels[i], now.monotonic_ms);
        if (frame)
            stage->listener.frame(stage->listener.userdata, i, frame);
        deadline_ms = earlier(deadline_ms, panel_deadline_ms(stage->panels[i]));
    }
    report_state_changes(stage);
    return deadline_ms;
}

int stage_show(struct stage *stage, size_t display, const struct content *content,
               struct moment now, struct error *error)
{
    return display_show(stage->displays[display], content, now, error);
}

void stage_set_light(struct stage *stage, size_t panel, bool on, unsigned brightness)
{
    if (panel_set_light(stage->panels[panel], on, brightness))
        stage->state_changed[panel] = true;
}

void stage_set_leds(struct stage *stage, size_t panel, const struct leds_change *change,
                    struct moment now)
{
    if (panel_set_leds(stage->panels[panel], change, now.monotonic_ms))
        stage->state_changed[panel] = true;
}

void stage_set_page_value(struct stage *stage, size_t page, const char *value, struct moment now)
{
    const struct page_config *config = &stage->config->pages[page];
    display_set_page_value(stage->displays[config->display], config, value, now);
}

void stage_set_keys(struct stage *stage, size_t panel, uint32_t chip_keys, struct moment when)
{
    if (!stage->shut_down)
        gestures_set_keys(stage->gestures[panel], chip_keys, when);
}

void stage_drop_keys(struct stage *stage, size_t panel, struct moment when)
{
    gestures_drop_keys(stage->gestures[panel], when);
}

void stage_shut_down(struct stage *stage, struct moment now)
{
    stage->shut_down = true;
    for (size_t i = 0; i < stage->config->panel_count; i++) {
        gestures_drop_keys(stage->gestures[i], now);
        struct frame frame = panel_last_frame(stage->panels[i]);
        stage->listener.frame(stage->listener.userdata, i, &frame);
    }
}

struct panel_state stage_panel_state(const struct stage *stage, size_t panel)
{
    struct panel_state state = panel_get_state(stage->panels[panel]);
    state.held = gestures_held(stage->gestures[panel]);
    return state;
}

enum content_type stage_display_text(const struct stage *stage, size_t display,
                                     char text[TEXT_SIZE])
{
    return display_text(stage->displays[display], text);
}

const struct content *stage_lasting_content(const struct stage *stage, size_t display)
{
    return display_lasting_content(stage->displays[display]);
}
