/* The rule for a retained message that was seen before. */
#include "unit.h"

#include <stdio.h>

#include "api/json.h"
#include "mqtt/history.h"

#define TOPIC "ledkey/test/desk/display/set"

static struct history *history;
static struct moment now;

static void wait_ms(int64_t ms)
{
    now.monotonic_ms += ms;
    now.wall_ms += ms;
}

static void reconnect(void)
{
    history_begin_round(history, true, now.monotonic_ms);
}

static void load(const cJSON *saved)
{
    history_free(history);
    history = history_new(saved, now);
    reconnect();
}

static int set_up(void **state)
{
    (void)state;
    now = (struct moment){.monotonic_ms = 50000, .wall_ms = 1766188800000};
    load(NULL);
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    history_free(history);
    history = NULL;
    return 0;
}

static struct arrival arrive_on(const char *topic, enum origin origin, const char *payload)
{
    struct arrival arrival = {.topic = topic, .payload = payload, .size = strlen(payload)};
    history_note(history, &arrival, origin, now.monotonic_ms);
    return arrival;
}

static struct arrival arrive(enum origin origin, const char *payload)
{
    return arrive_on(TOPIC, origin, payload);
}

static void live(const char *payload)
{
    assert_true(arrive(ORIGIN_UNCONFIRMED, payload).is_new);
}

static bool replay_is_new(const char *payload)
{
    return arrive(ORIGIN_REPLAY, payload).is_new;
}

/* retained is NULL where the broker has nothing. */
static void round_of_replays(const char *retained)
{
    wait_ms(250);
    history_begin_round(history, false, now.monotonic_ms);
    if (retained)
        assert_false(replay_is_new(retained));
    history_end_round(history);
}

static void restart(void)
{
    AUTO_DELETE cJSON *saved = history_save(history, &now);
    load(saved);
}

static void a_replay_is_new_once(void **state)
{
    (void)state;
    assert_true(replay_is_new("A"));
    reconnect();
    assert_false(replay_is_new("A"));
    restart();
    assert_false(replay_is_new("A"));
    assert_true(arrive_on("another/topic", ORIGIN_REPLAY, "A").is_new);
}

static void a_live_retained_message_is_known_after_a_round(void **state)
{
    (void)state;
    live("A");
    live("B");
    round_of_replays("A");
    restart();
    assert_false(replay_is_new("A"));
    reconnect();
    assert_true(replay_is_new("B"));
}

static void a_drop_before_or_during_a_round_makes_nothing_new(void **state)
{
    (void)state;
    live("A");
    history_begin_round(history, false, now.monotonic_ms);
    live("B");
    AUTO_DELETE cJSON *saved = history_save(history, &now);
    for (const char *payload = "ABC"; *payload; payload++) {
        load(saved);
        assert_int_equal(replay_is_new((char[]){*payload, '\0'}), *payload == 'C');
    }
}

static void a_first_replay_that_comes_after_its_round_is_still_new(void **state)
{
    (void)state;
    live("A");
    reconnect();
    history_end_round(history);
    round_of_replays(NULL);
    assert_true(replay_is_new("B"));
    assert_false(replay_is_new("B"));
}

static void a_late_replay_is_older_than_what_came_live_on_this_link(void **state)
{
    (void)state;
    live("A");
    wait_ms(10);
    int64_t newest_ms = arrive(ORIGIN_UNCONFIRMED, "B").first_ms;
    round_of_replays(NULL); /* the broker is slower than the round, so A and B are forgotten */
    struct arrival late = arrive(ORIGIN_REPLAY, "A");
    assert_false(late.is_new);
    assert_true(late.first_ms < newest_ms);
}

static void an_earlier_payload_retained_again_while_away_is_new(void **state)
{
    (void)state;
    live("OPEN");
    round_of_replays("OPEN");
    live("SHUT");
    round_of_replays("SHUT");
    reconnect();
    assert_true(replay_is_new("OPEN"));
}

static void a_flood_does_not_hide_a_retained_message(void **state)
{
    (void)state;
    for (int i = 0; i < 1000; i++) {
        char payload[12];
        snprintf(payload, sizeof(payload), "%d", i);
        live(payload);
    }
    restart();
    assert_false(replay_is_new("500"));
    reconnect();
    assert_true(replay_is_new("501"));
}

static void a_cleared_message_may_come_again(void **state)
{
    (void)state;
    assert_true(replay_is_new("A"));
    live("");
    round_of_replays("A"); /* the empty payload was not retained, so it cleared nothing */
    reconnect();
    assert_false(replay_is_new("A"));

    live("");
    round_of_replays(NULL);
    reconnect();
    assert_true(replay_is_new("A"));

    arrive(ORIGIN_LIVE_RETAINED, "");
    reconnect();
    assert_true(arrive(ORIGIN_REPLAY_IF_FIRST, "A").is_new);
}

