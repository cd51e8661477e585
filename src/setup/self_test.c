/* --self-test: the pins, the data line, the lights, the cost, the keys, and what to check next. */
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "advice.h"
#include "base/clock.h"
#include "base/log.h"
#include "setup/setup.h"
#include "walk.h"

enum {
    STEP_MS = 250,
    UNATTENDED_LISTEN_MS = 3000,
    CHECK_MS = 100,
    TIMING_SAMPLES = 5,
    /* Four times that of the datasheets' circuit: only the host's own pull-up can be at work. */
    SLOW_RISE_NS = 5000,
};

enum verdict { VERDICT_PASSED, VERDICT_FAILED, VERDICT_INTERRUPTED };

static double microseconds(uint32_t ns)
{
    return ns / (double)NS_PER_US;
}

static bool is_attended(void)
{
    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
}

static void report_chip(struct bench *bench, const struct board *board)
{
    uint32_t rise_ns = bench_stats(bench).rise_ns;

    printf("  data line   rises in %.1f us%s\n", microseconds(rise_ns),
           rise_ns > SLOW_RISE_NS ? ": slow. Reads adapt, but a 10 kOhm pull-up is quicker" : "");
    printf("  chip        %s\n", chip_key_count(board->chip)
                                     ? "answers"
                                     : "cannot be read, so only its lights show that it works");
}

