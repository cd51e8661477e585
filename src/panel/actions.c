/* What each action does. */
#include "number.h"
#include "parts.h"

enum { DIAL_SHOWN_MS = 3000 };

static bool has_digit_on(const struct display_config *display, size_t panel)
{
    for (size_t i = 0; i < display->digit_count; i++)
        if (display->digits[i].panel == panel)
            return true;
    return false;
}

static void turn_pages(struct panels *panels, const struct action_config *action,
                       struct moment when)
{
    for (size_t i = 0; i < panels->config->display_count; i++) {
        bool is_meant = action->display < 0
                            ? has_digit_on(&panels->config->displays[i], action->panel)
                            : i == (size_t)action->display;
        if (is_meant)
            display_turn_page(panels->displays[i], action->type == ACTION_NEXT_PAGE, when);
    }
}

/* Steps never switch off, and a step up switches on at the level that was kept. */
static void step_brightness(struct panel *panel, int step)
{
    struct light light = light_now(&panel->light);
    int level = (int)light.brightness + (light.on ? step : 0);
    level = level < BRIGHTNESS_MIN ? BRIGHTNESS_MIN : level;
    level = level > BRIGHTNESS_MAX ? BRIGHTNESS_MAX : level;
    panel_set_light(panel, light.on || step > 0, (unsigned)level);
}

static void toggle_led(struct panel *panel, size_t led, int64_t now_ms)
{
    struct leds_change change = {0};
    change.given[led] = true;
    change.states[led].lit = !panel->leds.states[led].lit;
    panel_set_leds(panel, &change, now_ms);
}

/* If a page shows this dial, the value stays where the page has it. */
static void show_dial(struct panels *panels, size_t index, struct moment when)
{
    const struct dial *dial = &panels->dials[index];
    struct display *display = panels->displays[dial->config->display];
    const struct page_config *page = display_page_under_dial(display);
    struct content content = {
        .type = CONTENT_NUMBER,
        .number = number_in_style(dial->shown.number, -1, &dial->config->style),
        .align = page && page->dial == (int)index ? page->align : ALIGN_DEFAULT,
        .duration_ms = DIAL_SHOWN_MS,
        .is_dial = true};
    if (dial->shown.text) {
        content.type = CONTENT_TEXT;
        write_with_affixes(content.text, &dial->config->style, dial->shown.text);
    }
    display_show(display, &content, when);
}

static void run_command(struct panels *panels, const char *command, const struct trigger *trigger)
{
    const struct run_request request = {
        .command = command,
        .variables = {[RUN_PANEL] = trigger->panel,
                      [RUN_KEY] = trigger->key,
                      [RUN_EVENT] = trigger->event,
                      [RUN_VALUE] = trigger->value},
        .dial = trigger->dial,
        .is_secret = trigger->is_secret,
    };
    panels->listener.run(panels->listener.userdata, &request);
}

void action_run(struct panels *panels, const struct action_config *action,
                const struct trigger *trigger)
{
    /* At shut-down, what a key's release sends may still have to stop a machine. */
    if (action_leaves_the_panel(action) ? trigger->is_late : panels->shut_down)
        return;
    /* A countdown that ended while the daemon was stopped must not ring at its start. */
    if (trigger->is_late && (action->type == ACTION_BEEP || action->type == ACTION_RING))
        return;
    const struct config *config = panels->config;
    struct panel *panel = &panels->list[action->panel];
    struct moment when = trigger->when;
    switch (action->type) {
    case ACTION_NEXT_PAGE:
    case ACTION_PREVIOUS_PAGE:
        turn_pages(panels, action, when);
        break;
    case ACTION_PAGE:
        display_show_page(panels->displays[config->pages[action->index].display],
                          config->pages[action->index].name, when);
        break;
    case ACTION_STEP_BRIGHTNESS:
        step_brightness(panel, action->amount);
        break;
    case ACTION_SET_BRIGHTNESS:
        panel_set_light(panel, action->amount > 0, (unsigned)action->amount);
        break;
    case ACTION_LIGHT_ON:
    case ACTION_TOGGLE_LIGHT:
        panel_set_light(panel, action->type == ACTION_LIGHT_ON || !light_now(&panel->light).on, 0);
        break;
    case ACTION_TOGGLE_LED:
        toggle_led(panel, action->index, when.monotonic_ms);
        break;
    case ACTION_LED:
        if (action->leds)
            panel_set_leds(panel, action->leds, when.monotonic_ms);
        break;
    case ACTION_SHOW:
    case ACTION_COUNTDOWN:
        if (action->content)
            display_show(panels->displays[action->display], action->content, when);
        if (action->type == ACTION_COUNTDOWN && trigger->is_by_user)
            display_uncover_countdown(panels->displays[action->display], when);
        break;
    case ACTION_PAUSE:
        display_toggle_pause(panels->displays[action->display], when);
        break;
    case ACTION_DIAL:
        dial_turn(&panels->dials[action->index], action->amount, when.monotonic_ms);
        show_dial(panels, action->index, when);
        break;
    case ACTION_SET_DIAL:
        dial_set(&panels->dials[action->index], action->number, when.monotonic_ms);
        show_dial(panels, action->index, when);
        break;
    case ACTION_BEEP:
        panel_beep(panel, action->amount, when.monotonic_ms);
        break;
    case ACTION_RING:
        panel_ring(panel, action->amount, when.monotonic_ms);
        break;
    case ACTION_PUBLISH:
        panels->listener.publish(panels->listener.userdata,
                                 (struct sender){action->panel, trigger->loss_display},
                                 action->publish.topic, action->publish.payload);
        break;
    case ACTION_RUN:
        run_command(panels, action->command, trigger);
        break;
    }
}

void actions_run(struct panels *panels, const struct action_list *actions,
                 const struct trigger *trigger)
{
    for (size_t i = 0; i < actions->count; i++)
        action_run(panels, &actions->items[i], trigger);
}
