#include "dial.h"

#include "base/spelling.h"
#include "base/utf8.h"
#include "timing.h"

enum {
    REST_MS = 500,
    LIVE_INTERVAL_MS = 200,
    REPORT_WAIT_MS = 30000,
    /* zigbee2mqtt confirms a value by itself, so the device's report of an older one can follow. */
    WAIT_AFTER_LAST_REPORT_MS = 3000,
};

static int64_t within_ends(const struct dial_config *config, double thousandths)
{
    return llround(fmin(fmax(thousandths, (double)config->min), (double)config->max));
}

static void show(struct dial *dial, int64_t value)
{
    dial->state.value = value;
    dial->state.is_unknown = false;
    dial->shown.serial += dial->shown.number != dial_number(value);
    dial->shown.number = dial_number(value);
    dial->shown.text = dial_choice(dial->config, value);
}

static void show_unknown(struct dial *dial)
{
    if (!isnan(dial->shown.number))
        dial->shown.serial++;
    dial->shown.number = NAN;
    dial->shown.text = NULL;
    dial->state.is_unknown = true;
}

void dial_init(struct dial *dial, const struct dial_config *config, const struct sources *sources,
               int64_t now_ms)
{
    *dial = (struct dial){
        .config = config, .shown.decimals = config->style.decimals, .state.started_ms = now_ms};
    if (config->source != NO_SOURCE) {
        dial->source = sources_value(sources, (size_t)config->source);
        dial->expire_ms = sources_config(sources, (size_t)config->source)->expire_ms;
    }
    show(dial, config->start);
}

void dial_save(const struct dial *dial, struct dial_snapshot *saved)
{
    utf8_copy(saved->name, sizeof(saved->name), dial->config->name);
    saved->is_at_start = dial->state.value == dial->config->start;
    saved->state = dial->state;
    if (dial->config->choices)
        utf8_copy(saved->choice, sizeof(saved->choice),
                  dial_choice(dial->config, dial->state.value));
}

/* Whether a change at the panel has yet to come to rest, or to be confirmed by the source. */
static bool is_changing(const struct dial *dial)
{
    return dial->state.is_turning || dial->state.expected_count > 0;
}

void dial_restore(struct dial *dial, const struct dial_snapshot *saved)
{
    const struct dial_config *config = dial->config;
    int choice = config->choices ? word_find(saved->choice, config->choices) : -1;
    bool has_saved_number = !*saved->choice && (!saved->is_at_start || saved->state.is_turning);
    /* The dial stays at its start if its word is gone, or if its numbers have become words. */
    if ((*saved->choice && choice < 0) || (has_saved_number && config->choices))
        return;

    dial->state = saved->state;
    /* Choices may have been reordered, and the values that are expected are indices. */
    if (choice >= 0 && dial->state.value != (int64_t)choice * DIAL_UNIT) {
        dial->state.value = (int64_t)choice * DIAL_UNIT;
        dial->state.expected_count = dial->state.last_reported = 0;
    }
    if (!dial->source) {
        dial->state.is_from_source = false;
        dial->state.source_serial = 0;
        dial->state.expected_count = dial->state.last_reported = 0;
    }
    if (saved->is_at_start && !is_changing(dial))
        show(dial, dial->config->start);
    else if (dial->source && !is_changing(dial))
        show(dial, dial->state.value);
    else
        show(dial, within_ends(dial->config, (double)dial->state.value));
    if (saved->state.is_unknown && dial->source)
        show_unknown(dial);
}

static void forget_expected(struct dial *dial, size_t count)
{
    dial->state.expected_count -= count;
    dial->state.last_reported =
        dial->state.last_reported > count ? dial->state.last_reported - count : 0;
    memmove(dial->state.expected, dial->state.expected + count,
            dial->state.expected_count * sizeof(dial->state.expected[0]));
}

/* Returns expected_count if the value is not listed from that index on. */
static size_t find_expected(const struct dial *dial, size_t index, int64_t value)
{
    while (index < dial->state.expected_count && dial->state.expected[index] != value)
        index++;
    return index;
}

static void expect(struct dial *dial, int64_t value)
{
    if (!dial->source || (dial->state.expected_count > 0 &&
                          dial->state.expected[dial->state.expected_count - 1] == value))
        return;
    if (dial->state.expected_count == DIAL_EXPECTED_MAX)
        forget_expected(dial, 1);
    dial->state.expected[dial->state.expected_count++] = value;
}

/* NAN if the source's value is unknown, or is none of the choices. */
static double source_number(const struct dial *dial)
{
    const char *const *choices = dial->config->choices;
    if (!choices)
        return dial->source->number;
    int choice = dial->source->word ? word_find(dial->source->word, choices) : -1;
    return choice >= 0 ? (double)choice : NAN;
}

static bool source_holds(const struct dial *dial, int64_t value)
{
    return !isnan(source_number(dial)) && dial_thousandths(source_number(dial)) == value;
}

