/*
 * The values that pages, indicators and dials follow. Each source has one value and one age, kept
 * here and nowhere else. This knows no broker and reads no clock or file: it is handed what has
 * arrived. Main thread only.
 *
 * Sources are named by their index in the configuration. Times are monotonic milliseconds, unless
 * they are called wall times.
 */
#pragma once

#include "base/clock.h"
#include "config/config.h"

/* In place of a wall time. */
#define NO_TIME INT64_MIN

struct source_message {
    const char *topic;
    const char *payload; /* any bytes; not read if size is 0 or above SOURCE_PAYLOAD_BYTES_MAX */
    size_t size;
    int64_t arrived_ms; /* when it first arrived; negative if that was before this boot */
    bool is_new;        /* false for a retained message that has arrived before */
    bool is_replay;     /* the broker had retained it, for who knows how long */
};

struct source_value {
    const char *text; /* valid UTF-8; NULL while the value is unknown */
    const char *word; /* the same without the blanks and quotes around it */
    double number;    /* NAN unless the value is a number */
    int decimals;     /* that the number was written with; -1: as many as it has */
    /* The wall time that the value names, or NO_TIME. For until and since, number is in seconds. */
    int64_t time_ms;
    const char *read; /* the last value before scale, map and expiry; or NULL */
    bool has_expired;
    bool is_new; /* false if it came in a retained message that has arrived before */
    /* 0 until something arrives. It changes with each arrival, even of the same value, on
     * expiry, and as until and since tick. A reload changes it only if it changes the value. */
    uint64_t serial;
    int64_t arrived_ms;  /* of the value; valid once serial is not 0 */
    int64_t measured_ms; /* its age counts from here: earlier for a file, or with time_field */
    const char *problem; /* why there is no value, or what is doubtful about it; or NULL */
};

struct sources;

struct sources *sources_new(const struct config *config);
void sources_free(struct sources *sources);

/* For a reload: each source takes the value and age of an old one that follows the same thing,
 * whatever its section is called. */
void sources_take_over(struct sources *sources, const struct sources *old, struct moment now);

size_t sources_count(const struct sources *sources);
const struct source_config *sources_config(const struct sources *sources, size_t source);

/* The topic filter that a source needs, or NULL. Several may have the same. After a reload, ask
 * for each filter's retained messages again: a source may be new although its filter is not. */
const char *sources_filter(const struct sources *sources, size_t source);

/* Takes any message, and parses it at most once. A source ignores a message that is not new if it
 * holds a younger value. Returns whether a source took it; then call sources_advance before
 * reading a value, as the message may have expired already. */
bool sources_handle_message(struct sources *sources, const struct source_message *message);

/* What a file or this host gave for the sources of that type and origin: bytes, or else problem. */
struct source_poll {
    enum source_type type;
    const char *origin;
    struct span bytes;
    const char *problem;
    int64_t read_ms;
    int64_t age_ms; /* since a file's last change */
};

void sources_handle_poll(struct sources *sources, const struct source_poll *poll);

/* Lets values expire and tick. Returns the time of the next call, or INT64_MAX. */
int64_t sources_advance(struct sources *sources, struct moment now);

/* The pointer lasts as long as the sources; the strings in it, until they next change. */
const struct source_value *sources_value(const struct sources *sources, size_t source);
