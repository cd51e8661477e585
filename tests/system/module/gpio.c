/*
 * Two GPIO chips whose lines lead to the chips of led_chips.h. The header's lines are named GPIO0
 * to GPIO27. The bank's have a BeagleBone's names, but one is a second GPIO4.
 *
 * In debugfs, under emulated_gpio/, "chips" and "transfers" are reports, and "control" takes:
 *
 *   add LABEL, remove         the header; the LED chips keep their state
 *   bank LABEL, remove bank   likewise
 *   reset                     removes every GPIO chip, and fits new LED chips
 *   decoy                     adds another GPIO chip, which takes the lowest free number
 *   fit CHIP NAME             replaces an LED chip with one of that name
 *   key CHIP NAME 0|1
 *   fault CHIP NAME VALUE     see led_chips_inject
 *   post 0|1                  see led_chips_post_writes
 *   stall 0|1                 calls hang until their process is killed
 *   record                    see led_chips_record
 *
 * The header's line 19 has a button to ground and no resistor: write 1 to "button" to press it.
 * Line 26 has a buzzer: "buzzer" is its level, and "buzzer_low" and "buzzer_high" count the writes.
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
static DECLARE_BITMAP(outputs, LINE_COUNT);
static struct dentry *folder;

enum { BUTTON_LINE = 19, BUZZER_LINE = 26 };
static u32 button_is_down;
static bool button_has_pull_up;
static u32 buzzer_level;
static u32 buzzer_writes[2];

struct controller {
    struct gpio_chip chip;
    unsigned first_line; /* in led_chips.h's numbers */
    unsigned line_count;
    struct fwnode_handle *line_names;
    char label[32];
    bool added;
};

static struct controller header = {.line_count = HEADER_LINES};
static struct controller bank = {.first_line = HEADER_LINES, .line_count = BANK_LINES};
static struct controller decoy;

static const char *const bank_names[BANK_LINES] = {
    "P8_03 [mmc1_dat6]",
    "P8_04 [mmc1_dat7]",
    "P8_05 [mmc1_dat2]",
    "GPIO4",
};

static unsigned line_number(struct gpio_chip *chip, unsigned offset)
{
    return container_of(chip, struct controller, chip)->first_line + offset;
}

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

static void drive(unsigned line, bool level)
{
    if (line == BUZZER_LINE)
        buzzer_writes[buzzer_level = level]++;
    led_chips_drive(line, level ? SIM_DRIVE_HIGH : SIM_DRIVE_LOW);
}

static int line_set_config(struct gpio_chip *chip, unsigned offset, unsigned long config)
{
    if (line_number(chip, offset) == BUTTON_LINE)
        button_has_pull_up |= pinconf_to_config_param(config) == PIN_CONFIG_BIAS_PULL_UP;
    return -ENOTSUPP;
}

static int line_get_direction(struct gpio_chip *chip, unsigned offset)
{
    return test_bit(line_number(chip, offset), outputs) ? GPIO_LINE_DIRECTION_OUT
                                                        : GPIO_LINE_DIRECTION_IN;
}

static int line_make_input(struct gpio_chip *chip, unsigned offset)
{
    unsigned line = line_number(chip, offset);
    begin_call();
    clear_bit(line, outputs);
    led_chips_drive(line, SIM_DRIVE_RELEASED);
    return end_call(0);
}

static int line_make_output(struct gpio_chip *chip, unsigned offset, int value)
{
    unsigned line = line_number(chip, offset);
    begin_call();
    set_bit(line, outputs);
    drive(line, value);
    return end_call(0);
}

static int line_get(struct gpio_chip *chip, unsigned offset)
{
    begin_call();
    if (line_number(chip, offset) == BUTTON_LINE)
        return end_call(button_has_pull_up && !button_is_down);
    return end_call(led_chips_read(line_number(chip, offset)));
}

/* One line after the other, as in the many drivers that cannot set several at once. */
static void lines_set(struct gpio_chip *chip, unsigned long *mask, unsigned long *values)
{
    begin_call();
    for (unsigned offset = 0; offset < chip->ngpio; offset++) {
        unsigned line = line_number(chip, offset);
        if (test_bit(offset, mask) && test_bit(line, outputs))
            drive(line, test_bit(offset, values));
    }
    end_call(0);
}

static void line_set(struct gpio_chip *chip, unsigned offset, int value)
{
    unsigned long mask = BIT(offset);
    unsigned long values = value ? mask : 0;
    lines_set(chip, &mask, &values);
}

