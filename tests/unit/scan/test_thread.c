/* scanner.h with its real thread. These wait on conditions and never judge speed. */
#include "rig.h"

#include <dirent.h>
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "../../../src/scan/mailbox.h"

enum { PATIENCE_MS = 60000 };

static const struct scan_options ordinary = {.cpu = -1};

static struct scan_event await_event(struct scanner *scanner, enum scan_event_type type)
{
    for (;;) {
        struct scan_event event;
        while (scanner_next_event(scanner, &event))
            if (event.type == type)
                return event;
        struct pollfd readable = {.fd = scanner_fd(scanner), .events = POLLIN};
        assert_int_equal(poll(&readable, 1, PATIENCE_MS), 1);
    }
}

static void await_frame(struct scanner *scanner, size_t panel, const struct frame *frame)
{
    scanner_watch(scanner, panel, true);
    for (;;) {
        struct frame shown = scanner_shown(scanner, panel);
        if (memcmp(&shown, frame, sizeof(shown)) == 0)
            return;
        await_event(scanner, SCAN_EVENT_SHOWN);
    }
}

static struct scanner *start(const struct scan_options *options)
{
    struct scan_panel panel = led_key();
    struct scanner *scanner;

    assert_int_equal(scanner_new(&scanner), 0);
    assert_int_equal(scanner_configure(scanner, &panel, 1, options), 0);
    await_event(scanner, SCAN_EVENT_ONLINE);
    assert_int_equal(await_event(scanner, SCAN_EVENT_KEYS).keys, 0);
    return scanner;
}

static void simulate(struct scanner *scanner, enum sim_request_type type, uint32_t value)
{
    assert_int_equal(scanner_simulate(scanner, 0, &(struct sim_request){type, value}, 1), 0);
}

static void frames_go_down_and_keys_come_up(void **state)
{
    (void)state;
    struct scanner *scanner = start(&ordinary);
    struct frame frame = rig_first_frame();

    for (unsigned i = 0; i < 20000; i++) {
        frame.ram[0] = (uint8_t)i;
        frame.ram[14] = (uint8_t)(i >> 8);
        scanner_submit(scanner, 0, &frame);
        assert_int_equal(scanner_stats(scanner, 0).sim_breaches, 0);
    }
    await_frame(scanner, 0, &frame);

    int64_t before_ns = clock_monotonic_ns();
    simulate(scanner, SIM_REQUEST_KEY_DOWN, 0);
    struct scan_event press = await_event(scanner, SCAN_EVENT_KEYS);
    assert_int_equal(press.keys, 1);
    assert_in_range(press.monotonic_ns, before_ns, clock_monotonic_ns());
    simulate(scanner, SIM_REQUEST_KEY_UP, 0);
    assert_int_equal(await_event(scanner, SCAN_EVENT_KEYS).keys, 0);

    assert_int_equal(scanner_stats(scanner, 0).sim_breaches, 0);
    scanner_free(scanner);
}

static void pins_pass_between_the_threads(void **state)
{
    (void)state;
    struct scanner *scanner = start(&ordinary);

    for (unsigned round = 0; round < 3; round++) {
        simulate(scanner, SIM_REQUEST_GPIO_PRESENT, 0);
        await_event(scanner, SCAN_EVENT_OFFLINE);
        assert_contains(scanner_problem(scanner, 0), "GPIO chip has gone");

        simulate(scanner, SIM_REQUEST_GPIO_PRESENT, 1);
        for (unsigned waited_ms = 0; scanner_problem(scanner, 0); waited_ms++) {
            assert_true(waited_ms < PATIENCE_MS);
            scanner_maintain(scanner);
            poll(NULL, 0, 1);
            struct scan_event event;
            scanner_next_event(scanner, &event);
        }
    }
    scanner_free(scanner);
}

static void reconfiguring_a_busy_thread_loses_nothing(void **state)
{
    (void)state;
    struct scanner *scanner = start(&ordinary);
    struct scan_panel panels[] = {led_key(), bare_chip("ct1628")};
    struct frame frame = rig_first_frame();

    for (unsigned i = 0; i < 50; i++) {
        frame.ram[0] = (uint8_t)i;
        scanner_submit(scanner, 0, &frame);
        assert_int_equal(scanner_configure(scanner, panels, 1 + i % 2, &ordinary), 0);
        await_frame(scanner, 0, &frame);
    }
    scanner_free(scanner);
}

static void the_heart_beats_with_no_panels(void **state)
{
    (void)state;
    struct scanner *scanner;
    assert_int_equal(scanner_new(&scanner), 0);
    assert_int_equal(scanner_configure(scanner, NULL, 0, &ordinary), 0);

    for (unsigned waited_ms = 0; scanner_heartbeat(scanner) < 2; waited_ms += 10) {
        assert_true(waited_ms < PATIENCE_MS);
        poll(NULL, 0, 10);
    }
    scanner_free(scanner);
}

/* The text after the field's name in a thread's status file; empty if there is none. */
static void read_status(const char *thread, const char *field, char value[64])
{
    char path[300];
    char line[256];
    snprintf(path, sizeof(path), "/proc/self/task/%s/status", thread);
    FILE *file = fopen(path, "r");

    *value = '\0';
    while (file && fgets(line, sizeof(line), file))
        if (strncmp(line, field, strlen(field)) == 0)
            sscanf(line + strlen(field), "%63s", value);
    if (file)
        fclose(file);
}

