/* On MQTT 5 a replay looks like a newly retained message. The daemon must tell them apart. */
#include "unit.h"

#include "broker.h"
#include "world.h"

#define DESK "[mqtt]\nnode = n\n[panel a]\nboard = led-key\ngpiochip = sim\n"
#define BRIGHTNESS "ledkey/n/a/brightness/set"

enum { SETTLED_MS = 5000, SCANNED_MS = 100 };

static void retain_7_and_override_it_with_2(struct broker_habits habits)
{
    broker_reset(habits);
    broker_publish(BRIGHTNESS, "7", true);
    world_begin(DESK);
    world_wait(SETTLED_MS, SCANNED_MS);
    broker_publish(BRIGHTNESS, "2", false);
    world_wait(SETTLED_MS, SCANNED_MS);
    assert_int_equal(world_shown(0).brightness, 2);
}

static void reloads_in_quick_succession_apply_nothing_again(void **state)
{
    (void)state;
    static const int64_t gaps_ms[] = {0, 1, 100, 199, 201, 499, 501};
    retain_7_and_override_it_with_2((struct broker_habits){.mqtt5 = true, .replay_delay_ms = 200});
    for (size_t i = 0; i < ARRAY_LENGTH(gaps_ms); i++) {
        for (int reloads = 0; reloads < 3; reloads++) {
            world_reload();
            world_wait(gaps_ms[i], 0);
        }
        world_wait(SETTLED_MS, SCANNED_MS);
        assert_int_equal(world_shown(0).brightness, 2);
    }
    world_end();
}

static void what_a_broker_has_lost_can_soon_be_retained_again(void **state)
{
    (void)state;
    retain_7_and_override_it_with_2((struct broker_habits){.mqtt5 = true});
    broker_drop_link();
    broker_publish(BRIGHTNESS, "", true);
    world_wait(800, SCANNED_MS);
    broker_publish(BRIGHTNESS, "7", true);
    world_wait(SETTLED_MS, SCANNED_MS);
    assert_int_equal(world_shown(0).brightness, 7);
    world_end();
}

static void a_broker_that_flags_no_replay_gets_no_endless_exchange(void **state)
{
    (void)state;
    broker_reset((struct broker_habits){.replays_all_unflagged = true, .replay_delay_ms = 200});
    world_begin(DESK "[dial d]\n[page p]\ntopic = s/1\n");
    world_wait(SETTLED_MS, SCANNED_MS);
    broker_publish("ledkey/n/a/action/set", "dial d +1", false);
    broker_publish("ledkey/n/a/display/set", "{\"txet\":1}", false);
    broker_publish("ledkey/n/a/stats/get", "?", false);
    broker_publish("homeassistant/status", "online", false);
    broker_publish("s/1", "5", false);
    world_wait(2 * SETTLED_MS, SCANNED_MS);
    assert_contains(broker_retained("ledkey/n/a/state"), "\"d\":1}");

    for (int reconnects = 0; reconnects < 2; reconnects++) {
        broker_take_packet_count();
        world_wait(2 * SETTLED_MS, SCANNED_MS);
        assert_in_range(broker_take_packet_count(), 0, 2); /* the minute's stats */
        broker_drop_link();
        world_wait(2 * SETTLED_MS, SCANNED_MS);
    }
    world_end();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reloads_in_quick_succession_apply_nothing_again),
        cmocka_unit_test(what_a_broker_has_lost_can_soon_be_retained_again),
        cmocka_unit_test(a_broker_that_flags_no_replay_gets_no_endless_exchange),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
