#include "edges.h"

enum {
    PULSE_NS = 400,
    SLOW_PULSE_NS = 500,
    PERIOD_NS = 1000,
    SETUP_NS = 100,
    RISE_LIMIT_NS = 200000, /* ten times that of a long cable on a SoC's own pull-up */
    POLL_STEP_NS = 100,
    RISEN_SAMPLES = 5,
    VOTE_LEAD = 16,
    VOTE_SAMPLES_MAX = 32,
};

/* The minimums grow with the period, because a slow clock is chosen for long cables. */
static int64_t pulse_ns(const struct bus *bus)
{
    bool slow = bus->setup.chip->quirks & QUIRK_SLOW_PULSES;
    return time_later(slow ? SLOW_PULSE_NS : PULSE_NS, bus->period_ns / 4);
}

static int change_line(struct bus *bus, struct line *line, enum line_state state)
{
    bool turns = line->role == LINE_DATA && (state == LINE_RELEASED || line->state > LINE_HIGH);
    int status = turns ? line->ops->turn(line, state) : line->ops->set(line, state == LINE_HIGH);
    bus->calls += turns ? line->ops->calls_per_turn : 1;

    /* Reading the line back waits for the write to reach the pin. */
    if (status >= 0 && line->posted_writes) {
        status = line->ops->get(line);
        bus->calls++;
    }
    line->state = status < 0 ? LINE_UNKNOWN : state;
    return status;
}

static void give_up(struct bus *bus, int error)
{
    bus->error = error;
    /* Left selected, the chip would obey what is sent to others on the same CLK and DIO. */
    change_line(bus, bus->pins.lines[PIN_STB], LINE_HIGH);
}

bool edges_drive(struct bus *bus, enum pin pin, enum line_state state)
{
    struct line *line = bus->pins.lines[pin];
    if (line->state == state || bus->error)
        return false;

    int status = change_line(bus, line, state);
    if (status < 0)
        give_up(bus, status);
    return true;
}

static bool sample_once(struct bus *bus, enum pin pin)
{
    struct line *line = bus->pins.lines[pin];
    if (bus->error)
        return true;

    int level = line->ops->get(line);
    bus->calls++;
    if (level < 0)
        give_up(bus, level);
    return level != 0;
}

/* Samples until one level leads. If noise flips a sample with chance p, the wrong level gets there
 * first with a chance below (p / (1 - p)) ^ VOTE_LEAD, as in the gambler's ruin. */
bool edges_vote(struct bus *bus, enum pin pin)
{
    int lead = 0;
    for (unsigned samples = 0; samples < VOTE_SAMPLES_MAX; samples++) {
        lead += sample_once(bus, pin) ? 1 : -1;
        if (lead == VOTE_LEAD || lead == -VOTE_LEAD)
            return lead > 0;
    }
    bus->undecided = true;
    return lead >= 0;
}

bool edges_sample(struct bus *bus, enum pin pin)
{
    return bus->voting ? edges_vote(bus, pin) : sample_once(bus, pin);
}

void edges_lower_clock(struct bus *bus)
{
    bus_wait_until(bus, bus->may_fall_at_ns);
    edges_drive(bus, PIN_CLK, LINE_LOW);
    bus->fell_at_ns = bus_now(bus);
    bus->may_rise_at_ns = time_later(bus->may_rise_at_ns, bus->fell_at_ns + pulse_ns(bus));
}

/* The period counts from the start of the call, so that slow calls do not slow the clock. */
void edges_raise_clock(struct bus *bus)
{
    int64_t began_ns = bus_wait_until(bus, bus->may_rise_at_ns);
    edges_drive(bus, PIN_CLK, LINE_HIGH);
    int64_t rose_ns = bus_now(bus);

    bus->rose_at_ns = rose_ns;
    bus->call_ns = time_earlier(bus->call_ns, rose_ns - began_ns);
    bus->may_rise_at_ns = time_later(began_ns + bus->period_ns, rose_ns + PERIOD_NS);
    bus->may_fall_at_ns = time_later(began_ns + bus->period_ns / 2, rose_ns + pulse_ns(bus));
    bus->may_fall_at_ns = time_later(bus->may_fall_at_ns, bus->fell_at_ns + PERIOD_NS);
}

void edges_begin_clock(struct bus *bus)
{
    bus->may_fall_at_ns = bus_now(bus) + pulse_ns(bus);
    bus->may_rise_at_ns = bus->may_fall_at_ns + bus->period_ns / 2;
    bus->call_ns = INT64_MAX;
}

void edges_send_bit(struct bus *bus, bool bit)
{
    edges_lower_clock(bus);
    if (edges_drive(bus, PIN_DIN, bit ? LINE_HIGH : LINE_LOW)) {
        int64_t setup_ns = time_later(SETUP_NS, bus->period_ns / 8);
        bus->may_rise_at_ns = time_later(bus->may_rise_at_ns, bus_now(bus) + setup_ns);
    }
    edges_raise_clock(bus);
}

/* One high sample may be noise, and reads would then be too quick for the line. */
static bool stays_high(struct bus *bus, enum pin pin)
{
    for (unsigned samples = 1; samples < RISEN_SAMPLES; samples++)
        if (!sample_once(bus, pin))
            return false;
    return true;
}

bool edges_await_rise(struct bus *bus, enum pin pin, int64_t began_ns, struct rise_bounds *bounds)
{
    int64_t released_ns = bus_now(bus);
    int64_t waited_ns = 0;

    for (;;) {
        bool high = sample_once(bus, pin);
        int64_t sampled_ns = bus_now(bus);
        if (high && stays_high(bus, pin)) {
            bounds->within_ns = time_earlier(bounds->within_ns, sampled_ns - began_ns);
            return true;
        }
        if (waited_ns >= RISE_LIMIT_NS)
            return false;
        bounds->above_ns = time_later(bounds->above_ns, waited_ns);
        int64_t step_ns = time_later(POLL_STEP_NS, waited_ns / 8);
        waited_ns = bus_wait_until(bus, released_ns + waited_ns + step_ns) - released_ns;
    }
}

/* A stall only moves the bounds apart. The lower bound alone can lengthen the time that reads
 * allow, and the upper bound alone can shorten it, so a stall changes nothing. */
void edges_adapt_to_rise(struct bus *bus, struct rise_bounds bounds)
{
    if (bounds.within_ns == INT64_MAX)
        return;
    int64_t enough_ns = time_later(bus->assumed_rise_ns, 2 * bounds.above_ns);
    bus->assumed_rise_ns = time_earlier(enough_ns, bounds.within_ns);
    bus->rise_ns = bounds.within_ns;
}
