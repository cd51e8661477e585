#include "made_up_time.h"

#include <errno.h>
#include <limits.h>

#include "bus/sim_pins.h"

struct desk {
    struct made_up_time time;
    struct sim_host *host;
    struct line_pool pool;
    struct sim_module *modules[4];
    struct wiring wirings[4];
    struct pins pins[4];
    size_t count;
    struct error error;
};

static int set_up(void **state)
{
    struct desk *desk = calloc(1, sizeof(*desk));
    *state = desk;
    if (!desk)
        return -1;
    desk->time = made_up_time();
    desk->host = sim_host_new(&desk->time.timebase);
    return 0;
}

static int tear_down(void **state)
{
    struct desk *desk = *state;
    for (size_t i = 0; i < desk->count; i++) {
        pins_close(&desk->pins[i], &desk->pool);
        sim_module_free(desk->modules[i]);
    }
    assert_null(desk->pool.lines);
    sim_host_free(desk->host);
    free(desk);
    return 0;
}

static int add(struct desk *desk, char *stb, char *clk, char *din, char *dout)
{
    size_t index = desk->count++;
    desk->wirings[index] = (struct wiring){.gpiochip = "sim", .lines = {stb, clk, din, dout}};

    desk->modules[index] = sim_module_new("tt1629");
    sim_module_connect(desk->modules[index], desk->host, &desk->wirings[index]);
    return pins_open(&desk->pins[index], &desk->pool, sim_module_lines(desk->modules[index]),
                     &desk->wirings[index], &desk->error);
}

static void a_shared_line_outlives_its_first_user(void **state)
{
    struct desk *desk = *state;
    assert_int_equal(add(desk, "0", "1", "2", "2"), 0);
    assert_int_equal(add(desk, "3", "GPIO1", "GPIO2", "4"), 0);
    assert_ptr_equal(desk->pins[0].lines[PIN_CLK], desk->pins[1].lines[PIN_CLK]);
    assert_ptr_equal(desk->pins[0].lines[PIN_DOUT], desk->pins[1].lines[PIN_DIN]);

    pins_close(&desk->pins[0], &desk->pool);
    struct line *clock = desk->pins[1].lines[PIN_CLK];
    assert_int_equal(clock->ops->set(clock, false), 0);
    assert_int_equal(clock->ops->get(clock), 0);
}

static void a_line_has_one_role(void **state)
{
    struct desk *desk = *state;
    assert_int_equal(add(desk, "0", "1", "2", "2"), 0);

    assert_int_equal(add(desk, "3", "2", "4", "4"), -EBUSY);
    assert_string_equal(desk->error.text, "clk 2 (2) on sim is already another panel's data line");
    assert_int_equal(add(desk, "5", "1", "GPIO5", "GPIO5"), -EBUSY);
    assert_string_equal(desk->error.text, "dio 5 (GPIO5) on sim is already this panel's stb");

    /* What the refused panels had taken is free again. */
    assert_int_equal(add(desk, "3", "1", "5", "5"), 0);
}

static void pins_are_described(void **state)
{
    struct desk *desk = *state;
    char text[200];

    assert_int_equal(add(desk, NULL, NULL, NULL, NULL), 0);
    pins_describe(&desk->pins[0], text, sizeof(text));
    assert_string_equal(text, "sim (emulated): stb 0, clk 1, dio 2");

    assert_int_equal(add(desk, "a", "b", "c", "d"), 0);
    pins_describe(&desk->pins[1], text, sizeof(text));
    assert_string_equal(text, "sim (emulated): stb 3 (a), clk 4 (b), din 5 (c), dout 6 (d)");
}

static void only_plain_figures_are_an_offset(void **state)
{
    (void)state;
    unsigned offset;

    assert_true(pin_parse_offset("017", &offset));
    assert_int_equal(offset, 17);
    assert_true(pin_parse_offset("4294967313", &offset));
    assert_int_equal(offset, UINT_MAX);
    assert_false(pin_parse_offset("", &offset));
    assert_false(pin_parse_offset("-1", &offset));
    assert_false(pin_parse_offset("3V3_EN", &offset));
}

static void another_device_is_not_taken_for_a_gpio_chip(void **state)
{
    (void)state;
    struct gpiochip_info info;
    struct error error;

    assert_true(gpiochips_find("/dev/null", &info, &error) < 0);
    assert_contains(error.text, "GPIO chip \"/dev/null\"");
    assert_true(gpiochips_find("gpiochip4000", &info, &error) < 0);
    assert_contains(error.text, "this host has ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_shared_line_outlives_its_first_user, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_line_has_one_role, set_up, tear_down),
        cmocka_unit_test_setup_teardown(pins_are_described, set_up, tear_down),
        cmocka_unit_test(only_plain_figures_are_an_offset),
        cmocka_unit_test(another_device_is_not_taken_for_a_gpio_chip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
