/*
 * OpenVFD knows a light as a bit in one of five RAM slots: one slot for the icons and one for each
 * of four digits. The display's type says which bit is which segment, and what the icons are.
 */
#include "setup/setup.h"

#include "base/file.h"
#include "base/memory.h"
#include "config/board_file.h"
#include "vfd_conf.h"

enum {
    DIGITS = 4,
    BITS = 8,
    ICONS = 7,
    ICON_COLON = 4,
    COLON_DIGIT = 2, /* the colon follows this one */
    FLAG_TRANSPOSED = 0x01,
    FLAG_SLOW_CLOCK = 0x40,
    PIN_ABSENT = 0xFF,
    TYPE_COLON_ON_DOTS = 4,
    TITLE_SIZE = 64,
};

/* OpenVFD has one driver for the FD628 and its kin, and one for the FD650 and its kin. */
enum driver { DRIVER_ANY, DRIVER_FD628, DRIVER_FD650 };

/* By OpenVFD's number. */
static const struct controller {
    const char *chip;
    enum driver driver;
    unsigned slots;
    bool icons_are_dots; /* it has no slot 0 and no slot to spare */
    bool skips_to_seg12; /* bits 5 to 7 are SEG12 to SEG14 */
} controllers[] = {
    {.chip = "fd628", .driver = DRIVER_FD628, .slots = 7},
    {.chip = "fd620", .driver = DRIVER_FD628, .slots = 5},
    {.chip = "tm1618", .driver = DRIVER_FD628, .slots = 7, .skips_to_seg12 = true},
    {.chip = "fd650", .driver = DRIVER_FD650, .slots = 5, .icons_are_dots = true},
    {.chip = "hbs658", .driver = DRIVER_FD628, .slots = 5},
    {.chip = "fd655", .driver = DRIVER_FD650, .slots = 5},
    {.chip = "fd6551", .driver = DRIVER_FD650, .slots = 5},
};

/* The icons have the names that the shipped boards give them. */
static const char *const usual_icons[ICONS] = {"alarm", "usb", "play", "pause",
                                               NULL,    "lan", "wlan"};
static const char *const x92_icons[ICONS] = {"apps", "setup", "usb", "sd", NULL, "hdmi", "video"};
static const char *const abox_icons[ICONS] = {NULL, NULL,        "power",   "lan",
                                              NULL, "wlan-high", "wlan-low"};
static const char *const m9_icons[ICONS] = {"bluetooth", "lan",  "wlan", "spdif",
                                            NULL,        "hdmi", "video"};
static const char *const x96_icons[ICONS] = {"apps", "lan",       "usb",     "sd",
                                             NULL,   "wlan-high", "wlan-low"};
static const char *const no_icons[ICONS] = {NULL};

/* By OpenVFD's number. */
static const struct display_type {
    const char *const *icons;
    const char *bits;   /* of a to g, then of the dot */
    enum driver driver; /* the other driver takes the bits of type 0 */
} types[] = {
    {usual_icons, "01234567", DRIVER_ANY}, {usual_icons, "34501267", DRIVER_ANY},
    {x92_icons, "01234567", DRIVER_ANY},   {abox_icons, "01234567", DRIVER_ANY},
    {no_icons, "01234567", DRIVER_ANY},    {no_icons, "01234567", DRIVER_ANY},
    {m9_icons, "01234567", DRIVER_ANY},    {usual_icons, "14203567", DRIVER_FD628},
    {no_icons, "06421753", DRIVER_FD650},  {no_icons, "01265437", DRIVER_FD628},
    {x96_icons, "01234567", DRIVER_ANY},
};

struct import {
    struct vfd_conf conf;
    const struct controller *controller;
    const struct display_type *type;
    const char *bits;
    FILE *out;
    uint8_t used[BITS]; /* for each slot, the bits that are in the board file so far */
};

