#include "display.h"

#include "base/utf8.h"
#include "layers.h"

enum {
    FIRST_TEXT_MS = 3000,        /* the least time before pages replace it */
    PAGE_OVER_CONTENT_MS = 5000, /* for a page with seconds = 0 */
    FAILURE_MS = 5000,
};

struct display *display_new(const struct config *config, const struct sources *sources,
                            const struct dial *dials, size_t index, int64_t now_ms)
{
    struct display *display = xcalloc(1, sizeof(*display));
    display->config = config;
    display->index = index;
    display->row = row_of_display(config, index);
    display->updated_ms = now_ms;
    display->deadline_ms = DEADLINE_NOW;
    display->state_changed = true;
    pages_init(&display->pages, config, sources, dials, index, now_ms);

    const char *text = config->displays[index].text;
    if (text && *text && display->row.count > 0) {
        struct content first = {.type = CONTENT_TEXT, .scroll_ms = SCROLL_MS_DEFAULT};
        utf8_copy(first.text, sizeof(first.text), text);
        timed_content_set(&display->layers.list[0], &first, now_ms);
        pages_set_covered(&display->pages, true, now_ms);
    }
    return display;
}

void display_free(struct display *display)
{
    free(display->pages.list);
    free(display->row.shapes);
    free(display);
}

static const struct timed_content *top(const struct display *display)
{
    return &display->layers.list[display->layers.top];
}

static bool has_overlay(const struct display *display)
{
    return display->overlay.content.type != CONTENT_CLEAR;
}

static bool has_first_text(const struct display *display)
{
    return !display->layers.commanded && display->layers.list[0].content.type == CONTENT_TEXT;
}

static int64_t first_text_ends_ms(const struct display *display, struct moment now)
{
    if (!has_first_text(display) || display->pages.count == 0)
        return DEADLINE_NEVER;
    int64_t reading_ms = timed_content_reading_ms(&display->layers.list[0], &display->row, now);
    return display->layers.list[0].started_ms + later(reading_ms, FIRST_TEXT_MS);
}

static void drop_ended(struct display *display, struct moment now)
{
    layers_drop_ended(&display->layers, now.monotonic_ms);
    if (now.monotonic_ms >= first_text_ends_ms(display, now))
        display->layers.list[0].content = NO_CONTENT;
    if (has_overlay(display) && now.monotonic_ms >= timed_content_ends_ms(&display->overlay))
        display->overlay.content = NO_CONTENT;
    pages_set_covered(&display->pages,
                      has_overlay(display) || top(display)->content.type != CONTENT_CLEAR,
                      now.monotonic_ms);
    display->updated_ms = now.monotonic_ms;
    display->deadline_ms = DEADLINE_NOW;
}

void display_show(struct display *display, const struct content *content, struct moment now)
{
    drop_ended(display, now);
    layers_show(&display->layers, content, now.monotonic_ms);
    drop_ended(display, now);
}

void display_uncover_countdown(struct display *display, struct moment now)
{
    layers_uncover_countdown(&display->layers);
    drop_ended(display, now);
}

void display_toggle_pause(struct display *display, struct moment now)
{
    drop_ended(display, now);
    layers_toggle_pause(&display->layers, now.monotonic_ms);
}

bool display_take_countdown_end(struct display *display, struct moment now,
                                struct countdown_end *end)
{
    if (now.monotonic_ms >= layers_next_stop_ms(&display->layers))
        drop_ended(display, now);
    return layers_take_end(&display->layers, end);
}

void display_note_clock_step(struct display *display, int64_t step_ms, struct moment now)
{
    layers_note_clock_step(&display->layers, step_ms, now.monotonic_ms);
    display->state_changed |= layers_timer(&display->layers) != NULL;
    display->deadline_ms = DEADLINE_NOW;
}

void display_set_overlay(struct display *display, const char *text, int64_t duration_ms,
                         enum overlay_type type, int64_t now_ms)
{
    if (!*text && has_overlay(display) && display->overlay_type == OVERLAY_FAILURE)
        return;
    while (*text && !layout_fits(&display->row, text))
        text++;
    struct content content = {.type = *text ? CONTENT_TEXT : CONTENT_CLEAR,
                              .duration_ms = duration_ms};
    utf8_copy(content.text, sizeof(content.text), text);
    timed_content_set(&display->overlay, &content, now_ms);
    display->overlay_type = type;
    display->deadline_ms = DEADLINE_NOW;
}

void display_note_not_sent(struct display *display)
{
    display->failure_is_due = true;
    display->deadline_ms = DEADLINE_NOW;
}

static void show_failure(struct display *display, int64_t now_ms)
{
    size_t digits = display->row.count;
    const char *text = digits >= 8 ? "not SEnt" : digits >= 4 ? "FAIL" : digits == 3 ? "Err" : "E";
    display_set_overlay(display, text, FAILURE_MS, OVERLAY_FAILURE, now_ms);
    display->failure_is_due = false;
}

/* A message with no content lets the page show through whatever lies below it. */
static void reveal_page(struct display *display, struct moment now)
{
    if (!pages_shown(&display->pages))
        return;
    if (has_first_text(display))
        display->layers.list[0].content = NO_CONTENT;
    if (display->layers.top > 0 || display->layers.list[0].content.type != CONTENT_CLEAR) {
        struct content window = NO_CONTENT;
        int64_t turn_ms = pages_turn_ms(&display->pages, &display->row, now);
        window.duration_ms = turn_ms > 0 ? turn_ms : PAGE_OVER_CONTENT_MS;
        layers_show(&display->layers, &window, now.monotonic_ms);
    }
    drop_ended(display, now);
}

