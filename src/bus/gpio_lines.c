/* Finding and requesting real lines, and saying why one cannot be had. */

#include <gpiod.h>
#include <sys/utsname.h>

#include "backend.h"
#include "base/utf8.h"
#include "device_tree.h"

/* A Raspberry Pi 5's header hangs on PCIe, where writes pile up and then leave in a burst. */
static const char posted_writes_label[] = "pinctrl-rp1";

/* Sets the error if so, because libgpiod's own errors would then point elsewhere. */
static bool is_kernel_too_old(struct error *error)
{
    struct utsname host;
    if (uname(&host) < 0 || strverscmp(host.release, backend_oldest_kernel) >= 0)
        return false;
    error_set(error, EINVAL, "cannot be used: this build needs Linux %s or later, not %s",
              backend_oldest_kernel, host.release);
    return true;
}

/* The first two lines that fit a name. */
struct matches {
    struct line_place places[2];
    unsigned count;
};

struct search {
    const char *name;
    struct matches exact;
    struct matches annotated; /* as "P8_03 [mmc1_dat6]" on a BeagleBone is for P8_03 */
};

static void note_match(struct matches *matches, const struct line_place *place)
{
    if (matches->count < ARRAY_LENGTH(matches->places))
        matches->places[matches->count++] = *place;
}

/* Its name and holder are empty if the GPIO chip cannot be opened. */
static struct line_facts describe_place(const struct line_place *place)
{
    struct line_facts facts = {0};
    struct gpiod_chip *chip;
    if (gpiochips_open(place->gpiochip.name, &chip) == 0) {
        backend_describe_line(chip, place->offset, &facts);
        gpiod_chip_close(chip);
    }
    return facts;
}

static void search_chip(struct search *search, const struct gpiochip_info *info)
{
    size_t length = strlen(search->name);
    struct line_place place = {.gpiochip = *info};
    struct gpiod_chip *chip;
    if (info->error || gpiochips_open(info->name, &chip) < 0)
        return;

    for (; place.offset < info->line_count; place.offset++) {
        struct line_facts facts = {0};
        backend_describe_line(chip, place.offset, &facts);
        utf8_copy(place.name, sizeof(place.name), facts.name);
        if (length == 0 || strncmp(place.name, search->name, length) != 0)
            continue;
        if (!place.name[length])
            note_match(&search->exact, &place);
        else if (strncmp(place.name + length, " [", 2) == 0)
            note_match(&search->annotated, &place);
    }
    gpiod_chip_close(chip);
}

/* Returns -ENOENT, with no text, if no line of these chips has the name. */
static int find_name(const char *name, const struct gpiochip_info *chips, size_t count,
                     struct line_place *place, struct error *error)
{
    struct search search = {.name = name};
    for (size_t i = 0; i < count; i++)
        search_chip(&search, &chips[i]);

    const struct matches *found = search.exact.count ? &search.exact : &search.annotated;
    const struct line_place *first = &found->places[0];
    const struct line_place *second = &found->places[1];
    if (found->count == 0)
        return -ENOENT;
    if (found->count > 1)
        return error_set(error, ENOTUNIQ,
                         "two lines are named \"%s\", %s:%u (on %s) and %s:%u (on %s): write the "
                         "one that you mean",
                         name, first->gpiochip.name, first->offset, first->gpiochip.label,
                         second->gpiochip.name, second->offset, second->gpiochip.label);
    *place = *first;
    return 0;
}

static int find_on_chip(const struct gpiochip_info *info, const char *line,
                        struct line_place *place, struct error *error)
{
    *place = (struct line_place){.gpiochip = *info};
    if (!pin_parse_offset(line, &place->offset)) {
        int status = find_name(line, info, 1, place, error);
        if (status != -ENOENT)
            return status;
        return error_set(error, ENOENT,
                         "%s (%s) has no line named \"%s\"; gpioinfo lists the names", info->name,
                         info->label, line);
    }
    if (place->offset >= info->line_count)
        return error_set(error, ENOENT, "%s (%s) has no line %s, only 0 to %u", info->name,
                         info->label, line, info->line_count - 1);
    utf8_copy(place->name, sizeof(place->name), describe_place(place).name);
    return 0;
}

static int find_on_any_chip(const char *name, struct line_place *place, struct error *error)
{
    AUTO_FREE struct gpiochip_info *chips = NULL;
    size_t count;
    int status = gpiochips_list(&chips, &count);
    if (status < 0)
        return error_set(error, -status, "cannot list the GPIO chips: %s", strerror(-status));

    status = find_name(name, chips, count, place, error);
    if (status != -ENOENT)
        return status;
    gpiochips_explain_missing("GPIO line", name, chips, count, error);
    return -ENOENT;
}

