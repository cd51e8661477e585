#include "timed_content.h"

#include "font.h"
#include "number.h"

enum {
    SCROLL_REST_STEPS = 3, /* at the start of each round, so that the first word can be read */
    SCROLL_GAP_DIGITS = 3,
};

static bool number_equal(const struct number *a, const struct number *b)
{
    return (a->value == b->value || (isnan(a->value) && isnan(b->value))) &&
           a->decimals == b->decimals && a->zeros == b->zeros && a->is_duration == b->is_duration &&
           strcmp(a->prefix, b->prefix) == 0 && strcmp(a->suffix, b->suffix) == 0;
}

static int64_t scroll_step_ms(const struct content *content)
{
    return content->scroll_ms ? content->scroll_ms : SCROLL_MS_DEFAULT;
}

bool content_equal(const struct content *a, const struct content *b)
{
    if (a->type != b->type || a->align != b->align || a->blink != b->blink ||
        a->blink_colon != b->blink_colon || scroll_step_ms(a) != scroll_step_ms(b))
        return false;
    switch (a->type) {
    case CONTENT_TEXT:
    case CONTENT_CLOCK:
        return strcmp(a->text, b->text) == 0 && strcmp(a->time_zone, b->time_zone) == 0;
    case CONTENT_NUMBER:
        return number_equal(&a->number, &b->number);
    case CONTENT_COUNTDOWN:
        return a->countdown_s == b->countdown_s;
    case CONTENT_SEGMENTS:
    case CONTENT_RAM:
        return a->raw.count == b->raw.count &&
               memcmp(a->raw.values, b->raw.values, a->raw.count * sizeof(a->raw.values[0])) == 0;
    default:
        return true;
    }
}

static int64_t blink_started_ms(const struct timed_content *timed)
{
    return timed->started_ms - timed->blink_lead_ms;
}

void timed_content_restart(struct timed_content *timed, int64_t now_ms)
{
    timed->started_ms = now_ms;
    timed->blink_lead_ms = 0;
}

void timed_content_set(struct timed_content *timed, const struct content *content, int64_t now_ms)
{
    if (now_ms >= timed_content_expires_ms(timed)) {
        timed_content_restart(timed, now_ms);
    } else if (!content_equal(&timed->content, content)) {
        bool blinks_on = timed->content.blink && now_ms - timed->started_ms < BLINK_PERIOD_MS;
        timed->blink_lead_ms = blinks_on ? now_ms - blink_started_ms(timed) : 0;
        timed->started_ms = now_ms;
    }
    timed->content = *content;
    timed->sent_ms = now_ms;
    timed->is_paused = false;
}

int64_t timed_content_ends_ms(const struct timed_content *timed)
{
    return timed->is_paused ? DEADLINE_NEVER
                            : deadline_after(timed->sent_ms, timed->content.duration_ms);
}

int64_t timed_content_expires_ms(const struct timed_content *timed)
{
    if (timed->content.type == CONTENT_CLEAR || timed->is_paused)
        return DEADLINE_NEVER;
    return deadline_after(timed->sent_ms, timed->content.expire_ms);
}

int64_t timed_content_passed_s(const struct timed_content *timed, int64_t now_ms)
{
    return steps_since(timed->sent_ms, MS_PER_SECOND, timed->is_paused ? timed->paused_ms : now_ms);
}

static enum align alignment(const struct content *content)
{
    if (content->align != ALIGN_DEFAULT)
        return content->align;
    bool is_left = content->type == CONTENT_TEXT || content->type == CONTENT_SEGMENTS;
    return is_left ? ALIGN_LEFT : ALIGN_RIGHT;
}

/* Turns %-H into %_H, and so on: the hour then takes two digits all day, and moves nothing. */
static void pad_hours(char *format)
{
    for (char *at = strchr(format, '%'); at && at[1]; at = strchr(at + 2, '%'))
        if (at[1] == '-' && at[2] && strchr("HIkl", at[2]))
            at[1] = '_';
}

/* Of a text or a clock: the two that may scroll. */
static void text_symbols(const struct content *content, int64_t wall_ms, char symbols[TEXT_SIZE])
{
    if (content->type == CONTENT_TEXT) {
        symbols_from_text(content->text, symbols);
        return;
    }
    char format[TEXT_SIZE];
    char text[TEXT_SIZE];
    memcpy(format, content->text, strlen(content->text) + 1);
    if (alignment(content) != ALIGN_RIGHT)
        pad_hours(format);
    time_format_apply(format, wall_ms, content->time_zone, text);
    symbols_from_text(text, symbols);
    for (char *dot = strchr(symbols, '.'); dot; dot = strchr(dot, '.'))
        *dot = SYMBOL_SEPARATOR;
}