void display_turn_page(struct display *display, bool forwards, struct moment now)
{
    if (display->pages.count == 0)
        return;
    now.monotonic_ms = later(now.monotonic_ms, display->updated_ms);
    drop_ended(display, now);
    if (!has_first_text(display)) /* else the first page has not had its turn yet */
        pages_turn(&display->pages, forwards, now.monotonic_ms);
    reveal_page(display, now);
}

void display_show_page(struct display *display, const char *name, struct moment now)
{
    now.monotonic_ms = later(now.monotonic_ms, display->updated_ms);
    drop_ended(display, now);
    pages_turn_to(&display->pages, (size_t)pages_find(&display->pages, name), now.monotonic_ms);
    reveal_page(display, now);
}

const struct page_config *display_page_under_dial(const struct display *display)
{
    const struct timed_content *layer = top(display);
    while (layer->content.is_dial) /* only a message can be, so this stops at the base */
        layer--;
    bool is_covered = has_overlay(display) || layer->content.type != CONTENT_CLEAR;
    return is_covered ? NULL : pages_shown(&display->pages);
}

void display_get_state(const struct display *display, struct display_state *state)
{
    bool shows_overlay = has_overlay(display) && display->overlay_type != OVERLAY_SECRET_ECHO;
    const struct timed_content *timed = shows_overlay ? &display->overlay : top(display);
    timed_content_text(timed, &display->row, display->updated_ms, state->text);
    state->type = timed->content.type;
    state->page = display->pages.turn.covered ? NULL : pages_shown(&display->pages);
    state->ends_ms = layers_countdown_ends_ms(&display->layers);
    const struct timed_content *timer = layers_timer(&display->layers);
    state->is_paused = timer && timer->is_paused;
    state->timer_ms = timer ? timer->sent_ms + timer->content.countdown_s * MS_PER_SECOND : 0;
}

static void note_state(struct display *display)
{
    struct display_state state;
    const struct display_state *drawn = &display->drawn_state;
    display_get_state(display, &state);
    if (state.type == drawn->type && strcmp(state.text, drawn->text) == 0 &&
        state.page == drawn->page && state.ends_ms == drawn->ends_ms &&
        state.is_paused == drawn->is_paused && state.timer_ms == drawn->timer_ms)
        return;
    display->drawn_state = state;
    display->state_changed = true;
}

/* When something other than the picture itself is due. */
static int64_t next_change_ms(const struct display *display, struct moment now)
{
    int64_t deadline_ms = earlier(layers_next_stop_ms(&display->layers),
                                  display->layers.top > 0 ? timed_content_ends_ms(top(display))
                                                          : first_text_ends_ms(display, now));
    if (has_overlay(display))
        deadline_ms = earlier(deadline_ms, timed_content_ends_ms(&display->overlay));
    if (display->layers.follows_wall_clock && layers_timer(&display->layers))
        deadline_ms = earlier(deadline_ms, now.monotonic_ms + MS_PER_SECOND); /* to notice a step */
    return deadline_ms;
}

bool display_draw(struct display *display, struct moment now, struct picture *picture)
{
    bool has_new_value = pages_update(&display->pages, now.monotonic_ms);
    if (!has_new_value && now.monotonic_ms < display->deadline_ms &&
        !(display->follows_wall_clock && now.wall_ms / MS_PER_SECOND != display->drawn_wall_s))
        return false;

    if (display->failure_is_due)
        show_failure(display, now.monotonic_ms);
    drop_ended(display, now);
    const struct timed_content *timed = has_overlay(display) ? &display->overlay : top(display);
    if (timed->content.type == CONTENT_CLEAR && display->pages.count > 0)
        pages_draw(&display->pages, &display->row, now, picture);
    else
        timed_content_draw(timed, &display->row, now, picture);

    display->deadline_ms = earlier(picture->deadline_ms, next_change_ms(display, now));
    display->follows_wall_clock = picture->follows_wall_clock;
    display->drawn_wall_s = now.wall_ms / MS_PER_SECOND;
    note_state(display);
    return true;
}

void display_save(const struct display *display, struct display_snapshot *saved)
{
    utf8_copy(saved->name, sizeof(saved->name), display->config->displays[display->index].name);
    saved->layers = display->layers;
    pages_save(&display->pages, &saved->pages);
    saved->first_text_is_over = !has_first_text(display) && display->pages.count > 0;
    if (display->overlay_type == OVERLAY_FAILURE)
        saved->failure = display->overlay;
    saved->failure_is_due = display->failure_is_due;
}

int display_restore(struct display *display, const struct display_snapshot *saved,
                    struct moment now, struct error *error)
{
    struct layers *layers = &display->layers;
    const struct timed_content first_text = layers->list[0];
    *layers = saved->layers;
    /* An edited `text` shows where the old one still did. */
    if (!layers->commanded && !content_equal(&first_text.content, &layers->list[0].content) &&
        !(saved->first_text_is_over && display->pages.count > 0))
        layers->list[0] = first_text;

    int result = 0;
    layers->top = 0;
    if (content_check(&layers->list[0].content, display->config, display->index, error) < 0) {
        layers->list[0].content = NO_CONTENT;
        result = -EINVAL;
    }
    for (size_t i = 1; i <= saved->layers.top; i++) {
        const struct timed_content *message = &saved->layers.list[i];
        if (content_check(&message->content, display->config, display->index, error) < 0)
            result = -EINVAL;
        else
            layers->list[++layers->top] = *message;
    }
    if (display->row.count > 0)
        display->overlay = saved->failure;
    display->failure_is_due = saved->failure_is_due;
    pages_restore(&display->pages, &saved->pages, now.monotonic_ms);
    drop_ended(display, now);
    return result;
}
