#include "scan/scanner.h"

#include <sys/eventfd.h>

#include "base/utf8.h"
#include "scan/stepped.h"
#include "thread.h"

struct scanner {
    struct loop loop;
    struct timebase system_time;
    struct scan_thread *thread; /* NULL until it is configured, and if it is stepped */
    struct line_pool pool;
    struct sim_host *sim_host; /* NULL until a panel is simulated */
    bool realtime;
    struct error problem;
};

int scanner_new(struct scanner **out)
{
    int event_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (event_fd < 0)
        return -errno;

    struct scanner *scanner = *out = xcalloc(1, sizeof(*scanner));
    scanner->system_time = timebase_system();
    scanner->loop.timebase = &scanner->system_time;
    scanner->loop.event_fd = event_fd;
    return 0;
}

int scanner_new_stepped(struct scanner **out, struct timebase *timebase)
{
    int status = scanner_new(out);
    if (status == 0)
        (*out)->loop.timebase = timebase;
    return status;
}

int64_t scanner_step(struct scanner *scanner)
{
    return loop_step(&scanner->loop);
}

void scanner_free(struct scanner *scanner)
{
    if (!scanner)
        return;
    scan_thread_pause(scanner->thread);
    scan_thread_free(scanner->thread);
    loop_flush(&scanner->loop);
    for (size_t i = 0; i < scanner->loop.panel_count; i++)
        shared_panel_free(scanner->loop.panels[i], &scanner->pool);
    sim_host_free(scanner->sim_host);
    close(scanner->loop.event_fd);
    free(scanner);
}

static bool is_among(const struct shared_panel *panel, struct shared_panel *const *panels,
                     size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (panels[i] == panel)
            return true;
    return false;
}

/* Keeps the running panel that matches, or makes a new one. */
static struct shared_panel *provide_panel(struct scanner *scanner, const struct scan_panel *wanted,
                                          struct shared_panel *const *taken, size_t taken_count)
{
    const struct loop *loop = &scanner->loop;

    for (size_t i = 0; i < loop->panel_count; i++)
        if (shared_panel_matches(loop->panels[i], wanted) &&
            !is_among(loop->panels[i], taken, taken_count))
            return loop->panels[i];
    if (wanted->wiring.simulated && !scanner->sim_host)
        scanner->sim_host = sim_host_new(loop->timebase);
    return shared_panel_new(wanted);
}

/* All are blanked before any is freed, since a freed STB may float while the others are clocked. */
static void retire_panels(struct scanner *scanner, struct shared_panel *const *staying,
                          size_t count)
{
    const struct loop *loop = &scanner->loop;

    for (size_t i = 0; i < loop->panel_count; i++)
        if (!is_among(loop->panels[i], staying, count) && loop->panels[i]->scan.attached)
            driver_blank(&loop->panels[i]->scan.driver);
    for (size_t i = 0; i < loop->panel_count; i++)
        if (!is_among(loop->panels[i], staying, count))
            shared_panel_free(loop->panels[i], &scanner->pool);
}

int scanner_configure(struct scanner *scanner, const struct scan_panel *wanted, size_t count,
                      const struct scan_options *options)
{
    struct loop *loop = &scanner->loop;
    struct shared_panel *panels[PANELS_MAX] = {0};
    if (count > PANELS_MAX)
        return -E2BIG;
    bool is_first = !scanner->thread && loop->timebase == &scanner->system_time;
    int status = is_first ? scan_thread_new(&scanner->thread, loop) : 0;
    if (status < 0)
        return status;
    for (size_t i = 0; i < count; i++)
        panels[i] = provide_panel(scanner, &wanted[i], panels, i);
    if (!is_first) /* a new thread is paused already */
        scan_thread_pause(scanner->thread);

    loop_flush(loop);
    struct scan_event dropped;
    while (scanner_next_event(scanner, &dropped))
        continue;
    retire_panels(scanner, panels, count);

    loop->panel_count = count;
    for (size_t i = 0; i < count; i++) {
        loop->panels[i] = panels[i];
        shared_panel_configure(panels[i], &wanted[i], scanner->sim_host);
    }
    scanner_maintain(scanner);
    scanner->realtime = scan_thread_apply(scanner->thread, options);
    scan_thread_resume(scanner->thread);
    return 0;
}

