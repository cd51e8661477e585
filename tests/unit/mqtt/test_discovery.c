/* What is announced of a panel, and what is remembered of that. */
#include "unit.h"

#include "../../../src/mqtt/discovery/device.h"
#include "api/json.h"

#define DESK "[mqtt]\nnode = pi.lan\n[panel desk]\nchip = tm1638\ngpiochip = sim\n"
#define CHORD "chord.both = ks1k3+ks2k3\n"

static struct config *config;
static struct device *device;

static int tear_down(void **state)
{
    (void)state;
    device_free(device);
    config_free(config);
    device = NULL;
    config = NULL;
    return 0;
}

static void configure(const char *text)
{
    config_free(config);
    assert_int_equal(config_parse(&config, "test.ini", text, strlen(text), NULL), 0);
    if (!device)
        device = device_new(config, 0);
    device_retire(device);
    device_follow(device, config, 0);
}

/* How many fields the announced component has: 0 if it is absent, 1 for a stub. */
static int fields_of(const char *key)
{
    AUTO_FREE char *text = device_payload(device, config);
    AUTO_DELETE cJSON *json = cJSON_Parse(text);
    assert_non_null(json_field(json, "cmps"));
    return cJSON_GetArraySize(json_field(json_field(json, "cmps"), key));
}

static void a_dot_in_the_node_is_escaped_in_the_topic(void **state)
{
    (void)state;
    configure(DESK);
    AUTO_FREE char *topic = device_topic(device);
    assert_string_equal(topic, "homeassistant/device/ledkey_pi-2elan_desk/config");
}

static void there_is_no_trigger_for_an_event_that_is_never_sent(void **state)
{
    (void)state;
    configure(DESK "double_click_ms = 0\n");
    assert_true(fields_of("click_ks1k3") > 1);
    assert_int_equal(fields_of("double_ks1k3"), 0);
    assert_int_equal(fields_of("repeat_ks1k3"), 0);
}

static void a_component_leaves_as_a_stub_and_is_then_forgotten(void **state)
{
    (void)state;
    configure(DESK CHORD);
    assert_false(device_has_leaving(device));
    configure(DESK);
    assert_true(device_has_leaving(device));
    assert_int_equal(fields_of("key_both"), 1);

    device_forget_leaving(device);
    assert_int_equal(fields_of("key_both"), 0);
    assert_true(fields_of("key_ks1k3") > 1);
}

static void a_component_that_returns_is_not_removed(void **state)
{
    (void)state;
    configure(DESK CHORD);
    configure(DESK);
    configure(DESK CHORD);
    assert_false(device_has_leaving(device));
    assert_true(fields_of("key_both") > 1);
}

static void an_unfinished_removal_outlasts_a_restart(void **state)
{
    (void)state;
    configure(DESK CHORD);
    configure(DESK);
    AUTO_DELETE cJSON *memory = device_to_json(device);
    device_free(device);
    device = device_from_json(memory);
    assert_non_null(device);
    configure(DESK);
    assert_int_equal(fields_of("key_both"), 1);
}

static void only_the_first_set_of_a_stored_part_counts(void **state)
{
    (void)state;
    /* Bit 9 is a key's event entity. */
    AUTO_DELETE cJSON *memory = cJSON_Parse(
        "{\"prefix\":\"homeassistant\",\"id\":\"ledkey_pi-2elan_desk\",\"node\":\"pi.lan\","
        "\"panel\":\"desk\",\"parts\":\"gone:0:600:20400 eject:200:0:0 \"}");
    device = device_from_json(memory);
    assert_non_null(device);
    configure(DESK);
    assert_int_equal(fields_of("key_eject"), 1);
    assert_int_equal(fields_of("key_gone"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_dot_in_the_node_is_escaped_in_the_topic, tear_down),
        cmocka_unit_test_teardown(there_is_no_trigger_for_an_event_that_is_never_sent, tear_down),
        cmocka_unit_test_teardown(a_component_leaves_as_a_stub_and_is_then_forgotten, tear_down),
        cmocka_unit_test_teardown(a_component_that_returns_is_not_removed, tear_down),
        cmocka_unit_test_teardown(an_unfinished_removal_outlasts_a_restart, tear_down),
        cmocka_unit_test_teardown(only_the_first_set_of_a_stored_part_counts, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
