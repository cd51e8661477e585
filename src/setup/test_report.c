#include "self_test.h"

#include <sys/utsname.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "build_config.h"
#include "bus/gpiochips.h"

enum { ROW_SIZE = 1024, HOST_FILE_BYTES_MAX = 8192 };

__attribute__((format(printf, 2, 3))) static void print_row(const char *label, const char *format,
                                                            ...)
{
    char text[ROW_SIZE], safe[ROW_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    utf8_escape(safe, sizeof(safe), text);
    printf("%-10s%s\n", label, safe);
}

/* What follows `start` in the file, up to a line's end or a quote. The caller frees it. */
static char *read_host_fact(const char *path, const char *start)
{
    AUTO_FREE char *bytes = NULL;
    size_t size;
    if (file_read(path, HOST_FILE_BYTES_MAX, &bytes, &size, NULL) < 0)
        return NULL;
    const char *fact = strstr(bytes, start);
    if (!fact)
        return NULL;
    fact += strlen(start);
    return xstrndup(fact, strcspn(fact, "\"\n"));
}

/* The model and not the host's name, as reports are public. */
static void print_host(void)
{
    AUTO_FREE char *model = read_host_fact("/sys/firmware/devicetree/base/model", "");
    if (!model)
        model = read_host_fact("/sys/class/dmi/id/product_name", "");
    AUTO_FREE char *system = read_host_fact("/etc/os-release", "PRETTY_NAME=\"");
    struct utsname kernel = {0};
    uname(&kernel);

    print_row("host", "%s; %s", model ? model : "unknown model",
              system ? system : "unknown system");
    print_row("kernel", "%s %s", kernel.release, kernel.machine);
    print_row("libgpiod", "%s", gpiochips_library_version());
}

static void print_timings(const struct test_report *report, const struct scan_stats *stats,
                          unsigned clock_khz)
{
    const struct {
        const char *name;
        uint32_t ns;
    } times[] = {{"call", stats->call_ns},
                 {"rise", stats->rise_ns},
                 {"update", report->update_ns},
                 {"key scan", report->scan_ns}};

    printf("%-10s%u kHz", "timings", clock_khz);
    for (size_t i = 0; i < ARRAY_LENGTH(times); i++)
        if (times[i].ns > 0)
            printf(", %s %.1f us", times[i].name, times[i].ns / (double)NS_PER_US);
    printf("\n");
}

static void print_keys(const struct test_report *report, const struct board *board,
                       const struct scan_stats *stats)
{
    uint64_t own = board_chip_keys(board) | BUTTON_KEYS;
    if (chip_key_count(board->chip) > 0 || board->key_count > 0)
        print_row(
            "keys", "%d of %zu seen, and %d others; %" PRIu64 " of %" PRIu64 " reads rejected",
            __builtin_popcountll(report->keys_seen & own), board->key_count,
            __builtin_popcountll(report->keys_seen & ~own), stats->rejected_reads, stats->scans);
}

void test_report_print(const struct test_report *report, struct console *console,
                       const struct panel_config *panel, bool passed)
{
    struct scan_stats stats = console_stats(console);
    char pins[512];
    console_describe_pins(console, pins, sizeof(pins));

    printf("\nWorking or not, please paste this into a report to the project:\n\n");
    print_row("ledkey", "%s", LEDKEY_VERSION);
    print_host();
    print_row("chip", "%s%s%s", panel->board->chip_name, panel->wiring.no_ack ? ", ack = no" : "",
              panel->wiring.simulated ? ", simulated" : "");
    print_row("board", "%s", panel->board->name ? panel->board->name : "plain layout");
    print_row("pins", "%s", pins);
    print_timings(report, &stats, panel->wiring.clock_khz);
    print_row("lights", "%s", *report->lights ? report->lights : "(say what you saw)");
    if (!panel->wiring.no_ack)
        print_keys(report, panel->board, &stats);
    const char *problem = console_problem(console);
    print_row("result", "%s%s%s", passed ? "passed" : "FAILED", problem ? ": " : "",
              problem ? problem : "");
}
