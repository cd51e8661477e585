#include "outbox.h"

#include <string.h>

enum {
    PACKET_OVERHEAD_BYTES = 96, /* libmosquitto's list entry and malloc's */
    /* Packet ids have 16 bits, and libmosquitto reports a written QoS 0 message just like an
     * acknowledged event. So an awaited id must not come round again. */
    PACKETS_PAST_EVENT_MAX = 60000,
};

static bool has_message_room(const struct outbox *outbox)
{
    if (outbox->event_count > 0 &&
        outbox->packets - outbox->events[0].packets_before >= PACKETS_PAST_EVENT_MAX)
        return false;
    return outbox->queued_bytes < OUTBOX_BYTES;
}

static bool has_event_room(const struct outbox *outbox)
{
    return outbox->event_count < OUTBOX_EVENTS;
}

bool outbox_admits_message(struct outbox *outbox)
{
    outbox->refused |= !has_message_room(outbox);
    return has_message_room(outbox);
}

bool outbox_admits_event(struct outbox *outbox)
{
    outbox->refused |= !has_event_room(outbox);
    return has_event_room(outbox);
}

void outbox_note_packet(struct outbox *outbox, size_t size)
{
    outbox->packets++;
    outbox->queued_bytes += size + PACKET_OVERHEAD_BYTES;
}

void outbox_note_flushed(struct outbox *outbox)
{
    outbox->queued_bytes = 0;
}

bool outbox_is_drained(const struct outbox *outbox)
{
    return outbox->refused && has_message_room(outbox) && has_event_room(outbox);
}

bool outbox_take_drained(struct outbox *outbox)
{
    if (!outbox_is_drained(outbox))
        return false;
    outbox->refused = false;
    return true;
}

void outbox_await(struct outbox *outbox, int id, unsigned tag, int64_t now_ms)
{
    outbox->events[outbox->event_count++] = (struct awaited_event){
        .id = id,
        .tag = tag,
        .packets_before = outbox->packets,
        .deadline_ms = now_ms + ACKNOWLEDGE_MS,
    };
}

bool outbox_settle(struct outbox *outbox, int id, unsigned *tag)
{
    for (size_t i = 0; i < outbox->event_count; i++) {
        struct awaited_event *event = &outbox->events[i];
        if (event->id != id)
            continue;
        *tag = event->tag;
        outbox->event_count--;
        memmove(event, event + 1, (outbox->event_count - i) * sizeof(*event));
        return true;
    }
    return false;
}
