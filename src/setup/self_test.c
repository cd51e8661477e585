/* --self-test: the pins, the data line, the lights, the cost, the keys, and what to check next. */
#include <sys/param.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/utf8.h"
#include "self_test.h"
#include "setup/setup.h"

enum {
    STEP_MS = 250,
    UNATTENDED_LISTEN_MS = 3000,
    CHECK_MS = 100,
    TIMING_SAMPLES = 5,
    /* Four times the rise of the datasheets' circuit, so the module has no pull-up. */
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

static void report_chip(struct console *console, const struct panel_config *panel)
{
    const struct board *board = panel->board;
    if (panel->wiring.no_ack) {
        printf("  chip        is not read, with ack = no, so only its lights show that it works\n");
        return;
    }
    uint32_t rise_ns = console_stats(console).rise_ns;
    const char *slow = chip_is_two_wire(board->chip)
                           ? ": slow, as on modules with large capacitors. The clock adapts"
                           : ": slow. Reads adapt, but a 10 kOhm pull-up is quicker";

    printf("  data line   rises in %.1f us%s\n", microseconds(rise_ns),
           rise_ns > SLOW_RISE_NS ? slow : "");
    printf("  chip        %s\n", chip_can_answer(board->chip)
                                     ? "answers"
                                     : "cannot be read, so only its lights show that it works");
}

/* Takes the quickest of a few, as the scheduler can stretch any one of them. */
static bool report_cost(struct console *console, const struct panel_config *panel,
                        struct test_report *report)
{
    uint32_t scan_ns = UINT32_MAX;
    uint32_t update_ns = UINT32_MAX;
    struct console_input input;
    struct scan_stats stats;

    for (int sample = 0; sample < TIMING_SAMPLES; sample++) {
        struct frame frame = {.brightness = BRIGHTNESS_MIN, .on = true};
        for (size_t digit = 0; digit < panel->board->digit_count; digit++)
            frame_light(&frame, panel->board->chip,
                        panel->board->digits[digit].parts[sample % 2 ? PART_A : PART_D]);
        if (!console_show(console, &frame))
            return false;
        console_wait(console, 0, (int)MIN(panel->wiring.scan_ms, CHECK_MS), &input);
        stats = console_stats(console);
        scan_ns = MIN(scan_ns, stats.scan_ns);
        update_ns = MIN(update_ns, stats.update_ns);
    }

    report->update_ns = panel->board->digit_count ? update_ns : 0;
    report->scan_ns = board_chip_keys(panel->board) ? scan_ns : 0;
    printf("  GPIO call   %.2f us\n", microseconds(stats.call_ns));
    if (panel->board->digit_count)
        printf("  update      %.0f us for every digit, at %u kHz\n", microseconds(update_ns),
               panel->wiring.clock_khz);
    if (board_chip_keys(panel->board))
        printf("  key scan    %.0f us every %u ms: %.1f%% of a core\n", microseconds(scan_ns),
               panel->wiring.scan_ms, 100.0 * scan_ns / (panel->wiring.scan_ms * 1e6));
    return console_show(console, &(struct frame){.brightness = BRIGHTNESS_MIN});
}

static bool ask_about_lights(struct console *console, struct test_report *report)
{
    struct console_input input;
    printf("  lights      Did they match these lines? Type yes, or what you saw: ");
    console_wait(console, CONSOLE_LINES, -1, &input);
    if (input.type == CONSOLE_LINE) {
        bool matched = console_is_yes(input.words);
        utf8_copy(report->lights, sizeof(report->lights), matched ? "as printed" : input.typed);
    }
    return !console_interrupted(console);
}

static void note_key(const struct board *board, unsigned chip_key, struct test_report *report)
{
    const char *name = "not on this board";
    char place[CHIP_KEY_NAME_SIZE] = "button";

    for (size_t i = 0; i < board->key_count; i++)
        if (board->keys[i].chip_key == chip_key)
            name = board->keys[i].name;
    if (chip_key < CHIP_KEYS_MAX)
        chip_key_name(board->chip, chip_key, place);
    printf("    pressed %s (%s)\n", place, name);
    report->keys_seen |= UINT64_C(1) << chip_key;
}

static void tap_keys(struct console *console, const struct board *board, struct test_report *report)
{
    struct console_input input;

    printf("  keys        simulated, so each is pressed for you\n");
    for (size_t i = 0; i < board->key_count; i++) {
        console_tap(console, board->keys[i].chip_key);
        console_wait(console, CONSOLE_KEYS | CONSOLE_BUTTONS, 0, &input);
        if (input.type == CONSOLE_KEY)
            note_key(board, input.key, report);
    }
}

static void listen_for_keys(struct console *console, const struct board *board,
                            struct test_report *report)
{
    int64_t deadline_ms = clock_monotonic_ms() + UNATTENDED_LISTEN_MS;
    bool attended = is_attended();
    struct console_input input;

