/*
 * Random stories in which the file is edited: its sections are shuffled, and panels, pages,
 * indicators and dials come and go. The real daemon plays each story more than once.
 *
 * 1. A panel that no edit touches shows and sends the same as with no edits.
 * 2. A reload and a restart with the edited file agree. These stories leave out what the manual
 *    says that a restart loses.
 *
 * LEDKEY_CASES sets the number of cases.
 */
#include "unit.h"

#include <stdio.h>

#include "broker.h"
#include "world.h"

enum { CASES = 40, STEPS = 40, KEY_MS = 60, SETTLE_MS = 6000, TEXT_MAX = 4096 };

#define PANEL(name)                                                                                \
    "[panel " name "]\nboard = led-key\ngpiochip = sim\nkey.extra = 5\nbuzzer = 6\n"               \
    "on.s1.press = next_page\non.extra.press = pause\n"                                            \
    "on.countdown.finished = toggle led7\non.countdown.finished = publish of/" name "/timer 1\n"
#define PAGE(name, display, rest) "[page " name "]\ndisplay = " display "\nseconds = 0\n" rest
#define DIAL(name, display, rest)                                                                  \
    "[dial " name "]\ndisplay = " display "\npublish = of/" display "/dial {value}\n" rest

/* The sections of panel a stay, and only move. Pages keep their order, as that has a meaning. */
static const struct part {
    char panel;
    bool is_panel;
    const char *text;
} parts[] = {
    {'a', true, PANEL("a")},
    {'a', false, DIAL("da", "a", "choices = oFF, Lo, HI\nwrap = yes\n")},
    {'a', false, "[indicator ia]\nled = a:led8\ntopic = s/1\nmap = >20: on, *: off\n"},
    {'a', false,
     PAGE("a1", "a", "topic = s/1\n") PAGE("a2", "a", "text = FAn\non.s2.press = dial da +1\n")},
    {'b', true, PANEL("b")},
    {'b', false, DIAL("db", "b", "max = 9\nlive = yes\n")},
    {'b', false, "[indicator ib]\nled = b:led2\ntopic = s/2\n"},
    {'b', false, PAGE("b1", "b", "topic = s/2\n")},
    {'c', true, PANEL("c")},
    {'c', false, DIAL("dc", "c", "")},
    {'c', false, "[indicator ic]\nbrightness = c\ntopic = s/3\n"},
    {'c', false, PAGE("c1", "c", "topic = s/1\n")},
};

enum { PANELS = 3, PARTS = ARRAY_LENGTH(parts) };

struct file {
    char text[TEXT_MAX];
    int index_of[PANELS]; /* -1 for a panel that it lacks */
};

struct step {
    bool is_edit;
    struct file file;
    char topic[48];
    const char *payload;
    int64_t wait_ms;
};

struct outcome {
    struct frame shown[PANELS];
    char state[PANELS][512];
    unsigned events;
};

enum way { WAY_NO_EDITS, WAY_RELOAD, WAY_RESTART };

static uint32_t seed;

static unsigned below(size_t limit)
{
    return test_random(&seed, (uint32_t)limit);
}

#define PICK(...)                                                                                  \
    ((const char *const[]){__VA_ARGS__})[below(ARRAY_LENGTH(((const char *const[]){__VA_ARGS__})))]

static void make_file(struct file *file)
{
    size_t order[PARTS];
    for (size_t i = 0; i < PARTS; i++) {
        size_t other = below(i + 1);
        order[i] = other == i ? i : order[other];
        order[other] = i;
    }
    const bool has_panel[PANELS] = {true, below(4) > 0, below(2)};
    *file = (struct file){"[mqtt]\nnode = n\n[homeassistant]\ndiscovery = no\n", {-1, -1, -1}};
    int count = 0;
    for (size_t i = 0; i < PARTS; i++) {
        const struct part *part = &parts[order[i]];
        if (!has_panel[part->panel - 'a'] ||
            (part->panel != 'a' && !part->is_panel && below(3) == 0))
            continue;
        strncat(file->text, part->text, TEXT_MAX - 1 - strlen(file->text));
        if (part->is_panel)
            file->index_of[part->panel - 'a'] = count++;
    }
}

static void make_command(struct step *step, bool has_restarts)
{
    const char *panel = PICK("a", "a", "b", "c");
    const char *subject = "action";
    unsigned kind = below(has_restarts ? 6 : 8);
    if (kind == 0) {
        snprintf(step->topic, sizeof(step->topic), "s/%u", 1 + below(3));
        /* A brightness outlasts an unknown value, but is not stored for a restart. */
        step->payload = has_restarts ? PICK("3", "7", "50") : PICK("3", "50", "oFF");
        return;
    }
    if (kind == 1) {
        subject = "sim";
        panel = "a";
        step->payload = PICK("s1", "s2", "extra");
    } else if (kind < 6) {
        step->payload = PICK("show HI", "clear", "countdown 2h", "countdown +1m", "stopwatch",
                             "pause", "pause", "next_page", "dial da +1", "dial da =Lo");
        if (*panel != 'a' && below(3) == 0)
            step->payload = PICK("dial db +1", "dial dc =7");
        if (strncmp(step->payload, "dial d", 6) == 0)
            panel = step->payload[6] == 'a' ? "a" : panel;
    } else {
        /* An indicator acts at each start, and a restart ends a sound. */
        step->payload =
            PICK("toggle led8", "led bar 40", "brightness toggle", "brightness 7", "beep 20s");
        step->payload = *panel == 'a' && below(3) == 0 ? "countdown 3" : step->payload;
    }
    snprintf(step->topic, sizeof(step->topic), "ledkey/n/%s/%s/set", panel, subject);
}

