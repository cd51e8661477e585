/* Shared by session.c, which drives the socket, and traffic.c, which handles the packets. */
#pragma once

#include "backlog.h"
#include "base/timer.h"
#include "session.h"

/* In order; any phase may go straight to the last. */
enum session_phase {
    PHASE_DIALLING, /* until TCP connects */
    PHASE_GREETING, /* TLS, then CONNECT */
    PHASE_ACCEPTED, /* CONNACK has come, and the owner does not know yet */
    PHASE_UP,
    PHASE_SETTLING,  /* closing: until the events are acknowledged */
    PHASE_LEAVING,   /* until DISCONNECT is written */
    PHASE_LINGERING, /* until the broker closes: doing so first could discard our last packets */
    PHASE_ENDED,     /* until the deadline timer tells the owner */
};

struct session {
    struct attempt attempt;
    struct session_owner owner;
    const struct connection_listener *listener;

    enum session_phase phase;
    bool was_accepted;
    bool in_library; /* its callbacks are running, so what is published is only queued */
    int64_t started_ms;
    struct failure failure;

    struct mosquitto *client;
    int fd;
    sd_event_source *source;
    struct timer *deadline; /* of the phase; while up, of the oldest event */
    struct timer *housekeeping;
    struct backlog backlog;
};

/* After a libmosquitto call that may have written: notices a lost link, and awaits the socket. */
void session_note_output(struct session *session);

/* Ends the session, for the reason that libmosquitto gives unless a better one is known. */
void session_fail(struct session *session, int mosquitto_code, int errnum);

void traffic_set_callbacks(struct mosquitto *client);
