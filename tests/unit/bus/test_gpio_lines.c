/* Finding lines on hosts that the system tests cannot build. This file stands in for libgpiod. */
#include "unit.h"

#include <errno.h>
#include <stdio.h>
#include <sys/utsname.h>

#include "../../../src/bus/backend.h"

struct gpiod_chip {
    struct gpiochip_info info;
    const char *lines[4];
};

static struct gpiod_chip host_chips[] = {
    {{"gpiochip0", "header", 4, 0}, {"GPIO0", "GPIO1", "twice", "gpiochip1:2"}},
    {{"gpiochip1", "INT34C6:00", 4, 0}, {"P8_03 [mmc1_dat6]", "twice", "a:b", "GPIO1 [alt]"}},
};
static const char *kernel = "6.1.0";
static bool refuses_pull_up;
static bool refuses_all;

const char backend_oldest_kernel[] = "5.5";

int uname(struct utsname *name)
{
    return snprintf(name->release, sizeof(name->release), "%s", kernel) < 0;
}

void gpiod_chip_close(struct gpiod_chip *chip);
void gpiod_chip_close(struct gpiod_chip *chip)
{
    assert_non_null(chip);
}

int gpiochips_open(const char *name, struct gpiod_chip **out)
{
    *out = &host_chips[strcmp(name, "gpiochip1") == 0];
    return 0;
}

int gpiochips_list(struct gpiochip_info **out, size_t *count)
{
    *out = calloc(ARRAY_LENGTH(host_chips), sizeof(**out));
    for (*count = 0; *out && *count < ARRAY_LENGTH(host_chips); ++*count)
        (*out)[*count] = host_chips[*count].info;
    return 0;
}

int gpiochips_find(const char *wanted, struct gpiochip_info *out, struct error *error)
{
    for (size_t i = 0; i < ARRAY_LENGTH(host_chips); i++) {
        *out = host_chips[i].info;
        if (strcmp(wanted, out->name) == 0 || strcmp(wanted, out->label) == 0)
            return 0;
    }
    return gpiochips_explain_missing("GPIO chip", wanted, NULL, 0, error);
}

int gpiochips_explain_missing(const char *kind, const char *wanted,
                              const struct gpiochip_info *chips, size_t count, struct error *error)
{
    (void)chips;
    (void)count;
    return error_set(error, ENOENT, "no %s \"%s\"", kind, wanted);
}

int backend_describe_line(struct gpiod_chip *chip, unsigned offset, struct line_facts *facts)
{
    return snprintf(facts->name, sizeof(facts->name), "%s", chip->lines[offset]) < 0;
}

int backend_request(struct gpiod_chip *chip, unsigned offset, enum line_state start, bool pull_up,
                    struct line **out)
{
    static struct line line;
    assert_in_range(offset, 0, chip->info.line_count - 1);
    assert_true(start == LINE_RELEASED || !pull_up);
    *out = &line;
    return refuses_all || (pull_up && refuses_pull_up) ? -EINVAL : 0;
}

/* Expects "gpiochipN:OFFSET", or a part of the error. */
static void assert_finds(char *gpiochip, char *text, const char *expected)
{
    struct wiring wiring = {.gpiochip = gpiochip, .lines = {text, text, text, text}};
    struct line_place places[PIN_COUNT];
    struct error result;

    if (line_source_gpio.locate(&line_source_gpio, &wiring, places, &result) < 0) {
        assert_contains(result.text, expected);
        return;
    }
    snprintf(result.text, sizeof(result.text), "found %s:%u", places[PIN_STB].gpiochip.name,
             places[PIN_STB].offset);
    assert_string_equal(result.text, expected);
}

static void a_name_is_sought_on_every_chip_unless_one_is_given(void **state)
{
    (void)state;
    assert_finds(NULL, "GPIO1", "found gpiochip0:1"); /* the exact name wins */
    assert_finds(NULL, "P8_03", "found gpiochip1:0");
    assert_finds(NULL, "P8_03 [mmc1_dat6]", "found gpiochip1:0");
    assert_finds(NULL, "P8_0", "stb: no GPIO line \"P8_0\"");
    assert_finds(NULL, "twice", "gpiochip0:2 (on header) and gpiochip1:1 (on INT34C6:00)");
    assert_finds("header", "twice", "found gpiochip0:2");
    assert_finds("header", "P8_03", "gpiochip0 (header) has no line named \"P8_03\"");
}

static void a_line_may_name_its_own_chip(void **state)
{
    (void)state;
    assert_finds("header", "gpiochip1:1", "found gpiochip1:1");
    assert_finds(NULL, "header:twice", "found gpiochip0:2");
    assert_finds(NULL, "INT34C6:00:3", "found gpiochip1:3");
    assert_finds(NULL, "INT34C6:00:a:b", "found gpiochip1:2");
    assert_finds(NULL, "header:4", "has no line 4, only 0 to 3");
    assert_finds(NULL, "header:x:y", "has no line named \"x:y\"");
    assert_finds(NULL, "INT34C6:01:3", "no GPIO chip \"INT34C6:01\"");
}

static void a_name_with_a_colon_is_first_taken_whole(void **state)
{
    (void)state;
    assert_finds("header", "gpiochip1:2", "found gpiochip0:3");
    assert_finds("INT34C6:00", "a:b", "found gpiochip1:2");
    /* Not some other chip's pin, just because the right chip is away. */
    assert_finds("unplugged", "gpiochip1:2", "no GPIO chip \"unplugged\"");
}

static void a_refused_pull_up_is_not_blamed_on_spi(void **state)
{
    (void)state;
    const struct line_source *source = &line_source_gpio;
    struct line_place place = {.gpiochip = host_chips[0].info};
    struct line *line;
    struct error error;

    refuses_pull_up = true;
    kernel = "5.10.0";
    assert_int_equal(source->request(source, &place, LINE_DATA, &line, &error), 0);

    kernel = "5.4.210";
    assert_int_equal(source->request(source, &place, LINE_DATA, &line, &error), -EINVAL);
    assert_string_equal(error.text,
                        "cannot be used: this build needs Linux 5.5 or later, not 5.4.210");

    kernel = "6.1.0";
    refuses_all = true;
    assert_int_equal(source->request(source, &place, LINE_DATA, &line, &error), -EINVAL);
    assert_contains(error.text, "such as SPI");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_is_sought_on_every_chip_unless_one_is_given),
        cmocka_unit_test(a_line_may_name_its_own_chip),
        cmocka_unit_test(a_name_with_a_colon_is_first_taken_whole),
        cmocka_unit_test(a_refused_pull_up_is_not_blamed_on_spi),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
