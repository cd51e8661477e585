#include "pages.h"

#include "base/utf8.h"
#include "number.h"

void write_with_affixes(char out[TEXT_SIZE], const struct number_style *style, const char *text)
{
    char whole[2 * AFFIX_SIZE + TEXT_SIZE];
    snprintf(whole, sizeof(whole), "%s%s%s", style->prefix ? style->prefix : "", text,
             style->suffix ? style->suffix : "");
    utf8_copy(out, TEXT_SIZE, whole);
}

/* value is NULL for a page that has no source. */
static struct content page_content(const struct page_config *config,
                                   const struct source_value *value)
{
    struct content content = {.type = config->clock ? CONTENT_CLOCK : CONTENT_TEXT,
                              .align = config->align,
                              .blink =
                                  config->blink && !(value && value->has_expired && !value->text),
                              .blink_colon = config->blink_colon,
                              .scroll_ms = config->scroll_ms};
    const char *text = value ? value->text : config->clock ? config->clock : config->text;
    if (value && text && config->format == FORMAT_TIME && value->time_ms != NO_TIME) {
        char time[TEXT_SIZE];
        time_format_apply(config->time_format, value->time_ms, config->time_zone, time);
        write_with_affixes(content.text, &config->style, time);
        content.align = config->align == ALIGN_DEFAULT ? ALIGN_RIGHT : config->align;
    } else if (text && config->format == FORMAT_TEXT) {
        write_with_affixes(content.text, &config->style, text);
    } else if (!value || (text && isnan(value->number))) {
        utf8_copy(content.text, sizeof(content.text), text);
    } else {
        content.type = CONTENT_NUMBER;
        content.number = number_in_style(value->number, value->decimals, &config->style);
    }
    if (config->clock && config->time_zone)
        utf8_copy(content.time_zone, sizeof(content.time_zone), config->time_zone);
    return content;
}

static void page_show(struct page *page, int64_t now_ms)
{
    struct content content = page_content(page->config, page->value);
    timed_content_set(&page->timed, &content, now_ms);
    page->shown_serial = page->value ? page->value->serial : 0;
}

void pages_init(struct pages *pages, const struct config *config, const struct sources *sources,
                const struct dial *dials, size_t display, int64_t now_ms)
{
    *pages = (struct pages){.turn.started_ms = now_ms};
    for (size_t i = 0; i < config->page_count; i++) {
        if (config->pages[i].display != display)
            continue;
        pages->list = xreallocarray(pages->list, pages->count + 1, sizeof(*pages->list));
        struct page *page = &pages->list[pages->count++];
        *page = (struct page){.config = &config->pages[i]};
        if (page->config->source != NO_SOURCE)
            page->value = sources_value(sources, (size_t)page->config->source);
        if (page->config->dial >= 0)
            page->value = &dials[page->config->dial].shown;
        page_show(page, now_ms);
    }
    pages_update(pages, now_ms);
}

int pages_find(const struct pages *pages, const char *name)
{
    for (size_t i = 0; i < pages->count; i++)
        if (strcasecmp(pages->list[i].config->name, name) == 0)
            return (int)i;
    return -ENOENT;
}

void pages_save(const struct pages *pages, struct pages_snapshot *saved)
{
    if (pages->count == 0)
        return;
    const struct page *page = &pages->list[pages->current];
    utf8_copy(saved->name, sizeof(saved->name), page->config->name);
    saved->stays = page->config->turn_ms == 0 && page->config->skip == SKIP_NEVER;
    saved->timed = page->timed;
    saved->turn = pages->turn;
}

void pages_restore(struct pages *pages, const struct pages_snapshot *saved, int64_t now_ms)
{
    int index = pages_find(pages, saved->name);
    if (index >= 0) {
        pages->current = (size_t)index;
        pages->turn = saved->turn;
        pages->list[index].timed = saved->timed; /* so that it goes on scrolling and blinking */
    }
    for (size_t i = 0; i < pages->count; i++)
        page_show(&pages->list[i], now_ms);
    pages_update(pages, now_ms);
}