/* Each draw function returns when its picture next changes. */
static int64_t draw_symbols(const struct timed_content *timed, const char *symbols,
                            const struct row *row, struct moment now, uint16_t *patterns)
{
    if (layout_place(row, symbols, alignment(&timed->content), patterns))
        return DEADLINE_NEVER;

    int64_t step_ms = scroll_step_ms(&timed->content);
    int64_t positions = (int64_t)layout_strip_length(row, symbols) + SCROLL_GAP_DIGITS;
    int64_t steps = steps_since(timed->started_ms, step_ms, now.monotonic_ms);
    int64_t offset = steps % (positions + SCROLL_REST_STEPS - 1) - (SCROLL_REST_STEPS - 1);
    int64_t resting = offset < 0 ? -offset : 0;
    layout_strip(row, symbols, SCROLL_GAP_DIGITS, (size_t)(offset + resting), patterns);
    return timed->started_ms + (steps + resting + 1) * step_ms;
}

static int64_t draw_text(const struct timed_content *timed, const struct row *row,
                         struct moment now, uint16_t *patterns)
{
    char symbols[TEXT_SIZE];
    text_symbols(&timed->content, now.wall_ms, symbols);
    return draw_symbols(timed, symbols, row, now, patterns);
}

/* Leaving them out of the text would move the digits. So they are drawn alone, and taken away. */
static void darken_separators(const struct timed_content *timed, const struct row *row,
                              struct moment now, uint16_t *patterns)
{
    static const char separators[] = {':', SYMBOL_SEPARATOR, ',', '-', '\0'};
    char symbols[TEXT_SIZE];
    text_symbols(&timed->content, now.wall_ms, symbols);
    for (char *symbol = symbols; *symbol; symbol++)
        if (!strchr(separators, *symbol))
            *symbol = ' ';
    uint16_t alone[DISPLAY_DIGITS_MAX];
    draw_symbols(timed, symbols, row, now, alone);
    for (size_t i = 0; i < row->count; i++)
        patterns[i] &= (uint16_t)~alone[i];
}

/* Due each second whatever the format shows: that is how a step of the clock is noticed. */
static int64_t draw_clock(const struct timed_content *timed, const struct row *row,
                          struct moment now, uint16_t *patterns)
{
    int64_t step_ms = timed->content.blink_colon ? BLINK_PHASE_MS : MS_PER_SECOND;
    int64_t scroll_ms = draw_text(timed, row, now, patterns);
    if (timed->content.blink_colon && now.wall_ms % MS_PER_SECOND >= BLINK_PHASE_MS)
        darken_separators(timed, row, now, patterns);
    return earlier(scroll_ms, now.monotonic_ms + step_ms - now.wall_ms % step_ms);
}

static int64_t draw_number(const struct content *content, const struct row *row, uint16_t *patterns)
{
    char text[TEXT_SIZE];
    char symbols[TEXT_SIZE];
    if (number_format(&content->number, row, content->align, text)) {
        symbols_from_text(text, symbols);
        layout_place(row, symbols, alignment(content), patterns);
    } else {
        layout_dashes(row, patterns);
    }
    return DEADLINE_NEVER;
}

static int64_t draw_timer(const struct timed_content *timed, const struct row *row, int64_t now_ms,
                          uint16_t *patterns)
{
    bool counts_up = timed->content.type == CONTENT_STOPWATCH;
    int64_t total_s = timed->content.countdown_s;
    int64_t passed_s = timed_content_passed_s(timed, now_ms);
    char symbols[TEXT_SIZE];
    int64_t next_s = countdown_format(
        counts_up ? earlier(passed_s, INT32_MAX) : later(total_s - passed_s, 0), row, symbols);
    if (*symbols)
        layout_place(row, symbols, alignment(&timed->content), patterns);
    else
        layout_dashes(row, patterns);
    if (timed->is_paused || (next_s < 0 && !counts_up))
        return DEADLINE_NEVER;
    return timed->sent_ms + (counts_up ? passed_s + 1 : total_s - next_s) * MS_PER_SECOND;
}

