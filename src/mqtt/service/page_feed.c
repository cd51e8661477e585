#include "page_feed.h"

#include <errno.h>
#include <mosquitto.h>
#include <string.h>

#include "base/hash.h"
#include "base/log.h"
#include "base/text.h"
#include "mqtt/page_value.h"

static bool is_followed(const struct config *config, size_t page_count, const char *topic)
{
    for (size_t i = 0; i < page_count; i++)
        if (text_equal(config->pages[i].topic, topic))
            return true;
    return false;
}

void page_feed_take_over(struct page_feed *feed, const struct page_feed *old)
{
    const struct config *config = feed->target->config;
    for (size_t was = 0; was < old->target->config->page_count; was++) {
        const struct page_config *old_page = &old->target->config->pages[was];
        if (old_page->topic && !is_followed(config, config->page_count, old_page->topic))
            connection_unsubscribe(old->connection, old_page->topic);

        for (size_t i = 0; i < config->page_count; i++) {
            const struct page_config *page = &config->pages[i];
            if (text_equal(page->name, old_page->name) &&
                text_equal(page->topic, old_page->topic) &&
                text_equal(page->field, old_page->field))
                feed->records[i] = old->records[was];
        }
    }
}

void page_feed_subscribe(struct page_feed *feed)
{
    const struct config *config = feed->target->config;
    for (size_t i = 0; i < config->page_count; i++)
        if (config->pages[i].topic && !is_followed(config, i, config->pages[i].topic))
            connection_subscribe(feed->connection, config->pages[i].topic);
}

static void update_page(struct page_feed *feed, size_t index, const struct message *message)
{
    const struct page_config *page = &feed->target->config->pages[index];
    struct page_record *record = &feed->records[index];

    /* A dead sensor's retained value comes again with each reconnect, and must not count as new. */
    uint64_t hash = hash_bytes(message->payload, message->size);
    if (message->replayed && hash == record->last_hash)
        return;
    record->last_hash = hash;

    char value[TEXT_SIZE];
    struct error error;
    int result = page_value_read(value, page->field, message->payload, message->size, &error);
    if (result < 0 && !record->is_failing)
        log_warning("page %s: %s: %s", page->name, message->topic, error.text);

    /* Some devices send only the fields that have changed, so the last value stays. */
    if (result == -ENOENT) {
        record->is_failing = true;
        return;
    }
    record->is_failing = result < 0;
    panels_set_page_value(feed->target->panels, index, result < 0 ? NULL : value, moment_now());
}

bool page_feed_handle_message(struct page_feed *feed, const struct message *message)
{
    const struct config *config = feed->target->config;
    bool is_followed_here = false;
    for (size_t i = 0; i < config->page_count && message->size > 0; i++) {
        bool matches = false;
        if (config->pages[i].topic)
            mosquitto_topic_matches_sub(config->pages[i].topic, message->topic, &matches);
        if (matches)
            update_page(feed, i, message);
        is_followed_here |= matches;
    }
    return is_followed_here;
}
