/* Finding and requesting real lines, and saying why one cannot be had. */
#include "bus/pins.h"

#include <errno.h>
#include <gpiod.h>
#include <string.h>

#include "backend.h"
#include "base/utf8.h"

/* A Raspberry Pi 5's header hangs on PCIe, where writes pile up and then leave in a burst. */
static const char posted_writes_label[] = "pinctrl-rp1";

static int find_named_line(struct gpiod_chip *chip, const char *name, struct line_place *place,
                           struct error *error)
{
    bool found = false;

    for (unsigned offset = 0; offset < place->gpiochip.line_count; offset++) {
        struct line_facts facts;
        if (backend_describe_line(chip, offset, &facts) < 0 || strcmp(facts.name, name) != 0)
            continue;
        if (found)
            return error_set(error, ENOTUNIQ,
                             "has lines %u and %u both named \"%s\": use an offset", place->offset,
                             offset, name);
        found = true;
        place->offset = offset;
    }
    if (!found)
        return error_set(error, ENOENT, "has no line named \"%s\"; gpioinfo lists the names", name);
    return 0;
}

static int find_line(struct gpiod_chip *chip, const char *name, struct line_place *place,
                     struct error *error)
{
    if (!pin_parse_offset(name, &place->offset)) {
        int status = find_named_line(chip, name, place, error);
        if (status < 0)
            return status;
    } else if (place->offset >= place->gpiochip.line_count) {
        return error_set(error, ENOENT, "has no line %s, only 0 to %u", name,
                         place->gpiochip.line_count - 1);
    }

    struct line_facts facts;
    if (backend_describe_line(chip, place->offset, &facts) == 0)
        utf8_copy(place->name, sizeof(place->name), facts.name);
    return 0;
}

static int gpio_locate(const struct line_source *source, const struct wiring *wiring,
                       struct line_place places[PIN_COUNT], struct error *error)
{
    (void)source;
    struct gpiochip_info info;
    int status = gpiochips_find(wiring->gpiochip, &info, error);
    if (status < 0)
        return status;

    struct gpiod_chip *chip;
    status = gpiochips_open(info.name, &chip);
    if (status < 0)
        return error_set(error, -status, "cannot open /dev/%s: %s", info.name, strerror(-status));

    bool three_wire = strcmp(wiring->lines[PIN_DIN], wiring->lines[PIN_DOUT]) == 0;
    for (enum pin pin = 0; pin < PIN_COUNT && status == 0; pin++) {
        struct error cause;
        places[pin] = (struct line_place){.gpiochip = info};
        status = find_line(chip, wiring->lines[pin], &places[pin], &cause);
        if (status < 0)
            error_set(error, -status, "%s: %s (%s) %s", pin_setting(pin, three_wire), info.name,
                      info.label, cause.text);
    }
    gpiod_chip_close(chip);
    return status;
}

static int explain_busy(const struct line_place *place, struct error *error)
{
    struct line_facts facts = {0};
    struct gpiod_chip *chip;

    if (gpiochips_open(place->gpiochip.name, &chip) == 0) {
        backend_describe_line(chip, place->offset, &facts);
        gpiod_chip_close(chip);
    }
    if (strcmp(facts.holder, BACKEND_CONSUMER) == 0)
        return error_set(error, EBUSY, "is busy: held by \"%s\", so another ledkeyd is running",
                         facts.holder);
    if (*facts.holder)
        return error_set(error, EBUSY, "is busy: held by \"%s\"", facts.holder);
    return error_set(error, EBUSY, "is busy: held by the kernel or by a program that gave no name");
}

static int gpio_request(const struct line_source *source, const struct line_place *place,
                        enum line_role role, struct line **out, struct error *error)
{
    (void)source;
    struct gpiod_chip *chip;
    int status = gpiochips_open(place->gpiochip.name, &chip);
    if (status == 0)
        status = backend_request(chip, place->offset, role, out);

    if (status == -EBUSY)
        return explain_busy(place, error);
    if (status == -EINVAL)
        return error_set(error, EINVAL,
                         "was refused by the kernel: the pin may be set to another function, such "
                         "as SPI, I2C or a UART");
    if (status < 0)
        return error_set(error, -status, "cannot be requested: %s", strerror(-status));

    (*out)->state = role == LINE_DATA ? LINE_RELEASED : LINE_HIGH;
    (*out)->posted_writes = strcmp(place->gpiochip.label, posted_writes_label) == 0;
    return 0;
}

const struct line_source line_source_gpio = {.locate = gpio_locate, .request = gpio_request};
