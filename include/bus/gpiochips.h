/* This host's GPIO chips. Touches no line. Main thread only. */
#pragma once

#include "base/error.h"

enum { GPIO_NAME_SIZE = 32 }; /* the kernel's limit for names, labels and consumers */

struct gpiochip_info {
    char name[GPIO_NAME_SIZE];  /* "gpiochip0" */
    char label[GPIO_NAME_SIZE]; /* "pinctrl-rp1" */
    unsigned line_count;
    int error; /* 0, or the negative errno for which it cannot be opened; then only name is set */
};

/* Of the libgpiod that is loaded. */
const char *gpiochips_library_version(void);

/* In the order of their numbers. The caller frees *out, which is NULL if there are none. */
MUST_CHECK int gpiochips_list(struct gpiochip_info **out, size_t *count);

/* By label, by name ("gpiochip0" or "0") or by path. The error names the chips that do exist. */
MUST_CHECK int gpiochips_find(const char *wanted, struct gpiochip_info *out, struct error *error);
