/* What differs between libgpiod 1 and 2. The build picks gpiod1.c or gpiod2.c. */
#pragma once

#include "bus/pins.h"

/* The holder that gpioinfo shows. */
#define BACKEND_CONSUMER "ledkey"

struct gpiod_chip;

struct line_facts {
    char name[GPIO_NAME_SIZE];
    char holder[GPIO_NAME_SIZE];
};

static inline int or_errno(int result)
{
    return result < 0 ? -errno : result;
}

/* Opens /dev/NAME; in gpiochips.c, since this call is the same in both versions. */
MUST_CHECK int gpiochips_open(const char *name, struct gpiod_chip **out);

/* Also there. Says what was not found, with the chips that exist or are forbidden. */
int gpiochips_explain_missing(const char *kind, const char *wanted,
                              const struct gpiochip_info *chips, size_t count, struct error *error);

/* Such as "5.5". */
extern const char backend_oldest_kernel[];

/* Fills the label and the line count. */
MUST_CHECK int backend_describe_chip(struct gpiod_chip *chip, struct gpiochip_info *info);

/* Leaves facts alone on failure. */
int backend_describe_line(struct gpiod_chip *chip, unsigned offset, struct line_facts *facts);

/* Takes over the chip, also on failure. The SoC's pull is down for a line that starts low, and else
 * up. The hardware keeps it, and later turns leave it out because setting it is slow on some SoCs.
 * Only a line that starts released can be turned. */
MUST_CHECK int backend_request(struct gpiod_chip *chip, unsigned offset, enum line_state start,
                               bool pull, struct line **out);
