#include "layers.h"

const struct content NO_CONTENT = {.type = CONTENT_CLEAR, .scroll_ms = SCROLL_MS_DEFAULT};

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
    if (!is_counting(timed) || timed->is_paused)
        return DEADLINE_NEVER;
    return earlier(zero_ms(timed),
                   earlier(timed_content_ends_ms(timed), timed_content_expires_ms(timed)));
}

/* A stopwatch, or a countdown that has not finished. */
static bool is_timer(const struct timed_content *timed)
{
    return is_counting(timed) || timed->content.type == CONTENT_STOPWATCH;
}

/* The index of the topmost layer that passes the test, or -1. */
static int find_layer(const struct layers *layers, bool (*test)(const struct timed_content *timed))
{
    int index = (int)layers->top;
    while (index >= 0 && !test(&layers->list[index]))
        index--;
    return index;
}

static void stop_countdown(struct layers *layers, struct timed_content *timed, int64_t now_ms)
{
    bool is_missed = now_ms - zero_ms(timed) > LATE_MS ||
                     (layers->follows_wall_clock && zero_ms(timed) <= layers->resumed_ms);
    if (stops_ms(timed) == zero_ms(timed) && layers->end_count < ARRAY_LENGTH(layers->ends))
        layers->ends[layers->end_count++] = (struct countdown_end){zero_ms(timed), is_missed};
    timed->content.countdown_s = 0;
}

static void remove_message(struct layers *layers, size_t index)
{
    memmove(&layers->list[index], &layers->list[index + 1],
            (layers->top - index) * sizeof(layers->list[0]));
    layers->top--;
}

void layers_drop_ended(struct layers *layers, int64_t now_ms)
{
    for (size_t i = layers->top + 1; i-- > 0;) {
        if (now_ms >= stops_ms(&layers->list[i]))
            stop_countdown(layers, &layers->list[i], now_ms);
        if (i > 0 && now_ms >= timed_content_ends_ms(&layers->list[i]))
            remove_message(layers, i);
    }
}

bool layers_take_end(struct layers *layers, struct countdown_end *end)
{
    if (layers->end_count == 0)
        return false;
    size_t oldest = 0;
    for (size_t i = 1; i < layers->end_count; i++)
        if (layers->ends[i].at_ms < layers->ends[oldest].at_ms)
            oldest = i;
    *end = layers->ends[oldest];
    layers->ends[oldest] = layers->ends[--layers->end_count];
    return true;
}

/* Chooses the oldest message that is no timer, or else the oldest. */
static size_t message_to_push_out(const struct layers *layers)
{
    for (size_t i = 1; i <= layers->top; i++)
        if (!is_timer(&layers->list[i]))
            return i;
    return 1;
}

static void push_message(struct layers *layers, const struct content *content, int64_t now_ms)
{
    struct timed_content message = {.started_ms = now_ms};
    if (layers->top > 0)
        message = layers->list[layers->top]; /* keeps its blink phase */
    for (size_t i = layers->top; i > 0; i--) {
        const struct timed_content *older = &layers->list[i];
        bool is_renewed = content_equal(&older->content, content);
        bool is_outlasted = timed_content_ends_ms(older) <= now_ms + content->duration_ms;
        /* A countdown must reach zero even if it is not seen again, unless another replaces it. */
        bool is_replaced = is_counting(older) ? content->type == CONTENT_COUNTDOWN &&
                                                    (is_outlasted || older->is_paused)
                                              : is_outlasted;
        if (is_renewed)
            message = *older;
        if (is_renewed || is_replaced)
            remove_message(layers, i);
    }
    if (layers->top == MESSAGES_MAX)
        remove_message(layers, message_to_push_out(layers));
    timed_content_set(&message, content, now_ms);
    layers->list[++layers->top] = message;
}

static void put_content(struct layers *layers, const struct content *content, int64_t sent_ms)
{
    if (content->duration_ms > 0) {
        push_message(layers, content, sent_ms);
        return;
    }
    timed_content_set(&layers->list[0], content, sent_ms);
    layers->commanded = true;
    if (content->type == CONTENT_CLEAR)
        layers->top = 0;
}

/* The last second is never taken away. So each end takes time, and actions that start and shorten
 * countdowns cannot keep the daemon busy. */
static void change_countdown(struct timed_content *timed, int64_t change_s, int64_t now_ms)
{
    struct content *content = &timed->content;
    int64_t passed_s = timed_content_passed_s(timed, now_ms);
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

void layers_show(struct layers *layers, const struct content *content, int64_t now_ms)
{
    int running = find_layer(layers, is_counting);
    if (content->changes_countdown && running >= 0) {
        change_countdown(&layers->list[running], content->countdown_s, now_ms);
    } else if (!content->changes_countdown || content->countdown_s > 0) {
        put_content(layers, content, now_ms);
        layers->follows_wall_clock &= !content_is_timer(content);
    }
}

int64_t layers_next_stop_ms(const struct layers *layers)
{
    int64_t next_ms = DEADLINE_NEVER;
    for (size_t i = 0; i <= layers->top; i++)
        next_ms = earlier(next_ms, stops_ms(&layers->list[i]));
    return next_ms;
}

int64_t layers_countdown_ends_ms(const struct layers *layers)
{
    int running = find_layer(layers, is_counting);
    return running < 0 || layers->list[running].is_paused ? DEADLINE_NEVER
                                                          : zero_ms(&layers->list[running]);
}

void layers_uncover_countdown(struct layers *layers)
{
    int running = find_layer(layers, is_counting);
    if (running >= 0)
        layers->top = (size_t)running;
}

const struct timed_content *layers_timer(const struct layers *layers)
{
    int index = find_layer(layers, is_timer);
    return index < 0 ? NULL : &layers->list[index];
}

void layers_toggle_pause(struct layers *layers, int64_t now_ms)
{
    int index = find_layer(layers, is_timer);
    /* A pause would bring back a stopwatch that has expired. */
    if (index < 0 || now_ms >= timed_content_expires_ms(&layers->list[index]))
        return;
    struct timed_content *timer = &layers->list[index];
    if (timer->is_paused)
        timer->sent_ms += now_ms - timer->paused_ms;
    timer->paused_ms = now_ms;
    timer->is_paused = !timer->is_paused;
    layers->follows_wall_clock = false;
}

void layers_note_clock_step(struct layers *layers, int64_t step_ms, int64_t now_ms)
{
    for (size_t i = 0; i <= layers->top && layers->follows_wall_clock; i++)
        if (content_is_timer(&layers->list[i].content) && !layers->list[i].is_paused)
            layers->list[i].sent_ms -= step_ms;
    layers->resumed_ms = now_ms;
}
