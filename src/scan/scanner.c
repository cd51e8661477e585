#include "scan/scanner.h"

#include <errno.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/utf8.h"
#include "loop.h"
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
    struct scanner *scanner = calloc(1, sizeof(*scanner));
    if (!scanner)
        return -ENOMEM;

    scanner->system_time = timebase_system();
    scanner->loop.timebase = &scanner->system_time;
    scanner->loop.event_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (scanner->loop.event_fd < 0) {
        int status = -errno;
        free(scanner);
        return status;
    }
    *out = scanner;
    return 0;
}

int scanner_new_stepped(struct scanner **out, struct timebase *timebase)
{
    struct scanner *scanner = NULL;
    int status = scanner_new(&scanner);
    if (scanner) {
        scanner->loop.timebase = timebase;
        *out = scanner;
    }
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
    for (size_t i = 0; i < scanner->loop.port_count; i++)
        port_free(scanner->loop.ports[i], &scanner->pool);
    sim_host_free(scanner->sim_host);
    close(scanner->loop.event_fd);
    free(scanner);
}

static bool is_among(const struct port *port, struct port *const *ports, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (ports[i] == port)
            return true;
    return false;
}

/* Finds the panel's present port, or makes one. */
static int provide_port(struct scanner *scanner, const struct scan_panel *panel,
                        struct port **ports, size_t index)
{
    const struct loop *loop = &scanner->loop;

    for (size_t i = 0; i < loop->port_count; i++) {
        if (port_matches(loop->ports[i], panel) && !is_among(loop->ports[i], ports, index)) {
            ports[index] = loop->ports[i];
            return 0;
        }
    }
    if (panel->wiring.simulated && !scanner->sim_host) {
        int status = sim_host_new(&scanner->sim_host, loop->timebase);
        if (status < 0)
            return status;
    }
    return port_new(&ports[index], panel);
}

/* Does all that can fail before anything changes. Leaves the thread paused if it succeeds. */
static int prepare(struct scanner *scanner, const struct scan_panel *panels, size_t count,
                   struct port **ports)
{
    struct loop *loop = &scanner->loop;
    int status = 0;

    for (size_t i = 0; i < count && status == 0; i++)
        status = provide_port(scanner, &panels[i], ports, i);
    if (status == 0 && scanner->thread)
        scan_thread_pause(scanner->thread);
    else if (status == 0 && loop->timebase == &scanner->system_time)
        status = scan_thread_new(&scanner->thread, loop);

    for (size_t i = 0; i < count && status < 0; i++)
        if (!is_among(ports[i], loop->ports, loop->port_count))
            port_free(ports[i], &scanner->pool);
    return status;
}

/* All are blanked before any is freed, since a freed STB may float while the others are clocked. */
static void retire_ports(struct scanner *scanner, struct port *const *staying, size_t count)
{
    const struct loop *loop = &scanner->loop;

    for (size_t i = 0; i < loop->port_count; i++)
        if (!is_among(loop->ports[i], staying, count) && loop->ports[i]->scan.attached)
            driver_blank(&loop->ports[i]->scan.driver);
    for (size_t i = 0; i < loop->port_count; i++)
        if (!is_among(loop->ports[i], staying, count))
            port_free(loop->ports[i], &scanner->pool);
}

int scanner_configure(struct scanner *scanner, const struct scan_panel *panels, size_t count,
                      const struct scan_options *options)
{
    struct loop *loop = &scanner->loop;
    struct port *ports[PANELS_MAX] = {0};
    if (count > PANELS_MAX)
        return -E2BIG;
    int status = prepare(scanner, panels, count, ports);
    if (status < 0)
        return status;

    loop_flush(loop);
    struct scan_event dropped;
    while (scanner_next_event(scanner, &dropped))
        continue;
    retire_ports(scanner, ports, count);

    loop->port_count = count;
    for (size_t i = 0; i < count; i++) {
        loop->ports[i] = ports[i];
        port_configure(ports[i], &panels[i], scanner->sim_host);
    }
    scanner_maintain(scanner);
    scanner->realtime = scan_thread_apply(scanner->thread, options);
    scan_thread_resume(scanner->thread);
    return 0;
}

void scanner_maintain(struct scanner *scanner)
{
    const struct loop *loop = &scanner->loop;
    bool news = false;

    /* All first, or a panel would be given its neighbour's dead clock line to share. */
    for (size_t i = 0; i < loop->port_count; i++)
        port_close_failed_pins(loop->ports[i], &scanner->pool);
    for (size_t i = 0; i < loop->port_count; i++)
        news |= port_seek_pins(loop->ports[i], &scanner->pool);
    if (news)
        scan_thread_wake(scanner->thread);
}

void scanner_submit(struct scanner *scanner, size_t panel, const struct frame *frame)
{
    struct port *port = scanner->loop.ports[panel];
    port->frames[slot_writing(&port->frame_slot)] = *frame;
    if (slot_publish(&port->frame_slot))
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
        /* An event that comes after the second look makes the descriptor readable again. */
        eventfd_t unused;
        eventfd_read(loop->event_fd, &unused);
        if (!ring_front(&loop->event_ring, &index))
            return false;
    }
    *event = loop->events[index].event;
    loop->ports[event->panel]->main.status = loop->events[index].status;
    ring_pop(&loop->event_ring);
    return true;
}

const char *scanner_problem(struct scanner *scanner, size_t panel)
{
    return port_problem(scanner->loop.ports[panel], &scanner->problem);
}

void scanner_describe_pins(const struct scanner *scanner, size_t panel, char *out, size_t size)
{
    utf8_copy(out, size, scanner->loop.ports[panel]->main.pins_description);
}

void scanner_watch(struct scanner *scanner, size_t panel, bool watch)
{
    atomic_store(&scanner->loop.ports[panel]->watched, watch);
}

static const struct port_report *latest_report(struct port *port)
{
    return &port->reports[slot_take(&port->report_slot)];
}

struct frame scanner_shown(struct scanner *scanner, size_t panel)
{
    return latest_report(scanner->loop.ports[panel])->shown;
}

struct scan_stats scanner_stats(struct scanner *scanner, size_t panel)
{
    struct port *port = scanner->loop.ports[panel];
    struct scan_stats stats = latest_report(port)->stats;

    stats.realtime = scanner->realtime;
    punctuality_report(&port->punctuality, &stats);
    return stats;
}

uint64_t scanner_heartbeat(const struct scanner *scanner)
{
    return atomic_load(&scanner->loop.heartbeat);
}

int scanner_simulate(struct scanner *scanner, size_t panel, const struct sim_request *requests,
                     size_t count)
{
    struct loop *loop = &scanner->loop;
    struct port *port = loop->ports[panel];

    if (!port->module)
        return -EOPNOTSUPP;
    if (count > ring_room(&loop->request_ring))
        return -ENOBUFS;
    for (unsigned i = 0; i < count; i++)
        loop->requests[ring_back(&loop->request_ring, i)] =
            (struct port_request){port, requests[i]};
    ring_push(&loop->request_ring, (unsigned)count);
    scan_thread_wake(scanner->thread);
    return 0;
}
