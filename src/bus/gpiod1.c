/* libgpiod 1.6, as in Debian 12. */
#include "backend.h"

#include <gpiod.h>

#include "base/memory.h"
#include "base/utf8.h"

/* The first that can turn a requested line round, and that takes a pull-up. */
const char backend_oldest_kernel[] = "5.5";

struct kernel_line {
    struct line line;
    struct gpiod_chip *chip;
    struct gpiod_line *handle;
};

static struct gpiod_line *handle_of(struct line *line)
{
    return ((struct kernel_line *)line)->handle;
}

static int kernel_line_set(struct line *line, bool level)
{
    return or_errno(gpiod_line_set_value(handle_of(line), level));
}

static int kernel_line_get(struct line *line)
{
    return or_errno(gpiod_line_get_value(handle_of(line)));
}

static int kernel_line_turn(struct line *line, enum line_state state)
{
    int direction = state == LINE_RELEASED ? GPIOD_LINE_REQUEST_DIRECTION_INPUT
                                           : GPIOD_LINE_REQUEST_DIRECTION_OUTPUT;
    return or_errno(gpiod_line_set_config(handle_of(line), direction, 0, state == LINE_HIGH));
}

static void kernel_line_free(struct line *line)
{
    /* This releases the chip's lines too. */
    gpiod_chip_close(((struct kernel_line *)line)->chip);
    free(line);
}

static const struct line_ops kernel_line_ops = {
    .set = kernel_line_set,
    .get = kernel_line_get,
    .turn = kernel_line_turn,
    .free = kernel_line_free,
    .calls_per_turn = 2, /* the library reads the line's info back */
};

const char *gpiochips_library_version(void)
{
    return gpiod_version_string();
}

int backend_describe_chip(struct gpiod_chip *chip, struct gpiochip_info *info)
{
    utf8_copy(info->label, sizeof(info->label), gpiod_chip_label(chip));
    info->line_count = gpiod_chip_num_lines(chip);
    return 0;
}

int backend_describe_line(struct gpiod_chip *chip, unsigned offset, struct line_facts *facts)
{
    struct gpiod_line *handle = gpiod_chip_get_line(chip, offset);
    if (!handle)
        return -errno;

    const char *name = gpiod_line_name(handle);
    const char *holder = gpiod_line_consumer(handle);
    utf8_copy(facts->name, sizeof(facts->name), name ? name : "");
    utf8_copy(facts->holder, sizeof(facts->holder), holder ? holder : "");
    return 0;
}

static int request_handle(struct kernel_line *line, unsigned offset, enum line_state start,
                          bool pull)
{
    line->handle = gpiod_chip_get_line(line->chip, offset);
    if (!line->handle)
        return -errno;
    int flags = !pull               ? 0
                : start == LINE_LOW ? GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN
                                    : GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP;
    if (start == LINE_RELEASED)
        return or_errno(gpiod_line_request_input_flags(line->handle, BACKEND_CONSUMER, flags));
    return or_errno(
        gpiod_line_request_output_flags(line->handle, BACKEND_CONSUMER, flags, start == LINE_HIGH));
}

int backend_request(struct gpiod_chip *chip, unsigned offset, enum line_state start, bool pull,
                    struct line **out)
{
    struct kernel_line *line = xcalloc(1, sizeof(*line));
    line->line.ops = &kernel_line_ops;
    line->chip = chip;

    int status = request_handle(line, offset, start, pull);
    if (status < 0) {
        kernel_line_free(&line->line);
        return status;
    }
    *out = &line->line;
    return 0;
}