static pid_t find_scan_thread(char id[64])
{
    DIR *threads = opendir("/proc/self/task");
    *id = '\0';
    for (const struct dirent *entry; threads && (entry = readdir(threads));) {
        char name[64];
        read_status(entry->d_name, "Name:", name);
        if (strcmp(name, "ledkey-scan") == 0)
            read_status(entry->d_name, "Pid:", id);
    }
    if (threads)
        closedir(threads);
    assert_true(*id);
    return (pid_t)strtol(id, NULL, 10);
}

static void the_thread_follows_its_options(void **state)
{
    (void)state;
    struct scan_options options = {.realtime_priority = 20, .cpu = sched_getcpu()};
    struct scanner *scanner = start(&options);
    char id[64];
    pid_t thread = find_scan_thread(id);

    cpu_set_t cpus;
    assert_int_equal(sched_getaffinity(thread, sizeof(cpus), &cpus), 0);
    assert_true(CPU_COUNT(&cpus) == 1 && CPU_ISSET(options.cpu, &cpus));
    assert_int_equal(sched_getscheduler(thread) == SCHED_FIFO, scanner_stats(scanner, 0).realtime);
    assert_int_not_equal(sched_getscheduler(0), SCHED_FIFO);

    struct scan_panel panel = led_key();
    assert_int_equal(scanner_configure(scanner, &panel, 1, &ordinary), 0);
    cpu_set_t own_cpus;
    assert_int_equal(sched_getaffinity(0, sizeof(own_cpus), &own_cpus), 0);
    assert_int_equal(sched_getaffinity(thread, sizeof(cpus), &cpus), 0);
    assert_true(CPU_EQUAL(&cpus, &own_cpus));
    assert_int_equal(sched_getscheduler(thread), SCHED_OTHER);
    assert_false(scanner_stats(scanner, 0).realtime);
    scanner_free(scanner);
}

static void signals_are_left_to_the_main_thread(void **state)
{
    (void)state;
    struct scanner *scanner = start(&ordinary);

    /* Blocked here only after the thread has started: taken there, it would end the process. */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    kill(getpid(), SIGTERM);
    simulate(scanner, SIM_REQUEST_KEY_DOWN, 0);
    await_event(scanner, SCAN_EVENT_KEYS);

    assert_int_equal(sigwaitinfo(&signals, NULL), SIGTERM);
    pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
    scanner_free(scanner);
}

static void missing_real_pins_make_a_panel_offline(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();
    panel.wiring = (struct wiring){.gpiochip = "no-such-label",
                                   .lines = {"1", "2", "3", "3"},
                                   .clock_khz = 500,
                                   .scan_ms = 10};
    struct scanner *scanner;
    assert_int_equal(scanner_new(&scanner), 0);
    assert_int_equal(scanner_configure(scanner, &panel, 1, &ordinary), 0);

    await_event(scanner, SCAN_EVENT_OFFLINE);
    assert_contains(scanner_problem(scanner, 0), "GPIO chip \"no-such-label\"");
    assert_contains(scanner_problem(scanner, 0), "this host has ");
    assert_int_equal(scanner_simulate(scanner, 0, &(struct sim_request){0}, 1), -EOPNOTSUPP);
    scanner_free(scanner);
}

enum { LAST_LETTER = 50000 };

struct post {
    struct slot slot;
    unsigned letters[SLOT_ELEMENTS][16];
    struct ring ring;
    unsigned queued[RING_ELEMENTS];
};

static void *write_letters(void *userdata)
{
    struct post *post = userdata;
    for (unsigned number = 1; number <= LAST_LETTER; number++) {
        for (size_t i = 0; i < 16; i++)
            post->letters[slot_writing(&post->slot)][i] = number;
        slot_publish(&post->slot);

        while (ring_room(&post->ring) == 0)
            poll(NULL, 0, 1);
        post->queued[ring_back(&post->ring, 0)] = number;
        ring_push(&post->ring, 1);
    }
    return NULL;
}

static void mailboxes_neither_tear_nor_reorder(void **state)
{
    (void)state;
    struct post post = {0};
    slot_init(&post.slot);
    pthread_t writer;
    assert_int_equal(pthread_create(&writer, NULL, write_letters, &post), 0);

    for (unsigned expected = 1; expected <= LAST_LETTER; expected++) {
        unsigned index;
        while (!ring_front(&post.ring, &index))
            poll(NULL, 0, 1);
        assert_int_equal(post.queued[index], expected);
        ring_pop(&post.ring);

        const unsigned *letter = post.letters[slot_take(&post.slot)];
        assert_true(letter[0] >= expected);
        assert_int_equal(letter[15], letter[0]);
    }
    pthread_join(writer, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_go_down_and_keys_come_up),
        cmocka_unit_test(pins_pass_between_the_threads),
        cmocka_unit_test(reconfiguring_a_busy_thread_loses_nothing),
        cmocka_unit_test(the_heart_beats_with_no_panels),
        cmocka_unit_test(the_thread_follows_its_options),
        cmocka_unit_test(signals_are_left_to_the_main_thread),
        cmocka_unit_test(missing_real_pins_make_a_panel_offline),
        cmocka_unit_test(mailboxes_neither_tear_nor_reorder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