/* GPIOCHIP:LINE. Either half may have colons of its own, as the label "INT34C6:00" does, so each
 * colon is tried. The error is of a chip that exists, if there is one. */
static int find_with_own_chip(const char *text, struct line_place *place, struct error *error)
{
    bool has_chip = false;
    int status = -ENOENT;

    for (const char *colon = strchr(text, ':'); colon && status; colon = strchr(colon + 1, ':')) {
        char gpiochip[PATH_MAX];
        struct gpiochip_info info;
        snprintf(gpiochip, sizeof(gpiochip), "%.*s", (int)(colon - text), text);

        int found = gpiochips_find(gpiochip, &info, has_chip ? NULL : error);
        if (found == 0)
            status = find_on_chip(&info, colon + 1, place, error);
        else if (!has_chip)
            status = found;
        has_chip |= found == 0;
    }
    return status;
}

/* A colon may be part of a line's own name, so the text is first tried whole. */
static int find_line(const struct gpiochip_info *usual_chip, const char *text,
                     struct line_place *place, struct error *error)
{
    int status = usual_chip ? find_on_chip(usual_chip, text, place, error)
                            : find_on_any_chip(text, place, error);
    return status == -ENOENT && strchr(text, ':') ? find_with_own_chip(text, place, error) : status;
}

static int gpio_locate(const struct line_source *source, const struct wiring *wiring,
                       struct line_place places[PIN_COUNT], struct error *error)
{
    (void)source;
    struct gpiochip_info info;
    int status = wiring->gpiochip ? gpiochips_find(wiring->gpiochip, &info, error) : 0;

    bool has_dio = strcmp(wiring->lines[PIN_DIN], wiring->lines[PIN_DOUT]) == 0;
    for (enum pin pin = 0; pin < PIN_COUNT && status == 0; pin++) {
        if (!wiring_has_pin(wiring, pin))
            continue;
        struct error cause;
        status =
            find_line(wiring->gpiochip ? &info : NULL, wiring->lines[pin], &places[pin], &cause);
        if (status < 0) {
            is_kernel_too_old(&cause);
            error_set(error, -status, "%s: %s", pin_setting(pin, has_dio), cause.text);
        }
    }
    return status;
}

static int explain_busy(const struct line_place *place, struct error *error)
{
    struct line_facts facts = describe_place(place);
    if (strcmp(facts.holder, BACKEND_CONSUMER) == 0)
        return error_set(error, EBUSY, "is busy: held by \"%s\", so another ledkeyd is running",
                         facts.holder);

    struct bus_device device;
    if (device_tree_find_holder("/sys", place, &device))
        return error_set(error, EBUSY,
                         "is busy: held by the kernel's %s device \"%s\". If that is this panel, "
                         "free its lines now and at every boot with: sudo systemctl enable --now "
                         "ledkey-unbind@%s",
                         device.kind, device.name, device.name);
    if (*facts.holder)
        return error_set(error, EBUSY, "is busy: held by \"%s\"", facts.holder);
    return error_set(error, EBUSY, "is busy: held by the kernel or by a program that gave no name");
}

static int request(const struct line_place *place, enum line_state start, bool pull,
                   struct line **out)
{
    struct gpiod_chip *chip;
    int status = gpiochips_open(place->gpiochip.name, &chip);
    return status < 0 ? status : backend_request(chip, place->offset, start, pull, out);
}

static int gpio_request(const struct line_source *source, const struct line_place *place,
                        enum line_role role, struct line **out, struct error *error)
{
    (void)source;
    bool is_input = role == LINE_DATA || role == LINE_BUTTON;
    enum line_state start = is_input ? LINE_RELEASED : role == LINE_BUZZER ? LINE_LOW : LINE_HIGH;
    /* The pull makes a missing module read as ones, and keeps a buzzer silent after the exit. */
    bool pull = role != LINE_STROBE && role != LINE_CLOCK;
    int status = request(place, start, pull, out);
    if (status == -EINVAL && is_kernel_too_old(error))
        return status;
    /* Some GPIO drivers refuse it. The board may have a resistor of its own, so do without. */
    if (status == -EINVAL && pull)
        status = request(place, start, false, out);

    if (status == -EBUSY)
        return explain_busy(place, error);
    if (status == -EINVAL)
        return error_set(error, EINVAL,
                         "was refused by the kernel: the pin may be set to another function, such "
                         "as SPI, I2C or a UART");
    if (status < 0)
        return error_set(error, -status, "cannot be requested: %s", strerror(-status));

    (*out)->state = start;
    (*out)->posted_writes = strcmp(place->gpiochip.label, posted_writes_label) == 0;
    return 0;
}

const struct line_source line_source_gpio = {.locate = gpio_locate, .request = gpio_request};
