/* A [panel]'s GPIO chip, pins and speed. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "readers.h"

enum {
    CLOCK_KHZ_DEFAULT = 500,
    CLOCK_KHZ_MAX = 1000, /* the datasheets' shortest period is 1 µs */
    SCAN_MS_DEFAULT = 10,
    SCAN_MS_MAX = 1000,
    LINE_OFFSET_MAX = 65535,
    LINE_NAME_LENGTH_MAX = 31, /* the kernel's */
};

static char *read_line(const struct setting *setting)
{
    if (!setting_has_value(setting))
        return NULL;
    const char *line = setting->value.text;
    bool negative = *line == '-';
    unsigned offset;
    if (syntax_is_number(line + negative, &offset) && (negative || offset > LINE_OFFSET_MAX))
        setting_error(setting, "%s must be a line's name, or its offset from 0 to %d",
                      setting->name, LINE_OFFSET_MAX);
    else if (strlen(line) > LINE_NAME_LENGTH_MAX)
        setting_error(setting, "%s is too long for a GPIO line's name, which has at most %d bytes",
                      setting->name, LINE_NAME_LENGTH_MAX);
    return diagnostics_copy(setting->diagnostics, line);
}

static void take_data_pins(const struct board *board, struct section *section,
                           struct pin_settings *pins)
{
    const struct setting *dio = section_take(section, "dio");
    const struct setting *din = section_take(section, "din");
    const struct setting *dout = section_take(section, "dout");
    pins->roles[PIN_DIN] = dio ? dio : din;
    pins->roles[PIN_DOUT] = dio ? dio : dout;

    const struct setting *split = din ? din : dout;
    if (split && dio)
        setting_error(split, "give dio (line %u), or din and dout, not both", dio->line);
    else if (split && board && !board->chip->four_wire)
        setting_error(split, "the %s has one data pin: give dio, not din and dout",
                      board->chip_name);
    else if (split && !(din && dout))
        setting_error(split, "%s needs %s; if the two are tied together, give dio", split->name,
                      din ? "dout" : "din");
}

static void require_pins(const struct section *section, const struct pin_settings *pins)
{
    bool missing[] = {!pins->roles[PIN_STB], !pins->roles[PIN_CLK],
                      !pins->roles[PIN_DIN] && !pins->roles[PIN_DOUT]};
    static const char *const names[] = {"stb", "clk", "dio"};
    for (size_t i = 0; i < ARRAY_LENGTH(names); i++)
        if (missing[i])
            section_error(section, "the panel needs %s: a GPIO line's offset or name", names[i]);
}

static const char *without_dev(const char *gpiochip)
{
    return strncmp(gpiochip, "/dev/", 5) == 0 ? gpiochip + 5 : gpiochip;
}

/* Whether a label and a device are one chip, or a name and an offset one line, only the host
 * knows; the bus finds those clashes when it claims the lines. */
static bool same_gpiochip(const struct wiring *a, const struct wiring *b)
{
    return a->gpiochip && b->gpiochip &&
           strcmp(without_dev(a->gpiochip), without_dev(b->gpiochip)) == 0;
}

static bool same_line(const struct setting *a, const struct setting *b)
{
    if (!a || !b || !*a->value.text)
        return false;
    unsigned a_offset;
    unsigned b_offset;
    if (syntax_is_number(a->value.text, &a_offset) && syntax_is_number(b->value.text, &b_offset))
        return a_offset == b_offset;
    return strcmp(a->value.text, b->value.text) == 0;
}

static bool may_share(enum pin a, enum pin b)
{
    return (a == PIN_CLK && b == PIN_CLK) || (a >= PIN_DIN && b >= PIN_DIN);
}

static void check_pin(const struct config *config, const struct pin_settings *pins, enum pin role)
{
    size_t own = config->panel_count - 1;
    const struct setting *setting = pins[own].roles[role];
    for (size_t panel = 0; panel <= own; panel++) {
        if (!same_gpiochip(&config->panels[panel].wiring, &config->panels[own].wiring))
            continue;
        for (enum pin other = 0; other < (panel == own ? role : PIN_COUNT); other++) {
            const struct setting *rival = pins[panel].roles[other];
            if (may_share(role, other) || !same_line(setting, rival))
                continue;
            setting_error(setting, "%s = %.32s clashes with %s of panel %s (line %u); %s",
                          setting->name, setting->value.text, rival->name,
                          config->panels[panel].name, rival->line,
                          role == other ? "each panel needs an stb of its own"
                                        : "one GPIO line cannot do both jobs");
            return;
        }
    }
}

void wiring_read(struct config *config, struct section *section, struct pin_settings *pins)
{
    static const char *const addressing[] = {"auto", "fixed", NULL};
    struct panel_config *panel = &config->panels[config->panel_count - 1];
    struct pin_settings *own = &pins[config->panel_count - 1];
    struct wiring *wiring = &panel->wiring;

    const struct setting *setting = section_take(section, "gpiochip");
    const char *gpiochip = setting_string(setting, NULL);
    wiring->simulated = gpiochip && strcasecmp(gpiochip, "sim") == 0;
    wiring->gpiochip = diagnostics_copy(section->diagnostics, wiring->simulated ? "sim" : gpiochip);
    if (!setting)
        section_error(section, "the panel needs gpiochip: a label from ledkeyd --list, or sim");

    own->roles[PIN_STB] = section_take(section, "stb");
    own->roles[PIN_CLK] = section_take(section, "clk");
    take_data_pins(panel->board, section, own);
    if (gpiochip && !wiring->simulated)
        require_pins(section, own);
    for (enum pin pin = 0; pin < PIN_COUNT; pin++)
        wiring->lines[pin] = read_line(own->roles[pin]);
    for (enum pin role = 0; role < PIN_COUNT; role++)
        check_pin(config, pins, role);

    wiring->clock_khz =
        setting_number(section_take(section, "clock_khz"), 1, CLOCK_KHZ_MAX, CLOCK_KHZ_DEFAULT);
    wiring->scan_ms = (unsigned)setting_time_ms(section_take(section, "scan_ms"), 1, SCAN_MS_MAX,
                                                SCAN_MS_DEFAULT);
    wiring->fixed_addressing = setting_choice(section_take(section, "addressing"), addressing, 0);
}

void wiring_clear(struct wiring *wiring)
{
    free(wiring->gpiochip);
    for (enum pin pin = 0; pin < PIN_COUNT; pin++)
        free(wiring->lines[pin]);
}
