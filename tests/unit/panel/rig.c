#include "rig.h"

#include <stdio.h>

#include "api/command.h"
#include "panel/readback.h"

/* The usual shapes, with bit 0 for a and bit 6 for g. '*' is the degree sign. */
static const struct {
    char character;
    uint8_t pattern;
} shapes[] = {
    {'0', 0x3F}, {'1', 0x06}, {'2', 0x5B}, {'3', 0x4F}, {'4', 0x66}, {'5', 0x6D},  {'6', 0x7D},
    {'7', 0x07}, {'8', 0x7F}, {'9', 0x6F}, {' ', 0x00}, {'-', 0x40}, {'_', 0x08},  {'*', 0x63},
    {'A', 0x77}, {'b', 0x7C}, {'C', 0x39}, {'d', 0x5E}, {'E', 0x79}, {'F', 0x71},  {'H', 0x76},
    {'h', 0x74}, {'L', 0x38}, {'n', 0x54}, {'o', 0x5C}, {'P', 0x73}, {'r', 0x50},  {'t', 0x78},
    {'U', 0x3E}, {'u', 0x1C}, {'y', 0x6E}, {'=', 0x09}, {'#', 0x49}, {'\'', 0x02},
};

static void on_frame(void *userdata, size_t panel, const struct frame *frame)
{
    struct rig *rig = userdata;
    rig->frames[panel] = *frame;
    rig->frame_count++;
}

static void on_state_changed(void *userdata, size_t display)
{
    struct rig *rig = userdata;
    rig->state_changes[display]++;
}

static void hear(struct rig *rig, const char *first, const char *second, const char *third)
{
    size_t used = strlen(rig->heard);
    snprintf(rig->heard + used, sizeof(rig->heard) - used, "%s%s %s%s", used ? ", " : "", first,
             second, third);
}

static void on_key_event(void *userdata, const struct key_event *event)
{
    struct rig *rig = userdata;
    rig->last_event = *event;
    if (rig->watch) {
        rig->watch(rig->userdata, event);
        return;
    }
    if (rig->hears_no_keys)
        return;
    char held[24] = "";
    if (event->held_ms != 0)
        snprintf(held, sizeof(held), " %lld", (long long)event->held_ms);
    hear(rig, panel_config_key_name(&rig->config->panels[event->panel], event->key),
         key_event_type_name(event->type), held);
}

static bool is_lost(struct rig *rig, struct sender sender)
{
    if (rig->is_link_down && sender.display >= 0)
        panels_note_not_sent(rig->panels, (size_t)sender.display);
    return rig->is_link_down;
}

static void on_publish(void *userdata, struct sender sender, const char *topic, const char *payload)
{
    if (!is_lost(userdata, sender))
        hear(userdata, topic, "<- ", payload);
}

static void on_display_event(void *userdata, struct sender sender,
                             const struct display_event *event)
{
    struct rig *rig = userdata;
    char entry[NAME_SIZE + 1 + ENTRY_LENGTH_MAX] = "finished";
    if (event->keypad)
        snprintf(entry, sizeof(entry), "%s=%s", event->keypad, event->text);
    if (!is_lost(rig, sender))
        hear(rig, rig->config->displays[event->display].name, entry, "");
}

static void on_beeps(void *userdata, size_t panel, const struct beeps *beeps)
{
    (void)panel;
    ((struct rig *)userdata)->beeps = *beeps;
}

static void on_run(void *userdata, const struct run_request *request)
{
    const char *value = request->variables[RUN_VALUE];
    hear(userdata, "run", request->command, "");
    if (value)
        hear(userdata, "with", value, "");
}

static void on_config_error(void *userdata, const char *line)
{
    (void)userdata;
    print_message("# %s\n", line);
}

static void load(struct rig *rig, const char *ini, struct config **config, struct panels **panels)
{
    char path[4096];
    const char *source = getenv("LEDKEY_SOURCE_DIR");
    snprintf(path, sizeof(path), "%s/tests/unit/panel/rig.ini", source ? source : ".");
    struct config_reporter reporter = {.report = on_config_error,
                                       .read_command = command_read_action};
    assert_int_equal(config_parse(config, path, ini, strlen(ini), &reporter), 0);
    struct panels_listener listener = {.frame = on_frame,
                                       .beeps = on_beeps,
                                       .state_changed = on_state_changed,
                                       .key_event = on_key_event,
                                       .publish = on_publish,
                                       .display_event = on_display_event,
                                       .run = on_run,
                                       .userdata = rig};
    *panels = panels_new(*config, &listener, rig->now);
}

static void unload(struct rig *rig)
{
    panels_free(rig->panels);
    config_free(rig->config);
}

int rig_setup(void **state)
{
    *state = calloc(1, sizeof(struct rig));
    return *state ? 0 : -1;
}

int rig_teardown(void **state)
{
    unload(*state);
    free(*state);
    return 0;
}

void rig_replace(struct rig *rig, const char *ini)
{
    unload(rig);
    *rig = (struct rig){.now = rig->now, .hears_no_keys = rig->hears_no_keys};
    load(rig, ini, &rig->config, &rig->panels);
    rig->display = rig->config->display_count - 1;
}

