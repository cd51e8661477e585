/*
 * Holds lines of the GPIO chip "header" as the kernel's spi-gpio does on a TV box:
 *
 *   spi-panel   has the LED&KEY's lines, 27, 22 and 17
 *   spi-flash   has 2, 3 and 4, and stands for a device that must be left alone
 *
 * A PC has no device tree, so each device and the GPIO chip get an of_node folder that imitates
 * one. The parameter gpiochip names the header, as in gpiochip=gpiochip0.
 */
#include <linux/gpio/consumer.h>
#include <linux/gpio/machine.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

enum { PHANDLE = 0x2a, DEVICES = 2, LINES = 3 };

static char *gpiochip;
module_param(gpiochip, charp, 0);

static const char *const uses[LINES] = {"sck", "mosi", "cs"};
static const struct {
    const char *name;
    unsigned offsets[LINES];
} wiring[DEVICES] = {{"spi-flash", {2, 3, 4}}, {"spi-panel", {27, 22, 17}}};

static ssize_t show_cells(char *out, const u32 *cells, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ((__be32 *)out)[i] = cpu_to_be32(cells[i]);
    return count * sizeof(*cells);
}

static ssize_t show_device(struct device *device, struct device_attribute *file, char *out)
{
    const unsigned *offsets = dev_get_platdata(device);
    for (unsigned line = 0; line < LINES; line++)
        if (str_has_prefix(file->attr.name, uses[line]))
            return show_cells(out, (u32[]){PHANDLE, offsets[line], 0}, 3);
    return sysfs_emit(out, "spi-gpio") + 1;
}

static ssize_t show_gpiochip(struct device *device, struct device_attribute *file, char *out)
{
    return show_cells(out, (u32[]){file->attr.name[0] == '#' ? 2 : PHANDLE}, 1);
}

#define PROPERTY(name, show) &(&(struct device_attribute){{name, 0444}, show})->attr

static struct attribute *device_properties[] = {
    PROPERTY("compatible", show_device), PROPERTY("sck-gpios", show_device),
    PROPERTY("mosi-gpios", show_device), PROPERTY("cs-gpios", show_device), NULL};
static struct attribute *gpiochip_properties[] = {PROPERTY("phandle", show_gpiochip),
                                                  PROPERTY("#gpio-cells", show_gpiochip), NULL};
static const struct attribute_group device_node = {.name = "of_node", .attrs = device_properties};
static const struct attribute_group gpiochip_node = {.name = "of_node",
                                                     .attrs = gpiochip_properties};

static int probe(struct platform_device *device)
{
    for (unsigned line = 0; line < LINES; line++) {
        struct gpio_desc *held = devm_gpiod_get(&device->dev, uses[line], GPIOD_OUT_HIGH);
        if (IS_ERR(held))
            return PTR_ERR(held);
    }
    return 0;
}

static const struct platform_device_id ids[] = {{"spi-flash"}, {"spi-panel"}, {}};
static struct platform_driver driver = {.probe = probe, .id_table = ids, .driver.name = "spi_gpio"};

static struct kobject *header;
static struct gpiod_lookup_table *tables[DEVICES];
static struct platform_device *devices[DEVICES];

static void add_device(unsigned number)
{
    const unsigned *offsets = wiring[number].offsets;
    struct gpiod_lookup_table *table = kzalloc(struct_size(table, table, LINES + 1), GFP_KERNEL);
    BUG_ON(!table);
    table->dev_id = wiring[number].name;
    for (unsigned line = 0; line < LINES; line++)
        table->table[line] = GPIO_LOOKUP("header", offsets[line], uses[line], GPIO_ACTIVE_HIGH);
    gpiod_add_lookup_table(table);
    tables[number] = table;

    devices[number] = platform_device_register_data(NULL, wiring[number].name, PLATFORM_DEVID_NONE,
                                                    offsets, sizeof(wiring[number].offsets));
    BUG_ON(IS_ERR(devices[number]) || sysfs_create_group(&devices[number]->dev.kobj, &device_node));
}

static int __init emulated_spi_gpio_init(void)
{
    /* All devices are in one set. */
    header = gpiochip ? kset_find_obj(platform_bus.kobj.kset, gpiochip) : NULL;
    if (!header)
        return -ENODEV;
    BUG_ON(sysfs_create_group(header, &gpiochip_node));
    for (unsigned number = 0; number < DEVICES; number++)
        add_device(number);
    return platform_driver_register(&driver);
}

static void __exit emulated_spi_gpio_exit(void)
{
    platform_driver_unregister(&driver);
    for (unsigned number = 0; number < DEVICES; number++) {
        sysfs_remove_group(&devices[number]->dev.kobj, &device_node);
        platform_device_unregister(devices[number]);
        gpiod_remove_lookup_table(tables[number]);
        kfree(tables[number]);
    }
    sysfs_remove_group(header, &gpiochip_node);
    kobject_put(header);
}

module_init(emulated_spi_gpio_init);
module_exit(emulated_spi_gpio_exit);
MODULE_DESCRIPTION("A driver that holds GPIO lines, for the tests of ledkey");
MODULE_LICENSE("Dual MIT/GPL");
