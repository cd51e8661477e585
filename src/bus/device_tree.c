#include "device_tree.h"

#include <endian.h>
#include <glob.h>

#include "base/file.h"
#include "base/memory.h"

enum { CELLS_MAX = 64, LINES_PER_PORT = 32 };

/* A property, as a list of 32-bit numbers. */
struct property {
    uint32_t cells[CELLS_MAX];
    size_t count;
};

/* One that cannot be read is empty. */
static struct property read_property(const char *path)
{
    struct property property = {0};
    AUTO_FREE char *bytes = NULL;
    size_t size;
    if (file_read(path, sizeof(property.cells), &bytes, &size, NULL) < 0)
        return property;
    memcpy(property.cells, bytes, size);
    property.count = size / sizeof(uint32_t);
    for (size_t i = 0; i < property.count; i++)
        property.cells[i] = be32toh(property.cells[i]);
    return property;
}

static uint32_t read_gpiochip_number(const char *sys, const char *gpiochip, const char *name)
{
    AUTO_FREE char *path = xasprintf("%s/bus/gpio/devices/%s/of_node/%s", sys, gpiochip, name);
    return read_property(path).cells[0];
}

/* Each line is its GPIO chip's phandle, an offset and flags. Allwinner's GPIO chips have one cell
 * more, as they give the offset as a port and a pin. */
static bool lists_line(const char *path, uint32_t phandle, uint32_t gpio_cells, unsigned offset)
{
    struct property list = read_property(path);
    for (size_t at = 0; at + gpio_cells < list.count; at += 1 + gpio_cells) {
        const uint32_t *line = &list.cells[at];
        if (line[0] == phandle &&
            offset == (gpio_cells == 3 ? line[1] * LINES_PER_PORT + line[2] : line[1]))
            return true;
    }
    return false;
}

bool device_tree_find_holder(const char *sys, const struct line_place *place,
                             struct bus_device *out)
{
    static const struct {
        const char *driver;
        const char *kind;
    } drivers[] = {{"spi_gpio", "spi-gpio"}, {"i2c-gpio", "i2c-gpio"}};
    uint32_t phandle = read_gpiochip_number(sys, place->gpiochip.name, "phandle");
    uint32_t gpio_cells = read_gpiochip_number(sys, place->gpiochip.name, "#gpio-cells");
    if (phandle == 0 || gpio_cells < 2 || gpio_cells > 3)
        return false;

    bool found = false;
    for (size_t i = 0; i < ARRAY_LENGTH(drivers) && !found; i++) {
        /* A driver's folder links to each of its devices. Their lines are in properties such as
         * sck-gpios, or in older trees gpio-sck and gpios. */
        AUTO_FREE char *folder = xasprintf("%s/bus/platform/drivers/%s/", sys, drivers[i].driver);
        AUTO_FREE char *pattern = xasprintf("%s*/of_node/*gpio*", folder);
        glob_t paths = {0};
        glob(pattern, 0, NULL, &paths);
        for (size_t j = 0; j < paths.gl_pathc && !found; j++) {
            const char *device = paths.gl_pathv[j] + strlen(folder);
            out->kind = drivers[i].kind;
            snprintf(out->name, sizeof(out->name), "%.*s", (int)strcspn(device, "/"), device);
            found = lists_line(paths.gl_pathv[j], phandle, gpio_cells, place->offset);
        }
        globfree(&paths);
    }
    return found;
}
