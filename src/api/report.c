#include "api/report.h"

#include "api/command.h"
#include "api/json.h"
#include "build_config.h"
#include "panel/legibility.h"
#include "panel/readback.h"

static void add_key_names(cJSON *parent, const char *name, const struct panel_config *panel,
                          uint64_t keys)
{
    cJSON *names = cJSON_AddArrayToObject(parent, name);
    for (size_t key = 0; key < panel_config_key_count(panel); key++)
        if (keys >> key & 1U)
            json_add(names, NULL, cJSON_CreateString(panel_config_key_name(panel, key)));
}

void report_add_light(cJSON *object, bool on, unsigned brightness)
{
    cJSON_AddStringToObject(object, "state", on ? "ON" : "OFF");
    json_add_whole(object, "brightness", brightness);
}

static void add_shapes(cJSON *info, const struct board *board)
{
    cJSON *shapes = cJSON_AddArrayToObject(info, "shapes");
    for (size_t i = 0; i < board->digit_count; i++) {
        const struct board_digit *digit = &board->digits[i];
        cJSON *shape = json_add(shapes, NULL, cJSON_CreateObject());
        json_add_whole(shape, "segments", digit->fourteen_segments ? 14 : 7);
        cJSON_AddBoolToObject(shape, "dot", position_is_wired(digit->parts[PART_DOT]));
        cJSON_AddBoolToObject(shape, "colon", position_is_wired(digit->parts[PART_COLON]));
    }
}

static void add_led_names(cJSON *info, const struct board *board)
{
    cJSON *names = cJSON_AddArrayToObject(info, "leds");
    cJSON *colored = cJSON_AddObjectToObject(info, "led_colors");
    for (size_t i = 0; i < board->led_count; i++) {
        const struct board_led *led = &board->leds[i];
        json_add(names, NULL, cJSON_CreateString(led->name));
        if (!*led->colors[0].name)
            continue;
        cJSON *colors = cJSON_AddArrayToObject(colored, led->name);
        for (size_t color = 0; color < led->color_count; color++)
            json_add(colors, NULL, cJSON_CreateString(led->colors[color].name));
    }
}

static void add_text_or_null(cJSON *object, const char *name, const char *text)
{
    json_add(object, name, text ? cJSON_CreateString(text) : cJSON_CreateNull());
}

static void add_panel_info(cJSON *info, const struct panel_config *panel)
{
    const struct board *board = panel->board;
    cJSON_AddStringToObject(info, "chip", board->chip_name);
    add_text_or_null(info, "board", board->name);
    add_text_or_null(info, "title", board->title);
    cJSON_AddBoolToObject(info, "simulated", panel->wiring.simulated);
    cJSON_AddBoolToObject(info, "upside_down", panel->upside_down);
    add_shapes(info, board);
    add_led_names(info, board);
    add_key_names(info, "keys", panel, (UINT64_C(1) << board->key_count) - 1);
    if (panel->secret_keys)
        add_key_names(info, "secret_keys", panel, panel->secret_keys);
    cJSON *chords = cJSON_AddObjectToObject(info, "chords");
    for (size_t i = 0; i < panel->chord_count; i++)
        add_key_names(chords, panel->chords[i].name, panel, panel->chords[i].members);
}

/* The field is left out for a display that has no dial. */
static cJSON *dials_of(cJSON *report)
{
    cJSON *dials = cJSON_GetObjectItemCaseSensitive(report, "dials");
    return dials ? dials : cJSON_AddObjectToObject(report, "dials");
}

static void add_dial_info(cJSON *dials, const struct dial_config *dial)
{
    cJSON *range = cJSON_AddObjectToObject(dials, dial->name);
    if (dial->choices) {
        json_add(range, "choices",
                 cJSON_CreateStringArray(dial->choices, (int)(dial->max / DIAL_UNIT) + 1));
        return;
    }
    cJSON_AddNumberToObject(range, "min", dial_number(dial->min));
    cJSON_AddNumberToObject(range, "max", dial_number(dial->max));
    cJSON_AddNumberToObject(range, "step", dial_number(dial->step));
}