static uint32_t least_of(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* Takes the quickest of a few, as the scheduler can stretch any one of them. */
static bool report_cost(struct bench *bench, const struct panel_config *panel)
{
    uint32_t scan_ns = UINT32_MAX;
    uint32_t update_ns = UINT32_MAX;
    struct bench_input input;
    struct scan_stats stats;

    for (int sample = 0; sample < TIMING_SAMPLES; sample++) {
        struct frame frame = {.brightness = BRIGHTNESS_MIN, .on = true};
        for (size_t digit = 0; digit < panel->board->digit_count; digit++)
            frame_light(&frame, panel->board->digits[digit].parts[sample % 2 ? PART_A : PART_D]);
        if (!bench_show(bench, &frame))
            return false;
        bench_wait(bench, 0, (int)least_of(panel->wiring.scan_ms, CHECK_MS), &input);
        stats = bench_stats(bench);
        scan_ns = least_of(scan_ns, stats.scan_ns);
        update_ns = least_of(update_ns, stats.update_ns);
    }

    printf("  GPIO call   %.2f us\n", microseconds(stats.call_ns));
    if (panel->board->digit_count)
        printf("  update      %.0f us for every digit, at %u kHz\n", microseconds(update_ns),
               panel->wiring.clock_khz);
    if (panel->board->key_count)
        printf("  key scan    %.0f us every %u ms: %.1f%% of a core\n", microseconds(scan_ns),
               panel->wiring.scan_ms, 100.0 * scan_ns / (panel->wiring.scan_ms * 1e6));
    return bench_show(bench, &(struct frame){.brightness = BRIGHTNESS_MIN});
}

static void print_key(const struct board *board, unsigned chip_key)
{
    const char *name = "not on this board";
    char place[CHIP_KEY_NAME_SIZE];

    for (size_t i = 0; i < board->key_count; i++)
        if (board->keys[i].chip_key == chip_key)
            name = board->keys[i].name;
    chip_key_name(board->chip, chip_key, place);
    printf("    pressed %s (%s)\n", place, name);
}

static void tap_keys(struct bench *bench, const struct board *board)
{
    struct bench_input input;

    printf("  keys        simulated, so each is pressed for you\n");
    for (size_t i = 0; i < board->key_count; i++) {
        bench_tap(bench, board->keys[i].chip_key);
        bench_wait(bench, BENCH_KEYS, 0, &input);
        if (input.type == BENCH_KEY)
            print_key(board, input.key);
    }
}

static void listen_for_keys(struct bench *bench, const struct board *board)
{
    int64_t deadline_ms = clock_monotonic_ms() + UNATTENDED_LISTEN_MS;
    bool attended = is_attended();
    struct bench_input input;

    if (attended)
        printf("  keys        press each one, then Enter to finish\n");
    else
        printf("  keys        listening for %d s\n", UNATTENDED_LISTEN_MS / 1000);
    while (!bench_problem(bench) && (attended || clock_monotonic_ms() < deadline_ms)) {
        bench_wait(bench, attended ? BENCH_KEYS | BENCH_LINES : BENCH_KEYS, CHECK_MS, &input);
        if (input.type == BENCH_KEY)
            print_key(board, input.key);
        else if (input.type != BENCH_TIMEOUT)
            break;
    }
}

static bool test_keys(struct bench *bench, const struct panel_config *panel)
{
    if (chip_key_count(panel->board->chip) == 0)
        return true;

    bench_watch_all_keys(bench);
    if (!panel->wiring.simulated)
        listen_for_keys(bench, panel->board);
    else if (panel->board->key_count)
        tap_keys(bench, panel->board);

    struct scan_stats stats = bench_stats(bench);
    printf("  key reads   %" PRIu64 " of %" PRIu64 " rejected%s\n", stats.rejected_reads,
           stats.scans, stats.rejected_reads ? ": noise, or a loose wire" : "");
    return !bench_problem(bench);
}

static enum verdict run_steps(struct bench *bench, const struct panel_config *panel)
{
    /* Nobody can watch a simulated panel. */
    int step_ms = panel->wiring.simulated ? 0 : STEP_MS;
    char pins[512];

    bench_describe_pins(bench, pins, sizeof(pins));
    printf("  pins        %s\n", pins);
    bool passed = !bench_problem(bench);
    if (passed) {
        report_chip(bench, panel->board);
        passed = walk_outputs(bench, panel, step_ms) && report_cost(bench, panel) &&
                 test_keys(bench, panel);
    }

    if (bench_interrupted(bench)) {
        printf("\nInterrupted.\n");
        return VERDICT_INTERRUPTED;
    }
    if (!passed) {
        advice_print_offline(bench, panel);
        return VERDICT_FAILED;
    }
    struct scan_stats stats = bench_stats(bench);
    if (stats.sim_breaches) {
        printf("\nPanel %s FAILED: the emulated chip saw a fault of ledkeyd's own: %s\n",
               panel->name, stats.sim_last_breach);
        return VERDICT_FAILED;
    }
    printf("\nPanel %s passed all that can be checked from here.\n", panel->name);
    advice_print_symptoms(panel);
    return VERDICT_PASSED;
}

static enum verdict test_panel(const struct config *config, size_t index)
{
    const struct panel_config *panel = &config->panels[index];
    const struct board *board = panel->board;
    struct bench *bench;

    printf("Panel %s: %s%s, chip %s\n", panel->name, board->name ? "board " : "plain layout",
           board->name ? board->name : "", board->chip_name);
    if (bench_new(&bench, config, index) < 0)
        return VERDICT_FAILED;
    enum verdict verdict = run_steps(bench, panel);
    bench_free(bench);
    return verdict;
}

int setup_self_test(const struct config *config, const char *panel)
{
    int status = EXIT_SUCCESS;

    if (config->panel_count == 0) {
        log_error("%s has no [panel] section, so there is nothing to test", config->path);
        return EXIT_USAGE;
    }
    if (panel) {
        int index = bench_find_panel(config, panel);
        if (index < 0)
            return EXIT_USAGE;
        return test_panel(config, (size_t)index) == VERDICT_PASSED ? EXIT_SUCCESS : EXIT_FAILURE;
    }

    for (size_t i = 0; i < config->panel_count; i++) {
        printf("%s", i ? "\n" : "");
        enum verdict verdict = test_panel(config, i);
        if (verdict != VERDICT_PASSED)
            status = EXIT_FAILURE;
        if (verdict == VERDICT_INTERRUPTED)
            break;
    }
    return status;
}
