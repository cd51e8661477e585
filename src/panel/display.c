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
    struct row row;
    const struct chip *chip; /* NULL unless it is a panel's own */

    struct timed_content
        messages[MESSAGES_MAX]; /* oldest first; each ends before the one beneath it */
    size_t message_count;
    struct timed_content lasting;
    bool commanded; /* false while lasting is the configuration's first text, or nothing */
    bool has_resumed_countdown; /* from before a restart, so it follows the wall clock */
    struct pages pages;

    int64_t updated_ms;
    int64_t deadline_ms;
    bool follows_wall_clock;
    int64_t drawn_wall_s;

    enum content_type drawn_type;
    char drawn_text[TEXT_SIZE];
    bool text_changed;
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
                size_t index, int64_t now_ms)
{
    struct display *display = calloc(1, sizeof(*display));
    if (!display || row_init(&display->row, config, index) < 0 ||
        pages_init(&display->pages, config, sources, index, now_ms) < 0) {
        display_free(display);
        return -ENOMEM;
    }
    display->chip = index < config->panel_count ? config->panels[index].board->chip : NULL;
    display->updated_ms = now_ms;
    display->deadline_ms = DEADLINE_NOW;
    display->text_changed = true;

    const char *text = config->displays[index].text;
    if (text && *text && display->row.count > 0) {
        struct content first = {.type = CONTENT_TEXT, .scroll_ms = SCROLL_MS_DEFAULT};
        utf8_copy(first.text, sizeof(first.text), text);
        timed_content_set(&display->lasting, &first, now_ms);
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

static int check_segments(const struct content *content, const struct row *row, struct error *error)
{
    if (content->raw.count > row->count)
        return error_set(error, EINVAL, "\"segments\" has %zu values, but the display has %zu %s",
                         content->raw.count, row->count, row->count == 1 ? "digit" : "digits");

    size_t first = layout_indent(row->count - content->raw.count, content->align);
    for (size_t i = 0; i < content->raw.count; i++) {
        unsigned pattern = content->raw.values[i];
        if (pattern >> PART_COLON)
            return error_set(error, EINVAL, "\"segments\" has %u, but bit %d is no segment",
                             pattern, PART_COLON);
        if (pattern > UINT8_MAX && !row->shapes[first + i].fourteen_segments)
            return error_set(
                error, EINVAL,
                "\"segments\" has %u for digit %zu, which has seven segments and takes 0 to 255",
                pattern, first + i + 1);
    }
    return 0;
}

static int check_ram(const struct content *content, const struct chip *chip, struct error *error)
{
    if (!chip)
        return error_set(error, EINVAL, "\"ram\" is for a panel, and this is a [display]");
    if (content->raw.count > chip->ram_bytes)
        return error_set(error, EINVAL, "\"ram\" has %zu bytes, but the chip has %u",
                         content->raw.count, chip->ram_bytes);
    return 0;
}

static int check_content(const struct display *display, const struct content *content,
                         struct error *error)
{
    if (content->type == CONTENT_RAM)
        return check_ram(content, display->chip, error);
    if (content->type != CONTENT_CLEAR && display->row.count == 0)
        return error_set(error, EINVAL,
                         "this panel has no digits of its own: its board has none, or "
                         "[display] sections have taken them");
    return content->type == CONTENT_SEGMENTS ? check_segments(content, &display->row, error) : 0;
}

static const struct timed_content *top(const struct display *display)
{
    size_t count = display->message_count;
    return count > 0 ? &display->messages[count - 1] : &display->lasting;
}

static bool has_first_text(const struct display *display)
{
    return !display->commanded && display->lasting.content.type == CONTENT_TEXT;
}

static int64_t first_text_ends_ms(const struct display *display, struct moment now)
{
    if (!has_first_text(display) || display->pages.count == 0)
        return DEADLINE_NEVER;
    int64_t reading_ms = timed_content_reading_ms(&display->lasting, &display->row, now);
    return display->lasting.started_ms + later(reading_ms, FIRST_TEXT_MS);
}

/* Takes away what has ended. */
static void drop_ended(struct display *display, struct moment now)
{
    while (display->message_count > 0 && now.monotonic_ms >= timed_content_ends_ms(top(display)))
        display->message_count--;
    if (now.monotonic_ms >= first_text_ends_ms(display, now))
        display->lasting.content = nothing;
    pages_set_covered(&display->pages, top(display)->content.type != CONTENT_CLEAR,
                      now.monotonic_ms);
    display->updated_ms = now.monotonic_ms;
    display->deadline_ms = DEADLINE_NOW;
}

static void remove_message(struct display *display, size_t index)
{
    display->message_count--;
    memmove(&display->messages[index], &display->messages[index + 1],
            (display->message_count - index) * sizeof(display->messages[0]));
}

static void push_message(struct display *display, const struct content *content, int64_t now_ms)
{
    struct timed_content message = {.started_ms = now_ms};
    if (display->message_count > 0)
        message = *top(display); /* keeps its blink phase */
    for (size_t i = display->message_count; i-- > 0;) {
        bool is_renewed = content_equal(&display->messages[i].content, content);
        if (is_renewed)
            message = display->messages[i];
        if (is_renewed ||
            timed_content_ends_ms(&display->messages[i]) <= now_ms + content->duration_ms)
            remove_message(display, i);
    }
    if (display->message_count == MESSAGES_MAX)
        remove_message(display, 0);
    timed_content_set(&message, content, now_ms);
    display->messages[display->message_count++] = message;
}

static int show_since(struct display *display, const struct content *content, int64_t sent_ms,
                      struct moment now, struct error *error)
{
    int result = check_content(display, content, error);
    if (result < 0)
        return result;

    drop_ended(display, now);
    if (content->type == CONTENT_COUNTDOWN)
        display->has_resumed_countdown = false;
    if (content->duration_ms > 0) {
        push_message(display, content, sent_ms);
    } else {
        timed_content_set(&display->lasting, content, sent_ms);
        display->commanded = true;
        if (content->type == CONTENT_CLEAR)
            display->message_count = 0;
    }
    drop_ended(display, now);
    return 0;
}

int display_show(struct display *display, const struct content *content, struct moment now,
                 struct error *error)
{
    return show_since(display, content, now.monotonic_ms, now, error);
}

int display_resume_countdown(struct display *display, const struct content *content,
                             int64_t ends_ms, struct moment now, struct error *error)
{
    int64_t sent_ms = ends_ms - content->countdown_s * MS_PER_SECOND;
    int result = show_since(display, content, sent_ms, now, error);
    display->has_resumed_countdown = true;
    return result;
}

void display_note_clock_step(struct display *display, int64_t step_ms)
{
    for (size_t i = 0; i <= display->message_count && display->has_resumed_countdown; i++) {
        struct timed_content *timed = i == 0 ? &display->lasting : &display->messages[i - 1];
        if (timed->content.type == CONTENT_COUNTDOWN)
            timed->sent_ms -= step_ms;
    }
    display->deadline_ms = DEADLINE_NOW;
}

void display_resume_page(struct display *display, const char *name, struct moment now)
{
    struct pages *pages = &display->pages;
    for (size_t i = 0; i < pages->count; i++)
        while (strcasecmp(pages->list[i].config->name, name) == 0 && pages->current != i)
            pages_turn(pages, true, now.monotonic_ms);
    display->deadline_ms = DEADLINE_NOW;
}

void display_turn_page(struct display *display, bool forwards, struct moment now)
{
    if (display->pages.count == 0)
        return;
    now.monotonic_ms = later(now.monotonic_ms, display->updated_ms);
    drop_ended(display, now);
    if (has_first_text(display))
        display->lasting.content = nothing; /* and the first page has not had its turn yet */
    else
        pages_turn(&display->pages, forwards, now.monotonic_ms);

    if (display->message_count > 0 || display->lasting.content.type != CONTENT_CLEAR) {
        struct content glance = nothing;
        int64_t turn_ms = pages_turn_ms(&display->pages, &display->row, now);
        glance.duration_ms = turn_ms > 0 ? turn_ms : GLANCE_MS;
        push_message(display, &glance, now.monotonic_ms);
    }
    drop_ended(display, now);
}

static void note_text(struct display *display)
{
    char text[TEXT_SIZE];
    enum content_type type = display_text(display, text);
    if (type == display->drawn_type && strcmp(text, display->drawn_text) == 0)
        return;
    display->drawn_type = type;
    memcpy(display->drawn_text, text, strlen(text) + 1);
    display->text_changed = true;
}

bool display_draw(struct display *display, struct moment now, struct picture *picture)
{
    if (!pages_update(&display->pages, now.monotonic_ms) &&
        now.monotonic_ms < display->deadline_ms &&
        !(display->follows_wall_clock && now.wall_ms / MS_PER_SECOND != display->drawn_wall_s))
        return false;

    drop_ended(display, now);
    const struct timed_content *timed = top(display);
    if (timed->content.type == CONTENT_CLEAR && display->pages.count > 0)
        pages_draw(&display->pages, &display->row, now, picture);
    else
        timed_content_draw(timed, &display->row, now, picture);

    int64_t ends_ms = display->message_count > 0 ? timed_content_ends_ms(timed)
                                                 : first_text_ends_ms(display, now);
    display->deadline_ms = earlier(picture->deadline_ms, ends_ms);
    if (display->has_resumed_countdown && timed->content.type == CONTENT_COUNTDOWN)
        display->deadline_ms = earlier(display->deadline_ms, now.monotonic_ms + MS_PER_SECOND);
    display->follows_wall_clock = picture->follows_wall_clock;
    display->drawn_wall_s = now.wall_ms / MS_PER_SECOND;
    note_text(display);
    return true;
}

int64_t display_deadline_ms(const struct display *display)
{
    return display->deadline_ms;
}

bool display_take_text_change(struct display *display)
{
    bool changed = display->text_changed;
    display->text_changed = false;
    return changed;
}

enum content_type display_text(const struct display *display, char text[TEXT_SIZE])
{
    timed_content_text(top(display), &display->row, display->updated_ms, text);
    return top(display)->content.type;
}

struct display_memory display_memory(const struct display *display, int64_t wall_offset_ms)
{
    struct display_memory memory = {0};
    const struct content *lasting = &display->lasting.content;
    if (display->commanded)
        memory.lasting =
            lasting->expire_ms > 0 || lasting->type == CONTENT_COUNTDOWN ? &nothing : lasting;

    for (size_t i = 0; i <= display->message_count; i++) {
        const struct timed_content *timed = i == 0 ? &display->lasting : &display->messages[i - 1];
        if (timed->content.type == CONTENT_COUNTDOWN)
            memory.countdowns[memory.countdown_count++] = (struct countdown){
                &timed->content,
                timed->sent_ms + timed->content.countdown_s * MS_PER_SECOND + wall_offset_ms};
    }
    const struct pages *pages = &display->pages;
    if (pages->current > 0 && pages->list[pages->current].config->turn_ms == 0)
        memory.page = pages->list[pages->current].config->name;
    return memory;
}

static void take_over_lasting(struct display *display, const struct display *old)
{
    display->commanded = old->commanded;
    display->has_resumed_countdown = old->has_resumed_countdown;
    if (old->commanded) {
        display->lasting = old->lasting;
        if (check_content(display, &old->lasting.content, NULL) < 0)
            display->lasting.content = nothing;
    } else if (content_equal(&display->lasting.content, &old->lasting.content)) {
        display->lasting = old->lasting;
    } else if (!has_first_text(old) && old->pages.count > 0 && display->pages.count > 0) {
        display->lasting.content = nothing;
    }
}

void display_take_over(struct display *display, const struct display *old, struct moment now)
{
    take_over_lasting(display, old);
    display->message_count = 0;
    for (size_t i = 0; i < old->message_count; i++)
        if (check_content(display, &old->messages[i].content, NULL) >= 0)
            display->messages[display->message_count++] = old->messages[i];
    pages_take_over(&display->pages, &old->pages, now.monotonic_ms);
    drop_ended(display, now);
}