bool scanner_keeps(const struct scanner *scanner, const struct scan_panel *panel)
{
    for (size_t i = 0; i < scanner->loop.panel_count; i++)
        if (shared_panel_matches(scanner->loop.panels[i], panel))
            return true;
    return false;
}

static const struct panel_report *latest_report(struct shared_panel *panel)
{
    return &panel->reports[slot_take(&panel->report_slot)];
}

void scanner_maintain(struct scanner *scanner)
{
    const struct loop *loop = &scanner->loop;
    bool news = false;

    /* Close every failed line before opening any, or a panel could share its neighbour's dead one.
     */
    for (size_t i = 0; i < loop->panel_count; i++)
        shared_panel_close_failed_pins(loop->panels[i], &scanner->pool);
    for (size_t i = 0; i < loop->panel_count; i++)
        news |= shared_panel_seek_pins(loop->panels[i], &scanner->pool);
    if (news)
        scan_thread_wake(scanner->thread);

    for (size_t i = 0; i < loop->panel_count; i++)
        shared_panel_check_noise(loop->panels[i],
                                 latest_report(loop->panels[i])->stats.rejected_reads);
}

void scanner_submit(struct scanner *scanner, size_t index, const struct frame *frame)
{
    struct shared_panel *panel = scanner->loop.panels[index];
    panel->frames[slot_writing(&panel->frame_slot)] = *frame;
    if (slot_publish(&panel->frame_slot))
        scan_thread_wake(scanner->thread);
}

void scanner_beep(struct scanner *scanner, size_t index, const struct beeps *beeps)
{
    struct shared_panel *panel = scanner->loop.panels[index];
    panel->beeps[slot_writing(&panel->beeps_slot)] = *beeps;
    if (slot_publish(&panel->beeps_slot))
        scan_thread_wake(scanner->thread);
}

int scanner_fd(const struct scanner *scanner)
{
    return scanner->loop.event_fd;
}

bool scanner_next_event(struct scanner *scanner, struct scan_event *event)
{
    struct loop *loop = &scanner->loop;
    unsigned index;

    if (!ring_front(&loop->event_ring, &index)) {
        /* Clear the descriptor, then look again: an event may have come in between. */
        eventfd_t unused;
        eventfd_read(loop->event_fd, &unused);
        if (!ring_front(&loop->event_ring, &index))
            return false;
    }
    *event = loop->events[index].event;
    loop->panels[event->panel]->main.status = loop->events[index].status;
    ring_pop(&loop->event_ring);
    return true;
}

const char *scanner_problem(struct scanner *scanner, size_t index)
{
    return shared_panel_problem(scanner->loop.panels[index], &scanner->problem);
}

void scanner_describe_pins(const struct scanner *scanner, size_t index, char *out, size_t size)
{
    utf8_copy(out, size, scanner->loop.panels[index]->main.pins_description);
}

void scanner_watch(struct scanner *scanner, size_t index, bool watch)
{
    atomic_store(&scanner->loop.panels[index]->watched, watch);
}

struct frame scanner_shown(struct scanner *scanner, size_t index)
{
    return latest_report(scanner->loop.panels[index])->shown;
}

struct scan_stats scanner_stats(struct scanner *scanner, size_t index)
{
    struct shared_panel *panel = scanner->loop.panels[index];
    struct scan_stats stats = latest_report(panel)->stats;

    stats.problem = scanner_problem(scanner, index);
    stats.realtime = scanner->realtime;
    punctuality_report(&panel->punctuality, &stats);
    return stats;
}

uint64_t scanner_heartbeat(const struct scanner *scanner)
{
    return atomic_load(&scanner->loop.heartbeat);
}

struct sim_module *scanner_sim_module(struct scanner *scanner, size_t index)
{
    return scanner->loop.panels[index]->module;
}

int scanner_simulate(struct scanner *scanner, size_t index, const struct sim_request *requests,
                     size_t count)
{
    struct loop *loop = &scanner->loop;
    struct shared_panel *panel = loop->panels[index];

    if (!panel->module)
        return -EOPNOTSUPP;
    if (count > ring_room(&loop->request_ring))
        return -ENOBUFS;
    for (unsigned i = 0; i < count; i++)
        loop->requests[ring_back(&loop->request_ring, i)] =
            (struct panel_request){panel, requests[i]};
    ring_push(&loop->request_ring, (unsigned)count);
    scan_thread_wake(scanner->thread);
    return 0;
}
