#include "host.h"

#include <arpa/inet.h>
#include <net/if.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "base/file.h"

enum {
    FILE_BYTES_MAX = 1024 * 1024,
    ADDRESSES_MAX = 256,
    SENSORS_MAX = 32,
    CPU_TICKS_MIN = 20, /* fewer would give a coarse percentage */
    CPU_SAMPLE_MS = 200,
};

/* Returns the text, which the caller frees, or NULL. */
static char *read_text(const struct host *host, const char *path, struct error *error)
{
    char whole[PATH_MAX];
    snprintf(whole, sizeof(whole), "%s%s", host->root, path);
    char *text = NULL;
    size_t size;
    struct error cause;
    if (file_read(whole, FILE_BYTES_MAX, &text, &size, &cause) < 0)
        error_set(error, 0, "cannot read %s: %s", path, cause.text);
    return text;
}

/* Leaves name alone if there is no default route. */
static void find_default_interface(const struct host *host, char name[IFNAMSIZ])
{
    enum { INTERFACE, DESTINATION, METRIC = 6, MASK, COLUMNS };
    AUTO_FREE char *table = read_text(host, "/proc/net/route", NULL);
    unsigned long lowest = ULONG_MAX;
    for (char *rest = table, *line; (line = strsep(&rest, "\n"));) {
        const char *columns[COLUMNS];
        for (size_t i = 0; i < COLUMNS; i++)
            columns[i] = strsep(&line, "\t");
        if (!text_equal(columns[MASK], "00000000") || strtoul(columns[METRIC], NULL, 10) >= lowest)
            continue;
        lowest = strtoul(columns[METRIC], NULL, 10);
        snprintf(name, IFNAMSIZ, "%s", columns[INTERFACE]);
    }
}

/* By ioctl, since getifaddrs needs a netlink socket, which the service may not open. */
static int read_address(const struct host *host, char text[HOST_TEXT_SIZE], struct error *error)
{
    char preferred[IFNAMSIZ] = "";
    find_default_interface(host, preferred);
    int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return error_set(error, errno, "cannot list the addresses: %s", strerror(errno));
    struct ifreq list[ADDRESSES_MAX];
    struct ifconf request = {.ifc_len = sizeof(list), .ifc_req = list};
    size_t count =
        ioctl(fd, SIOCGIFCONF, &request) < 0 ? 0 : (size_t)request.ifc_len / sizeof(list[0]);

    *text = '\0';
    for (size_t i = 0; i < count; i++) {
        struct ifreq state = list[i];
        if (ioctl(fd, SIOCGIFFLAGS, &state) < 0 || !(state.ifr_flags & IFF_RUNNING) ||
            (state.ifr_flags & IFF_LOOPBACK))
            continue;
        struct sockaddr_in address;
        memcpy(&address, &list[i].ifr_addr, sizeof(address));
        bool is_preferred = strcmp(list[i].ifr_name, preferred) == 0;
        if (is_preferred || !*text)
            inet_ntop(AF_INET, &address.sin_addr, text, HOST_TEXT_SIZE);
        if (is_preferred)
            break;
    }
    close(fd);
    return *text ? 0 : error_set(error, ENOENT, "no network has given this host an IPv4 address");
}

/* Sensors of one kind are in folders that are numbered from 0. */
struct sensor_kind {
    const char *folder;
    const char *name_file;
    const char *value_file;
    bool needs_processor_name;
};

static char *read_sensor_file(const struct host *host, const struct sensor_kind *kind,
                              unsigned index, const char *file)
{
    char path[128];
    snprintf(path, sizeof(path), "%s%u/%s", kind->folder, index, file);
    return read_text(host, path, NULL);
}

static bool names_processor(const char *name)
{
    static const char *const parts[] = {"cpu", "soc", "x86_pkg", "coretemp", "k10temp", "scpi"};
    for (size_t i = 0; i < ARRAY_LENGTH(parts); i++)
        if (strcasestr(name, parts[i]))
            return true;
    return false;
}