struct rig *rig_start(void **state, const char *ini)
{
    struct rig *rig = *state;
    /* Past 2^32 ms, and on no round figure. The wall clock says 2025-12-20 00:00 UTC. */
    rig->now = (struct moment){INT64_C(5000000123), INT64_C(1766188800000)};
    rig->hears_no_keys = false;
    rig_replace(rig, ini);
    rig_advance(rig);
    return rig;
}

void rig_reload(struct rig *rig, const char *ini)
{
    struct config *config;
    struct panels *panels;
    load(rig, ini, &config, &panels);
    panels_take_over(panels, rig->panels, rig->now);
    unload(rig);
    rig->config = config;
    rig->panels = panels;
    rig->display = config->display_count - 1;
    rig_advance(rig);
}

void rig_advance(struct rig *rig)
{
    rig->deadline_ms = panels_advance(rig->panels, rig->now);
    assert_true(rig->deadline_ms > rig->now.monotonic_ms);
}

void rig_sleep(struct rig *rig, int64_t ms)
{
    rig->now.monotonic_ms += ms;
    rig->now.wall_ms += ms;
}

void rig_wait(struct rig *rig, int64_t ms)
{
    int64_t until_ms = rig->now.monotonic_ms + ms;
    while (rig->deadline_ms <= until_ms) {
        rig_sleep(rig, rig->deadline_ms - rig->now.monotonic_ms);
        rig_advance(rig);
    }
    rig_sleep(rig, until_ms - rig->now.monotonic_ms);
}

void rig_show(struct rig *rig, struct content content)
{
    struct error error = {""};
    if (panels_show(rig->panels, rig->display, &content, rig->now, &error) < 0)
        fail_msg("refused: %s", error.text);
    rig_advance(rig);
}

void rig_set_leds(struct rig *rig, const struct leds_change *change)
{
    panels_set_leds(rig->panels, 0, change, rig->now);
    rig_advance(rig);
}

void rig_message(struct rig *rig, const char *topic, const char *payload)
{
    const struct source_message message = {.topic = topic,
                                           .payload = payload,
                                           .size = strlen(payload),
                                           .arrived_ms = rig->now.monotonic_ms,
                                           .is_new = true};
    assert_true(sources_handle_message(panels_sources(rig->panels), &message));
    rig_advance(rig);
}

void rig_set_page(struct rig *rig, size_t page, const char *value)
{
    const char *payload = value ? value : "unknown";
    const struct source_message message = {
        rig->config->sources[rig->config->pages[page].source].origin,
        payload,
        strlen(payload),
        rig->now.monotonic_ms,
        true,
        false};
    assert_true(sources_handle_message(panels_sources(rig->panels), &message));
    rig_advance(rig);
}

void rig_key(struct rig *rig, unsigned number, bool down)
{
    uint32_t bit = UINT32_C(1) << rig->config->panels[0].board->keys[number - 1].chip_key;
    rig->chip_keys = down ? rig->chip_keys | bit : rig->chip_keys & ~bit;
    panels_set_keys(rig->panels, 0, rig->chip_keys, rig->now, rig->now.monotonic_ms);
    rig_advance(rig);
}

void rig_tap(struct rig *rig, unsigned number)
{
    rig_key(rig, number, true);
    rig_key(rig, number, false);
}

uint16_t rig_pattern(const struct rig *rig, size_t digit)
{
    struct display_digit at = rig->config->displays[rig->display].digits[digit];
    return readback_digit(rig->config->panels[at.panel].board, at.digit, &rig->frames[at.panel]);
}

static char character_of(unsigned pattern)
{
    if (pattern & 1U << PART_G2)
        pattern = pattern & 1U << PART_G ? pattern & ~(1U << PART_G2) : UINT16_MAX;
    for (size_t i = 0; i < ARRAY_LENGTH(shapes); i++)
        if (shapes[i].pattern == pattern)
            return shapes[i].character;
    return '?';
}

const char *rig_picture(struct rig *rig)
{
    char *at = rig->picture;
    for (size_t i = 0; i < rig->config->displays[rig->display].digit_count; i++) {
        unsigned pattern = rig_pattern(rig, i);
        *at++ = character_of(pattern & ~(1U << PART_DOT | 1U << PART_COLON));
        if (pattern & 1U << PART_DOT)
            *at++ = '.';
        if (pattern & 1U << PART_COLON)
            *at++ = ':';
    }
    *at = '\0';
    return rig->picture;
}

const char *rig_leds(struct rig *rig)
{
    const struct board *board = rig->config->panels[0].board;
    for (size_t i = 0; i < board->led_count; i++)
        rig->picture[i] = ".1234567"[readback_led(board, i, &rig->frames[0])];
    rig->picture[board->led_count] = '\0';
    return rig->picture;
}

const char *rig_text(struct rig *rig)
{
    struct display_state state;
    panels_display_state(rig->panels, rig->display, &state);
    snprintf(rig->picture, sizeof(rig->picture), "%s", state.text);
    return rig->picture;
}

struct content text(const char *string)
{
    struct content content = {.type = CONTENT_TEXT, .scroll_ms = SCROLL_MS_DEFAULT};
    snprintf(content.text, sizeof(content.text), "%s", string);
    return content;
}

struct content passing(const char *string, int64_t duration_ms)
{
    struct content content = text(string);
    content.duration_ms = duration_ms;
    return content;
}