static bool is_left_out(const struct page *page)
{
    if (page->config->skip == SKIP_UNKNOWN)
        return !page->value->text && isnan(page->value->number);
    return page->config->skip == SKIP_ALWAYS;
}

/* The nearest other page in that direction that is not left out; with none, the current one. */
static size_t find_next(const struct pages *pages, bool forwards)
{
    size_t index = pages->current;
    do
        index = (index + (forwards ? 1 : pages->count - 1)) % pages->count;
    while (index != pages->current && is_left_out(&pages->list[index]));
    return index;
}

static void start_turn(struct pages *pages, size_t index, bool is_asked_for, int64_t now_ms)
{
    struct page *page = &pages->list[index];
    pages->current = index;
    pages->turn.is_asked_for = is_asked_for && is_left_out(page);
    pages->turn.is_blank = !is_asked_for && is_left_out(page);
    pages->turn.started_ms = now_ms;
    pages->turn.covered_since_ms = now_ms;
    page_show(page, now_ms);
    timed_content_restart(&page->timed, now_ms);
}

const struct page_config *pages_shown(const struct pages *pages)
{
    return pages->count > 0 && !pages->turn.is_blank ? pages->list[pages->current].config : NULL;
}

bool pages_update(struct pages *pages, int64_t now_ms)
{
    if (pages->count == 0)
        return false;
    const struct pages before = *pages;
    bool is_out = is_left_out(&pages->list[pages->current]);
    size_t next = find_next(pages, true);
    pages->turn.is_asked_for &= is_out;
    if (pages->turn.is_blank ? !is_out || next != pages->current
                             : is_out && !pages->turn.is_asked_for)
        start_turn(pages, is_out ? next : pages->current, false, now_ms);
    pages->has_next = find_next(pages, true) != pages->current;

    struct page *page = &pages->list[pages->current];
    bool has_new_value = page->value && page->value->serial != page->shown_serial;
    if (has_new_value)
        page_show(page, now_ms);
    return has_new_value || pages->current != before.current ||
           pages->turn.is_blank != before.turn.is_blank || pages->has_next != before.has_next;
}

void pages_set_covered(struct pages *pages, bool covered, int64_t now_ms)
{
    if (pages->count == 0 || covered == pages->turn.covered)
        return;
    pages->turn.covered = covered;
    if (covered) {
        pages->turn.covered_since_ms = now_ms;
        return;
    }
    int64_t pause_ms = now_ms - pages->turn.covered_since_ms;
    struct timed_content *timed = &pages->list[pages->current].timed;
    pages->turn.started_ms += pause_ms;
    timed->started_ms = earlier(timed->started_ms + pause_ms, now_ms);
}

void pages_turn(struct pages *pages, bool forwards, int64_t now_ms)
{
    start_turn(pages, find_next(pages, forwards), false, now_ms);
    pages_update(pages, now_ms);
}

void pages_turn_to(struct pages *pages, size_t index, int64_t now_ms)
{
    start_turn(pages, index, true, now_ms);
    pages_update(pages, now_ms);
}

int64_t pages_turn_ms(const struct pages *pages, const struct row *row, struct moment now)
{
    const struct page *page = &pages->list[pages->current];
    if (page->config->turn_ms == 0)
        return 0;
    return later(page->config->turn_ms, timed_content_reading_ms(&page->timed, row, now));
}

static int64_t turn_ends_ms(const struct pages *pages, const struct row *row, struct moment now)
{
    if (!pages->has_next && !pages->turn.is_asked_for)
        return DEADLINE_NEVER;
    return deadline_after(pages->turn.started_ms, pages_turn_ms(pages, row, now));
}

void pages_draw(struct pages *pages, const struct row *row, struct moment now,
                struct picture *picture)
{
    if (now.monotonic_ms >= turn_ends_ms(pages, row, now))
        pages_turn(pages, true, now.monotonic_ms);
    static const struct timed_content blank = {.content.type = CONTENT_CLEAR};
    timed_content_draw(pages->turn.is_blank ? &blank : &pages->list[pages->current].timed, row, now,
                       picture);
    picture->deadline_ms = earlier(picture->deadline_ms, turn_ends_ms(pages, row, now));
}
