/*
 * A reload of the same file, a reconnect or a restart changes nothing that is shown, and sends no
 * key event. Each case is a random configuration and a random story of commands, page values, keys,
 * dials, countdowns and waits. The real daemon plays it twice, with and without the interruptions.
 *
 * A story with restarts leaves out what the manual says that a restart loses.
 * LEDKEY_CASES sets the number of cases.
 */
#include "unit.h"

#include <stdio.h>

#include "broker.h"
#include "world.h"

enum {
    CASES = 40,
    STEPS = 40,
    PANELS = 2,
    KEY_MS = 60,           /* long enough for a key to be noticed */
    GESTURES_MS = 6000,    /* and for its gestures, and a page over other content, to end */
    DIAL_REST_MS = 600,    /* after which a dial has published */
    LAST_SECOND_MS = 1100, /* of a countdown */
    CATCH_UP_MS = 1200,    /* for a broker that is slow with its replays */
    REPLAYS_MS = 10,       /* for the clock to pass the replays, which are stamped 1 ms apart */
    FIRST_TEXT_MS = 3100,  /* a start shows the first text before the pages */
};

enum kind { STEP_PUBLISH, STEP_KEY, STEP_RELOAD, STEP_RECONNECT, STEP_RESTART };

struct step {
    enum kind kind;
    char topic[48];
    char payload[96];
    bool retain;
    int64_t wait_ms;
};

struct story {
    struct broker_habits habits;
    bool has_restarts;
    char sections[2048];
    struct step steps[STEPS];
};

/* What a step has led to. */
struct outcome {
    struct frame shown[PANELS];
    unsigned changes;
    unsigned events;
};

static uint32_t seed;

static unsigned below(size_t limit)
{
    return test_random(&seed, (uint32_t)limit);
}

static const char *pick(const char *const *choices, size_t count)
{
    return choices[below(count)];
}

#define PICK(...)                                                                                  \
    pick((const char *const[]){__VA_ARGS__}, ARRAY_LENGTH(((const char *const[]){__VA_ARGS__})))

static void add_text(struct story *story, const char *text)
{
    size_t used = strlen(story->sections);
    assert_true(used + strlen(text) < sizeof(story->sections));
    memcpy(story->sections + used, text, strlen(text) + 1);
}

static void add_page(struct story *story, unsigned number)
{
    char heading[32];
    snprintf(heading, sizeof(heading), "[page p%u]\n", number);
    add_text(story, heading);
    add_text(story, PICK("display = a\n", "display = a\n", "display = b\n", "display = side\n"));
    add_text(story, story->has_restarts ? "seconds = 0\n" : PICK("seconds = 0\n", "seconds = 2\n"));
    if (below(3) == 0) {
        add_text(story, PICK("clock = %M%S\n", "text = HI\n", "dial = d\n", "dial = d\n"));
        return;
    }
    /* Some of these overlap. */
    add_text(story, story->habits.ignores_wildcards
                        ? PICK("topic = s/1\n", "topic = s/2\n")
                        : PICK("topic = s/1\n", "topic = s/2\n", "topic = s/+\n", "topic = +/1\n"));
    add_text(story, PICK("", "expire = 3\n", "expire = 30\n"));
}

static void make_sections(struct story *story)
{
    add_text(story, "[mqtt]\nnode = n\n[homeassistant]\n");
    add_text(story, below(10) == 0 ? "discovery = yes\n" : "discovery = no\n");
    for (size_t panel = 0; panel < PANELS; panel++) {
        add_text(story, panel == 0 ? "[panel a]\n" : "[panel b]\n");
        add_text(story, "board = led-key\ngpiochip = sim\non.s1.click = next_page\n");
        add_text(story, PICK("", "", "brightness = 0\n", "brightness = 7\n"));
        add_text(story, PICK("", "", "", "text = 1234\n"));
        add_text(story, PICK("", "on.countdown.finished = toggle led7\n",
                             "on.countdown.finished = show End\n"));
        add_text(story, PICK("", "on.s1.click = dial d +1\n", "on.s1.press = countdown +2h\n"));
        add_text(story, PICK("", "", "night = 00:00-23:59\n"));
    }
    add_text(story, "[display side]\ndigits = b:5-8\n");
    add_text(story, "[dial d]\ndisplay = a\nmax = 80\nstep = 0.5\npublish = valve {value}\n");
    if (!story->has_restarts) /* a restart ends a dial's wait for its source */
        add_text(story, PICK("", "topic = s/1\n"));
    if (!story->has_restarts) /* an indicator acts at each start */
        add_text(story, PICK("", "[indicator i]\nbar = a\ntopic = s/1\nexpire = 3\n",
                             "[indicator i]\nled = b:led2\ntopic = s/2\nmap = unknown: blink\n"));
    for (unsigned pages = below(5); pages > 0; pages--)
        add_page(story, pages);
    if (below(4) == 0)
        add_text(story, "[page spy]\ndisplay = b\nseconds = 0\nfield = none\n"
                        "topic = ledkey/n/a/display/#\n");
}

