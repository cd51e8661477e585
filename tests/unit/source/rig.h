/* Sources made from a configuration's text, on made-up time. */
#pragma once

#include "unit.h"

#include <stdio.h>

#include "source/sources.h"

#define PAGE(name, settings) "[page " name "]\n" settings
#define rig_test(function) cmocka_unit_test_setup_teardown(function, rig_setup, rig_teardown)

struct rig {
    struct config *config;
    struct sources *sources;
    int64_t now_ms;
    int64_t wall_offset_ms; /* the wall clock less now_ms */
};

static inline struct moment rig_now(const struct rig *rig)
{
    return (struct moment){rig->now_ms, rig->now_ms + rig->wall_offset_ms};
}

static inline void rig_unload(struct rig *rig)
{
    sources_free(rig->sources);
    config_free(rig->config);
    rig->sources = NULL;
    rig->config = NULL;
}

static inline int rig_setup(void **state)
{
    *state = calloc(1, sizeof(struct rig));
    return *state ? 0 : -1;
}

static inline int rig_teardown(void **state)
{
    rig_unload(*state);
    free(*state);
    return 0;
}

static inline void rig_print_error(void *userdata, const char *line)
{
    (void)userdata;
    print_message("# %s\n", line);
}

static inline void rig_reload(struct rig *rig, const char *sections)
{
    AUTO_FREE char *ini = NULL;
    assert_true(asprintf(&ini, "[panel desk]\nboard = led-key\ngpiochip = sim\n%s\n", sections) >
                0);
    char path[4096];
    const char *root = getenv("LEDKEY_SOURCE_DIR");
    snprintf(path, sizeof(path), "%s/tests/unit/source/rig.ini", root ? root : ".");
    const struct config_reporter reporter = {.report = rig_print_error};
    struct rig old = *rig;
    assert_int_equal(config_parse(&rig->config, path, ini, strlen(ini), &reporter), 0);
    rig->sources = sources_new(rig->config);
    if (old.sources)
        sources_take_over(rig->sources, old.sources, rig_now(rig));
    rig_unload(&old);
    sources_advance(rig->sources, rig_now(rig));
}

/* As after a restart: the time goes on, and no value is left. */
static inline struct rig *rig_start(void **state, const char *sections)
{
    rig_unload(*state);
    rig_reload(*state, sections);
    return *state;
}

/* Returns the next deadline. */
static inline int64_t rig_wait(struct rig *rig, int64_t ms)
{
    rig->now_ms += ms;
    return sources_advance(rig->sources, rig_now(rig));
}

/* The payload is copied to a block of its exact size, so that ASan sees a read past its end. */
static inline bool rig_deliver(struct rig *rig, struct source_message message)
{
    AUTO_FREE char *copy = message.size ? malloc(message.size) : NULL;
    if (copy)
        memcpy(copy, message.payload, message.size);
    message.payload = copy;
    bool is_taken = sources_handle_message(rig->sources, &message);
    sources_advance(rig->sources, rig_now(rig));
    return is_taken;
}

static inline bool rig_send(struct rig *rig, const char *topic, const char *payload)
{
    return rig_deliver(
        rig, (struct source_message){topic, payload, strlen(payload), rig->now_ms, true, false});
}

/* A retained message that first arrived at that time comes again. */
static inline bool rig_replay(struct rig *rig, const char *topic, const char *payload,
                              int64_t arrived_ms)
{
    return rig_deliver(
        rig, (struct source_message){topic, payload, strlen(payload), arrived_ms, false, true});
}

#define UNKNOWN "(unknown)"

static inline const char *rig_text(const struct rig *rig, size_t source)
{
    const char *text = sources_value(rig->sources, source)->text;
    return text ? text : UNKNOWN;
}

#define assert_value(rig, expected) assert_string_equal(rig_text(rig, 0), expected)
#define assert_problem(rig, part) assert_contains(sources_value((rig)->sources, 0)->problem, part)
