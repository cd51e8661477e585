#include "scene.h"

/* The panel's frame, or NULL while what is lit is not known. */
static const cJSON *live_frame(const struct entry *panel)
{
    bool online = panel->daemon->presence == PRESENCE_ONLINE && panel->presence != PRESENCE_OFFLINE;
    return online ? panel->frame : NULL;
}

static int brightness_of(const cJSON *frame)
{
    if (strcmp(json_text(frame, "state"), "ON") != 0)
        return 0;
    return json_count(frame, "brightness", BRIGHTNESS_MAX);
}

/* number counts from 1. */
static struct scene_digit read_digit(const struct entry *panel, int number)
{
    const cJSON *frame = live_frame(panel);
    const cJSON *shape = cJSON_GetArrayItem(json_array(panel->info, "shapes"), number - 1);
    const cJSON *pattern = cJSON_GetArrayItem(json_array(frame, "digits"), number - 1);
    struct scene_digit digit = {
        .pattern = (uint16_t)json_as_count(pattern, UINT16_MAX),
        .brightness = brightness_of(frame),
        .fourteen_segments = json_count(shape, "segments", 14) == 14,
        .has_dot = json_is_true(shape, "dot"),
        .has_colon = json_is_true(shape, "colon"),
        .upside_down = json_is_true(panel->info, "upside_down"),
    };
    for (const cJSON *colon = json_first(json_array(frame, "colons")); colon; colon = colon->next)
        if (json_as_count(colon, BOARD_DIGITS_MAX) == number)
            digit.pattern |= 1U << PART_COLON;
    return digit;
}

static void read_cells(struct scene *scene, const struct directory *directory,
                       const struct entry *display)
{
    scene->complete = true;
    for (const cJSON *cell = json_first(json_array(display->info, "cells"));
         cell && scene->digit_count < DISPLAY_DIGITS_MAX; cell = cell->next) {
        const struct entry *panel = directory_cell_panel(directory, display, cell);
        struct scene_digit *digit = &scene->digits[scene->digit_count++];
        if (panel)
            *digit = read_digit(panel, json_count(cell, "digit", BOARD_DIGITS_MAX));
        scene->complete &= panel && live_frame(panel);
    }
}

static void read_leds(struct scene *scene, const struct entry *panel)
{
    const cJSON *frame = live_frame(panel);
    for (const cJSON *led = json_first(json_array(panel->info, "leds"));
         led && scene->led_count < BOARD_LEDS_MAX; led = led->next) {
        const char *color = json_text(json_object(frame, "leds"), json_as_text(led));
        bool lit = scene->brightness > 0 && *color && strcmp(color, "off") != 0;
        scene->leds[scene->led_count++] = (struct scene_led){json_as_text(led), lit ? color : NULL};
    }
}

static void add_key(struct scene *scene, const struct entry *panel, const char *name, bool is_chord)
{
    static const char shortcuts[SCENE_KEYS_MAX] =
        "1234567890abcdefghijklmnoprstuvwxyzABCDEFGHIJKLMNOPRSTUV";
    if (scene->key_count == SCENE_KEYS_MAX)
        return;
    struct scene_key *key = &scene->keys[scene->key_count];
    *key = (struct scene_key){
        .name = name,
        .held = live_frame(panel) && json_find_text(json_array(panel->state, "held"), name),
        .is_chord = is_chord,
    };
    if (scene->simulated)
        key->shortcut = shortcuts[scene->key_count];
    scene->key_count++;
}

static void read_board(struct scene *scene, const struct entry *panel)
{
    const cJSON *frame = live_frame(panel);
    scene->complete = frame;
    scene->simulated = json_is_true(panel->info, "simulated");
    scene->brightness = frame ? brightness_of(frame) : -1;
    for (const cJSON *shape = json_first(json_array(panel->info, "shapes"));
         shape && scene->digit_count < BOARD_DIGITS_MAX; shape = shape->next) {
        scene->digits[scene->digit_count] = read_digit(panel, scene->digit_count + 1);
        scene->digit_count++;
    }
    read_leds(scene, panel);
    if (json_field(panel->state, "buzzer")) {
        bool sounds = frame && strcmp(json_text(panel->state, "buzzer"), "on") == 0;
        scene->buzzer = sounds ? BUZZER_SOUNDS : BUZZER_SILENT;
    }
    for (const cJSON *key = json_first(json_array(panel->info, "keys")); key; key = key->next)
        add_key(scene, panel, json_as_text(key), false);
    for (const cJSON *key = json_first(json_object(panel->info, "chords")); key; key = key->next)
        add_key(scene, panel, key->string, true);
}

void scene_read(struct scene *out, const struct directory *directory, const struct entry *display)
{
    *out = (struct scene){
        .node = display->node,
        .name = display->name,
        .title = json_text(display->info, "title"),
        .is_panel = entry_is_panel(display),
        .brightness = -1,
    };
    if (out->is_panel)
        read_board(out, display);
    else
        read_cells(out, directory, display);
}
