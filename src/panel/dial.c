#include "dial.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/spelling.h"
#include "timing.h"

enum {
    REST_MS = 500,
    ECHO_WAIT_MS = 30000,
    /* zigbee2mqtt confirms a value by itself, so the device's echo of an older one can follow. */
    WAIT_AFTER_LAST_ECHO_MS = 3000,
};

static int64_t within_ends(const struct dial_config *config, double thousandths)
{
    return llround(fmin(fmax(thousandths, (double)config->min), (double)config->max));
}

/* A device may report a value past the ends. The dial shows it as reported. */
static int64_t reported_value(double number)
{
    return llround(fmin(fmax(number, -DIAL_MAGNITUDE_MAX), DIAL_MAGNITUDE_MAX) * DIAL_UNIT);
}

static void show(struct dial *dial, int64_t value)
{
    dial->value = value;
    dial->shown.serial += dial->shown.number != dial_number(value);
    dial->shown.number = dial_number(value);
}

static void show_unknown(struct dial *dial)
{
    if (!isnan(dial->shown.number))
        dial->shown.serial++;
    dial->shown.number = NAN;
}

void dial_init(struct dial *dial, const struct dial_config *config, const struct sources *sources,
               int64_t now_ms)
{
    *dial = (struct dial){
        .config = config, .shown.decimals = config->style.decimals, .started_ms = now_ms};
    if (config->source != NO_SOURCE) {
        dial->source = sources_value(sources, (size_t)config->source);
        dial->expire_ms = sources_config(sources, (size_t)config->source)->expire_ms;
    }
    show(dial, config->start);
}

void dial_take_over(struct dial *dial, const struct dial *old)
{
    struct dial new = *dial;
    *dial = *old;
    dial->config = new.config;
    dial->source = new.source;
    dial->expire_ms = new.expire_ms;
    dial->shown = new.shown;
    bool is_untouched =
        old->value == old->config->start && !old->is_turning && old->echo_count == 0;
    show(dial, is_untouched ? new.value : within_ends(new.config, (double)old->value));
    if (isnan(old->shown.number) && dial->source)
        show_unknown(dial);
}

void dial_resume(struct dial *dial, double number)
{
    if (!isnan(number))
        show(dial,
             dial->source ? reported_value(number) : within_ends(dial->config, number * DIAL_UNIT));
    else if (dial->source)
        show_unknown(dial);
}

static void forget_echoes(struct dial *dial, size_t count)
{
    dial->echo_count -= count;
    dial->latest_echo = dial->latest_echo > count ? dial->latest_echo - count : 0;
    memmove(dial->echoes, dial->echoes + count, dial->echo_count * sizeof(dial->echoes[0]));
}

/* Returns echo_count if the value is not listed from that index on. */
static size_t find_echo(const struct dial *dial, size_t index, int64_t value)
{
    while (index < dial->echo_count && dial->echoes[index] != value)
        index++;
    return index;
}

static void expect_echo(struct dial *dial, int64_t value)
{
    if (!dial->source || (dial->echo_count > 0 && dial->echoes[dial->echo_count - 1] == value))
        return;
    if (dial->echo_count == DIAL_ECHOES_MAX)
        forget_echoes(dial, 1);
    dial->echoes[dial->echo_count++] = value;
}

static void change(struct dial *dial, int64_t value, int64_t now_ms)
{
    if (dial->shown.number == dial_number(value))
        return;
    if (!dial->is_turning)
        expect_echo(dial, dial->value);
    show(dial, value);
    dial->is_turning = true;
    dial->rest_ends_ms = now_ms + REST_MS;
}

void dial_turn(struct dial *dial, int steps, int64_t now_ms)
{
    const struct dial_config *config = dial->config;
    /* Past an end, a turn towards the range goes to that end, and a turn away does nothing. */
    bool is_below = dial->value < config->min;
    if (is_below || dial->value > config->max) {
        if (is_below == (steps > 0))
            change(dial, is_below ? config->min : config->max, now_ms);
        return;
    }
    /* From between two steps, the first step is to the nearer one in that direction. */
    int64_t from = (dial->value - config->min + (steps < 0 ? config->step - 1 : 0)) / config->step;
    change(dial,
           within_ends(config, (double)config->min + (double)(from + steps) * (double)config->step),
           now_ms);
}