static int read_temperature(const struct host *host, char text[HOST_TEXT_SIZE], struct error *error)
{
    /* Not just any hwmon device: that could be a disk, or a thermometer out of doors. */
    static const struct sensor_kind kinds[] = {
        {"/sys/class/thermal/thermal_zone", "type", "temp", true},
        {"/sys/class/hwmon/hwmon", "name", "temp1_input", true},
        {"/sys/class/thermal/thermal_zone", "type", "temp", false},
    };
    for (const struct sensor_kind *kind = kinds; kind < kinds + ARRAY_LENGTH(kinds); kind++) {
        for (unsigned i = 0; i < SENSORS_MAX; i++) {
            AUTO_FREE char *name = read_sensor_file(host, kind, i, kind->name_file);
            if (!name || (kind->needs_processor_name && !names_processor(name)))
                continue;
            AUTO_FREE char *value = read_sensor_file(host, kind, i, kind->value_file);
            char *end = value;
            long millidegrees = value ? strtol(value, &end, 10) : 0;
            if (end == value)
                continue;
            snprintf(text, HOST_TEXT_SIZE, "%.1f", (double)millidegrees / 1000);
            return 0;
        }
    }
    return error_set(error, ENOENT,
                     "this host has no thermal zone; name a sensor in /sys/class/hwmon with file");
}

static int read_cpu_ticks(const struct host *host, struct cpu_ticks *ticks, struct error *error)
{
    enum { IDLE = 3, IOWAIT = 4, COLUMNS = 8 }; /* later columns repeat time that these count */
    AUTO_FREE char *text = read_text(host, "/proc/stat", error);
    if (!text)
        return -EIO;
    *ticks = (struct cpu_ticks){0};
    char *at = text + strcspn(text, " ");
    for (int column = 0; column < COLUMNS; column++) {
        uint64_t count = strtoull(at, &at, 10);
        ticks->total += count;
        ticks->idle += column == IDLE || column == IOWAIT ? count : 0;
    }
    return 0;
}

static int write_percent(double part, double whole, char text[HOST_TEXT_SIZE])
{
    double percent = 100 * part / whole;
    snprintf(text, HOST_TEXT_SIZE, "%.0f", percent > 100 ? 100 : percent > 0 ? percent : 0);
    return 0;
}

/* Over the time since the last read. */
static int read_cpu(struct host *host, char text[HOST_TEXT_SIZE], struct error *error)
{
    struct cpu_ticks now;
    if (read_cpu_ticks(host, &now, error) < 0)
        return -EIO;
    struct cpu_ticks before = host->cpu.total > 0 ? host->cpu : now;
    if (now.total < before.total + CPU_TICKS_MIN) {
        poll(NULL, 0, CPU_SAMPLE_MS);
        if (read_cpu_ticks(host, &now, error) < 0)
            return -EIO;
    }
    host->cpu = now;
    if (now.total <= before.total)
        return error_set(error, EIO, "the times in /proc/stat do not advance");
    double total = (double)(now.total - before.total);
    return write_percent(total - ((double)now.idle - (double)before.idle), total, text);
}

static double number_after(const char *text, const char *label)
{
    const char *at = strstr(text, label);
    return at ? strtod(at + strlen(label), NULL) : -1;
}

static int read_memory(const struct host *host, char text[HOST_TEXT_SIZE], struct error *error)
{
    AUTO_FREE char *info = read_text(host, "/proc/meminfo", error);
    if (!info)
        return -EIO;
    double total = number_after(info, "MemTotal:");
    double available = number_after(info, "MemAvailable:");
    if (total <= 0 || available < 0)
        return error_set(error, EIO, "/proc/meminfo lacks MemTotal or MemAvailable");
    return write_percent(total - available, total, text);
}

static int read_uptime(const struct host *host, char text[HOST_TEXT_SIZE], struct error *error)
{
    AUTO_FREE char *seconds = read_text(host, "/proc/uptime", error);
    if (!seconds)
        return -EIO;
    snprintf(text, HOST_TEXT_SIZE, "%.*s", (int)strspn(seconds, FIGURES), seconds);
    return 0;
}

int host_read(struct host *host, enum source_type type, char text[HOST_TEXT_SIZE],
              struct error *error)
{
    switch (type) {
    case SOURCE_ADDRESS:
        return read_address(host, text, error);
    case SOURCE_TEMPERATURE:
        return read_temperature(host, text, error);
    case SOURCE_CPU:
        return read_cpu(host, text, error);
    case SOURCE_MEMORY:
        return read_memory(host, text, error);
    default:
        return read_uptime(host, text, error);
    }
}
