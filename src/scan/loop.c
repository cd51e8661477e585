/*
 * Each panel has two jobs, scanning and writing. Of those that are ready, the one with the earliest
 * deadline runs. A scan's deadline is the moment it is due and a write's is a little later, so keys
 * go first and still nothing starves. On a slow host the budget makes the thread rest, and the
 * period stretches by itself.
 */
#include "loop.h"

#include <sys/eventfd.h>

/* How much later than a scan's deadline a write's is. */
static const int64_t write_slack_ns = 20 * NS_PER_MS;

/* Added to that for each panel before this one in the list. This spreads out the writes of many
 * panels, which would otherwise run in one block and hold up the scans. */
static const int64_t frame_stagger_ns = NS_PER_MS;
static const int64_t refresh_stagger_ns = 6 * NS_PER_MS;

/* While the budget has nothing to spare, a panel's frames are written only this often. */
static const int64_t frame_interval_ns = 50 * NS_PER_MS;

/* Slow enough for the counter to last for decades. */
static const int64_t beat_interval_ns = 250 * NS_PER_MS;

/* The budget, as a share of a core. With all saved credit spent as well, the thread uses at most
 * 48% of any second. */
enum { SHARE_PERCENT = 45 };

static const int64_t credit_max_ns = 20 * NS_PER_MS;
static const int64_t reserve_ns = 15 * NS_PER_MS;

/* A virtual machine's pause can count as processor time. This limits the rest that follows. */
static const int64_t debt_max_ns = 50 * NS_PER_MS;

/* Each rest earns this much extra, so that the thread does not wake for tiny bits of work. */
static const int64_t margin_ns = 500 * NS_PER_US;

static const int64_t unpaid_max_ns = 2 * NS_PER_MS;

struct job {
    struct shared_panel *panel;
    bool scans;
    int64_t deadline_ns;
};

struct plan {
    int64_t now_ns;
    struct job job; /* has no panel if none is ready */
    int64_t wake_ns;
};

/* Reading the processor time is a system call, too costly for every idle scan. It can wait while
 * the credit is full and little has been done. */
static bool budget_needs_update(const struct budget *budget)
{
    return budget->credit_ns < credit_max_ns || budget->worked_ns >= unpaid_max_ns;
}

static void budget_update(struct budget *budget, int64_t now_ns, int64_t cpu_ns)
{
    int64_t earned_ns = earlier(now_ns - budget->now_ns, NS_PER_SECOND) * SHARE_PERCENT / 100;
    int64_t credit_ns = budget->credit_ns + earned_ns - (cpu_ns - budget->cpu_ns);

    budget->credit_ns = later(-debt_max_ns, earlier(credit_ns, credit_max_ns));
    budget->now_ns = now_ns;
    budget->cpu_ns = cpu_ns;
    budget->worked_ns = 0;
}

static int64_t time_of_credit(const struct budget *budget, int64_t credit_ns)
{
    if (budget->credit_ns >= credit_ns)
        return 0;
    return budget->now_ns + (credit_ns + margin_ns - budget->credit_ns) * 100 / SHARE_PERCENT;
}

/* When the thread may work again; in the past while there is credit. */
static int64_t budget_work_at(const struct budget *budget)
{
    return time_of_credit(budget, 0);
}

/* When there will be more credit than key scans need in reserve. */
static int64_t budget_surplus_at(const struct budget *budget)
{
    return time_of_credit(budget, reserve_ns);
}

/* Stops at one for a panel that is paused in a transfer; paused may be NULL. */
static void take_requests(struct loop *loop, const struct bus *paused)
{
    unsigned index;
    for (unsigned i = 0; i < RING_ELEMENTS && ring_front(&loop->request_ring, &index); i++) {
        if (&loop->requests[index].panel->scan.driver.bus == paused)
            return;
        shared_panel_simulate(loop->requests[index].panel, loop->requests[index].request);
        ring_pop(&loop->request_ring);
    }
}

static void send_events(struct loop *loop, size_t index)
{
    unsigned room = ring_room(&loop->event_ring);
    unsigned count = 0;

    for (; count < room; count++) {
        struct panel_event *next = &loop->events[ring_back(&loop->event_ring, count)];
        /* SCAN_EVENT_SHOWN may use only half of the ring, so that it cannot crowd out keys. */
        if (!shared_panel_next_event(loop->panels[index], room - count > RING_ELEMENTS / 2, next))
            break;
        next->event.panel = index;
        next->event.monotonic_ns = timebase_now(loop->timebase);
    }
    if (count > 0) {
        ring_push(&loop->event_ring, count);
        eventfd_write(loop->event_fd, 1);
    }
}

static bool goes_before(const struct job *job, const struct job *other)
{
    if (!other->panel || job->deadline_ns != other->deadline_ns)
        return !other->panel || job->deadline_ns < other->deadline_ns;
    /* On a tie the longest wait goes first, or on a slow host the last panels would starve. */
    return job->panel->scan.scanned_at_ns < other->panel->scan.scanned_at_ns;
}

static void consider(struct plan *plan, struct job job, int64_t ready_ns, int64_t slack_ns)
{
    if (ready_ns > plan->now_ns) {
        plan->wake_ns = earlier(plan->wake_ns, ready_ns);
        return;
    }
    job.deadline_ns = ready_ns + slack_ns;
    if (goes_before(&job, &plan->job))
        plan->job = job;
}