/* After a failure, *line is where. */
static int check_numbers(const struct vfd_conf *conf, unsigned *line, struct error *error)
{
    const unsigned *display = conf->display_type.values;
    *line = conf->display_type.line;
    if (display[VFD_CONTROLLER] >= ARRAY_LENGTH(controllers))
        return error_set(
            error, EINVAL,
            "controller 0x%02X is no LED chip that ledkeyd knows; it drives no OLED or LCD",
            display[VFD_CONTROLLER]);
    if (display[VFD_TYPE] >= ARRAY_LENGTH(types))
        return error_set(error, EINVAL,
                         "display type 0x%02X is unknown; ledkeyd --learn can work out the board",
                         display[VFD_TYPE]);

    *line = conf->dot_bits.line;
    for (unsigned icon = 0; icon < ICONS; icon++)
        if (conf->dot_bits.values[icon] >= BITS)
            return error_set(error, EINVAL, "vfd_dot_bits: bits go from 0 to 7, not to %u",
                             conf->dot_bits.values[icon]);

    *line = conf->chars.line;
    const struct controller *controller = &controllers[display[VFD_CONTROLLER]];
    const unsigned *slots = conf->chars.values;
    for (unsigned i = 0; i <= DIGITS; i++) {
        if (slots[i] >= controller->slots)
            return error_set(error, EINVAL, "vfd_chars: the %s has no slot %u", controller->chip,
                             slots[i]);
        if (i > 0 && slots[i] == 0 && controller->icons_are_dots)
            return error_set(error, EINVAL,
                             "vfd_chars puts digit %u in slot 0, but the %s has slots 1 to 4. If "
                             "the file counts those from 0, add 1 to each number",
                             i, controller->chip);
        for (unsigned before = 1; before < i; before++)
            if (slots[before] == slots[i])
                return error_set(error, EINVAL, "vfd_chars puts digits %u and %u in one slot",
                                 before, i);
    }
    return 0;
}

static unsigned segment_bit(const struct import *import, unsigned part)
{
    return (unsigned)(import->bits[part] - '0');
}

static void print_position(struct import *import, unsigned slot, unsigned bit)
{
    const struct controller *controller = import->controller;
    import->used[slot] |= (uint8_t)(1U << bit);
    bool transposed = import->conf.display_type.values[VFD_FLAGS] & FLAG_TRANSPOSED &&
                      controller->driver == DRIVER_FD628;
    unsigned grid = transposed ? bit + 1 : controller->icons_are_dots ? slot : slot + 1;
    unsigned segment = transposed ? BITS - slot : bit + 1;
    fprintf(import->out, " %u.%u", grid,
            controller->skips_to_seg12 && segment > 5 ? segment + 6 : segment);
}

static void print_light(struct import *import, const char *name, unsigned slot, unsigned bit)
{
    if (import->used[slot] & 1U << bit) {
        fprintf(import->out, "# %s is left out: the file gives its output to another light too.\n",
                name);
        return;
    }
    fprintf(import->out, "%s =", name);
    print_position(import, slot, bit);
    fputc('\n', import->out);
}

static void print_digits(struct import *import)
{
    fputs("\n[digits]\n# a b c d e f g\n", import->out);
    for (unsigned digit = 1; digit <= DIGITS; digit++) {
        fprintf(import->out, "%u =", digit);
        for (unsigned part = PART_A; part < SEVEN_SEGMENTS; part++)
            print_position(import, import->conf.chars.values[digit], segment_bit(import, part));
        fputc('\n', import->out);
    }
}

static void print_colon(struct import *import, unsigned slot, unsigned bit)
{
    if (import->used[slot] & 1U << bit) {
        fputs("\n# The colon is left out: the file gives its output to a digit too.\n",
              import->out);
        return;
    }
    fprintf(import->out, "\n[colons]\n%d =", COLON_DIGIT);
    print_position(import, slot, bit);
    fputc('\n', import->out);
}

static void print_unnamed_dot(struct import *import, unsigned digit)
{
    char name[NAME_SIZE];
    snprintf(name, sizeof(name), "dot%u", digit);
    print_light(import, name, import->conf.chars.values[digit], segment_bit(import, PART_DOT));
}

