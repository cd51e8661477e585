#include "bus/pins.h"

#include "base/text.h"

const char *pin_setting(enum pin pin, bool has_dio)
{
    static const char *const settings[] = {"stb", "clk", "din", "dout", "buzzer"};
    if (pin >= PIN_FIRST_BUTTON)
        return "key";
    return has_dio && (pin == PIN_DIN || pin == PIN_DOUT) ? "dio" : settings[pin];
}

bool pin_parse_offset(const char *name, unsigned *offset)
{
    if (!*name || name[strspn(name, FIGURES)])
        return false;
    unsigned long long number = strtoull(name, NULL, 10);
    *offset = number < UINT_MAX ? (unsigned)number : UINT_MAX;
    return true;
}

static enum line_role role_of(const struct wiring *wiring, enum pin pin)
{
    if (pin >= PIN_FIRST_BUTTON)
        return LINE_BUTTON;
    if (pin == PIN_BUZZER)
        return wiring->buzzer == BUZZER_ACTIVE_LOW ? LINE_BUZZER_ACTIVE_LOW : LINE_BUZZER;
    return pin == PIN_STB ? LINE_STROBE : pin == PIN_CLK ? LINE_CLOCK : LINE_DATA;
}

static bool is_same_place(const struct line_place *a, const struct line_place *b)
{
    return a->offset == b->offset && strcmp(a->gpiochip.name, b->gpiochip.name) == 0;
}

/* "stb 17 (GPIO17)". */
static void describe_line(const char *setting, const struct line_place *place, char *out,
                          size_t size)
{
    if (*place->name)
        snprintf(out, size, "%s %u (%s)", setting, place->offset, place->name);
    else
        snprintf(out, size, "%s %u", setting, place->offset);
}

static int share_line(struct line *line, enum line_role role, bool exclusive,
                      const struct pins *pins, struct error *error)
{
    static const char *const uses[] = {"stb", "clk", "data line", "button", "buzzer", "buzzer"};

    bool is_own_dio = line == pins->lines[PIN_DIN];
    if (role == line->role && (is_own_dio || !(exclusive || line->exclusive))) {
        line->users++;
        return 0;
    }
    if (role == LINE_DATA && line->role == LINE_DATA)
        return error_set(error, EBUSY,
                         "is already another panel's data line; a two-wire chip needs its own");
    bool own = false;
    for (enum pin pin = 0; pin < PIN_COUNT; pin++)
        own |= line == pins->lines[pin];
    return error_set(error, EBUSY, "is already %s panel's %s", own ? "this" : "another",
                     uses[line->role]);
}

static int take_line(struct pins *pins, const struct wiring *wiring, enum pin pin,
                     struct line_pool *pool, const struct line_source *source,
                     const struct line_place *place, struct error *error)
{
    enum line_role role = role_of(wiring, pin);
    bool exclusive = role == LINE_DATA ? wiring->two_wire : role != LINE_CLOCK;
    struct line *line = pool->lines;
    while (line && !is_same_place(&line->place, place))
        line = line->next;

    int status = line ? share_line(line, role, exclusive, pins, error)
                      : source->request(source, place, role, &line, error);
    if (status < 0)
        return status;
    if (line->users == 0) {
        line->place = *place;
        line->role = role;
        line->exclusive = exclusive;
        line->users = 1;
        line->next = pool->lines;
        pool->lines = line;
    }
    pins->lines[pin] = line;
    return 0;
}

int pins_open(struct pins *pins, struct line_pool *pool, const struct line_source *source,
              const struct wiring *wiring, struct error *error)
{
    struct line_place places[PIN_COUNT];
    *pins = (struct pins){0};

    int status = source->locate(source, wiring, places, error);
    if (status < 0)
        return status;

    /* STB comes first: once it is high, the chip ignores what the other lines do. */
    for (enum pin pin = 0; pin < PIN_COUNT; pin++) {
        if (!wiring_has_pin(wiring, pin))
            continue;
        struct error cause;
        status = take_line(pins, wiring, pin, pool, source, &places[pin], &cause);
        if (status < 0) {
            char line[2 * GPIO_NAME_SIZE];
            bool has_dio = is_same_place(&places[PIN_DIN], &places[PIN_DOUT]);
            describe_line(pin_setting(pin, has_dio), &places[pin], line, sizeof(line));
            pins_close(pins, pool);
            return error_set(error, -status, "%s on %s %s", line, places[pin].gpiochip.name,
                             cause.text);
        }
    }
    return 0;
}

static void drop_line(struct line *line, struct line_pool *pool)
{
    if (--line->users > 0)
        return;
    struct line **link = &pool->lines;
    while (*link && *link != line)
        link = &(*link)->next;
    *link = line->next;
    line->ops->free(line);
}

void pins_close(struct pins *pins, struct line_pool *pool)
{
    struct line *buzzer = pins->lines[PIN_BUZZER];
    if (buzzer)
        buzzer->ops->set(buzzer, buzzer->role == LINE_BUZZER_ACTIVE_LOW);
    for (int pin = PIN_COUNT - 1; pin >= 0; pin--)
        if (pins->lines[pin])
            drop_line(pins->lines[pin], pool);
    *pins = (struct pins){0};
}

void pins_describe(const struct pins *pins, char *out, size_t size)
{
    bool has_dio = pins->lines[PIN_DIN] == pins->lines[PIN_DOUT];
    const char *last_chip = "";
    size_t used = 0;

    for (enum pin pin = 0; pin < PIN_COUNT && used < size; pin++) {
        if (!pins->lines[pin] || (has_dio && pin == PIN_DOUT))
            continue;
        const struct line_place *place = &pins->lines[pin]->place;
        const struct gpiochip_info *chip = &place->gpiochip;
        char line[2 * GPIO_NAME_SIZE];

        describe_line(pin_setting(pin, has_dio), place, line, sizeof(line));
        if (strcmp(chip->name, last_chip) == 0)
            used += (size_t)snprintf(out + used, size - used, ", %s", line);
        else
            used += (size_t)snprintf(out + used, size - used, "%s%s (%s): %s", used ? "; " : "",
                                     chip->name, chip->label, line);
        last_chip = chip->name;
    }
}
