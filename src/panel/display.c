#include "display.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "base/utf8.h"
#include "timing.h"

enum {
    FIRST_TEXT_MS = 3000, /* the least time before pages replace it */
    GLANCE_MS = 5000,     /* for a page with seconds = 0 over other content */
};

struct display {
    const struct config *config;
    size_t index;
    struct row row;

    struct timed_content layers[1 + MESSAGES_MAX]; /* the lasting content, then messages */
    size_t top;                                    /* the index of the newest */
    bool commanded; /* false while the lasting content is the configuration's text, or nothing */
    enum notice_type notice_type;
    struct timed_content notice; /* of type CONTENT_CLEAR if there is none */
    struct pages pages;

    enum countdown_end countdown_end;
    int64_t countdown_ended_ms;
    bool has_resumed_countdown; /* from before a restart, so it follows the wall clock */
    int64_t resumed_ms;

    int64_t updated_ms;
    int64_t deadline_ms;

    int64_t drawn_wall_s;
    int64_t drawn_ends_ms;
    enum content_type drawn_type;
    char drawn_text[TEXT_SIZE];
    bool follows_wall_clock;
    bool state_changed;
};

static const struct content nothing = {.type = CONTENT_CLEAR, .scroll_ms = SCROLL_MS_DEFAULT};

static int row_init(struct row *row, const struct config *config, size_t index)
{
    const struct display_config *display = &config->displays[index];
    row->shapes = calloc(display->digit_count + 1, sizeof(*row->shapes));
    if (!row->shapes)
        return -ENOMEM;
    for (; row->count < display->digit_count; row->count++) {
        struct display_digit at = display->digits[row->count];
        row->shapes[row->count] = digit_shape_of(&config->panels[at.panel].board->digits[at.digit]);
    }
    return 0;
}

int display_new(struct display **out, const struct config *config, const struct sources *sources,
                const struct dial *dials, size_t index, int64_t now_ms)
{
    struct display *display = calloc(1, sizeof(*display));
    if (!display || row_init(&display->row, config, index) < 0 ||
        pages_init(&display->pages, config, sources, dials, index, now_ms) < 0) {
        display_free(display);
        return -ENOMEM;
    }
    display->config = config;
    display->index = index;
    display->updated_ms = now_ms;
    display->deadline_ms = DEADLINE_NOW;
    display->state_changed = true;

    const char *text = config->displays[index].text;
    if (text && *text && display->row.count > 0) {
        struct content first = {.type = CONTENT_TEXT, .scroll_ms = SCROLL_MS_DEFAULT};
        utf8_copy(first.text, sizeof(first.text), text);
        timed_content_set(&display->layers[0], &first, now_ms);
        pages_set_covered(&display->pages, true, now_ms);
    }
    *out = display;
    return 0;
}

void display_free(struct display *display)
{
    if (!display)
        return;
    pages_clear(&display->pages);
    free(display->row.shapes);
    free(display);
}

static const struct timed_content *top(const struct display *display)
{
    return &display->layers[display->top];
}

static bool has_notice(const struct display *display)
{
    return display->notice.content.type != CONTENT_CLEAR;
}

static bool has_first_text(const struct display *display)
{
    return !display->commanded && display->layers[0].content.type == CONTENT_TEXT;
}

static int64_t first_text_ends_ms(const struct display *display, struct moment now)
{
    if (!has_first_text(display) || display->pages.count == 0)
        return DEADLINE_NEVER;
    int64_t reading_ms = timed_content_reading_ms(&display->layers[0], &display->row, now);
    return display->layers[0].started_ms + later(reading_ms, FIRST_TEXT_MS);
}

/* A countdown that has stopped has its seconds set to 0. */
static bool is_counting(const struct timed_content *timed)
{
    return timed->content.type == CONTENT_COUNTDOWN && timed->content.countdown_s > 0;
}

static int64_t zero_ms(const struct timed_content *timed)
{
    return timed->sent_ms + timed->content.countdown_s * MS_PER_SECOND;
}

/* Its duration or its expiry may stop a countdown before it reaches zero. */
static int64_t stops_ms(const struct timed_content *timed)
{
    if (!is_counting(timed))
        return DEADLINE_NEVER;
    return earlier(zero_ms(timed),
                   earlier(timed_content_ends_ms(timed), timed_content_expires_ms(timed)));
}

