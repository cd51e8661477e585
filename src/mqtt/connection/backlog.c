#include "backlog.h"

enum {
    PACKET_OVERHEAD_BYTES = 96, /* libmosquitto's list entry and malloc's */
    /* Packet ids have 16 bits, and libmosquitto reports a written QoS 0 message just like an
     * acknowledged event. So an awaited id must not come round again. */
    PACKETS_PAST_EVENT_MAX = 60000,
};

static bool has_message_room(const struct backlog *backlog)
{
    if (backlog->event_count > 0 &&
        backlog->packets - backlog->events[0].packets_before >= PACKETS_PAST_EVENT_MAX)
        return false;
    return backlog->queued_bytes < BACKLOG_BYTES;
}

static bool has_event_room(const struct backlog *backlog)
{
    return backlog->event_count < BACKLOG_EVENTS;
}

bool backlog_admits_message(struct backlog *backlog)
{
    backlog->refused |= !has_message_room(backlog);
    return has_message_room(backlog);
}

bool backlog_admits_event(struct backlog *backlog)
{
    backlog->refused |= !has_event_room(backlog);
    return has_event_room(backlog);
}

void backlog_note_packet(struct backlog *backlog, size_t size)
{
    backlog->packets++;
    backlog->queued_bytes += size + PACKET_OVERHEAD_BYTES;
}

void backlog_note_flushed(struct backlog *backlog)
{
    backlog->queued_bytes = 0;
}

bool backlog_is_drained(const struct backlog *backlog)
{
    return backlog->refused && has_message_room(backlog) && has_event_room(backlog);
}

bool backlog_take_drained(struct backlog *backlog)
{
    if (!backlog_is_drained(backlog))
        return false;
    backlog->refused = false;
    return true;
}

void backlog_await(struct backlog *backlog, int id, unsigned tag, int64_t now_ms)
{
    backlog->events[backlog->event_count++] = (struct awaited_event){
        .id = id,
        .tag = tag,
        .packets_before = backlog->packets,
        .deadline_ms = now_ms + ACKNOWLEDGE_MS,
    };
}

bool backlog_settle(struct backlog *backlog, int id, unsigned *tag)
{
    for (size_t i = 0; i < backlog->event_count; i++) {
        struct awaited_event *event = &backlog->events[i];
        if (event->id != id)
            continue;
        *tag = event->tag;
        backlog->event_count--;
        memmove(event, event + 1, (backlog->event_count - i) * sizeof(*event));
        return true;
    }
    return false;
}
