#include "panel/panels.h"

#include "parts.h"

/* The two clocks are read one after the other, so their difference jitters. */
enum { CLOCK_STEP_MS_MIN = 500 };

struct panels *panels_new(const struct config *config, const struct panels_listener *listener,
                          struct moment now)
{
    struct panels *panels = xcalloc(1, sizeof(*panels));
    panels->config = config_ref(config);
    panels->indicators.config = config;
    panels->listener = *listener;
    panels->wall_offset_ms = now.wall_ms - now.monotonic_ms;

    panels->sources = sources_new(config);
    for (size_t i = 0; i < config->panel_count; i++) {
        panel_init(&panels->list[i], config, i);
        gestures_init(&panels->gestures[i], &config->panels[i], i, triggers_take_key_event, panels);
    }
    for (size_t i = 0; i < config->dial_count; i++)
        dial_init(&panels->dials[i], &config->dials[i], panels->sources, now.monotonic_ms);
    for (size_t i = 0; i < config->keypad_count; i++)
        panels->keypads[i].config = &config->keypads[i];
    for (size_t i = 0; i < config->display_count; i++)
        panels->displays[i] =
            display_new(config, panels->sources, panels->dials, i, now.monotonic_ms);
    return panels;
}

void panels_free(struct panels *panels)
{
    if (!panels)
        return;
    for (size_t i = 0; i < panels->config->display_count; i++)
        display_free(panels->displays[i]);
    sources_free(panels->sources);
    config_free(panels->config);
    free(panels);
}

const struct config *panels_config(const struct panels *panels)
{
    return panels->config;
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
    if (config->panel >= 0)
        panel_set_ram(&panels->list[config->panel], picture.ram);
    panels->state_changed[index] |= panels->displays[index]->state_changed;
    panels->displays[index]->state_changed = false;
}