/* The layer of the topmost countdown that runs, or -1. */
static int find_countdown(const struct display *display)
{
    int index = (int)display->top;
    while (index >= 0 && !is_counting(&display->layers[index]))
        index--;
    return index;
}

static void stop_countdown(struct display *display, struct timed_content *timed, int64_t now_ms)
{
    bool is_missed = now_ms - zero_ms(timed) > LATE_MS ||
                     (display->has_resumed_countdown && zero_ms(timed) <= display->resumed_ms);
    if (stops_ms(timed) == zero_ms(timed)) {
        display->countdown_end = is_missed ? END_MISSED : END_ON_TIME;
        display->countdown_ended_ms = zero_ms(timed);
    }
    timed->content.countdown_s = 0;
}

static void remove_message(struct display *display, size_t index)
{
    memmove(&display->layers[index], &display->layers[index + 1],
            (display->top - index) * sizeof(display->layers[0]));
    display->top--;
}

static void drop_ended(struct display *display, struct moment now)
{
    for (size_t i = display->top + 1; i-- > 0;) {
        if (now.monotonic_ms >= stops_ms(&display->layers[i]))
            stop_countdown(display, &display->layers[i], now.monotonic_ms);
        if (i > 0 && now.monotonic_ms >= timed_content_ends_ms(&display->layers[i]))
            remove_message(display, i);
    }
    if (now.monotonic_ms >= first_text_ends_ms(display, now))
        display->layers[0].content = nothing;
    if (has_notice(display) && now.monotonic_ms >= timed_content_ends_ms(&display->notice))
        display->notice.content = nothing;
    pages_set_covered(&display->pages,
                      has_notice(display) || top(display)->content.type != CONTENT_CLEAR,
                      now.monotonic_ms);
    display->updated_ms = now.monotonic_ms;
    display->deadline_ms = DEADLINE_NOW;
}

/* The oldest, but a countdown that runs only if all of them are. */
static size_t message_to_push_out(const struct display *display)
{
    for (size_t i = 1; i <= display->top; i++)
        if (!is_counting(&display->layers[i]))
            return i;
    return 1;
}

static void push_message(struct display *display, const struct content *content, int64_t now_ms)
{
    struct timed_content message = {.started_ms = now_ms};
    if (display->top > 0)
        message = *top(display); /* keeps its blink phase */
    for (size_t i = display->top; i > 0; i--) {
        const struct timed_content *older = &display->layers[i];
        bool is_renewed = content_equal(&older->content, content);
        bool is_outlasted = timed_content_ends_ms(older) <= now_ms + content->duration_ms;
        /* A countdown must reach zero even if it is not seen again, unless another replaces it. */
        bool is_replaced =
            is_counting(older) ? content->type == CONTENT_COUNTDOWN && is_outlasted : is_outlasted;
        if (is_renewed)
            message = *older;
        if (is_renewed || is_replaced)
            remove_message(display, i);
    }
    if (display->top == MESSAGES_MAX)
        remove_message(display, message_to_push_out(display));
    timed_content_set(&message, content, now_ms);
    display->layers[++display->top] = message;
}

static void put_content(struct display *display, const struct content *content, int64_t sent_ms)
{
    if (content->duration_ms > 0) {
        push_message(display, content, sent_ms);
        return;
    }
    timed_content_set(&display->layers[0], content, sent_ms);
    display->commanded = true;
    if (content->type == CONTENT_CLEAR)
        display->top = 0;
}

/* The last second is never taken away. So each end takes time, and actions that start and shorten
 * countdowns cannot keep the daemon busy. */
static void change_countdown(struct timed_content *timed, int64_t change_s, int64_t now_ms)
{
    struct content *content = &timed->content;
    int64_t passed_s = steps_since(timed->sent_ms, MS_PER_SECOND, now_ms);
    int64_t longest_s = later(content->countdown_s,
                              later(content->duration_ms, content->expire_ms) / MS_PER_SECOND + 1);
    change_s = earlier(change_s, later(SECONDS_MAX - longest_s, 0));
    change_s = later(change_s, passed_s + 1 - content->countdown_s);
    content->countdown_s += change_s;
    if (content->duration_ms > 0)
        content->duration_ms = later(content->duration_ms + change_s * MS_PER_SECOND, 1);
    if (content->expire_ms > 0)
        content->expire_ms = later(content->expire_ms + change_s * MS_PER_SECOND, 1);
}