static int64_t draw_content(const struct timed_content *timed, const struct row *row,
                            struct moment now, struct picture *picture)
{
    const struct content *content = &timed->content;
    switch (content->type) {
    case CONTENT_TEXT:
        return draw_text(timed, row, now, picture->patterns);
    case CONTENT_CLOCK:
        picture->follows_wall_clock = true;
        return draw_clock(timed, row, now, picture->patterns);
    case CONTENT_NUMBER:
        return draw_number(content, row, picture->patterns);
    case CONTENT_COUNTDOWN:
    case CONTENT_STOPWATCH:
        return draw_timer(timed, row, now.monotonic_ms, picture->patterns);
    case CONTENT_SEGMENTS:
        memcpy(picture->patterns + layout_indent(row->count - content->raw.count, content->align),
               content->raw.values, content->raw.count * sizeof(content->raw.values[0]));
        return DEADLINE_NEVER;
    case CONTENT_RAM:
        for (size_t i = 0; i < content->raw.count; i++)
            picture->ram[i] = (uint8_t)content->raw.values[i];
        return DEADLINE_NEVER;
    default:
        return DEADLINE_NEVER;
    }
}

static void picture_clear(struct picture *picture, const struct row *row)
{
    memset(picture->patterns, 0, row->count * sizeof(picture->patterns[0]));
    memset(picture->ram, 0, sizeof(picture->ram));
    picture->follows_wall_clock = false;
}

static bool picture_is_blank(const struct picture *picture, const struct row *row)
{
    unsigned lit = 0;
    for (size_t i = 0; i < row->count; i++)
        lit |= picture->patterns[i];
    for (size_t i = 0; i < sizeof(picture->ram); i++)
        lit |= picture->ram[i];
    return lit == 0;
}

void timed_content_draw(const struct timed_content *timed, const struct row *row, struct moment now,
                        struct picture *picture)
{
    picture_clear(picture, row);
    int64_t expires_ms = timed_content_expires_ms(timed);
    if (now.monotonic_ms >= expires_ms) {
        layout_dashes(row, picture->patterns);
        picture->deadline_ms = DEADLINE_NEVER;
        return;
    }

    int64_t deadline_ms = draw_content(timed, row, now, picture);
    if (timed->content.blink && !picture_is_blank(picture, row)) {
        int64_t blink_ms = blink_deadline(blink_started_ms(timed), now.monotonic_ms);
        bool dark = blink_is_dark(blink_started_ms(timed), now.monotonic_ms);
        if (dark)
            picture_clear(picture, row);
        deadline_ms = dark ? blink_ms : earlier(deadline_ms, blink_ms);
    }
    picture->deadline_ms = earlier(deadline_ms, expires_ms);
}

int64_t timed_content_reading_ms(const struct timed_content *timed, const struct row *row,
                                 struct moment now)
{
    const struct content *content = &timed->content;
    if ((content->type != CONTENT_TEXT && content->type != CONTENT_CLOCK) ||
        now.monotonic_ms >= timed_content_expires_ms(timed))
        return 0;
    char symbols[TEXT_SIZE];
    text_symbols(content, now.wall_ms, symbols);
    if (layout_fits(row, symbols))
        return 0;
    /* The rest, the steps until the last digit is in, and those that move the gap in. */
    int64_t hidden = (int64_t)layout_strip_length(row, symbols) - (int64_t)row->count;
    return (SCROLL_REST_STEPS + hidden + SCROLL_GAP_DIGITS) * scroll_step_ms(content);
}

static void write_dashes(const struct row *row, char text[TEXT_SIZE])
{
    size_t count = row->count < TEXT_LENGTH_MAX ? row->count : TEXT_LENGTH_MAX;
    memset(text, '-', count);
    text[count] = '\0';
}

void timed_content_text(const struct timed_content *timed, const struct row *row, int64_t now_ms,
                        char text[TEXT_SIZE])
{
    const struct content *content = &timed->content;
    bool expired = now_ms >= timed_content_expires_ms(timed);
    if (content->type != CONTENT_TEXT && content->type != CONTENT_NUMBER)
        text[0] = '\0';
    else if (content->type == CONTENT_TEXT && !expired)
        memcpy(text, content->text, strlen(content->text) + 1);
    else if (expired || !number_format(&content->number, row, content->align, text))
        write_dashes(row, text);
}