/* There are few payloads, so that the same one often comes again. */
static void make_message(const struct story *story, struct step *step)
{
    const char *topic;
    const char *payload;
    char countdown[48];
    bool may_be_lost = !story->has_restarts && below(2);
    step->retain = below(2);
    switch (below(9)) {
    case 8:
        topic = PICK("ledkey/n/a/action/set", "ledkey/n/b/action/set");
        payload = PICK("stopwatch", "pause", "pause", "brightness toggle", "beep 3");
        step->retain = false;
        break;
    case 6:
        topic = "ledkey/n/a/dials/set";
        payload = PICK("{\"d\":11}", "{\"d\":20.5}", "{\"d\":99}");
        step->wait_ms += DIAL_REST_MS;
        break;
    case 7:
        /* An end during an interruption is not sent, so this waits for it. Without an id, a
         * retained command that comes again just after one may count as its replay. */
        topic = PICK("ledkey/n/a/display/set", "ledkey/n/b/display/set");
        snprintf(countdown, sizeof(countdown), "{\"countdown\":%s,\"id\":%d}",
                 PICK("\"+3000\"", "\"-9999999\"", "1"), (int)(step - story->steps));
        payload = countdown;
        step->wait_ms += LAST_SECOND_MS;
        break;
    case 0:
        topic = PICK("ledkey/n/a/brightness/set", "ledkey/n/b/brightness/set");
        payload = PICK("0", "3", "7", "ON", "OFF", "9", "");
        break;
    case 1:
        topic = PICK("ledkey/n/a/leds/set", "ledkey/n/b/leds/set");
        payload = may_be_lost ? "{\"led2\":\"blink\"}"
                              : PICK("{\"led1\":\"on\"}", "{\"all\":\"off\"}", "{\"bar\":40}",
                                     "{\"led99\":\"on\"}");
        break;
    case 2:
    case 3:
        topic = PICK("s/1", "s/2");
        payload = may_be_lost && below(4) == 0 ? "" : PICK("11", "16.5", "77", "oFF");
        step->retain |= story->has_restarts;
        break;
    default:
        topic = PICK("ledkey/n/a/display/set", "ledkey/n/b/display/set",
                     "ledkey/n/side/display/set", "ledkey/n/nobody/display/set");
        payload = may_be_lost
                      ? PICK("A TEXT THAT SCROLLS", "{\"text\":\"PASS\",\"duration\":2}",
                             "{\"number\":5,\"expire\":4}", "{\"text\":\"8\",\"blink\":true}")
                      : PICK("1111", "2222", "{\"number\":-7.5}", "{\"clock\":\"%S\"}",
                             "{\"countdown\":3000}", "{\"clear\":true}", "{\"clear\":true}",
                             "{\"txet\":1}", "");
    }
    snprintf(step->topic, sizeof(step->topic), "%s", topic);
    snprintf(step->payload, sizeof(step->payload), "%s", payload);
}

static void make_key_step(struct step *step, bool down, int64_t wait_ms)
{
    *step = (struct step){.kind = STEP_KEY, .topic = "ledkey/n/a/sim/set", .wait_ms = wait_ms};
    snprintf(step->payload, sizeof(step->payload), "{\"key\":\"s1\",\"down\":%s}",
             down ? "true" : "false");
}

