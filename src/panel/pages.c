#include "pages.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/utf8.h"
#include "number.h"
#include "timing.h"

/* A topic page's value, which is NULL while there is none, is ignored by the others. */
static struct content page_content(const struct page_config *config, const char *value)
{
    struct content content = {.type = config->clock ? CONTENT_CLOCK : CONTENT_TEXT,
                              .align = config->align,
                              .blink = config->blink,
                              .scroll_ms = config->scroll_ms};
    if (!config->topic) {
        utf8_copy(content.text, sizeof(content.text), config->clock ? config->clock : config->text);
        return content;
    }

    content.expire_ms = config->expire_ms;
    struct number number = {.value = NAN, .decimals = config->decimals, .zeros = config->zeros};
    if (value && !number_parse(value, &number.value)) {
        utf8_copy(content.text, sizeof(content.text), value);
        return content;
    }
    if (value && number.decimals < 0)
        number.decimals = number_written_decimals(value);
    utf8_copy(number.prefix, sizeof(number.prefix), config->prefix ? config->prefix : "");
    utf8_copy(number.suffix, sizeof(number.suffix), config->suffix ? config->suffix : "");
    content.type = CONTENT_NUMBER;
    content.number = number;
    return content;
}

static void page_show(struct page *page, int64_t now_ms)
{
    struct content content = page_content(page->config, page->has_value ? page->value : NULL);
    timed_content_set(&page->timed, &content, now_ms);
}

int pages_init(struct pages *pages, const struct config *config, size_t display, int64_t now_ms)
{
    *pages = (struct pages){.turn_started_ms = now_ms};
    size_t count = 0;
    for (size_t i = 0; i < config->page_count; i++)
        count += config->pages[i].display == display;
    if (count == 0)
        return 0;

    pages->list = calloc(count, sizeof(*pages->list));
    if (!pages->list)
        return -ENOMEM;
    for (size_t i = 0; i < config->page_count; i++) {
        if (config->pages[i].display != display)
            continue;
        struct page *page = &pages->list[pages->count++];
        page->config = &config->pages[i];
        page_show(page, now_ms);
    }
    return 0;
}

void pages_clear(struct pages *pages)
{
    free(pages->list);
    *pages = (struct pages){0};
}

/* The value is formatted anew, but gets no younger. */
static void page_take_over(struct page *page, const struct page *old, int64_t now_ms)
{
    if (!text_equal(page->config->topic, old->config->topic) ||
        !text_equal(page->config->field, old->config->field))
        return;
    page->has_value = old->has_value;
    memcpy(page->value, old->value, sizeof(page->value));
    page_show(page, now_ms);
    page->timed.sent_ms = old->timed.sent_ms;
    if (content_equal(&page->timed.content, &old->timed.content)) {
        page->timed.started_ms = old->timed.started_ms;
        page->timed.blink_lead_ms = old->timed.blink_lead_ms;
    }
}

void pages_take_over(struct pages *pages, const struct pages *old, int64_t now_ms)
{
    for (size_t i = 0; i < pages->count; i++) {
        for (size_t j = 0; j < old->count; j++) {
            if (strcasecmp(pages->list[i].config->name, old->list[j].config->name) != 0)
                continue;
            page_take_over(&pages->list[i], &old->list[j], now_ms);
            if (j != old->current)
                continue;
            pages->current = i;
            pages->turn_started_ms = old->turn_started_ms;
            pages->covered = old->covered;
            pages->covered_since_ms = old->covered_since_ms;
        }
    }
}

bool pages_set_value(struct pages *pages, const struct page_config *config, const char *value,
                     int64_t now_ms)
{
    for (size_t i = 0; i < pages->count; i++) {
        struct page *page = &pages->list[i];
        if (page->config != config)
            continue;
        page->has_value = value != NULL;
        utf8_copy(page->value, sizeof(page->value), value ? value : "");
        page_show(page, now_ms);
        return i == pages->current;
    }
    return false;
}

void pages_set_covered(struct pages *pages, bool covered, int64_t now_ms)
{
    if (pages->count == 0 || covered == pages->covered)
        return;
    pages->covered = covered;
    if (covered) {
        pages->covered_since_ms = now_ms;
        return;
    }
    int64_t pause_ms = now_ms - pages->covered_since_ms;
    struct timed_content *timed = &pages->list[pages->current].timed;
    pages->turn_started_ms += pause_ms;
    timed->started_ms = earlier(timed->started_ms + pause_ms, now_ms);
}

void pages_turn(struct pages *pages, bool forwards, int64_t now_ms)
{
    pages->current = (pages->current + (forwards ? 1 : pages->count - 1)) % pages->count;
    pages->turn_started_ms = now_ms;
    pages->covered_since_ms = now_ms;
    timed_content_restart(&pages->list[pages->current].timed, now_ms);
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
    if (pages->count == 1)
        return DEADLINE_NEVER;
    return deadline_after(pages->turn_started_ms, pages_turn_ms(pages, row, now));
}

void pages_draw(struct pages *pages, const struct row *row, struct moment now,
                struct picture *picture)
{
    if (now.monotonic_ms >= turn_ends_ms(pages, row, now))
        pages_turn(pages, true, now.monotonic_ms);
    timed_content_draw(&pages->list[pages->current].timed, row, now, picture);
    picture->deadline_ms = earlier(picture->deadline_ms, turn_ends_ms(pages, row, now));
}