static void report_state_changes(struct panels *panels)
{
    const struct config *config = panels->config;
    for (size_t i = 0; i < config->panel_count; i++) {
        panels->state_changed[config->panels[i].display] |= panels->list[i].state_changed;
        panels->list[i].state_changed = false;
    }
    for (size_t i = 0; i < config->dial_count; i++) {
        uint64_t serial = panels->dials[i].shown.serial;
        panels->state_changed[config->dials[i].display] |=
            serial != panels->reported_dial_serials[i];
        panels->reported_dial_serials[i] = serial;
    }
    for (size_t i = 0; i < config->display_count; i++) {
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

static int64_t advance_buzzer(struct panels *panels, size_t index, int64_t now_ms)
{
    struct panel *panel = &panels->list[index];
    if (panel->config->wiring.buzzer == BUZZER_NONE)
        return DEADLINE_NEVER;
    bool is_beeping = now_ms < panel->beeps.ends_ms;
    panels->state_changed[panel->config->display] |= is_beeping != panel->is_beeping;
    panel->is_beeping = is_beeping;
    if (!panel->are_beeps_sent)
        panels->listener.beeps(panels->listener.userdata, index, &panel->beeps);
    panel->are_beeps_sent = true;
    return is_beeping ? panel->beeps.ends_ms : DEADLINE_NEVER;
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
        deadline_ms = earlier(deadline_ms, panel_follow_night(&panels->list[i], now));
    indicators_update(&panels->indicators, panels->sources, panels->list, now.monotonic_ms);
    follow_wall_clock(panels, now);
    triggers_finish_countdowns(panels, now);
    for (size_t i = 0; i < config->panel_count; i++)
        deadline_ms = earlier(deadline_ms, gestures_advance(&panels->gestures[i], now));
    deadline_ms = earlier(deadline_ms, triggers_advance_dials(panels, now));
    for (size_t i = 0; i < config->display_count; i++) {
        draw_display(panels, i, now);
        deadline_ms = earlier(deadline_ms, panels->displays[i]->deadline_ms);
    }
    for (size_t i = 0; i < config->panel_count; i++) {
        const struct frame *frame = panel_draw(&panels->list[i], now.monotonic_ms);
        if (frame)
            panels->listener.frame(panels->listener.userdata, i, frame);
        deadline_ms = earlier(deadline_ms, panels->list[i].deadline_ms);
        deadline_ms = earlier(deadline_ms, advance_buzzer(panels, i, now.monotonic_ms));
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
    triggers_finish_countdowns(panels, now); /* else their actions could undo this content */
    display_show(panels->displays[display], content, now);
    return 0;
}

int panels_set_dials(struct panels *panels, size_t display, const struct dials_change *change,
                     struct moment now, struct error *error)
{
    double numbers[DIALS_MAX];
    for (size_t i = 0; i < change->count; i++)
        if (dial_read_command(panels->config, display, change->items[i].name,
                              change->items[i].value, &numbers[i], error) < 0)
            return -EINVAL;
    for (size_t i = 0; i < change->count; i++)
        dial_set(&panels->dials[config_find_dial(panels->config, change->items[i].name)],
                 numbers[i], now.monotonic_ms);
    return 0;
}

void panels_run_action(struct panels *panels, const struct action_config *action, struct moment now)
{
    triggers_finish_countdowns(panels, now);
    action_run(panels, action,
               &(struct trigger){.when = now, .is_by_user = true, .loss_display = -1});
}

void panels_note_not_sent(struct panels *panels, size_t display)
{
    display_note_not_sent(panels->displays[display]);
}

void panels_set_light(struct panels *panels, size_t panel, bool on, unsigned brightness)
{
    panel_set_light(&panels->list[panel], on, brightness);
}

void panels_set_leds(struct panels *panels, size_t panel, const struct leds_change *change,
                     struct moment now)
{
    panel_set_leds(&panels->list[panel], change, now.monotonic_ms);
}

struct sources *panels_sources(struct panels *panels)
{
    return panels->sources;
}

void panels_set_keys(struct panels *panels, size_t panel, uint64_t chip_keys, struct moment when,
                     int64_t now_ms)
{
    if (panels->shut_down)
        return;
    panels->keys_are_late = now_ms - when.monotonic_ms > LATE_MS;
    triggers_finish_countdowns(panels, when);
    gestures_set_keys(&panels->gestures[panel], chip_keys, when);
    panels->keys_are_late = false;
}

void panels_drop_keys(struct panels *panels, size_t panel, uint64_t chip_keys, struct moment when)
{
    gestures_drop_keys(&panels->gestures[panel], chip_keys, when);
}

void panels_shut_down(struct panels *panels, struct moment now)
{
    panels->shut_down = true;
    follow_wall_clock(panels, now); /* the state file holds countdowns' ends by that clock */
    triggers_flush_dials(panels, now);
    for (size_t i = 0; i < panels->config->panel_count; i++) {
        gestures_drop_keys(&panels->gestures[i], ALL_KEYS, now);
        panel_beep(&panels->list[i], 0, now.monotonic_ms);
        advance_buzzer(panels, i, now.monotonic_ms);
        struct frame frame = panel_last_frame(&panels->list[i]);
        panels->listener.frame(panels->listener.userdata, i, &frame);
    }
}

struct panel_state panels_panel_state(const struct panels *panels, size_t panel)
{
    const struct panel *own = &panels->list[panel];
    struct light light = light_now(&own->light);
    return (struct panel_state){.on = light.on,
                                .brightness = light.brightness,
                                .leds = own->leds.states,
                                .bar = own->leds.bar,
                                .is_beeping = own->is_beeping,
                                .held = panels->gestures[panel].held & ~own->config->secret_keys};
}

void panels_display_state(const struct panels *panels, size_t display, struct display_state *state)
{
    display_get_state(panels->displays[display], state);
    state->ends_at_ms =
        state->ends_ms == DEADLINE_NEVER ? 0 : state->ends_ms + panels->wall_offset_ms;
}

double panels_dial_value(const struct panels *panels, size_t dial)
{
    return panels->dials[dial].shown.number;
}