cJSON *report_info(const struct config *config, size_t display)
{
    const struct display_config *shown = &config->displays[display];
    const struct panel_config *panel = config_panel_of(config, display);
    cJSON *info = cJSON_CreateObject();
    cJSON_AddStringToObject(info, "name", shown->name);
    cJSON_AddStringToObject(info, "type", panel ? "panel" : "display");
    cJSON_AddStringToObject(info, "version", LEDKEY_VERSION);
    json_add_whole(info, "digits", shown->digit_count);
    cJSON *cells = cJSON_AddArrayToObject(info, "cells");
    for (size_t i = 0; i < shown->digit_count; i++) {
        cJSON *cell = json_add(cells, NULL, cJSON_CreateObject());
        cJSON_AddStringToObject(cell, "panel", config->panels[shown->digits[i].panel].name);
        json_add_whole(cell, "digit", shown->digits[i].digit + 1U);
    }
    for (size_t i = 0; i < config->dial_count; i++)
        if (config->dials[i].display == display)
            add_dial_info(dials_of(info), &config->dials[i]);
    if (panel)
        add_panel_info(info, panel);
    return info;
}

static void add_dial_value(cJSON *dials, const struct dial_config *dial, double value)
{
    if (dial->choices && !isnan(value))
        cJSON_AddStringToObject(dials, dial->name, dial->choices[(size_t)value]);
    else
        cJSON_AddNumberToObject(dials, dial->name, value); /* cJSON prints NAN as null */
}

cJSON *report_state(const struct config *config, const struct panels *panels, size_t display)
{
    struct display_state shown;
    panels_display_state(panels, display, &shown);
    cJSON *report = cJSON_CreateObject();
    cJSON_AddStringToObject(report, "text", shown.text);
    cJSON_AddStringToObject(report, "content", content_type_name(shown.type));
    if (shown.page)
        cJSON_AddStringToObject(report, "page", shown.page->name);
    if (shown.ends_at_ms != 0)
        json_add_whole(report, "ends_at_ms", (uint64_t)shown.ends_at_ms);
    if (shown.is_paused)
        cJSON_AddTrueToObject(report, "paused");
    for (size_t i = 0; i < config->dial_count; i++)
        if (config->dials[i].display == display)
            add_dial_value(dials_of(report), &config->dials[i], panels_dial_value(panels, i));
    const struct panel_config *panel = config_panel_of(config, display);
    if (!panel)
        return report;

    struct panel_state state = panels_panel_state(panels, config_home_panel(config, display));
    report_add_light(report, state.on, state.brightness);
    cJSON *leds = cJSON_AddObjectToObject(report, "leds");
    for (size_t i = 0; i < panel->board->led_count; i++)
        cJSON_AddStringToObject(leds, panel->board->leds[i].name,
                                led_word_for(&panel->board->leds[i], state.leds[i]).text);
    cJSON_AddNumberToObject(report, "bar", state.bar);
    add_key_names(report, "held", panel, state.held);
    if (panel->wiring.buzzer != BUZZER_NONE)
        cJSON_AddStringToObject(report, "buzzer", state.is_beeping ? "on" : "off");
    return report;
}

cJSON *report_sources(const struct config *config, const struct sources *sources, int64_t now_ms)
{
    cJSON *report = cJSON_CreateObject();
    cJSON *list = cJSON_AddArrayToObject(report, "sources");
    for (size_t i = 0; i < sources_count(sources); i++) {
        const struct source_config *source = sources_config(sources, i);
        const struct source_value *value = sources_value(sources, i);
        cJSON *item = json_add(list, NULL, cJSON_CreateObject());
        add_text_or_null(item, "section", source->kind);
        add_text_or_null(item, "name", source->name);
        add_text_or_null(item, source_type_setting(source->type), source->origin);
        add_text_or_null(item, "read", value->read);
        add_text_or_null(item, "value", value->text);
        json_add(item, "age_ms",
                 value->serial != 0 ? cJSON_CreateNumber((double)(now_ms - value->measured_ms))
                                    : cJSON_CreateNull());
        add_text_or_null(item, "problem",
                         value->problem ? value->problem : legibility_of_value(config, i, value));
    }
    return report;
}

static void add_lit_led(cJSON *leds, const struct board_led *led, unsigned lit_colors)
{
    char names[LED_COLORS_MAX * LED_COLOR_SIZE + 1] = "";
    for (size_t color = 0; color < led->color_count; color++) {
        size_t used = strlen(names);
        if (lit_colors >> color & 1U)
            snprintf(names + used, sizeof(names) - used, "%s%s", used > 0 ? "+" : "",
                     led->color_count > 1 ? led->colors[color].name : "on");
    }
    cJSON_AddStringToObject(leds, led->name, lit_colors ? names : "off");
}

