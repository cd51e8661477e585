#include "unit.h"

#include <stdio.h>

#include "api/json.h"
#include "mqtt/replay_guard.h"

#define TOPIC "ledkey/test/desk/display/set"

static struct replay_guard *guard;

static int set_up(void **state)
{
    (void)state;
    return replay_guard_new(&guard, NULL);
}

static int tear_down(void **state)
{
    (void)state;
    replay_guard_free(guard);
    return 0;
}

static void live(const char *payload)
{
    replay_guard_note_live(guard, TOPIC, payload, strlen(payload));
}

static bool replay(const char *payload)
{
    return replay_guard_admit(guard, TOPIC, payload, strlen(payload));
}

/* retained is NULL where the broker has nothing. */
static void survey(const char *retained)
{
    replay_guard_begin_survey(guard);
    if (retained)
        assert_false(replay(retained));
    replay_guard_end_survey(guard);
    assert_false(replay_guard_wants_survey(guard));
}

static void restart(void)
{
    AUTO_DELETE cJSON *memory = replay_guard_memory(guard);
    replay_guard_free(guard);
    assert_int_equal(replay_guard_new(&guard, memory), 0);
}

static void test_a_replay_is_applied_once(void **state)
{
    (void)state;
    assert_true(replay("A"));
    replay_guard_connected(guard);
    assert_false(replay("A"));
    restart();
    assert_false(replay("A"));
    assert_true(replay_guard_admit(guard, "another/topic", "A", 1));
}

static void test_a_live_retained_command_is_known_after_the_survey(void **state)
{
    (void)state;
    live("A");
    live("B");
    assert_true(replay_guard_wants_survey(guard));
    survey("A");
    restart();
    assert_false(replay("A"));
}

static void test_a_drop_before_or_during_the_survey_replays_nothing(void **state)
{
    (void)state;
    live("A");
    replay_guard_begin_survey(guard);
    live("B");
    restart();
    assert_false(replay("A"));
    assert_false(replay("B"));
    assert_true(replay("C"));
}

static void test_a_first_replay_that_a_slow_link_delays_is_still_new(void **state)
{
    (void)state;
    live("A");
    replay_guard_connected(guard);
    replay_guard_begin_survey(guard);
    assert_true(replay("B"));
    assert_false(replay("B"));
}

static void test_an_earlier_payload_retained_again_while_away_is_new(void **state)
{
    (void)state;
    live("OPEN");
    survey("OPEN");
    live("SHUT");
    survey("SHUT");
    replay_guard_connected(guard);
    assert_true(replay("OPEN"));
}

static void test_a_flood_does_not_hide_a_retained_command(void **state)
{
    (void)state;
    for (int i = 0; i < 1000; i++) {
        char payload[12];
        snprintf(payload, sizeof(payload), "%d", i);
        live(payload);
    }
    restart();
    assert_false(replay("500"));
}

static void test_a_cleared_command_may_come_again(void **state)
{
    (void)state;
    assert_true(replay("A"));
    live("");
    survey("A"); /* the empty payload was not retained, so it cleared nothing */
    replay_guard_connected(guard);
    assert_false(replay("A"));

    live("");
    survey(NULL);
    replay_guard_connected(guard);
    assert_true(replay("A"));
}

#define GUARD_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        GUARD_TEST(test_a_replay_is_applied_once),
        GUARD_TEST(test_a_live_retained_command_is_known_after_the_survey),
        GUARD_TEST(test_a_drop_before_or_during_the_survey_replays_nothing),
        GUARD_TEST(test_a_first_replay_that_a_slow_link_delays_is_still_new),
        GUARD_TEST(test_an_earlier_payload_retained_again_while_away_is_new),
        GUARD_TEST(test_a_flood_does_not_hide_a_retained_command),
        GUARD_TEST(test_a_cleared_command_may_come_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