static int register_chip(struct controller *controller)
{
    controller->chip.owner = THIS_MODULE;
    controller->chip.base = -1;
    int result = gpiochip_add_data(&controller->chip, NULL);
    controller->added = result == 0;
    return result;
}

static int add_wired(struct controller *controller)
{
    controller->chip = (struct gpio_chip){
        .label = controller->label,
        .ngpio = controller->line_count,
        .fwnode = controller->line_names,
        .can_sleep = true,
        .get_direction = line_get_direction,
        .direction_input = line_make_input,
        .direction_output = line_make_output,
        .get = line_get,
        .set = line_set,
        .set_multiple = lines_set,
        .set_config = line_set_config,
    };
    return register_chip(controller);
}

static int add_decoy(void)
{
    decoy.chip = (struct gpio_chip){.label = "decoy", .ngpio = 32};
    return register_chip(&decoy);
}

static int remove_chip(struct controller *controller)
{
    if (!controller->added)
        return -ENODEV;
    gpiochip_remove(&controller->chip);
    controller->added = false;
    return 0;
}

static void reset(void)
{
    remove_chip(&header);
    remove_chip(&bank);
    remove_chip(&decoy);
    bitmap_zero(outputs, LINE_COUNT);
    button_has_pull_up = false;
    button_is_down = buzzer_writes[0] = buzzer_writes[1] = 0;
    led_chips_reset();
}

static int control_led_chips(const char *command)
{
    char name[16];
    unsigned chip, value;
    if (sscanf(command, "fit %u %15s", &chip, name) == 2)
        return led_chips_fit(chip, name);
    if (sscanf(command, "key %u %15s %u", &chip, name, &value) == 3)
        return led_chips_set_key(chip, name, value);
    if (sscanf(command, "fault %u %15s %u", &chip, name, &value) == 3)
        return led_chips_inject(chip, name, value);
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
    if (!header.added && sscanf(command, "add %31s", header.label) == 1)
        return add_wired(&header);
    if (!bank.added && sscanf(command, "bank %31s", bank.label) == 1)
        return add_wired(&bank);
    if (!decoy.added && sysfs_streq(command, "decoy"))
        return add_decoy();
    if (sysfs_streq(command, "remove"))
        return remove_chip(&header);
    if (sysfs_streq(command, "remove bank"))
        return remove_chip(&bank);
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
static int name_lines(struct controller *controller, const char *const *names)
{
    const struct property_entry properties[] = {
        PROPERTY_ENTRY_STRING_ARRAY_LEN("gpio-line-names", names, controller->line_count),
        {},
    };
    controller->line_names = fwnode_create_software_node(properties, NULL);
    return PTR_ERR_OR_ZERO(controller->line_names);
}

static int name_all_lines(void)
{
    char texts[HEADER_LINES][8];
    const char *names[HEADER_LINES];
    for (unsigned line = 0; line < HEADER_LINES; line++) {
        snprintf(texts[line], sizeof(texts[line]), "GPIO%u", line);
        names[line] = texts[line];
    }
    int result = name_lines(&header, names);
    if (result < 0)
        return result;
    result = name_lines(&bank, bank_names);
    if (result < 0)
        fwnode_remove_software_node(header.line_names);
    return result;
}

static int __init emulated_gpio_init(void)
{
    int result = name_all_lines();
    if (result < 0)
        return result;
    led_chips_reset();
    folder = debugfs_create_dir("emulated_gpio", NULL);
    debugfs_create_u32("button", 0600, folder, &button_is_down);
    debugfs_create_u32("buzzer", 0400, folder, &buzzer_level);
    debugfs_create_u32("buzzer_low", 0400, folder, &buzzer_writes[0]);
    debugfs_create_u32("buzzer_high", 0400, folder, &buzzer_writes[1]);
    debugfs_create_file("control", 0200, folder, NULL, &control_fops);
    debugfs_create_file("chips", 0400, folder, led_chips_print, &report_fops);
    debugfs_create_file("transfers", 0400, folder, led_chips_print_transfers, &report_fops);
    return 0;
}

static void __exit emulated_gpio_exit(void)
{
    debugfs_remove(folder);
    reset();
    fwnode_remove_software_node(header.line_names);
    fwnode_remove_software_node(bank.line_names);
}

module_init(emulated_gpio_init);
module_exit(emulated_gpio_exit);
MODULE_DESCRIPTION("GPIO chips with emulated LED and key chips, for ledkey's tests");
MODULE_LICENSE("Dual MIT/GPL");
