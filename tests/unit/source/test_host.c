/* The values of `system`, from a made-up /proc and /sys. */
#include "unit.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>

#include "../../../src/source/host.h"

#define host_test(function) cmocka_unit_test_setup_teardown(function, make_root, remove_root)

static int make_root(void **state)
{
    static char root[64];
    static struct host host;
    snprintf(root, sizeof(root), "/tmp/ledkey-host-XXXXXX");
    host = (struct host){.root = mkdtemp(root)};
    *state = &host;
    return host.root ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

static int remove_root(void **state)
{
    const struct host *host = *state;
    return nftw(host->root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void put(const struct host *host, const char *name, const char *text)
{
    char path[256];
    snprintf(path, sizeof(path), "%s%s", host->root, name);
    for (char *slash = path + strlen(host->root); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

static const char *value_of(struct host *host, enum source_type type)
{
    static struct error result;
    char text[HOST_TEXT_SIZE];
    if (host_read(host, type, text, &result) == 0)
        error_set(&result, 0, "%s", text);
    return result.text;
}

static void the_temperature_is_the_processors(void **state)
{
    struct host *host = *state;
    put(host, "/sys/class/hwmon/hwmon0/name", "nvme\n");
    put(host, "/sys/class/hwmon/hwmon0/temp1_input", "30000\n");
    assert_contains(value_of(host, SOURCE_TEMPERATURE), "no thermal zone");

    put(host, "/sys/class/thermal/thermal_zone0/type", "acpitz\n");
    put(host, "/sys/class/thermal/thermal_zone0/temp", "-2800\n");
    assert_string_equal(value_of(host, SOURCE_TEMPERATURE), "-2.8");

    put(host, "/sys/class/hwmon/hwmon1/name", "k10temp\n");
    put(host, "/sys/class/hwmon/hwmon1/temp1_input", "41000\n");
    put(host, "/sys/class/thermal/thermal_zone2/type", "cpu-thermal\n");
    assert_string_equal(value_of(host, SOURCE_TEMPERATURE), "41.0");

    put(host, "/sys/class/thermal/thermal_zone2/temp", "48312\n");
    assert_string_equal(value_of(host, SOURCE_TEMPERATURE), "48.3");
}

static void the_cpu_is_its_busy_share_since_the_last_read(void **state)
{
    struct host *host = *state;
    put(host, "/proc/stat", "cpu  5000000000 0 100 900 0 0 0 0 0 0\ncpu0 1 2 3 4\n");
    assert_contains(value_of(host, SOURCE_CPU), "do not advance");
    /* 30 of user time, which hold a guest's 30; 20 more busy; 100 idle and 50 waiting for a disk.
     */
    put(host, "/proc/stat", "cpu  5000000030 5 105 1000 50 4 3 3 30 0\ncpu0 1 2 3 4\n");
    assert_string_equal(value_of(host, SOURCE_CPU), "25");
    put(host, "/proc/stat", "cpu  5000000130 5 105 1000 50 4 3 3 30 0\n");
    assert_string_equal(value_of(host, SOURCE_CPU), "100");
}

static void memory_that_can_be_reclaimed_is_not_in_use(void **state)
{
    struct host *host = *state;
    assert_contains(value_of(host, SOURCE_MEMORY), "cannot read /proc/meminfo");
    put(host, "/proc/meminfo",
        "MemTotal:        8000000 kB\nMemFree:          100000 kB\nMemAvailable:    6000000 kB\n");
    assert_string_equal(value_of(host, SOURCE_MEMORY), "25");
}

static void the_uptime_is_in_whole_seconds(void **state)
{
    put(*state, "/proc/uptime", "5130.92 19000.10\n");
    assert_string_equal(value_of(*state, SOURCE_UPTIME), "5130");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        host_test(the_temperature_is_the_processors),
        host_test(the_cpu_is_its_busy_share_since_the_last_read),
        host_test(memory_that_can_be_reclaimed_is_not_in_use),
        host_test(the_uptime_is_in_whole_seconds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