/* The value that the dial already shows is sent again if the device does not have it. */
static void change(struct dial *dial, int64_t value, int64_t now_ms)
{
    if (dial->shown.number == dial_number(value) && (!dial->source || source_holds(dial, value)))
        return;
    if (!dial->state.is_turning)
        expect(dial, dial->state.value);
    show(dial, value);
    dial->state.is_from_source = false;
    dial->state.is_turning = true;
    dial->state.is_unsent = true;
    dial->state.rest_ends_ms = now_ms + REST_MS;
}

void dial_turn(struct dial *dial, int steps, int64_t now_ms)
{
    const struct dial_config *config = dial->config;
    /* Past an end, a turn towards the range goes to that end, and a turn away does nothing. */
    bool is_below = dial->state.value < config->min;
    if (is_below || dial->state.value > config->max) {
        if (is_below == (steps > 0))
            change(dial, is_below ? config->min : config->max, now_ms);
        return;
    }
    /* From between two steps, the first step is to the nearer one in that direction. */
    int64_t from =
        (dial->state.value - config->min + (steps < 0 ? config->step - 1 : 0)) / config->step;
    int64_t to = from + steps;
    if (config->wraps) {
        int64_t last = (config->max - config->min + config->step - 1) / config->step;
        to = ((dial->state.value == config->max ? last : from) + steps) % (last + 1);
        to += to < 0 ? last + 1 : 0;
    }
    change(dial, within_ends(config, (double)config->min + (double)to * (double)config->step),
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
    size_t index = find_expected(dial, dial->state.last_reported, value);
    if (index < dial->state.expected_count) {
        dial->state.last_reported = index;
        if (index + 1 == dial->state.expected_count)
            dial->state.wait_ends_ms =
                earlier(dial->state.wait_ends_ms, now_ms + WAIT_AFTER_LAST_REPORT_MS);
    } else if (dial->state.is_turning) {
        expect(dial, value); /* the key wins over a change at the device */
    } else if (find_expected(dial, 0, value) == dial->state.expected_count) {
        forget_expected(dial, dial->state.expected_count);
    }
}

/* Until the source's first value the dial keeps its own, but no longer than a value would last. */
static int64_t first_value_due_ms(const struct dial *dial)
{
    return deadline_after(dial->state.started_ms, dial->expire_ms);
}

static void follow_source(struct dial *dial, int64_t now_ms)
{
    const struct source_value *source = dial->source;
    bool is_known = source && !isnan(source_number(dial));
    int64_t value = is_known ? dial_thousandths(source_number(dial)) : 0;
    if (is_known && source->serial != dial->state.source_serial)
        note_report(dial, value, now_ms);
    dial->state.source_serial = source ? source->serial : 0;
    if (!dial->state.is_turning && now_ms >= dial->state.wait_ends_ms)
        forget_expected(dial, dial->state.expected_count);
    if (is_changing(dial) || (dial->state.source_serial == 0 && now_ms < first_value_due_ms(dial)))
        return;

    dial->state.is_from_source = true;
    if (is_known) /* a value past the ends is shown as it is reported */
        show(dial, value);
    else
        show_unknown(dial);
}

void dial_hold(struct dial *dial, bool is_held, int64_t now_ms)
{
    if (is_held)
        dial->state.rest_ends_ms = DEADLINE_NEVER;
    else if (dial->state.rest_ends_ms == DEADLINE_NEVER)
        dial->state.rest_ends_ms = now_ms + REST_MS;
}

static int64_t send_due_ms(const struct dial *dial)
{
    if (!dial->state.is_unsent)
        return DEADLINE_NEVER;
    return dial->config->is_live ? dial->state.next_send_ms : dial->state.rest_ends_ms;
}

enum dial_news dial_advance(struct dial *dial, int64_t now_ms)
{
    struct dial_state *state = &dial->state;
    enum dial_news news = DIAL_NO_NEWS;
    if (state->is_unsent && now_ms - LATE_MS > state->rest_ends_ms) {
        state->is_turning = state->is_unsent = false;
        forget_expected(dial, state->expected_count);
        news = DIAL_CHANGED_LONG_AGO;
    }
    follow_source(dial, now_ms);
    if (now_ms >= send_due_ms(dial)) {
        state->is_unsent = false;
        state->next_send_ms = now_ms + LIVE_INTERVAL_MS;
        state->wait_ends_ms = now_ms + REPORT_WAIT_MS;
        expect(dial, state->value);
        news = DIAL_CHANGED;
    }
    state->is_turning &= now_ms < state->rest_ends_ms;
    return news;
}

int64_t dial_deadline_ms(const struct dial *dial)
{
    if (dial->state.is_turning)
        return earlier(dial->state.rest_ends_ms, send_due_ms(dial));
    if (dial->state.expected_count > 0)
        return dial->state.wait_ends_ms;
    bool awaits_first_value = dial->state.source_serial == 0 && !isnan(dial->shown.number);
    return awaits_first_value ? first_value_due_ms(dial) : DEADLINE_NEVER;
}

int dial_read_command(const struct config *config, size_t display, const char *name,
                      const char *value, double *number, struct error *error)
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
    return dial_parse_value(dial, value, number, error);
}