static void print_icon_slot(struct import *import)
{
    unsigned slot = import->conf.chars.values[0];
    const unsigned *bits = import->conf.dot_bits.values;
    print_colon(import, slot, bits[ICON_COLON]);
    fputs("\n[leds]\n", import->out);
    for (unsigned icon = 0; icon < ICONS; icon++)
        if (import->type->icons[icon])
            print_light(import, import->type->icons[icon], slot, bits[icon]);
}

/* OpenVFD lights every digit's dot for the colon, so the file does not say which one it is. */
static void print_dots_as_colon(struct import *import)
{
    const unsigned *slots = import->conf.chars.values;
    unsigned dot = segment_bit(import, PART_DOT);
    print_colon(import, slots[COLON_DIGIT], dot);
    fputs("\n[leds]\n# If the colon stays dark, it is one of these.\n", import->out);
    for (unsigned digit = 1; digit <= DIGITS; digit++)
        if (digit != COLON_DIGIT)
            print_unnamed_dot(import, digit);
}

/* The colon is the dot of the slot that is named first. The dot of any other digit shows the icon
 * whose number is that digit's entry in vfd_dot_bits. */
static void print_dots_as_icons(struct import *import)
{
    const unsigned *slots = import->conf.chars.values;
    const unsigned *icons = import->conf.dot_bits.values;
    unsigned dot = segment_bit(import, PART_DOT);
    unsigned colon_slot = slots[0];
    for (unsigned digit = 1; digit <= DIGITS && colon_slot == 0; digit++)
        if (icons[digit] == ICON_COLON)
            colon_slot = slots[digit];
    if (slots[0] == 0)
        fputs("\n# The file puts the icons in slot 0, which an FD650 lacks. If they stay dark,\n"
              "# the chip may be an FD6551: make the last number of vfd_display_type 0x06,\n"
              "# and import it again.\n",
              import->out);
    if (colon_slot != 0)
        print_colon(import, colon_slot, dot);

    fputs("\n[leds]\n", import->out);
    unsigned named = 0;
    for (unsigned digit = 1; digit <= DIGITS; digit++) {
        unsigned icon = icons[digit];
        const char *name = icon < ICONS && !(named & 1U << icon) ? import->type->icons[icon] : NULL;
        if (slots[digit] == colon_slot)
            continue;
        if (name)
            print_light(import, name, slots[digit], dot);
        else
            print_unnamed_dot(import, digit);
        named |= 1U << icon;
    }
}

static void print_pin(const struct import *import, const char *name, const struct vfd_field *pin)
{
    static const char *const banks[] = {"periphs-banks", "aobus-banks", "gpio0",
                                        "gpio1",         "gpio2",       "gpio3"};
    unsigned bank = pin->values[VFD_PIN_BANK];
    const char *label = *import->conf.gpio_chip      ? import->conf.gpio_chip
                        : bank < ARRAY_LENGTH(banks) ? banks[bank]
                                                     : NULL;
    if (!pin->line || pin->values[VFD_PIN_FLAGS] == PIN_ABSENT)
        fprintf(import->out, "#   %s is not in the file\n", name);
    else if (!label)
        fprintf(import->out, "#   %s is line %u of bank %u, whose label is unknown\n", name,
                pin->values[VFD_PIN_OFFSET], bank);
    else
        fprintf(import->out, "#   %s = %s:%u\n", name, label, pin->values[VFD_PIN_OFFSET]);
}

static void print_pins(const struct import *import)
{
    fputs("# Made by ledkeyd --import. For the [panel] section, the OpenVFD file suggests:\n#\n",
          import->out);
    print_pin(import, "clk", &import->conf.clk);
    print_pin(import, "dio", &import->conf.dat);
    if (!chip_is_two_wire(chip_find(import->controller->chip)))
        print_pin(import, "stb", &import->conf.stb);
    if (import->conf.display_type.values[VFD_FLAGS] & FLAG_SLOW_CLOCK)
        fputs("#   clock_khz = 20\n", import->out);
    fputs("#\n"
          "# Confirm these pins before you use them: a wrong offset drives some other pin.\n"
          "# The offsets are those of the kernel that the file was written for, which it\n"
          "# does not name. On an S905X2 or S905X3, mainline's offsets in periphs-banks are\n"
          "# one lower than the vendor kernel's.\n",
          import->out);
}

