/* A broker that leaves a SUBSCRIBE or an UNSUBSCRIBE unanswered does not hold the daemon up. */
#include "unit.h"

#include "broker.h"
#include "world.h"

#define DESK "[mqtt]\nnode = n\n[panel a]\nboard = led-key\ngpiochip = sim\n"

enum { LONG_ENOUGH_MS = 10000, SCANNED_MS = 100 };

static void run_until_online(void)
{
    world_begin(DESK);
    world_wait(LONG_ENOUGH_MS, SCANNED_MS);
    assert_non_null(broker_retained("ledkey/n/status"));
    assert_string_equal(broker_retained("ledkey/n/status"), "online");
}

static void the_node_comes_online_with_no_answer_at_all(void **state)
{
    (void)state;
    broker_reset((struct broker_habits){.mqtt5 = true, .unanswered = "/"});
    run_until_online();
    world_end();
}

static void the_round_goes_on_without_one_subscription(void **state)
{
    (void)state;
    broker_reset((struct broker_habits){.ignores_wildcards = true, .unanswered = "homeassistant"});
    /* Only the round's second half, which asks by name, brings this. */
    broker_publish("ledkey/n/a/brightness/set", "7", true);
    run_until_online();
    assert_int_equal(world_shown(0).brightness, 7);
    world_end();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_node_comes_online_with_no_answer_at_all),
        cmocka_unit_test(the_round_goes_on_without_one_subscription),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
