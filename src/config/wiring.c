/* A [panel]'s GPIO chip, pins, buttons, buzzer and speed. */
#include "readers.h"

enum {
    CLOCK_KHZ_DEFAULT = 500,
    CLOCK_KHZ_MAX = 1000, /* the datasheets' shortest period is 1 µs */
    TWO_WIRE_CLOCK_KHZ_DEFAULT = 100,
    TWO_WIRE_CLOCK_KHZ_MAX = 200, /* a TM1637's keys must be read at under 250 kHz */
    SCAN_MS_DEFAULT = 10,
    SCAN_MS_MAX = 1000,
    MIN_PRESS_MS_MAX = 1000,
    LINE_OFFSET_MAX = 65535,
    LINE_NAME_LENGTH_MAX = 31, /* the kernel's */
};

/* What follows GPIOCHIP:, or else all of the text. */
static const char *line_part(const char *text)
{
    const char *colon = strrchr(text, ':');
    return colon ? colon + 1 : text;
}

static bool is_bad_offset(const char *line)
{
    bool negative = *line == '-';
    unsigned offset;
    return !*line ||
           (syntax_is_number(line + negative, &offset) && (negative || offset > LINE_OFFSET_MAX));
}

static char *read_line(const struct setting *setting, bool has_gpiochip)
{
    if (!setting_has_value(setting))
        return NULL;
    const char *text = setting->value.text;
    const char *line = line_part(text);
    unsigned offset;

    /* With a gpiochip, any short text that has a colon may be a line's own name. */
    bool may_be_name = has_gpiochip && line != text && strlen(text) <= LINE_NAME_LENGTH_MAX;
    if (is_bad_offset(line))
        (may_be_name ? setting_warning : setting_error)(
            setting, "%s must be a line's name, or its offset from 0 to %d", setting->name,
            LINE_OFFSET_MAX);
    else if (strlen(line) > LINE_NAME_LENGTH_MAX)
        setting_error(setting, "%s is too long for a GPIO line's name, which has at most %d bytes",
                      setting->name, LINE_NAME_LENGTH_MAX);
    else if (!has_gpiochip && syntax_is_number(text, &offset))
        setting_error(setting,
                      "%s = %u needs gpiochip, a label from ledkeyd --list; or give the line's "
                      "name, such as GPIO%u on a Raspberry Pi",
                      setting->name, offset, offset);
    else
        pin_check_typing(setting, line, has_gpiochip || line != text);
    return arena_strdup(setting->arena, text);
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

static void require_pins(const struct section *section, bool needs_stb,
                         const struct pin_settings *pins)
{
    bool missing[] = {needs_stb && !pins->roles[PIN_STB], !pins->roles[PIN_CLK],
                      !pins->roles[PIN_DIN] && !pins->roles[PIN_DOUT]};
    static const char *const names[] = {"stb", "clk", "dio"};
    for (size_t i = 0; i < ARRAY_LENGTH(names); i++)
        if (missing[i])
            section_error(section, "the panel needs %s: a GPIO line's offset or name", names[i]);
}

/* One GPIO chip's name or label, which need not end in a NUL. Empty if none is given. */
struct gpiochip_name {
    const char *text;
    size_t length;
};

static struct gpiochip_name gpiochip_of(const struct wiring *wiring, const char *text)
{
    struct gpiochip_name name = {wiring->gpiochip ? wiring->gpiochip : "", 0};
    name.length = strlen(name.text);
    if (line_part(text) != text)
        name = (struct gpiochip_name){text, (size_t)(line_part(text) - 1 - text)};
    if (name.length >= 5 && strncmp(name.text, "/dev/", 5) == 0)
        name = (struct gpiochip_name){name.text + 5, name.length - 5};
    return name;
}

static bool same_gpiochip(struct gpiochip_name a, struct gpiochip_name b)
{
    return a.length == b.length && strncmp(a.text, b.text, a.length) == 0;
}

/* Whether a label and a device are one chip, or a name and an offset one line, only the host
 * knows; the bus finds those clashes when it claims the lines. */
static bool same_line(const struct wiring *a, const char *a_text, const struct wiring *b,
                      const char *b_text)
{
    struct gpiochip_name a_chip = gpiochip_of(a, a_text);
    struct gpiochip_name b_chip = gpiochip_of(b, b_text);
    unsigned a_offset;
    unsigned b_offset;

    if (a->simulated != b->simulated || !*line_part(a_text))
        return false;
    if (syntax_is_number(line_part(a_text), &a_offset) &&
        syntax_is_number(line_part(b_text), &b_offset))
        return a_offset == b_offset && same_gpiochip(a_chip, b_chip);
    /* A name with no chip must be the only one on the host. */
    return strcmp(line_part(a_text), line_part(b_text)) == 0 &&
           (!a_chip.length || !b_chip.length || same_gpiochip(a_chip, b_chip));
}

/* Two texts with colons may each be a line's own name on its panel's gpiochip, and so differ. */
static bool may_be_two_names(const struct wiring *a, const char *a_text, const struct wiring *b,
                             const char *b_text)
{
    if (!a->gpiochip || !b->gpiochip || (!strchr(a_text, ':') && !strchr(b_text, ':')))
        return false;
    return strcmp(a_text, b_text) != 0 || !same_gpiochip(gpiochip_of(a, ""), gpiochip_of(b, ""));
}

/* Why two pins cannot be one line; NULL if they can. */
static const char *clash(const struct wiring *a, enum pin a_pin, const struct wiring *b,
                         enum pin b_pin)
{
    if (a_pin >= CHIP_PIN_COUNT || b_pin >= CHIP_PIN_COUNT)
        return a->simulated ? NULL : "a button or a buzzer needs a line of its own";
    if (a_pin >= PIN_DIN && b_pin >= PIN_DIN)
        return a != b && (a->two_wire || b->two_wire)
                   ? "a two-wire chip needs a dio of its own, but may share clk"
                   : NULL;
    if (a_pin != b_pin)
        return "one GPIO line cannot do both jobs";
    return a_pin == PIN_STB ? "each panel needs an stb of its own" : NULL;
}

static void check_pin(const struct config *config, const struct pin_settings *pins, enum pin role)
{
    size_t own = config->panel_count - 1;
    const struct wiring *wiring = &config->panels[own].wiring;
    const struct setting *setting = pins[own].roles[role];

    for (size_t panel = 0; setting && panel <= own; panel++) {
        const struct wiring *rivals = &config->panels[panel].wiring;
        for (enum pin other = 0; other < (panel == own ? role : PIN_COUNT); other++) {
            const struct setting *rival = pins[panel].roles[other];
            const char *cause = clash(wiring, role, rivals, other);
            if (!rival || !cause ||
                !same_line(wiring, setting->value.text, rivals, rival->value.text))
                continue;
            bool is_doubtful =
                may_be_two_names(wiring, setting->value.text, rivals, rival->value.text);
            (is_doubtful ? setting_warning : setting_error)(
                setting, "%s = %.64s clashes with %s of panel %s (line %u); %s", setting->name,
                setting->value.text, rival->name, config->panels[panel].name, rival->line, cause);
            if (!is_doubtful)
                return;
        }
    }
}

static void read_ack(struct panel_config *panel, struct section *section)
{
    const struct setting *ack = section_take(section, "ack");
    if (!ack || !panel->board)
        return;
    if (!panel->wiring.two_wire) {
        setting_error(ack, "ack is only for two-wire chips; the %s sends no ACK",
                      panel->board->chip_name);
        return;
    }
    panel->wiring.no_ack = !setting_bool(ack, true);
    if (panel->wiring.no_ack)
        panel->board->key_count = 0;
}

static void take_buttons(struct panel_config *panel, struct section *section,
                         struct pin_settings *pins)
{
    struct board *board = panel->board;
    unsigned *count = &panel->wiring.button_count;
    for (struct setting *setting; (setting = section_take_next(section, "key.NAME"));) {
        struct board_key key = {.chip_key = (uint8_t)(CHIP_KEYS_MAX + *count)};
        if (!name_copy(key.name, strchr(setting->name, '.') + 1, "key", section->diagnostics,
                       setting->line) ||
            !board)
            continue;
        if (*count == BUTTONS_MAX) {
            setting_error(setting, "a panel may have at most %d buttons", BUTTONS_MAX);
        } else if (board_find_key(board, key.name) >= 0) {
            setting_error(setting, "the board already has a key called \"%s\"", key.name);
        } else {
            pins->roles[PIN_FIRST_BUTTON + (*count)++] = setting;
            board->keys[board->key_count++] = key;
        }
    }
}

static void take_buzzer(struct wiring *wiring, struct section *section, struct pin_settings *pins)
{
    static const char *const levels[] = {"high", "low", NULL};
    const struct setting *buzzer = pins->roles[PIN_BUZZER] = section_take(section, "buzzer");
    const struct setting *active = section_take(section, "buzzer_active");
    if (buzzer)
        wiring->buzzer = setting_choice(active, levels, 0) ? BUZZER_ACTIVE_LOW : BUZZER_ACTIVE_HIGH;
    else if (active)
        setting_error(active, "buzzer_active needs the buzzer's line, as in buzzer = GPIO13");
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
    wiring->gpiochip = arena_strdup(section->arena, wiring->simulated ? "sim" : gpiochip);

    wiring->two_wire = panel->board && chip_is_two_wire(panel->board->chip);
    own->roles[PIN_STB] = section_take(section, "stb");
    if (wiring->two_wire && own->roles[PIN_STB]) {
        setting_error(own->roles[PIN_STB], "the %s has no STB: give only clk and dio",
                      panel->board->chip_name);
        own->roles[PIN_STB] = NULL;
    }
    own->roles[PIN_CLK] = section_take(section, "clk");
    take_data_pins(panel->board, section, own);
    bool has_pins = own->roles[PIN_STB] || own->roles[PIN_CLK] || own->roles[PIN_DIN];
    if (!setting && !has_pins)
        section_error(section, "the panel needs gpiochip = sim, or its pins: %sclk and dio",
                      wiring->two_wire ? "" : "stb, ");
    else if (gpiochip && !wiring->simulated && !has_pins)
        setting_error(
            setting,
            "the panel needs its pins: %sclk and dio. To simulate it, write gpiochip = sim",
            wiring->two_wire ? "" : "stb, ");
    else if ((gpiochip || !setting) && !wiring->simulated)
        require_pins(section, panel->board && !wiring->two_wire, own);
    read_ack(panel, section);
    take_buttons(panel, section, own);
    take_buzzer(wiring, section, own);
    for (enum pin pin = 0; pin < PIN_COUNT; pin++) {
        /* dio is two of the pins, but is read only once. */
        if (pin == PIN_DOUT && own->roles[pin] == own->roles[PIN_DIN])
            wiring->lines[pin] = wiring->lines[PIN_DIN];
        else
            wiring->lines[pin] = read_line(own->roles[pin], setting != NULL);
    }
    for (enum pin role = 0; role < PIN_COUNT; role++)
        if (role != PIN_DOUT || own->roles[role] != own->roles[PIN_DIN])
            check_pin(config, pins, role);

    wiring->clock_khz =
        setting_number(section_take(section, "clock_khz"), 1,
                       wiring->two_wire ? TWO_WIRE_CLOCK_KHZ_MAX : CLOCK_KHZ_MAX,
                       wiring->two_wire ? TWO_WIRE_CLOCK_KHZ_DEFAULT : CLOCK_KHZ_DEFAULT);
    wiring->scan_ms = (unsigned)setting_time_ms(section_take(section, "scan_ms"), 1, SCAN_MS_MAX,
                                                SCAN_MS_DEFAULT);
    wiring->min_press_ms =
        (unsigned)setting_time_ms(section_take(section, "min_press_ms"), 0, MIN_PRESS_MS_MAX, 0);
    wiring->fixed_addressing = setting_choice(section_take(section, "addressing"), addressing, 0);
}
