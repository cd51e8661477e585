/*
 * Counts what a session has published: bytes that wait behind the socket, and events that
 * wait for their acknowledgement. libmosquitto bounds neither. No I/O and no clock; start zeroed.
 */
#pragma once

#include "base/common.h"

enum {
    ACKNOWLEDGE_MS = 5000,
    BACKLOG_BYTES = 256 * 1024, /* below it, a message of any size is taken */
    BACKLOG_EVENTS = 512,       /* these have room of their own */
};

struct awaited_event {
    int id;
    unsigned tag;
    uint32_t packets_before;
    int64_t deadline_ms;
};

struct backlog {
    size_t queued_bytes;
    uint32_t packets;
    bool refused;
    size_t event_count;
    struct awaited_event events[BACKLOG_EVENTS]; /* oldest first */
};

/* Whether there is room. After a no, backlog_take_drained tells when to try again. */
bool backlog_admits_message(struct backlog *backlog);
bool backlog_admits_event(struct backlog *backlog);

/* For every packet given to libmosquitto, and for each time that it has written them all. */
void backlog_note_packet(struct backlog *backlog, size_t size);
void backlog_note_flushed(struct backlog *backlog);

bool backlog_is_drained(const struct backlog *backlog);
bool backlog_take_drained(struct backlog *backlog);

void backlog_await(struct backlog *backlog, int id, unsigned tag, int64_t now_ms);

/* Stops awaiting that event and gives its tag. Returns false for any other id. */
bool backlog_settle(struct backlog *backlog, int id, unsigned *tag);