/* "x96-max" from "x96-max-vfd.conf". Only characters that need no quotes are kept. */
static void make_title(char title[TITLE_SIZE], const char *path)
{
    const char *file = basename(path);
    const char *end = strcasestr(file, "vfd.conf");
    end = end ? end : strchrnul(file, '.');
    size_t length = 0;
    for (; file < end && length < TITLE_SIZE - 1; file++)
        if (isalnum((unsigned char)*file) || strchr("-_ ", *file))
            title[length++] = *file;
    while (length > 0 && !isalnum((unsigned char)title[length - 1]))
        length--;
    title[length] = '\0';
}

static void print_board(struct import *import, const char *path)
{
    const unsigned *display = import->conf.display_type.values;
    import->controller = &controllers[display[VFD_CONTROLLER]];
    import->type = &types[display[VFD_TYPE]];
    bool has_own_bits =
        import->type->driver == DRIVER_ANY || import->type->driver == import->controller->driver;
    import->bits = has_own_bits ? import->type->bits : types[0].bits;

    char title[TITLE_SIZE];
    make_title(title, path);
    print_pins(import);
    fprintf(import->out, "\n[board]\ntitle = %s\nchip = %s\n", *title ? title : "TV box",
            import->controller->chip);
    print_digits(import);
    if (import->controller->icons_are_dots)
        print_dots_as_icons(import);
    else if (display[VFD_TYPE] == TYPE_COLON_ON_DOTS)
        print_dots_as_colon(import);
    else
        print_icon_slot(import);
}

int import_convert(char **text, const char *path, const void *bytes, size_t size,
                   struct error *error)
{
    struct import import = {0};
    struct error cause;
    unsigned line;
    int result = vfd_conf_parse(&import.conf, bytes, size, &line, &cause);
    if (result == 0)
        result = check_numbers(&import.conf, &line, &cause);
    if (result < 0 && line > 0)
        return error_set(error, -result, "%.200s:%u: %s", path, line, cause.text);
    if (result < 0)
        return error_set(error, -result, "%.200s: %s", path, cause.text);

    AUTO_FREE char *board = NULL;
    size_t length;
    import.out = check_allocation(open_memstream(&board, &length));
    print_board(&import, path);
    board = check_allocation(fclose(import.out) == 0 ? board : NULL);

    /* The board reader knows which outputs each chip has. */
    result = board_check(board, length, &cause);
    if (result < 0)
        return error_set(error, -result, "%.200s: its layout does not fit the chip: %s", path,
                         cause.text);
    *text = xstrdup(board);
    return 0;
}

static int save(const char *text, const char *output)
{
    int cause = 0;
    if (output)
        cause = -file_create(output, 0666, text);
    else if (fputs(text, stdout) < 0 || fflush(stdout) != 0)
        cause = errno;
    if (cause) {
        fprintf(stderr, "ledkeyd: %s cannot be written: %s\n", output ? output : "the board",
                cause == EEXIST   ? "it exists, and is never replaced"
                : cause == EACCES ? "permission denied; try sudo"
                                  : strerror(cause));
        return EXIT_FAILURE;
    }
    if (output)
        printf("Wrote %s. Its first lines suggest the pins, which you must confirm.\n", output);
    return EXIT_SUCCESS;
}

int setup_import(const char *path, const char *output)
{
    AUTO_FREE char *bytes = NULL;
    AUTO_FREE char *text = NULL;
    size_t size;
    struct error error;
    if (file_read(path, CONFIG_FILE_BYTES_MAX, &bytes, &size, &error) < 0) {
        fprintf(stderr, "%s: cannot be read: %s\n", path, error.text);
        return EXIT_USAGE;
    }
    if (import_convert(&text, path, bytes, size, &error) < 0) {
        fprintf(stderr, "%s\n", error.text);
        return EXIT_USAGE;
    }
    return save(text, output);
}