static void make_story(struct step steps[STEPS], bool has_restarts)
{
    for (struct step *step = steps; step < steps + STEPS; step++) {
        step->is_edit = step == steps || below(4) == 0;
        step->wait_ms = has_restarts ? SETTLE_MS : 20 + 10 * below(below(2) ? 10 : 400);
        if (step->is_edit)
            make_file(&step->file);
        else
            make_command(step, has_restarts);
    }
}

static void tap(const char *topic, const char *key)
{
    for (int down = 1; down >= 0; down--) {
        char payload[64];
        snprintf(payload, sizeof(payload), "{\"key\":\"%s\",\"down\":%s}", key,
                 down ? "true" : "false");
        broker_publish(topic, payload, false);
        world_wait(KEY_MS, KEY_MS);
    }
}

static void edit(const struct file *file, enum way way)
{
    if (way != WAY_NO_EDITS)
        world_edit(file->text);
    if (way == WAY_RELOAD)
        world_reload();
    if (way == WAY_RESTART)
        world_restart();
    else
        world_wait(WORLD_RESTART_MS, KEY_MS);
}

static void play(const struct step steps[STEPS], enum way way, struct outcome outcomes[STEPS],
                 int panels)
{
    const struct file *file = &steps[0].file;
    broker_reset((struct broker_habits){.mqtt5 = true, .counted = panels == 1 ? "/a/" : NULL});
    world_begin(file->text);
    world_wait(SETTLE_MS, KEY_MS);
    for (size_t i = 1; i < STEPS; i++) {
        const struct step *step = &steps[i];
        if (step->is_edit)
            edit(&step->file, way);
        else if (strstr(step->topic, "/sim/"))
            tap(step->topic, step->payload);
        else
            broker_publish(step->topic, step->payload, *step->topic == 's');
        file = step->is_edit && way != WAY_NO_EDITS ? &step->file : file;
        world_wait(step->wait_ms, KEY_MS);

        outcomes[i] = (struct outcome){.events = broker_take_event_count()};
        for (int panel = 0; panel < PANELS; panel++) {
            char topic[32];
            snprintf(topic, sizeof(topic), "ledkey/n/%c/state", 'a' + panel);
            if (file->index_of[panel] < 0)
                continue;
            outcomes[i].shown[panel] = world_shown((size_t)file->index_of[panel]);
            /* A state may wait its turn to be sent, so it counts only after a longer wait. */
            if (step->wait_ms > 1000)
                snprintf(outcomes[i].state[panel], sizeof(outcomes[i].state[panel]), "%s",
                         broker_retained(topic));
        }
    }
    world_end();
}

static void print_story(const struct step *steps, size_t last)
{
    for (const struct step *step = steps; step <= steps + last; step++) {
        if (step->is_edit)
            fprintf(stderr, "the file:\n%s", step->file.text);
        else
            fprintf(stderr, "%s %s, then %d ms\n", step->topic, step->payload, (int)step->wait_ms);
    }
}

static void compare(enum way other_way, int panels)
{
    const char *given = getenv("LEDKEY_CASES");
    unsigned events = 0;
    for (long cases = given ? strtol(given, NULL, 10) : CASES; cases > 0; cases--) {
        static struct step steps[STEPS];
        static struct outcome reloaded[STEPS], other[STEPS];
        uint32_t story_seed = seed;
        make_story(steps, other_way == WAY_RESTART);
        play(steps, WAY_RELOAD, reloaded, panels);
        play(steps, other_way, other, panels);
        for (size_t i = 1; i < STEPS; i++) {
            events += other[i].events;
            for (int panel = 0; panel < panels; panel++) {
                if (memcmp(&reloaded[i].shown[panel], &other[i].shown[panel],
                           sizeof(struct frame)) == 0 &&
                    strcmp(reloaded[i].state[panel], other[i].state[panel]) == 0 &&
                    reloaded[i].events == other[i].events)
                    continue;
                print_story(steps, i);
                fail_msg("panel %c: %u events and %s after reloads, else %u and %s; LEDKEY_SEED=%u",
                         'a' + panel, reloaded[i].events, reloaded[i].state[panel], other[i].events,
                         other[i].state[panel], story_seed);
            }
        }
    }
    assert_true(events > 0);
}

static void a_panel_that_no_edit_touches_does_not_notice(void **state)
{
    (void)state;
    seed = test_seed(17);
    compare(WAY_NO_EDITS, 1);
}

static void a_reload_and_a_restart_agree(void **state)
{
    (void)state;
    seed = test_seed(18);
    compare(WAY_RESTART, PANELS);
}

static void a_lost_event_is_blamed_on_its_own_panel_after_a_swap(void **state)
{
    (void)state;
    broker_reset((struct broker_habits){.mqtt5 = true});
    world_begin("[mqtt]\nnode = n\n" PANEL("a") PANEL("b"));
    world_wait(SETTLE_MS, KEY_MS);
    broker_publish("ledkey/n/a/action/set", "countdown 1", false);
    broker_freeze();
    world_wait(1500, KEY_MS);
    world_edit("[mqtt]\nnode = n\n" PANEL("b") PANEL("a"));
    world_reload();
    broker_drop_link();
    world_wait(1500, KEY_MS);
    assert_contains(broker_retained("ledkey/n/a/state"), "not SEnt");
    assert_null(strstr(broker_retained("ledkey/n/b/state"), "not SEnt"));
    world_end();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_panel_that_no_edit_touches_does_not_notice),
        cmocka_unit_test(a_reload_and_a_restart_agree),
        cmocka_unit_test(a_lost_event_is_blamed_on_its_own_panel_after_a_swap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
