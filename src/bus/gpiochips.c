/* We search /dev ourselves: libgpiod 1 gives up at a chip it may not open, and 2 cannot search. */
#include "bus/gpiochips.h"

#include <dirent.h>
#include <gpiod.h>

#include "backend.h"
#include "base/memory.h"
#include "base/utf8.h"

#define NAME_PREFIX "gpiochip"

enum { PATH_SIZE = sizeof("/dev/") + GPIO_NAME_SIZE };

static bool is_chip_name(const char *name)
{
    unsigned number;
    return strncmp(name, NAME_PREFIX, strlen(NAME_PREFIX)) == 0 && strlen(name) < GPIO_NAME_SIZE &&
           pin_parse_offset(name + strlen(NAME_PREFIX), &number);
}

int gpiochips_open(const char *name, struct gpiod_chip **out)
{
    char path[PATH_SIZE];
    snprintf(path, sizeof(path), "/dev/%s", name);
    *out = gpiod_chip_open(path);
    return *out ? 0 : -errno;
}

static struct gpiochip_info describe(const char *name)
{
    struct gpiochip_info info = {0};
    struct gpiod_chip *chip;

    utf8_copy(info.name, sizeof(info.name), name);
    info.error = gpiochips_open(name, &chip);
    if (chip) {
        info.error = backend_describe_chip(chip, &info);
        gpiod_chip_close(chip);
    }
    return info;
}

/* Links are left out: a Raspberry Pi 5 has one from gpiochip4 to gpiochip0. */
static int is_chip_entry(const struct dirent *entry)
{
    return entry->d_type != DT_LNK && is_chip_name(entry->d_name);
}

int gpiochips_list(struct gpiochip_info **out, size_t *count)
{
    struct dirent **entries;
    *out = NULL;
    *count = 0;

    int found = scandir("/dev", &entries, is_chip_entry, versionsort);
    if (found < 0)
        return -errno;
    if (found > 0)
        *out = xcalloc((size_t)found, sizeof(**out));
    for (int i = 0; i < found; i++) {
        (*out)[(*count)++] = describe(entries[i]->d_name);
        free(entries[i]);
    }
    free((void *)entries);
    return 0;
}

/* The kernel's name for the chip that is wanted by number, name or path, if there is one. */
static bool resolve_name(const char *wanted, char name[GPIO_NAME_SIZE])
{
    char device[PATH_SIZE];
    const char *path = device;
    unsigned number;

    if (pin_parse_offset(wanted, &number))
        snprintf(device, sizeof(device), "/dev/" NAME_PREFIX "%u", number);
    else if (is_chip_name(wanted))
        snprintf(device, sizeof(device), "/dev/%s", wanted);
    else if (strchr(wanted, '/'))
        path = wanted;
    else
        return false;

    AUTO_FREE char *real = realpath(path, NULL);
    if (!real || strncmp(real, "/dev/", 5) != 0 || !is_chip_name(real + 5))
        return false;
    return utf8_copy(name, GPIO_NAME_SIZE, real + 5);
}

static int explain_unopened(const struct gpiochip_info *info, struct error *error)
{
    if (info->error == -EACCES || info->error == -EPERM)
        return error_set(error, -info->error,
                         "no permission to open /dev/%s: this user must be in the group that owns "
                         "it, usually gpio",
                         info->name);
    return error_set(error, -info->error, "cannot open /dev/%s: %s", info->name,
                     strerror(-info->error));
}

int gpiochips_explain_missing(const char *kind, const char *wanted,
                              const struct gpiochip_info *chips, size_t count, struct error *error)
{
    char known[sizeof(error->text)] = "none";
    size_t used = 0;
    const struct gpiochip_info *unopened = NULL;

    for (size_t i = 0; i < count && used < sizeof(known); i++) {
        if (chips[i].error && !unopened)
            unopened = &chips[i];
        used += (size_t)snprintf(known + used, sizeof(known) - used, "%s%s (%s)", i ? ", " : "",
                                 chips[i].name, chips[i].error ? "label unknown" : chips[i].label);
    }
    if (!unopened)
        return error_set(error, ENOENT, "no %s \"%s\"; this host has %s", kind, wanted, known);

    struct error cause;
    int status = explain_unopened(unopened, &cause);
    return error_set(error, -status, "cannot find %s \"%s\": %s; this host has %s", kind, wanted,
                     cause.text, known);
}

static int find_label(const char *label, const struct gpiochip_info *chips, size_t count,
                      struct gpiochip_info *out, struct error *error)
{
    const struct gpiochip_info *found = NULL;
    for (size_t i = 0; i < count; i++) {
        if (chips[i].error || strcmp(chips[i].label, label) != 0)
            continue;
        if (found)
            return error_set(error, ENOTUNIQ, "%s and %s are both labelled \"%s\": name one",
                             found->name, chips[i].name, label);
        found = &chips[i];
    }
    if (!found)
        return gpiochips_explain_missing("GPIO chip", label, chips, count, error);
    *out = *found;
    return 0;
}

int gpiochips_find(const char *wanted, struct gpiochip_info *out, struct error *error)
{
    char name[GPIO_NAME_SIZE];
    if (resolve_name(wanted, name)) {
        *out = describe(name);
        return out->error ? explain_unopened(out, error) : 0;
    }

    AUTO_FREE struct gpiochip_info *chips = NULL;
    size_t count;
    int status = gpiochips_list(&chips, &count);
    if (status < 0)
        return error_set(error, -status, "cannot list the GPIO chips: %s", strerror(-status));
    return find_label(wanted, chips, count, out, error);
}