cJSON *report_frame(const struct board *board, const struct frame *frame)
{
    cJSON *report = cJSON_CreateObject();
    cJSON *digits = cJSON_AddArrayToObject(report, "digits");
    cJSON *colons = cJSON_AddArrayToObject(report, "colons");
    for (size_t i = 0; i < board->digit_count; i++) {
        unsigned pattern = readback_digit(board, i, frame);
        json_add_whole(digits, NULL, pattern & ~(1U << PART_COLON));
        if (pattern >> PART_COLON & 1U)
            json_add_whole(colons, NULL, i + 1);
    }
    cJSON *leds = cJSON_AddObjectToObject(report, "leds");
    for (size_t i = 0; i < board->led_count; i++)
        add_lit_led(leds, &board->leds[i], readback_led(board, i, frame));
    report_add_light(report, frame->on, frame->brightness);
    cJSON *ram = cJSON_AddArrayToObject(report, "ram");
    for (size_t address = 0; address < board->chip->ram_bytes; address++)
        json_add_whole(ram, NULL, frame->ram[address]);
    return report;
}

cJSON *report_key_event(const struct panel_config *panel, const struct key_event *event)
{
    cJSON *report = cJSON_CreateObject();
    cJSON_AddStringToObject(report, "key", panel_config_key_name(panel, event->key));
    cJSON_AddStringToObject(report, "event_type", key_event_type_name(event->type));
    json_add_whole(report, "seq", event->seq);
    json_add_whole(report, "time_ms", (uint64_t)event->wall_ms);
    if (event->type == KEY_EVENT_RELEASE || event->type == KEY_EVENT_LONG_PRESS ||
        event->type == KEY_EVENT_REPEAT)
        json_add_whole(report, "held_ms", (uint64_t)event->held_ms);
    return report;
}

cJSON *report_display_event(const struct display_event *event)
{
    cJSON *report = cJSON_CreateObject();
    cJSON_AddStringToObject(report, "event_type", event->keypad ? "entry" : "countdown_finished");
    if (event->keypad) {
        cJSON_AddStringToObject(report, "keypad", event->keypad);
        cJSON_AddStringToObject(report, "text", event->text);
    }
    json_add_whole(report, "time_ms", (uint64_t)event->wall_ms);
    return report;
}

cJSON *report_stats(const struct scan_stats *stats, const struct report_counters *counters,
                    bool simulated)
{
    cJSON *report = cJSON_CreateObject();
    add_text_or_null(report, "problem", stats->problem);
    json_add_whole(report, "scans", stats->scans);
    json_add_whole(report, "frames", stats->frames);
    json_add_whole(report, "gpio_calls", stats->gpio_calls);
    json_add_whole(report, "rejected_reads", stats->rejected_reads);
    json_add_whole(report, "dropped_events", counters->dropped_events);
    json_add_whole(report, "refused_commands", counters->refused_commands);
    json_add_whole(report, "reconnects", counters->reconnects);
    cJSON_AddBoolToObject(report, "realtime", stats->realtime);
    json_add_whole(report, "scan_period_us", stats->period_us);
    cJSON_AddBoolToObject(report, "stretched", stats->stretched);
    json_add_whole(report, "late_median_us", stats->late_median_us);
    json_add_whole(report, "late_p99_us", stats->late_p99_us);
    json_add_whole(report, "late_max_us", stats->late_max_us);
    json_add_whole(report, "rise_ns", stats->rise_ns);
    json_add_whole(report, "call_ns", stats->call_ns);
    json_add_whole(report, "scan_ns", stats->scan_ns);
    json_add_whole(report, "update_ns", stats->update_ns);
    json_add_whole(report, "updated_at_us", (uint64_t)(stats->updated_at_ns / NS_PER_US));
    if (simulated) {
        cJSON *sim = cJSON_AddObjectToObject(report, "sim");
        json_add_whole(sim, "breaches", stats->sim_breaches);
        add_text_or_null(sim, "last_breach", stats->sim_last_breach);
        json_add_whole(sim, "changes", stats->sim_changes);
        json_add_whole(sim, "clock_reads", stats->sim_clock_reads);
    }
    return report;
}

cJSON *report_result(const char *error, const cJSON *id)
{
    cJSON *report = cJSON_CreateObject();
    cJSON_AddBoolToObject(report, "ok", !error);
    if (error)
        cJSON_AddStringToObject(report, "error", error);
    if (id)
        json_add(report, "id", cJSON_Duplicate(id, false));
    return report;
}
