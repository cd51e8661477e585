/*
 * All that the panels keep when their configuration goes away. It refers to everything by name.
 *
 * A reload saves a snapshot of the old panels and restores it to the new ones. A restart does the
 * same through the state file, which holds only the fields that are marked "Stored".
 *
 * Each part keeps its `state` struct as it is, so a new field there outlasts a reload with no more
 * code. Times are monotonic milliseconds.
 */
#pragma once

#include "chip/beeps.h"
#include "panel/content.h"
#include "panel/leds.h"

enum {
    MESSAGES_MAX = 3, /* on one display at a time */
    KEYS_MAX = BOARD_KEYS_MAX + CHORDS_MAX,
    DIAL_EXPECTED_MAX = 16,
};

/* Content with its timers. */
struct timed_content {
    struct content content;
    int64_t started_ms;    /* scrolling counts from here */
    int64_t blink_lead_ms; /* and blinking from this much earlier */
    int64_t sent_ms;       /* duration, expiry and a timer count from here */
    bool is_paused;        /* of a timer; its duration and expiry stand still too */
    int64_t paused_ms;
};

struct countdown_end {
    int64_t at_ms;
    bool is_missed; /* the daemon was stopped or held up at the time */
};

/* What commands have put on a display. */
struct layers {
    /* The base content, then the messages. Stored: timers, and a base that does not expire. */
    struct timed_content list[1 + MESSAGES_MAX];
    size_t top;     /* the index of the newest */
    bool commanded; /* Stored. False while the base is the configuration's text, or nothing. */
    struct countdown_end ends[1 + MESSAGES_MAX]; /* not yet acted on */
    size_t end_count;
    bool follows_wall_clock; /* a timer is from before a restart, and runs by that clock */
    int64_t resumed_ms;      /* a countdown of that kind that ends before this is missed */
};

/* Which page a display has, and for how long it has had it. */
struct page_turn {
    int64_t started_ms;
    bool covered;
    int64_t covered_since_ms;
    bool is_asked_for; /* an action chose the page, so it shows although it is left out */
    bool is_blank;     /* every page is left out */
};

struct pages_snapshot {
    char name[NAME_SIZE]; /* Stored if it stays. Empty if the display has no pages. */
    bool stays;           /* until a key turns it */
    struct timed_content timed;
    struct page_turn turn;
};

struct display_snapshot {
    char name[NAME_SIZE];
    struct layers layers;
    struct pages_snapshot pages;
    bool first_text_is_over;      /* the pages have replaced it */
    struct timed_content failure; /* "not SEnt", or of type CONTENT_CLEAR */
    bool failure_is_due;
};

struct light {
    bool on;
    unsigned brightness; /* 1 to 8, kept while off */
};

/* Stored. A command that only repeats the configuration is left out, so that editing the
 * configuration still works. */
struct light_commands {
    bool has_day;
    struct light day;
    int64_t night; /* the night that night_light is for, or 0; nights are numbered by their dates */
    struct light night_light;
};

enum key_phase {
    PHASE_UP,
    PHASE_TAPPED, /* up, and waiting for a second press */
    PHASE_DOWN,
    PHASE_DOWN_AGAIN,
    PHASE_LONG,
    PHASE_MUTED, /* down, and no gesture will follow */
};

struct key_state {
    enum key_phase phase;
    int64_t pressed_ms;
    int64_t deadline_ms;
    char page[NAME_SIZE];         /* whose actions had its last press; empty for the panel's */
    char earlier_page[NAME_SIZE]; /* the same for the press before */
};

struct keys_snapshot {
    const struct chip *chip; /* NULL after a restart */
    uint64_t chip_keys;
    uint64_t ignored_chip_keys;
    uint64_t seq;
    int64_t last_event_ms;
    struct {
        char name[NAME_SIZE];
        bool is_held;
        struct key_state state;
    } list[KEYS_MAX];
    size_t count;
};

struct panel_snapshot {
    char name[NAME_SIZE];
    struct light_commands light;
    struct leds_snapshot leds; /* Stored: the bar, and the LEDs that a command has lit. */
    struct keys_snapshot keys;
    struct beeps beeps;
};

struct dial_state {
    int64_t value;       /* Stored. In thousandths; the last one known. */
    bool is_unknown;     /* Stored. */
    bool is_from_source; /* no key or command has changed it since the source last did */
    bool is_turning;     /* changed, and not yet at rest */
    bool is_unsent;
    int64_t next_send_ms; /* the earliest for a live dial */
    int64_t rest_ends_ms; /* DEADLINE_NEVER while a key holds it */
    int64_t started_ms;
    uint64_t source_serial;
    int64_t expected[DIAL_EXPECTED_MAX]; /* what the source may still report; see dial.h */
    size_t expected_count;
    size_t last_reported; /* the index of the newest of those that has been reported */
    int64_t wait_ends_ms;
};

struct dial_snapshot {
    char name[NAME_SIZE];
    bool is_at_start;         /* then it is not stored, so that editing `start` still works */
    char choice[CHOICE_SIZE]; /* Stored in place of the value. Empty if the dial has none. */
    struct dial_state state;
};

/* The last known value of an indicator for the brightness. */
struct indicated_light {
    bool is_known;
    struct light light;
    int64_t night; /* the night in which it changed, or 0 */
};

struct indicator_state {
    uint64_t change_number; /* 0 before the first value; a later change has a higher one */
    uint64_t source_serial;
    uint64_t value_hash;
    struct indicated_light light;
};

struct indicator_snapshot {
    char name[NAME_SIZE];
    char target[2 * NAME_SIZE + 8];
    struct indicator_state state;
};

struct snapshot {
    int64_t wall_offset_ms; /* the wall clock less the monotonic one */
    struct panel_snapshot *panels;
    size_t panel_count;
    struct display_snapshot *displays;
    size_t display_count;
    struct dial_snapshot *dials;
    size_t dial_count;
    struct indicator_snapshot *indicators;
    size_t indicator_count;
};

/* An empty one, with room for every part of that configuration. */
struct snapshot *snapshot_new(const struct config *config);

void snapshot_free(struct snapshot **snapshot);
#define AUTO_SNAPSHOT __attribute__((cleanup(snapshot_free)))
