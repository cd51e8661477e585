#include "edges.h"

enum {
    POLL_STEP_NS = 100,
    RISEN_SAMPLES = 8,
    VOTE_LEAD = 16,
    VOTE_SAMPLES_MAX = 32,
};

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
    /* Others may go on using CLK. This chip must not stay selected, or meet a driven DIO in an ACK.
     */
    if (bus->pins.lines[PIN_STB])
        change_line(bus, bus->pins.lines[PIN_STB], LINE_HIGH);
    else
        change_line(bus, bus->pins.lines[PIN_DIN], LINE_RELEASED);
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

/* One high sample may be noise, and reads would then be too quick for the line. */
static bool stays_high(struct bus *bus, enum pin pin)
{
    for (unsigned samples = 1; samples < RISEN_SAMPLES; samples++)
        if (!sample_once(bus, pin))
            return false;
    return true;
}

bool edges_await_rise(struct bus *bus, enum pin pin, int64_t began_ns, int64_t limit_ns,
                      struct rise_bounds *bounds)
{
    int64_t released_ns = bus_now(bus);
    int64_t waited_ns = 0;

    for (;;) {
        bool high = sample_once(bus, pin);
        int64_t sampled_ns = bus_now(bus);
        bool is_last = waited_ns >= limit_ns;
        /* Heavy noise may leave no run of high samples, and must not pass for a line stuck low. */
        if ((high && stays_high(bus, pin)) || (is_last && edges_vote(bus, pin))) {
            bounds->within_ns = earlier(bounds->within_ns, sampled_ns - began_ns);
            return true;
        }
        if (is_last)
            return false;
        bounds->above_ns = later(bounds->above_ns, waited_ns);
        int64_t step_ns = later(POLL_STEP_NS, waited_ns / 8);
        waited_ns = bus_wait_until(bus, released_ns + waited_ns + step_ns) - released_ns;
    }
}

/* A stall only moves the bounds apart. The lower bound alone can lengthen the time that reads
 * allow, and the upper bound alone can shorten it, so a stall changes nothing. */
void edges_adapt_to_rise(struct bus *bus, struct rise_bounds bounds)
{
    if (bounds.within_ns == INT64_MAX)
        return;
    int64_t enough_ns = later(bus->assumed_rise_ns, 2 * bounds.above_ns);
    bus->assumed_rise_ns = earlier(enough_ns, bounds.within_ns);
    bus->rise_ns = bounds.within_ns;
}