void dial_set(struct dial *dial, double number, int64_t now_ms)
{
    const struct dial_config *config = dial->config;
    int64_t value = within_ends(config, number * DIAL_UNIT);
    int64_t steps = (value - config->min + config->step / 2) / config->step;
    change(dial,
           value == config->max ? value
                                : within_ends(config, (double)(config->min + steps * config->step)),
           now_ms);
}

/* A value may have been sent twice. Its report counts for the first that is still awaited. */
static void note_report(struct dial *dial, int64_t value, int64_t now_ms)
{
    size_t index = find_echo(dial, dial->latest_echo, value);
    if (index < dial->echo_count) {
        dial->latest_echo = index;
        if (index + 1 == dial->echo_count)
            dial->echoes_end_ms = earlier(dial->echoes_end_ms, now_ms + WAIT_AFTER_LAST_ECHO_MS);
    } else if (dial->is_turning) {
        expect_echo(dial, value); /* the key wins over a change at the device */
    } else if (find_echo(dial, 0, value) == dial->echo_count) {
        forget_echoes(dial, dial->echo_count);
    }
}

/* Until the source's first value the dial keeps its own, but no longer than a value would last. */
static int64_t first_value_due_ms(const struct dial *dial)
{
    return deadline_after(dial->started_ms, dial->expire_ms);
}

static void follow_source(struct dial *dial, int64_t now_ms)
{
    const struct source_value *source = dial->source;
    bool is_known = source && !isnan(source->number);
    int64_t value = is_known ? reported_value(source->number) : 0;
    if (is_known && source->serial != dial->source_serial)
        note_report(dial, value, now_ms);
    dial->source_serial = source ? source->serial : 0;
    if (!dial->is_turning && now_ms >= dial->echoes_end_ms)
        forget_echoes(dial, dial->echo_count);
    if (dial->is_turning || dial->echo_count > 0 ||
        (dial->source_serial == 0 && now_ms < first_value_due_ms(dial)))
        return;

    if (is_known)
        show(dial, value);
    else
        show_unknown(dial);
}

bool dial_advance(struct dial *dial, bool is_held, int64_t now_ms)
{
    follow_source(dial, now_ms);
    if (!dial->is_turning)
        return false;
    if (is_held)
        dial->rest_ends_ms = DEADLINE_NEVER;
    else if (dial->rest_ends_ms == DEADLINE_NEVER)
        dial->rest_ends_ms = now_ms + REST_MS;
    if (now_ms < dial->rest_ends_ms)
        return false;
    dial->is_turning = false;
    expect_echo(dial, dial->value);
    dial->echoes_end_ms = now_ms + ECHO_WAIT_MS;
    return true;
}

int64_t dial_deadline_ms(const struct dial *dial)
{
    if (dial->is_turning)
        return dial->rest_ends_ms;
    if (dial->echo_count > 0)
        return dial->echoes_end_ms;
    bool awaits_first_value = dial->source_serial == 0 && !isnan(dial->shown.number);
    return awaits_first_value ? first_value_due_ms(dial) : DEADLINE_NEVER;
}

int dial_check_command(const struct config *config, size_t display, const char *name, double value,
                       struct error *error)
{
    int index = config_find_dial(config, name);
    if (index < 0) {
        struct spelling spelling = {.typed = name};
        for (size_t i = 0; i < config->dial_count; i++)
            spelling_consider(&spelling, config->dials[i].name);
        return spelling_refuse(&spelling, "dial", error);
    }
    const struct dial_config *dial = &config->dials[index];
    if (dial->display != display)
        return error_set(error, EINVAL, "the dial %s belongs to %s", dial->name,
                         config->displays[dial->display].name);
    if (value < dial_number(dial->min) || value > dial_number(dial->max))
        return error_set(error, EINVAL, "\"%s\" must be a number from %.15g to %.15g", name,
                         dial_number(dial->min), dial_number(dial->max));
    return 0;
}
