/*
 * A GPIO chip whose lines, GPIO0 and so on, lead to the chips of led_chips.h. In debugfs, under
 * emulated_gpio/, "chips" and "transfers" are their reports, and "control" takes:
 *
 *   add LABEL, remove     the GPIO chip; the LED chips keep their state
 *   reset                 removes every GPIO chip, and fits new LED chips
 *   decoy                 adds another GPIO chip, which takes the lowest free number
 *   key CHIP NAME 0|1
 *   post 0|1              see led_chips_post_writes
 *   stall 0|1             calls hang until their process is killed
 *   record                see led_chips_record
 */
#include <linux/debugfs.h>
#include <linux/gpio/driver.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/property.h>
#include <linux/uaccess.h>
#include <linux/wait.h>

#include "led_chips.h"

static DEFINE_MUTEX(chips_lock);
static DECLARE_WAIT_QUEUE_HEAD(stall_queue);
static bool stalled;
static unsigned long outputs;

static struct gpio_chip wired, decoy;
static bool wired_added, decoy_added;
static char label[32];
static struct fwnode_handle *description;
static struct dentry *folder;

static void begin_call(void)
{
    wait_event_killable(stall_queue, !READ_ONCE(stalled));
    mutex_lock(&chips_lock);
    led_chips_count_call();
}

static int end_call(int result)
{
    mutex_unlock(&chips_lock);
    return result;
}

static int line_get_direction(struct gpio_chip *chip, unsigned line)
{
    return test_bit(line, &outputs) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int line_make_input(struct gpio_chip *chip, unsigned line)
{
    begin_call();
    clear_bit(line, &outputs);
    led_chips_drive(line, SIM_DRIVE_RELEASED);
    return end_call(0);
}

static int line_make_output(struct gpio_chip *chip, unsigned line, int value)
{
    begin_call();
    set_bit(line, &outputs);
    led_chips_drive(line, value ? SIM_DRIVE_HIGH : SIM_DRIVE_LOW);
    return end_call(0);
}

static int line_get(struct gpio_chip *chip, unsigned line)
{
    begin_call();
    return end_call(led_chips_read(line));
}

/* One line after the other, as in the many drivers that cannot set several at once. */
static void lines_set(struct gpio_chip *chip, unsigned long *mask, unsigned long *values)
{
    begin_call();
    for (unsigned line = 0; line < LINE_COUNT; line++)
        if (test_bit(line, mask) && test_bit(line, &outputs))
            led_chips_drive(line, test_bit(line, values) ? SIM_DRIVE_HIGH : SIM_DRIVE_LOW);
    end_call(0);
}

static void line_set(struct gpio_chip *chip, unsigned line, int value)
{
    unsigned long mask = BIT(line);
    unsigned long values = value ? mask : 0;
    lines_set(chip, &mask, &values);
}

static int add_wired(void)
{
    wired = (struct gpio_chip){
        .label = label,
        .owner = THIS_MODULE,
        .base = -1,
        .ngpio = LINE_COUNT,
        .fwnode = description,
        .can_sleep = true,
        .get_direction = line_get_direction,
        .direction_input = line_make_input,
        .direction_output = line_make_output,
        .get = line_get,
        .set = line_set,
        .set_multiple = lines_set,
    };
    int result = gpiochip_add_data(&wired, NULL);
    wired_added = result == 0;
    return result;
}

static int add_decoy(void)
{
    decoy = (struct gpio_chip){.label = "decoy", .owner = THIS_MODULE, .base = -1, .ngpio = 32};
    int result = gpiochip_add_data(&decoy, NULL);
    decoy_added = result == 0;
    return result;
}

static void remove_chip(struct gpio_chip *chip, bool *added)
{
    if (*added)
        gpiochip_remove(chip);
    *added = false;
}

static void reset(void)
{
    remove_chip(&wired, &wired_added);
    remove_chip(&decoy, &decoy_added);
    outputs = 0;
    led_chips_reset();
}

static int control_led_chips(const char *command)
{
    char key[16];
    unsigned chip, value;
    if (sscanf(command, "key %u %15s %u", &chip, key, &value) == 3)
        return led_chips_set_key(chip, key, value);
    if (sysfs_streq(command, "record"))
        return led_chips_record();
    if (sscanf(command, "post %u", &value) == 1) {
        led_chips_post_writes(value);
    } else if (sscanf(command, "stall %u", &value) == 1) {
        WRITE_ONCE(stalled, value);
        wake_up_all(&stall_queue);
    } else {
        return -EINVAL;
    }
    return 0;
}

static int control(const char *command)
{
    if (!wired_added && sscanf(command, "add %31s", label) == 1)
        return add_wired();
    if (!decoy_added && sysfs_streq(command, "decoy"))
        return add_decoy();
    if (wired_added && sysfs_streq(command, "remove")) {
        remove_chip(&wired, &wired_added);
        return 0;
    }
    if (sysfs_streq(command, "reset")) {
        reset();
        return 0;
    }
    mutex_lock(&chips_lock);
    int result = control_led_chips(command);
    mutex_unlock(&chips_lock);
    return result;
}

static ssize_t control_write(struct file *file, const char __user *text, size_t size, loff_t *at)
{
    char command[64] = "";
    if (size >= sizeof(command) || copy_from_user(command, text, size))
        return -EINVAL;
    int result = control(command);
    return result < 0 ? result : size;
}

static const struct file_operations control_fops = {.owner = THIS_MODULE, .write = control_write};

static int report_show(struct seq_file *file, void *unused)
{
    void (*print)(struct seq_file *) = file->private;
    mutex_lock(&chips_lock);
    print(file);
    mutex_unlock(&chips_lock);
    return 0;
}
DEFINE_SHOW_ATTRIBUTE(report);

/* As a device tree gives them. With gpio_chip.names instead, Linux 6.1 crashes on adding a chip
 * after one was removed while in use. */
static struct fwnode_handle *describe_line_names(void)
{
    char name_text[LINE_COUNT][8];
    const char *names[LINE_COUNT];
    for (unsigned line = 0; line < LINE_COUNT; line++) {
        snprintf(name_text[line], sizeof(name_text[line]), "GPIO%u", line);
        names[line] = name_text[line];
    }
    const struct property_entry properties[] = {
        PROPERTY_ENTRY_STRING_ARRAY("gpio-line-names", names),
        {},
    };
    return fwnode_create_software_node(properties, NULL);
}

static int __init emulated_gpio_init(void)
{
    description = describe_line_names();
    if (IS_ERR(description))
        return PTR_ERR(description);
    led_chips_reset();
    folder = debugfs_create_dir("emulated_gpio", NULL);
    debugfs_create_file("control", 0200, folder, NULL, &control_fops);
    debugfs_create_file("chips", 0400, folder, led_chips_print, &report_fops);
    debugfs_create_file("transfers", 0400, folder, led_chips_print_transfers, &report_fops);
    return 0;
}

static void __exit emulated_gpio_exit(void)
{
    debugfs_remove(folder);
    reset();
    fwnode_remove_software_node(description);
}

module_init(emulated_gpio_init);
module_exit(emulated_gpio_exit);
MODULE_DESCRIPTION("A GPIO chip with emulated LED and key chips, for ledkey's tests");
MODULE_LICENSE("Dual MIT/GPL");