void display_show(struct display *display, const struct content *content, struct moment now)
{
    drop_ended(display, now);
    int running = find_countdown(display);
    if (content->changes_countdown && running >= 0) {
        change_countdown(&display->layers[running], content->countdown_s, now.monotonic_ms);
    } else if (!content->changes_countdown || content->countdown_s > 0) {
        put_content(display, content, now.monotonic_ms);
        display->has_resumed_countdown &= content->type != CONTENT_COUNTDOWN;
    }
    drop_ended(display, now);
}

void display_resume_countdown(struct display *display, const struct content *content,
                              int64_t ends_ms, struct moment now)
{
    put_content(display, content, ends_ms - content->countdown_s * MS_PER_SECOND);
    display->has_resumed_countdown = true;
    display->resumed_ms = now.monotonic_ms;
    drop_ended(display, now);
}

void display_uncover_countdown(struct display *display, struct moment now)
{
    int running = find_countdown(display);
    if (running >= 0)
        display->top = (size_t)running;
    drop_ended(display, now);
}

static int64_t next_stop_ms(const struct display *display)
{
    int64_t next_ms = DEADLINE_NEVER;
    for (size_t i = 0; i <= display->top; i++)
        next_ms = earlier(next_ms, stops_ms(&display->layers[i]));
    return next_ms;
}

enum countdown_end display_take_countdown_end(struct display *display, struct moment now,
                                              int64_t *ended_ms)
{
    if (now.monotonic_ms >= next_stop_ms(display))
        drop_ended(display, now);
    enum countdown_end end = display->countdown_end;
    display->countdown_end = END_NONE;
    *ended_ms = display->countdown_ended_ms;
    return end;
}

int64_t display_countdown_ends_ms(const struct display *display)
{
    int running = find_countdown(display);
    return running < 0 ? DEADLINE_NEVER : zero_ms(&display->layers[running]);
}

void display_note_clock_step(struct display *display, int64_t step_ms, struct moment now)
{
    for (size_t i = 0; i <= display->top && display->has_resumed_countdown; i++)
        if (display->layers[i].content.type == CONTENT_COUNTDOWN)
            display->layers[i].sent_ms -= step_ms;
    display->resumed_ms = now.monotonic_ms;
    display->state_changed |= find_countdown(display) >= 0;
    display->deadline_ms = DEADLINE_NOW;
}

void display_set_notice(struct display *display, const char *text, int64_t duration_ms,
                        enum notice_type type, int64_t now_ms)
{
    if (!*text && has_notice(display) && display->notice_type == NOTICE_FAILURE)
        return;
    while (*text && !layout_fits(&display->row, text))
        text++;
    struct content content = {.type = *text ? CONTENT_TEXT : CONTENT_CLEAR,
                              .duration_ms = duration_ms};
    utf8_copy(content.text, sizeof(content.text), text);
    timed_content_set(&display->notice, &content, now_ms);
    display->notice_type = type;
    display->deadline_ms = DEADLINE_NOW;
}

void display_resume_page(struct display *display, const char *name, struct moment now)
{
    struct pages *pages = &display->pages;
    for (size_t i = 0; i < pages->count; i++)
        if (strcasecmp(pages->list[i].config->name, name) == 0)
            pages_turn_to(pages, i, now.monotonic_ms);
    display->deadline_ms = DEADLINE_NOW;
}

