/* list and status. */
#include "base/clock.h"
#include "base/text.h"
#include "chip/frame.h"
#include "mqtt/topic.h"
#include "output.h"
#include "verbs.h"

enum { STATS_WAIT_MS = 1000 };

static cJSON *describe(const struct directory *directory, const struct entry *display)
{
    const char *status = directory_status(directory, display);
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "node", display->node);
    cJSON_AddStringToObject(json, "name", display->name);
    cJSON_AddBoolToObject(json, "online", strcmp(status, "online") == 0);
    cJSON_AddStringToObject(json, "status", status);
    json_add_copy(json, "info", display->info);
    return json;
}

static struct word_list describe_hardware(const struct directory *directory,
                                          const struct entry *display)
{
    struct word_list words = {""};
    if (!entry_is_panel(display)) {
        for (const struct entry *entry = directory->first; entry; entry = entry->next)
            if (entry != display && entry_is_on(display, entry))
                word_list_add(&words, ", ", "%s%s", *words.text ? "" : "display on ", entry->name);
        return words;
    }
    if (*json_text(display->info, "board"))
        word_list_add(&words, ", ", "%s", json_text(display->info, "board"));
    word_list_add(&words, ", ", "%s", json_text(display->info, "chip"));
    if (json_is_true(display->info, "upside_down"))
        word_list_add(&words, ", ", "upside down");
    if (json_is_true(display->info, "simulated"))
        word_list_add(&words, ", ", "simulated");
    return words;
}

static int list_as_json(const struct directory *directory, const struct profile *profile)
{
    AUTO_DELETE cJSON *list = cJSON_CreateArray();
    for (const struct entry *entry = directory->first; entry; entry = entry->next)
        if (target_matches(profile, entry))
            cJSON_AddItemToArray(list, describe(directory, entry));
    return output_json(list);
}

static int list_as_table(const struct directory *directory, const struct profile *profile)
{
    int width = (int)strlen("PANEL");
    for (const struct entry *entry = directory->first; entry; entry = entry->next) {
        int length = (int)(strlen(entry->node) + 1 + strlen(entry->name));
        if (target_matches(profile, entry) && length > width)
            width = length;
    }

    int result = output_line("%-*s  %-14s  DIGITS  LEDS  KEYS  BOARD", width, "PANEL", "STATUS");
    for (const struct entry *entry = directory->first; entry && result >= 0; entry = entry->next)
        if (target_matches(profile, entry))
            result = output_line("%s/%-*s  %-14s  %6d  %4d  %4d  %s", entry->node,
                                 width - (int)strlen(entry->node) - 1, entry->name,
                                 directory_status(directory, entry), entry_digits(entry),
                                 cJSON_GetArraySize(json_array(entry->info, "leds")),
                                 cJSON_GetArraySize(json_array(entry->info, "keys")),
                                 describe_hardware(directory, entry).text);
    return result;
}

int verb_list(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    int result = target_connect(remote, true, error);
    if (result < 0)
        return result;
    if (arguments->options[OPTION_JSON])
        return list_as_json(remote_directory(remote), remote_profile(remote));
    return list_as_table(remote_directory(remote), remote_profile(remote));
}

static void print_row(const char *label, const char *value)
{
    if (*value)
        output_line("%-12s%s", label, value);
}

/* An array's strings, or an object's names, each with its value if that is a string or a number. */
static void print_items(const char *label, const cJSON *items)
{
    char text[4096] = "";
    size_t used = 0;
    for (const cJSON *item = json_first(items); item && used < sizeof(text); item = item->next) {
        char number[JSON_NUMBER_SIZE] = "";
        if (cJSON_IsNumber(item))
            json_number_text(item->valuedouble, number);
        const char *value = *number ? number : json_as_text(item);
        used += (size_t)snprintf(text + used, sizeof(text) - used, "%s%s%s%s", used > 0 ? " " : "",
                                 item->string ? item->string : "",
                                 item->string && *value ? "=" : "", value);
    }
    print_row(label, text);
}

static void print_state(const cJSON *state)
{
    if (*json_text(state, "text"))
        output_line("%-12s%s \"%s\"", "content", json_text(state, "content"),
                    json_text(state, "text"));
    else if (strcmp(json_text(state, "content"), "clear") == 0)
        print_row("content", "none: its pages, or blank");
    else
        print_row("content", json_text(state, "content"));
    print_row("timer", json_is_true(state, "paused") ? "paused" : "");
    print_row("page", json_text(state, "page"));
    if (json_field(state, "brightness"))
        output_line("%-12s%d of %d%s", "brightness",
                    json_count(state, "brightness", BRIGHTNESS_MAX), BRIGHTNESS_MAX,
                    strcmp(json_text(state, "state"), "OFF") == 0 ? ", off" : "");
    print_items("leds", json_object(state, "leds"));
    print_items("dials", json_object(state, "dials"));
    print_row("buzzer", json_text(state, "buzzer"));
}

static void add_age(struct word_list *words, const cJSON *age_ms)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"s", 1}, {"min", 60}, {"h", 60 * 60}, {"days", 24 * 60 * 60}};
    if (!cJSON_IsNumber(age_ms))
        return;
    double seconds = age_ms->valuedouble / 1000;
    size_t unit = 0;
    while (unit + 1 < ARRAY_LENGTH(units) && seconds >= 2 * units[unit + 1].seconds)
        unit++;
    word_list_add(words, ", ", "%.0f %s old", seconds / units[unit].seconds, units[unit].name);
}

