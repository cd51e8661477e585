/* The files in tests/released/ are users' files from each release. They must keep their meaning. */
#include <stdio.h>

#include "loading.h"

static int load_1_0(void **state)
{
    const char *source = getenv("LEDKEY_SOURCE_DIR");
    AUTO_FREE char *path =
        repeated(source ? source : ".", "", 0, "/tests/released/ledkeyd-1.0.ini");
    struct errors errors;
    struct config *config = NULL;
    int result = config_load(&config, path, errors_start(&errors));
    fputs(errors.text, stderr);
    *state = config;
    return result;
}

static int unload(void **state)
{
    config_free(*state);
    return 0;
}

static void broker_and_daemon(void **state)
{
    const struct config *config = *state;
    const struct broker_config expected = {.host = "broker.lan",
                                           .port = 1884,
                                           .node = "kitchen",
                                           .prefix = "home/panels",
                                           .username = "panel",
                                           .password = "a#b ;c=d",
                                           .tls = true,
                                           .keepalive_s = 20,
                                           .client_id = "kitchen-panels"};
    assert_true(broker_config_equal(&config->broker, &expected));
    assert_false(config->discovery);
    assert_string_equal(config->discovery_prefix, "ha");
    assert_int_equal(config->realtime_priority, 30);
    assert_int_equal(config->cpu, 1);
    assert_string_equal(config->state_file, "/var/lib/ledkey/kitchen.json");
}

static void panels(void **state)
{
    const struct config *config = *state;
    const struct panel_config *desk = &config->panels[0];
    assert_int_equal(config->panel_count, 3);
    assert_string_equal(desk->wiring.gpiochip, "pinctrl-rp1");
    assert_string_equal(desk->wiring.lines[PIN_STB], "GPIO17");
    assert_string_equal(desk->wiring.lines[PIN_CLK], "27");
    assert_string_equal(desk->wiring.lines[PIN_DIN], "22");
    assert_string_equal(desk->wiring.lines[PIN_DOUT], "22");
    assert_int_equal(desk->wiring.clock_khz, 250);
    assert_int_equal(desk->wiring.scan_ms, 5);
    assert_true(desk->wiring.fixed_addressing);
    assert_int_equal(desk->brightness, 7);
    assert_string_equal(config->displays[0].text, "HELLO");
    assert_string_equal(desk->exit_text, "bye");
    assert_int_equal(desk->long_press_ms, 1000);
    assert_int_equal(desk->double_click_ms, 250);
    assert_int_equal(desk->repeat_ms, 100);
    assert_string_equal(config->panels[2].wiring.lines[PIN_DIN], "23");
    assert_string_equal(config->panels[2].wiring.lines[PIN_DOUT], "24");
}

static void assert_action(const struct panel_config *panel, size_t index, const char *key,
                          const char *event, enum action_type type)
{
    assert_string_equal(panel_config_key_name(panel, panel->actions.items[index].key), key);
    assert_string_equal(key_event_type_name(panel->actions.items[index].event), event);
    assert_int_equal(panel->actions.items[index].type, type);
}

static void chords_and_actions(void **state)
{
    const struct config *config = *state;
    const struct panel_config *desk = &config->panels[0];
    assert_int_equal(panel_config_key_count(desk), 9);
    assert_int_equal(desk->chords[0].members, 0x81);
    assert_int_equal(desk->actions.count, 6);
    assert_action(desk, 0, "s1", "click", ACTION_NEXT_PAGE);
    assert_int_equal(desk->actions.items[0].display, -1);
    assert_action(desk, 1, "s2", "double_click", ACTION_PREVIOUS_PAGE);
    assert_int_equal(desk->actions.items[1].display, 3);
    assert_action(desk, 2, "s3", "repeat", ACTION_STEP_BRIGHTNESS);
    assert_int_equal(desk->actions.items[2].amount, -1);
    assert_action(desk, 3, "s4", "long_press", ACTION_SET_BRIGHTNESS);
    assert_int_equal(desk->actions.items[3].amount, 8);
    assert_action(desk, 4, "s5", "release", ACTION_TOGGLE_LED);
    assert_int_equal(desk->actions.items[4].index, 1);
    assert_action(desk, 5, "both", "press", ACTION_PUBLISH);
    assert_string_equal(desk->actions.items[5].publish.topic, "lamp/set");
    assert_string_equal(desk->actions.items[5].publish.payload, "{\"state\": \"ON\"}");
}

static void displays_and_pages(void **state)
{
    const struct config *config = *state;
    assert_int_equal(config->displays[3].digit_count, 5);
    assert_string_equal(config->displays[3].text, "21.5°C");
    assert_int_equal(config->page_count, 3);
    const struct page_config *pages = config->pages;
    const struct source_config *source = &config->sources[pages[0].source];
    assert_int_equal(pages[0].display, 3);
    assert_string_equal(source->origin, "zigbee2mqtt/+/state");
    assert_string_equal(source->field, "sensor.temperature");
    assert_int_equal(pages[0].style.decimals, 1);
    assert_string_equal(pages[0].style.prefix, "t");
    assert_string_equal(pages[0].style.suffix, "°C");
    assert_true(pages[0].style.zeros);
    assert_int_equal(pages[0].turn_ms, 2500);
    assert_int_equal(source->expire_ms, 600000);
    assert_string_equal(pages[1].clock, "%H.%M");
    assert_int_equal(pages[1].turn_ms, 0);
    assert_string_equal(pages[2].text, "Good morning");
    assert_int_equal(pages[2].align, ALIGN_CENTER);
    assert_true(pages[2].blink);
    assert_int_equal(pages[2].scroll_ms, 200);
}

/* The panel mounts it upside down, so everything comes in reverse. */
static void board_file(void **state)
{
    const struct config *config = *state;
    const struct board *board = config->panels[1].board;
    assert_string_equal(board->title, "Salvaged café oven");
    assert_string_equal(board->chip_name, "pt6964");
    assert_int_equal(board->mode, 2);
    assert_int_equal(board->digit_count, 3);
    assert_true(board->digits[0].fourteen_segments);
    assert_position(board->digits[1].parts[PART_C], 0, 0);
    assert_position(board->digits[1].parts[PART_COLON], 5, 5);
    assert_position(board->digits[2].parts[PART_D], 1, 1);
    assert_position(board->leds[0].colors[1].position, 6, 2);
    assert_position(board->leds[1].colors[0].position, 5, 12);
    assert_int_equal(board->keys[1].chip_key, chip_key_find(board->chip, "ks10k1"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(broker_and_daemon),  cmocka_unit_test(panels),
        cmocka_unit_test(chords_and_actions), cmocka_unit_test(displays_and_pages),
        cmocka_unit_test(board_file),
    };
    return cmocka_run_group_tests(tests, load_1_0, unload);
}