    if (attended)
        printf("  keys        press each one, then Enter to finish\n");
    else
        printf("  keys        listening for %d s\n", UNATTENDED_LISTEN_MS / 1000);
    while (!console_problem(console) && (attended || clock_monotonic_ms() < deadline_ms)) {
        console_wait(console, CONSOLE_KEYS | CONSOLE_BUTTONS | (attended ? CONSOLE_LINES : 0),
                     CHECK_MS, &input);
        if (input.type == CONSOLE_KEY)
            note_key(board, input.key, report);
        else if (input.type != CONSOLE_TIMEOUT)
            break;
    }
}

static bool test_keys(struct console *console, const struct panel_config *panel,
                      struct test_report *report)
{
    if (panel->wiring.buzzer != BUZZER_NONE) {
        printf("  buzzer      two short beeps now. A steady tone: change buzzer_active. Only "
               "clicks: it is a passive one\n");
        console_beep(console);
    }
    bool chip_has_keys = chip_key_count(panel->board->chip) > 0 && !panel->wiring.no_ack;
    if (!chip_has_keys && panel->wiring.button_count == 0)
        return true;

    if (chip_has_keys)
        console_watch_all_keys(console);
    if (!panel->wiring.simulated)
        listen_for_keys(console, panel->board, report);
    else if (panel->board->key_count)
        tap_keys(console, panel->board, report);

    struct scan_stats stats = console_stats(console);
    printf("  key reads   %" PRIu64 " of %" PRIu64 " rejected%s\n", stats.rejected_reads,
           stats.scans, stats.rejected_reads ? ": noise, or a loose wire" : "");
    return !console_problem(console);
}

static enum verdict run_steps(struct console *console, const struct panel_config *panel,
                              struct test_report *report)
{
    /* Nobody can watch a simulated panel. */
    int step_ms = panel->wiring.simulated ? 0 : STEP_MS;
    char pins[1024];

    console_describe_pins(console, pins, sizeof(pins));
    printf("  pins        %s\n", pins);
    bool passed = !console_problem(console);
    if (passed) {
        report_chip(console, panel);
        passed = light_test_run(console, panel, step_ms) &&
                 (!is_attended() || ask_about_lights(console, report)) &&
                 report_cost(console, panel, report) && test_keys(console, panel, report);
    }

    if (console_interrupted(console)) {
        printf("\nInterrupted.\n");
        return VERDICT_INTERRUPTED;
    }
    if (!passed) {
        advice_print_offline(console, panel);
        return VERDICT_FAILED;
    }
    struct scan_stats stats = console_stats(console);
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
    struct console *console;

    printf("Panel %s: %s%s, chip %s\n", panel->name, board->name ? "board " : "plain layout",
           board->name ? board->name : "", board->chip_name);
    if (console_new(&console, config, index) < 0)
        return VERDICT_FAILED;
    struct test_report report = {0};
    enum verdict verdict = run_steps(console, panel, &report);
    if (verdict != VERDICT_INTERRUPTED)
        test_report_print(&report, console, panel, verdict == VERDICT_PASSED);
    console_free(console);
    return verdict;
}

int setup_self_test(const struct config *config, const char *panel)
{
    int status = EXIT_SUCCESS;

    if (config->panel_count == 0) {
        log_error("%s has no [panel] section, so there is nothing to test", config->path);
        return EXIT_USAGE;
    }
    int first = panel ? console_find_panel(config, panel) : 0;
    if (first < 0)
        return EXIT_USAGE;

    size_t count = panel ? 1 : config->panel_count;
    for (size_t i = 0; i < count; i++) {
        printf("%s", i ? "\n" : "");
        enum verdict verdict = test_panel(config, (size_t)first + i);
        if (verdict != VERDICT_PASSED)
            status = EXIT_FAILURE;
        if (verdict == VERDICT_INTERRUPTED)
            break;
    }
    return status;
}
