/* The change per second of a counter. */
#include "rig.h"

#define COUNTER PAGE("a", "topic = t\nrate = yes\n")

static void send_after(struct rig *rig, int64_t ms, const char *payload)
{
    rig_wait(rig, ms);
    rig_send(rig, "t", payload);
}

static void uneven_intervals_each_count_for_their_length(void **state)
{
    struct rig *rig = rig_start(state, COUNTER "scale = 8\n");
    send_after(rig, 0, "1000");
    assert_value(rig, UNKNOWN);
    assert_problem(rig, "needs another reading");
    send_after(rig, 250, "1100");
    assert_value(rig, "3200");
    send_after(rig, 40000, "1110");
    assert_value(rig, "2");
    send_after(rig, 1000, "1110");
    assert_value(rig, "0");
    send_after(rig, 2000, "1110,5");
    assert_value(rig, "2");
}

static void a_64_bit_counter_loses_no_count(void **state)
{
    struct rig *rig = rig_start(state, COUNTER "field = n\n");
    send_after(rig, 0, "{\"n\":18446744073709551610}");
    send_after(rig, 1000, "{\"n\":18446744073709551613}");
    assert_value(rig, "3");
    send_after(rig, 1000, "{\"n\":\"18446744073709551612\"}");
    assert_value(rig, UNKNOWN);
}

static void a_fall_or_a_gap_starts_afresh(void **state)
{
    const char *const breaks[] = {"7", "unavailable"};
    for (size_t i = 0; i < ARRAY_LENGTH(breaks); i++) {
        struct rig *rig = rig_start(state, COUNTER);
        send_after(rig, 0, "500");
        send_after(rig, 1000, "600");
        send_after(rig, 1000, breaks[i]);
        assert_value(rig, UNKNOWN);
        send_after(rig, 1000, "10");
        assert_value(rig, i == 0 ? "3" : UNKNOWN);
        send_after(rig, 1000, "15");
        assert_value(rig, "5");
    }
}

static void a_replay_is_no_sample(void **state)
{
    struct rig *rig = rig_start(state, COUNTER);
    /* New to this daemon, but retained for any length of time. */
    rig_deliver(rig, (struct source_message){"t", "0", 1, 0, .is_new = true, .is_replay = true});
    send_after(rig, 1000, "6000");
    assert_value(rig, UNKNOWN);
    send_after(rig, 1000, "6100");
    rig_wait(rig, 500);
    rig_reload(rig, COUNTER);
    assert_false(rig_replay(rig, "t", "6100", 2000));
    assert_value(rig, "100");
    send_after(rig, 500, "6300");
    assert_value(rig, "200");
}

static void a_burst_gives_no_spike(void **state)
{
    struct rig *rig = rig_start(state, COUNTER);
    send_after(rig, 0, "0");
    send_after(rig, 1000, "10");
    send_after(rig, 1, "20");
    assert_value(rig, "10");
    send_after(rig, 1999, "30");
    assert_value(rig, "10");
}

static void with_a_time_field_the_device_s_own_times_count(void **state)
{
    struct rig *rig = rig_start(state, COUNTER "field = n\ntime_field = at\n");
    rig_replay(rig, "t", "{\"n\":100,\"at\":1797847412}", 0);
    send_after(rig, 1, "{\"n\":400,\"at\":1797847472}");
    assert_value(rig, "5");
    send_after(rig, 1000, "{\"n\":400,\"at\":1797847472}");
    assert_value(rig, "5");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(uneven_intervals_each_count_for_their_length),
        rig_test(a_64_bit_counter_loses_no_count),
        rig_test(a_fall_or_a_gap_starts_afresh),
        rig_test(a_replay_is_no_sample),
        rig_test(a_burst_gives_no_spike),
        rig_test(with_a_time_field_the_device_s_own_times_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
