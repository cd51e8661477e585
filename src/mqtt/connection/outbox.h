/*
 * The account of what a session has published: bytes that wait behind the socket, and events that
 * wait for their acknowledgement. libmosquitto bounds neither. No I/O and no clock; start zeroed.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    ACKNOWLEDGE_MS = 5000,
    OUTBOX_BYTES = 256 * 1024, /* below it, a message of any size is taken */
    OUTBOX_EVENTS = 512,       /* these have room of their own */
};

struct awaited_event {
    int id;
    unsigned tag;
    uint32_t packets_before;
    int64_t deadline_ms;
};

struct outbox {
    size_t queued_bytes;
    uint32_t packets;
    bool refused;
    size_t event_count;
    struct awaited_event events[OUTBOX_EVENTS]; /* oldest first */
};

/* Whether there is room. After a no, outbox_take_drained tells when to try again. */
bool outbox_admits_message(struct outbox *outbox);
bool outbox_admits_event(struct outbox *outbox);

/* For every packet given to libmosquitto, and for each time that it has written them all. */
void outbox_note_packet(struct outbox *outbox, size_t size);
void outbox_note_flushed(struct outbox *outbox);

bool outbox_is_drained(const struct outbox *outbox);
bool outbox_take_drained(struct outbox *outbox);

void outbox_await(struct outbox *outbox, int id, unsigned tag, int64_t now_ms);

/* Stops awaiting that event and gives its tag. Returns false for any other id. */
bool outbox_settle(struct outbox *outbox, int id, unsigned *tag);
