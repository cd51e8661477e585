/* libgpiod 2, as in Debian 13. */
#include "backend.h"

#include <gpiod.h>

#include "base/memory.h"
#include "base/utf8.h"

/* The first with the second version of the GPIO character device. */
const char backend_oldest_kernel[] = "5.10";

struct kernel_line {
    struct line line;
    unsigned offset;
    struct gpiod_line_request *request;
    /* A data line's, by state; made in advance because that allocates. */
    struct gpiod_line_config *configs[LINE_RELEASED + 1];
};

static enum gpiod_line_value value_of(bool level)
{
    return level ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

static int kernel_line_set(struct line *line, bool level)
{
    struct kernel_line *own = (struct kernel_line *)line;
    return or_errno(gpiod_line_request_set_value(own->request, own->offset, value_of(level)));
}

static int kernel_line_get(struct line *line)
{
    struct kernel_line *own = (struct kernel_line *)line;
    return or_errno(gpiod_line_request_get_value(own->request, own->offset));
}

static int kernel_line_turn(struct line *line, enum line_state state)
{
    struct kernel_line *own = (struct kernel_line *)line;
    return or_errno(gpiod_line_request_reconfigure_lines(own->request, own->configs[state]));
}

static void kernel_line_free(struct line *line)
{
    struct kernel_line *own = (struct kernel_line *)line;
    gpiod_line_request_release(own->request);
    for (size_t i = 0; i < ARRAY_LENGTH(own->configs); i++)
        gpiod_line_config_free(own->configs[i]);
    free(own);
}

static const struct line_ops kernel_line_ops = {
    .set = kernel_line_set,
    .get = kernel_line_get,
    .turn = kernel_line_turn,
    .free = kernel_line_free,
    .calls_per_turn = 1,
};

const char *gpiochips_library_version(void)
{
    return gpiod_api_version();
}

int backend_describe_chip(struct gpiod_chip *chip, struct gpiochip_info *info)
{
    struct gpiod_chip_info *found = gpiod_chip_get_info(chip);
    if (!found)
        return -errno;

    utf8_copy(info->label, sizeof(info->label), gpiod_chip_info_get_label(found));
    info->line_count = (unsigned)gpiod_chip_info_get_num_lines(found);
    gpiod_chip_info_free(found);
    return 0;
}

int backend_describe_line(struct gpiod_chip *chip, unsigned offset, struct line_facts *facts)
{
    struct gpiod_line_info *found = gpiod_chip_get_line_info(chip, offset);
    if (!found)
        return -errno;

    const char *name = gpiod_line_info_get_name(found);
    const char *holder = gpiod_line_info_get_consumer(found);
    utf8_copy(facts->name, sizeof(facts->name), name ? name : "");
    utf8_copy(facts->holder, sizeof(facts->holder), holder ? holder : "");
    gpiod_line_info_free(found);
    return 0;
}

static struct gpiod_line_config *new_config(unsigned offset, enum line_state state,
                                            enum gpiod_line_bias bias)
{
    struct gpiod_line_settings *settings = check_allocation(gpiod_line_settings_new());
    gpiod_line_settings_set_direction(settings, state == LINE_RELEASED
                                                    ? GPIOD_LINE_DIRECTION_INPUT
                                                    : GPIOD_LINE_DIRECTION_OUTPUT);
    gpiod_line_settings_set_output_value(settings, value_of(state == LINE_HIGH));
    gpiod_line_settings_set_bias(settings, bias);

    struct gpiod_line_config *config = check_allocation(gpiod_line_config_new());
    /* With one line, this can fail only for lack of memory. */
    int status = gpiod_line_config_add_line_settings(config, &offset, 1, settings);
    gpiod_line_settings_free(settings);
    return check_allocation(status < 0 ? NULL : config);
}

static int make_request(struct kernel_line *line, struct gpiod_chip *chip, enum line_state start,
                        bool pull)
{
    struct gpiod_request_config *request = check_allocation(gpiod_request_config_new());
    enum gpiod_line_bias bias =
        start == LINE_LOW ? GPIOD_LINE_BIAS_PULL_DOWN : GPIOD_LINE_BIAS_PULL_UP;
    struct gpiod_line_config *config =
        new_config(line->offset, start, pull ? bias : GPIOD_LINE_BIAS_AS_IS);

    gpiod_request_config_set_consumer(request, BACKEND_CONSUMER);
    line->request = gpiod_chip_request_lines(chip, request, config);
    int status = line->request ? 0 : -errno;
    gpiod_line_config_free(config);
    gpiod_request_config_free(request);
    return status;
}

int backend_request(struct gpiod_chip *chip, unsigned offset, enum line_state start, bool pull,
                    struct line **out)
{
    struct kernel_line *line = xcalloc(1, sizeof(*line));
    line->line.ops = &kernel_line_ops;
    line->offset = offset;
    if (start == LINE_RELEASED)
        for (enum line_state state = LINE_LOW; state <= LINE_RELEASED; state++)
            line->configs[state] = new_config(offset, state, GPIOD_LINE_BIAS_AS_IS);

    int status = make_request(line, chip, start, pull);
    gpiod_chip_close(chip);
    if (status < 0) {
        kernel_line_free(&line->line);
        return status;
    }
    *out = &line->line;
    return 0;
}