static void print_source(const cJSON *source)
{
    static const char *const origins[] = {"topic", "file", "system"};
    const cJSON *value = json_field(source, "value");
    const char *read = json_text(source, "read");
    struct word_list words = {""};
    if (cJSON_IsString(value))
        word_list_add(&words, "", "\"%s\"", value->valuestring);
    else
        word_list_add(&words, "", "unknown");
    if (*read && strcmp(read, json_as_text(value)) != 0)
        word_list_add(&words, " ", "(read \"%s\")", read);
    add_age(&words, json_field(source, "age_ms"));
    for (size_t i = 0; i < ARRAY_LENGTH(origins); i++)
        if (*json_text(source, origins[i]))
            word_list_add(&words, ", ", "from %s %s", origins[i], json_text(source, origins[i]));

    output_line("%-12s%s %s: %s", "source", json_text(source, "section"), json_text(source, "name"),
                words.text);
    if (*json_text(source, "problem"))
        output_line("%-14s%s", "", json_text(source, "problem"));
}

static void print_stats(const cJSON *stats)
{
    if (!stats)
        return;
    output_line("%-12severy %g ms%s, %s priority", "scan",
                json_count(stats, "scan_period_us", INT_MAX) / 1000.0,
                json_is_true(stats, "stretched") ? " (stretched by a slow host)" : "",
                json_is_true(stats, "realtime") ? "real-time" : "ordinary");
    output_line(
        "%-12s%d rejected reads, %d dropped events, %d refused commands, %d reconnects", "faults",
        json_count(stats, "rejected_reads", INT_MAX), json_count(stats, "dropped_events", INT_MAX),
        json_count(stats, "refused_commands", INT_MAX), json_count(stats, "reconnects", INT_MAX));
}

static int status_as_table(const struct directory *directory, const struct entry *display,
                           const cJSON *sources)
{
    output_line("%-12s%s/%s", entry_is_panel(display) ? "panel" : "display", display->node,
                display->name);
    print_row("status", directory_status(directory, display));
    if (display->daemon->presence == PRESENCE_ONLINE)
        print_row("problem", json_text(display->stats, "problem"));
    print_row("board", describe_hardware(directory, display).text);
    output_line("%-12s%d", "digits", entry_digits(display));
    print_state(display->state);
    print_items("keys", json_array(display->info, "keys"));
    print_items("chords", json_object(display->info, "chords"));
    print_items("held", json_array(display->state, "held"));
    for (const cJSON *source = json_first(sources); source; source = source->next)
        print_source(source);
    print_stats(display->stats);
    print_row("version", json_text(display->info, "version"));
    return output_flush();
}

static int status_as_json(const struct directory *directory, const struct entry *display,
                          const cJSON *sources)
{
    AUTO_DELETE cJSON *json = describe(directory, display);
    json_add_copy(json, "state", display->state);
    json_add_copy(json, "stats", display->stats);
    json_add_copy(json, "sources", sources);
    return output_json(json);
}

struct stats_wait {
    bool has_stats;
    char sources_topic[TOPIC_SIZE];
    cJSON *sources;
};

static void on_report(void *userdata, const struct message *message)
{
    struct stats_wait *wait = userdata;
    wait->has_stats |= text_equal(strrchr(message->topic, '/'), "/stats");
    if (message->size == 0 || strcmp(message->topic, wait->sources_topic) != 0)
        return;
    cJSON_Delete(wait->sources);
    wait->sources = json_parse_object(message->payload);
}

/* Asks for fresh stats. Where that is not allowed, the retained ones are up to a minute old. The
 * report on the node's sources, if it has any, comes before them; the caller deletes it. */
static int fetch_stats(struct remote *remote, const struct entry *panel, cJSON **sources,
                       struct error *error)
{
    struct stats_wait wait = {0};
    snprintf(wait.sources_topic, sizeof(wait.sources_topic), "%s/%s/sources",
             remote_profile(remote)->broker.prefix, panel->node);
    int result = remote_follow_filter(remote, wait.sources_topic, error);
    if (result >= 0)
        result = remote_follow(remote, panel, "stats", error);
    remote_listen(remote, &(struct remote_listener){.message = on_report, .userdata = &wait});
    if (result >= 0 && panel->daemon->presence == PRESENCE_ONLINE &&
        remote_send(remote, panel, "stats/get", "") >= 0)
        remote_wait(remote, flag_is_set, &wait.has_stats, clock_monotonic_ms() + STATS_WAIT_MS);
    remote_listen(remote, NULL);
    *sources = wait.sources;
    return result;
}

int verb_status(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const struct entry *display;
    int result = target_open(remote, TARGET_ANY, &display, error);
    if (result >= 0)
        result = remote_follow(remote, display, "state", error);
    if (result < 0)
        return result;

    /* A [display] has no stats. Those of its panels say what is wrong with them. */
    const cJSON *cell = json_first(json_array(display->info, "cells"));
    const struct entry *panel = entry_is_panel(display)
                                    ? display
                                    : directory_cell_panel(remote_directory(remote), display, cell);
    AUTO_DELETE cJSON *report = NULL;
    if (panel)
        result = fetch_stats(remote, panel, &report, error);
    if (result >= 0 && panel != display)
        result = remote_follow_panels(remote, display, "stats", error);
    if (result < 0)
        return result;

    const cJSON *sources = json_array(report, "sources");
    result = (arguments->options[OPTION_JSON] ? status_as_json : status_as_table)(
        remote_directory(remote), display, sources);
    struct error trouble;
    if (target_check(remote, display, &trouble) >= 0)
        return result;
    output_stderr("%s", trouble.text);
    return -ECANCELED;
}