static void reveal_page(struct display *display, struct moment now)
{
    if (has_first_text(display))
        display->layers[0].content = nothing;
    if (display->top > 0 || display->layers[0].content.type != CONTENT_CLEAR) {
        struct content glance = nothing;
        int64_t turn_ms = pages_turn_ms(&display->pages, &display->row, now);
        glance.duration_ms = turn_ms > 0 ? turn_ms : GLANCE_MS;
        push_message(display, &glance, now.monotonic_ms);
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
    display_resume_page(display, name, now);
    reveal_page(display, now);
}

static void note_state(struct display *display)
{
    char text[TEXT_SIZE];
    enum content_type type = display_text(display, text);
    int64_t ends_ms = display_countdown_ends_ms(display);
    if (type == display->drawn_type && strcmp(text, display->drawn_text) == 0 &&
        ends_ms == display->drawn_ends_ms)
        return;
    display->drawn_type = type;
    memcpy(display->drawn_text, text, strlen(text) + 1);
    display->drawn_ends_ms = ends_ms;
    display->state_changed = true;
}

/* When something other than the picture itself is due. */
static int64_t layers_deadline_ms(const struct display *display, struct moment now)
{
    int64_t deadline_ms =
        earlier(next_stop_ms(display), display->top > 0 ? timed_content_ends_ms(top(display))
                                                        : first_text_ends_ms(display, now));
    if (has_notice(display))
        deadline_ms = earlier(deadline_ms, timed_content_ends_ms(&display->notice));
    if (display->has_resumed_countdown && find_countdown(display) >= 0) /* to notice a step */
        deadline_ms = earlier(deadline_ms, now.monotonic_ms + MS_PER_SECOND);
    return deadline_ms;
}

bool display_draw(struct display *display, struct moment now, struct picture *picture)
{
    bool has_new_value = pages_update(&display->pages, now.monotonic_ms);
    if (!has_new_value && now.monotonic_ms < display->deadline_ms &&
        !(display->follows_wall_clock && now.wall_ms / MS_PER_SECOND != display->drawn_wall_s))
        return false;

    drop_ended(display, now);
    const struct timed_content *timed = has_notice(display) ? &display->notice : top(display);
    if (timed->content.type == CONTENT_CLEAR && display->pages.count > 0)
        pages_draw(&display->pages, &display->row, now, picture);
    else
        timed_content_draw(timed, &display->row, now, picture);

    display->deadline_ms = earlier(picture->deadline_ms, layers_deadline_ms(display, now));
    display->follows_wall_clock = picture->follows_wall_clock;
    display->drawn_wall_s = now.wall_ms / MS_PER_SECOND;
    note_state(display);
    return true;
}

int64_t display_deadline_ms(const struct display *display)
{
    return display->deadline_ms;
}

bool display_take_state_change(struct display *display)
{
    bool changed = display->state_changed;
    display->state_changed = false;
    return changed;
}

enum content_type display_text(const struct display *display, char text[TEXT_SIZE])
{
    bool shows_notice = has_notice(display) && display->notice_type != NOTICE_SECRET_ECHO;
    const struct timed_content *timed = shows_notice ? &display->notice : top(display);
    timed_content_text(timed, &display->row, display->updated_ms, text);
    return timed->content.type;
}

struct display_memory display_memory(const struct display *display, int64_t wall_offset_ms)
{
    struct display_memory memory = {0};
    const struct content *lasting = &display->layers[0].content;
    if (display->commanded)
        memory.lasting =
            lasting->expire_ms > 0 || lasting->type == CONTENT_COUNTDOWN ? &nothing : lasting;

    for (size_t i = 0; i <= display->top; i++)
        if (display->layers[i].content.type == CONTENT_COUNTDOWN)
            memory.countdowns[memory.countdown_count++] = (struct countdown){
                &display->layers[i].content, zero_ms(&display->layers[i]) + wall_offset_ms};
    const struct pages *pages = &display->pages;
    if (pages->current > 0 && pages->list[pages->current].config->turn_ms == 0)
        memory.page = pages->list[pages->current].config->name;
    return memory;
}

static bool can_show(const struct display *display, const struct timed_content *timed)
{
    return content_check(&timed->content, display->config, display->index, NULL) >= 0;
}

static void take_over_lasting(struct display *display, const struct display *old)
{
    display->commanded = old->commanded;
    if (old->commanded) {
        display->layers[0] = old->layers[0];
        if (!can_show(display, &old->layers[0]))
            display->layers[0].content = nothing;
    } else if (content_equal(&display->layers[0].content, &old->layers[0].content)) {
        display->layers[0] = old->layers[0];
    } else if (!has_first_text(old) && old->pages.count > 0 && display->pages.count > 0) {
        display->layers[0].content = nothing;
    }
}

void display_take_over(struct display *display, const struct display *old, struct moment now)
{
    take_over_lasting(display, old);
    for (size_t i = 1; i <= old->top; i++)
        if (can_show(display, &old->layers[i]))
            display->layers[++display->top] = old->layers[i];
    if (old->notice_type == NOTICE_FAILURE && can_show(display, &old->notice))
        display->notice = old->notice;
    display->countdown_end = old->countdown_end;
    display->countdown_ended_ms = old->countdown_ended_ms;
    display->has_resumed_countdown = old->has_resumed_countdown;
    display->resumed_ms = old->resumed_ms;
    pages_take_over(&display->pages, &old->pages, now.monotonic_ms);
    drop_ended(display, now);
}