static void consider_panel(struct plan *plan, struct shared_panel *panel, int64_t index,
                           int64_t surplus_ns)
{
    struct job scan = {.panel = panel, .scans = true};
    struct job write = {.panel = panel};
    int64_t allowed_ns = earlier(surplus_ns, panel->scan.wrote_at_ns + frame_interval_ns);

    consider(plan, scan, panel->scan.driver.scan_due_ns, 0);
    plan->wake_ns = earlier(plan->wake_ns, panel->scan.accessories.due_ns);
    consider(plan, write, later(panel->scan.frame_seen_ns, allowed_ns),
             write_slack_ns + index * frame_stagger_ns);
    consider(plan, write, panel->scan.driver.refresh_due_ns,
             write_slack_ns + index * refresh_stagger_ns);
}

static struct plan make_plan(struct loop *loop, int64_t now_ns)
{
    struct plan plan = {.now_ns = now_ns, .wake_ns = time_next_tick(now_ns, NS_PER_SECOND)};
    int64_t surplus_ns = budget_surplus_at(&loop->budget);

    for (size_t i = 0; i < loop->panel_count; i++) {
        shared_panel_poll(loop->panels[i], loop->timebase, now_ns);
        send_events(loop, i);
        if (loop->panels[i]->scan.attached)
            consider_panel(&plan, loop->panels[i], (int64_t)i, surplus_ns);
    }
    return plan;
}

static void run_scan(struct loop *loop, struct shared_panel *panel, int64_t now_ns)
{
    const struct driver *driver = &panel->scan.driver;
    int64_t rested_until_ns = earlier(loop->rested_until_ns, now_ns);
    bool held_back =
        driver->scan_due_ns < rested_until_ns || driver->stats.scan_ns > driver->scan_period_ns;

    punctuality_note(&panel->punctuality, now_ns,
                     now_ns - later(driver->scan_due_ns, rested_until_ns), held_back,
                     driver->scan_period_ns);
    panel->scan.scanned_at_ns = now_ns;
    shared_panel_scan(panel, now_ns);
}

/* A two-wire transfer can take many milliseconds, so quick panels are scanned in the middle of it.
 * Returns when the next of those is due. */
static int64_t scan_during_pause(void *userdata, const struct bus *paused)
{
    struct loop *loop = userdata;
    int64_t next_ns = TIME_NEVER;

    for (size_t i = 0; i < loop->panel_count; i++) {
        struct shared_panel *panel = loop->panels[i];
        const struct driver *driver = &panel->scan.driver;
        if (!panel->scan.attached || panel->identity.wiring.two_wire ||
            driver->bus.pins.lines[PIN_CLK] == paused->pins.lines[PIN_CLK])
            continue;

        int64_t now_ns = timebase_now(loop->timebase);
        if (now_ns >= driver->scan_due_ns) {
            budget_update(&loop->budget, now_ns, loop->timebase->cpu_ns(loop->timebase));
            if (budget_work_at(&loop->budget) > now_ns)
                return budget_work_at(&loop->budget);
            take_requests(loop, paused);
            run_scan(loop, panel, now_ns);
            send_events(loop, i);
        }
        next_ns = earlier(next_ns, driver->scan_due_ns);
    }
    return next_ns;
}

int64_t loop_step(struct loop *loop)
{
    take_requests(loop, NULL);

    int64_t now_ns = loop->step_began_ns = timebase_now(loop->timebase);
    if (now_ns >= loop->beat_due_ns) {
        loop->beat_due_ns = time_next_tick(now_ns, beat_interval_ns);
        atomic_fetch_add(&loop->heartbeat, 1);
    }
    if (budget_needs_update(&loop->budget))
        budget_update(&loop->budget, now_ns, loop->timebase->cpu_ns(loop->timebase));

    struct plan plan = make_plan(loop, now_ns);
    if (!plan.job.panel)
        return plan.wake_ns;
    if (budget_work_at(&loop->budget) > now_ns) {
        loop->rested_until_ns = budget_work_at(&loop->budget);
        return loop->rested_until_ns;
    }

    struct bus *bus = &plan.job.panel->scan.driver.bus;
    bus->on_pause = scan_during_pause;
    bus->userdata = loop;
    if (plan.job.scans) {
        run_scan(loop, plan.job.panel, now_ns);
    } else {
        plan.job.panel->scan.wrote_at_ns = now_ns;
        shared_panel_write(plan.job.panel);
    }
    bus->on_pause = NULL; /* the main thread's last writes must not scan */
    loop->budget.worked_ns += timebase_now(loop->timebase) - now_ns;
    return now_ns;
}

void loop_flush(struct loop *loop)
{
    take_requests(loop, NULL);
    for (size_t i = 0; i < loop->panel_count; i++) {
        struct shared_panel *panel = loop->panels[i];
        shared_panel_poll(panel, loop->timebase, timebase_now(loop->timebase));
        if (panel->scan.attached && panel->scan.frame_seen_ns != TIME_NEVER)
            shared_panel_write(panel);
    }
}
