/* Finding a line's holder in a made-up /sys, with the properties of real boxes' device trees. */
#include "unit.h"

#include <endian.h>
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>

#include "../../../src/bus/device_tree.h"

#define CHIPS "/bus/gpio/devices/"
#define SPI "/bus/platform/drivers/spi_gpio/"
#define I2C "/bus/platform/drivers/i2c-gpio/"
#define PUT(name, ...) put(name, (uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}) / 4)

static char sys[] = "/tmp/ledkey-sys-XXXXXX";

static void put(const char *name, const uint32_t *cells, size_t count)
{
    char path[256];
    snprintf(path, sizeof(path), "%s%s", sys, name);
    for (char *slash = path + strlen(sys); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    for (size_t i = 0; i < count; i++)
        assert_int_equal(fwrite(&(uint32_t){htobe32(cells[i])}, 4, 1, file), 1);
    assert_int_equal(fclose(file), 0);
}

/* "KIND NAME", or "none". */
static const char *holder_of(const char *gpiochip, unsigned offset)
{
    static char text[256];
    struct line_place place = {.offset = offset};
    struct bus_device device;
    snprintf(place.gpiochip.name, sizeof(place.gpiochip.name), "%s", gpiochip);
    if (!device_tree_find_holder(sys, &place, &device))
        return "none";
    snprintf(text, sizeof(text), "%s %s", device.kind, device.name);
    return text;
}

static void a_tx3_mini_has_its_lines_on_two_gpio_chips(void **state)
{
    (void)state;
    PUT(CHIPS "gpiochip0/of_node/phandle", 0x20);
    PUT(CHIPS "gpiochip0/of_node/#gpio-cells", 2);
    PUT(CHIPS "gpiochip1/of_node/phandle", 0x21);
    PUT(CHIPS "gpiochip1/of_node/#gpio-cells", 2);
    PUT(SPI "spi/of_node/sck-gpios", 0x21, 76, 0);
    PUT(SPI "spi/of_node/mosi-gpios", 0x21, 75, 0);
    PUT(SPI "spi/of_node/cs-gpios", 0x20, 4, 1);
    PUT(SPI "flash/of_node/gpio-sck", 0x20, 76, 0);
    PUT(SPI "flash/of_node/cs-gpios", 0x21, 3, 1, 0x21, 4, 1);

    assert_string_equal(holder_of("gpiochip1", 76), "spi-gpio spi");
    assert_string_equal(holder_of("gpiochip1", 75), "spi-gpio spi");
    assert_string_equal(holder_of("gpiochip0", 4), "spi-gpio spi");
    assert_string_equal(holder_of("gpiochip0", 76), "spi-gpio flash");
    assert_string_equal(holder_of("gpiochip1", 4), "spi-gpio flash");
    assert_string_equal(holder_of("gpiochip0", 75), "none");
    assert_string_equal(holder_of("gpiochip9", 76), "none");
}

static void a_tanix_tx6_names_its_lines_by_port_and_pin(void **state)
{
    (void)state;
    PUT(CHIPS "gpiochip2/of_node/phandle", 0x11);
    PUT(CHIPS "gpiochip2/of_node/#gpio-cells", 3);
    PUT(I2C "i2c/of_node/scl-gpios", 0x11, 7, 5, 6);
    PUT(I2C "i2c/of_node/sda-gpios", 0x11, 7, 6, 6);
    PUT(I2C "i2c/of_node/i2c-gpio,delay-us", 0x11);

    assert_string_equal(holder_of("gpiochip2", 229), "i2c-gpio i2c");
    assert_string_equal(holder_of("gpiochip2", 230), "i2c-gpio i2c");
    assert_string_equal(holder_of("gpiochip2", 7), "none");
    assert_string_equal(holder_of("gpiochip2", 0), "none");
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tx3_mini_has_its_lines_on_two_gpio_chips),
        cmocka_unit_test(a_tanix_tx6_names_its_lines_by_port_and_pin),
    };
    if (!mkdtemp(sys))
        return EXIT_FAILURE;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    return nftw(sys, remove_entry, 8, FTW_DEPTH | FTW_PHYS) < 0 || failures;
}