static void on_mqtt_5_only_the_first_after_a_subscription_is_a_replay(void **state)
{
    (void)state;
    arrive(ORIGIN_LIVE_RETAINED, "A");
    arrive(ORIGIN_LIVE, "B");
    reconnect();
    assert_false(arrive(ORIGIN_REPLAY_IF_FIRST, "A").is_new);
    struct arrival again = arrive(ORIGIN_REPLAY_IF_FIRST, "A");
    assert_true(again.is_new);
    assert_false(again.replayed);
}

static void a_message_that_overtakes_a_subscription_is_new_once(void **state)
{
    (void)state;
    arrive(ORIGIN_LIVE_RETAINED, "A");
    reconnect();
    assert_true(arrive(ORIGIN_REPLAY_IF_KNOWN, "B").is_new);
    assert_false(arrive(ORIGIN_REPLAY_IF_FIRST, "B").is_new);
}

static void a_message_keeps_its_age_across_a_reboot(void **state)
{
    (void)state;
    wait_ms(1000);
    arrive(ORIGIN_LIVE_RETAINED, "A");
    wait_ms(60000);
    AUTO_DELETE cJSON *saved = history_save(history, &now);
    now = (struct moment){.monotonic_ms = 5000, .wall_ms = now.wall_ms + 30000};
    load(saved);
    assert_int_equal(arrive(ORIGIN_REPLAY, "A").first_ms, 5000 - 90000);

    now.wall_ms = 1000; /* a board with no clock of its own */
    load(saved);
    assert_int_equal(arrive(ORIGIN_REPLAY, "A").first_ms, 5000);
}

static void messages_within_a_millisecond_keep_their_order(void **state)
{
    (void)state;
    arrive(ORIGIN_LIVE_RETAINED, "11");
    int64_t newer_ms = arrive(ORIGIN_LIVE, "77").first_ms;
    reconnect();
    assert_true(arrive(ORIGIN_REPLAY_IF_FIRST, "11").first_ms < newer_ms);
}

static void what_was_refused_is_new_again_for_a_new_configuration(void **state)
{
    (void)state;
    live("A");
    history_note_outcome(history, false);
    round_of_replays("A");
    reconnect();
    assert_false(replay_is_new("A"));

    history_forget_refused(history);
    reconnect();
    assert_true(replay_is_new("A"));
    history_note_outcome(history, false);
    restart();
    assert_true(replay_is_new("A"));
}

static void a_newer_accepted_message_outdates_a_refused_one(void **state)
{
    (void)state;
    assert_true(replay_is_new("A"));
    history_note_outcome(history, false);
    arrive(ORIGIN_LIVE, "B");
    history_note_outcome(history, true);
    restart();
    assert_false(replay_is_new("A"));
}

static void unretained_topics_do_not_push_out_a_retained_one(void **state)
{
    (void)state;
    assert_true(replay_is_new("A"));
    for (int i = 0; i < HISTORY_TOPICS_MAX + 10; i++) {
        char topic[12];
        snprintf(topic, sizeof(topic), "%d", i);
        arrive_on(topic, ORIGIN_UNCONFIRMED, "x");
    }
    reconnect();
    assert_false(replay_is_new("A"));
}

/* The hashes are 64-bit FNV-1a, and those of "a", "b" and "foobar" are its published vectors. */
static void the_memory_of_release_1_0_keeps_its_meaning(void **state)
{
    (void)state;
    AUTO_DELETE cJSON *saved = cJSON_Parse(
        "[{\"topic\":\"af63dc4c8601ec8c\",\"retained\":\"85944171f73967e8\","
        "\"recent\":[\"af63df4c8601f1a5\"]},"
        "{\"topic\":\"af63df4c8601f1a5\",\"retained\":\"0000000000000000\",\"flooded\":true}]");
    static const struct {
        const char *topic;
        const char *payload;
        bool is_new;
    } replays[] = {{"a", "foobar", false}, {"a", "b", false}, {"a", "c", true}, {"b", "c", false}};
    for (size_t i = 0; i < ARRAY_LENGTH(replays); i++) {
        load(saved);
        assert_int_equal(arrive_on(replays[i].topic, ORIGIN_REPLAY, replays[i].payload).is_new,
                         replays[i].is_new);
    }
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_replay_is_new_once),
        TEST(a_live_retained_message_is_known_after_a_round),
        TEST(a_drop_before_or_during_a_round_makes_nothing_new),
        TEST(a_first_replay_that_comes_after_its_round_is_still_new),
        TEST(a_late_replay_is_older_than_what_came_live_on_this_link),
        TEST(an_earlier_payload_retained_again_while_away_is_new),
        TEST(a_flood_does_not_hide_a_retained_message),
        TEST(a_cleared_message_may_come_again),
        TEST(on_mqtt_5_only_the_first_after_a_subscription_is_a_replay),
        TEST(a_message_that_overtakes_a_subscription_is_new_once),
        TEST(a_message_keeps_its_age_across_a_reboot),
        TEST(messages_within_a_millisecond_keep_their_order),
        TEST(what_was_refused_is_new_again_for_a_new_configuration),
        TEST(a_newer_accepted_message_outdates_a_refused_one),
        TEST(unretained_topics_do_not_push_out_a_retained_one),
        TEST(the_memory_of_release_1_0_keeps_its_meaning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