static void make_story(struct story *story)
{
    *story = (struct story){0};
    story->has_restarts = below(2);
    story->habits.mqtt5 = below(2);
    story->habits.ignores_wildcards = below(4) == 0;
    story->habits.sends_copies = !story->habits.ignores_wildcards && below(2);
    story->habits.replay_delay_ms = below(4) == 0 ? 200 : 0;
    bool is_slow = story->habits.ignores_wildcards || story->habits.replay_delay_ms > 0;
    make_sections(story);

    bool is_down = false;
    for (struct step *step = story->steps; step < story->steps + STEPS; step++) {
        static const unsigned WAITS_MS[] = {1, 1, 100, 1000, 1000, 5000, 40000};
        step->wait_ms = below(WAITS_MS[below(ARRAY_LENGTH(WAITS_MS))]) / 10 * 10;
        /* A restart lets go of the keys, so they are only tapped in a story that has one. */
        if ((is_down && story->has_restarts) || below(10) == 0) {
            is_down = !is_down;
            make_key_step(step, is_down,
                          story->has_restarts && !is_down ? GESTURES_MS : KEY_MS + below(20) * 10);
        } else if (below(4) == 0) {
            step->kind = STEP_RELOAD + below(story->has_restarts ? 3 : 2);
            step->wait_ms += step->kind == STEP_RESTART ? FIRST_TEXT_MS
                             : is_slow                  ? CATCH_UP_MS
                                                        : REPLAYS_MS;
        } else {
            make_message(story, step);
        }
    }
}

static void take_step(const struct step *step, bool interrupts)
{
    if (step->kind <= STEP_KEY)
        broker_publish(step->topic, step->payload, step->retain);
    else if (step->kind == STEP_RELOAD && interrupts)
        world_reload();
    else if (step->kind == STEP_RECONNECT && interrupts)
        broker_drop_link();
    else if (step->kind == STEP_RESTART && interrupts)
        world_restart();
    else if (step->kind == STEP_RESTART)
        world_wait(WORLD_RESTART_MS, 0);
    world_wait(step->wait_ms, step->kind == STEP_PUBLISH ? 0 : KEY_MS);
}

static void play(const struct story *story, bool interrupts, struct outcome outcomes[STEPS])
{
    broker_reset(story->habits);
    world_begin(story->sections);
    world_wait(FIRST_TEXT_MS, KEY_MS);
    for (size_t i = 0; i < STEPS; i++) {
        take_step(&story->steps[i], interrupts);
        for (size_t panel = 0; panel < PANELS; panel++)
            outcomes[i].shown[panel] = world_shown(panel);
        outcomes[i].events = broker_take_event_count();
        outcomes[i].changes = world_take_change_count();
        if (story->steps[i].kind == STEP_RESTART)
            outcomes[i].changes = 0; /* the panels are blank in between */
    }
    world_end();
}

static void print_story(const struct story *story, size_t last)
{
    static const char *const NAMES[] = {"publish", "key", "reload", "reconnect", "restart"};
    const struct broker_habits *habits = &story->habits;
    print_error("mqtt5 %d, ignores_wildcards %d, sends_copies %d, replay_delay_ms %d\n%s",
                habits->mqtt5, habits->ignores_wildcards, habits->sends_copies,
                (int)habits->replay_delay_ms, story->sections);
    for (const struct step *step = story->steps; step <= story->steps + last; step++)
        print_error("%s %s %s%s, then %d ms\n", NAMES[step->kind], step->topic, step->payload,
                    step->retain ? " (retained)" : "", (int)step->wait_ms);
}

static void print_outcome(const char *title, const struct outcome *outcome)
{
    print_error("%s: %u changes, %u key events\n", title, outcome->changes, outcome->events);
    for (const struct frame *frame = outcome->shown; frame < outcome->shown + PANELS; frame++) {
        for (size_t i = 0; i < sizeof(frame->ram); i++)
            print_error("%02x ", frame->ram[i]);
        print_error("%s at %u\n", frame->on ? "on" : "off", frame->brightness);
    }
}

static void interruptions_change_nothing(void **state)
{
    (void)state;
    seed = test_seed(9);
    const char *given = getenv("LEDKEY_CASES");
    unsigned changes = 0;
    unsigned events = 0;
    for (long cases = given ? strtol(given, NULL, 10) : CASES; cases > 0; cases--) {
        static struct story story;
        static struct outcome calm[STEPS], interrupted[STEPS];
        uint32_t story_seed = seed;
        make_story(&story);
        play(&story, false, calm);
        play(&story, true, interrupted);

        for (size_t i = 0; i < STEPS; i++) {
            changes += calm[i].changes;
            events += calm[i].events;
            if (memcmp(calm[i].shown, interrupted[i].shown, sizeof(calm[i].shown)) == 0 &&
                calm[i].changes == interrupted[i].changes &&
                calm[i].events == interrupted[i].events)
                continue;
            print_story(&story, i);
            print_outcome("without interruptions", &calm[i]);
            print_outcome("with them", &interrupted[i]);
            fail_msg("LEDKEY_SEED=%u starts with this story", story_seed);
        }
    }
    /* Or the stories would prove nothing. */
    assert_true(changes > 0 && events > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(interruptions_change_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
