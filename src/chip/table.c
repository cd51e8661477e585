#include <strings.h>

#include "parts.h"

// clang-format off
static const struct chip chips[] = {
    {.name = "tt1629", .other_names = {"tm1629"}, .four_wire = true,
     .family = &family_tm1638, .ram_bytes = 16, .bytes_per_grid = 2,
     .mode_count = 1, .modes = {{0xFF, 0xFFFF}}, .keypad = {&keys_k3_to_k0, 0xFFFFFFFF}},
    {.name = "htm1629a", .other_names = {"tm1629a"},
     .family = &family_tm1638, .ram_bytes = 16, .bytes_per_grid = 2,
     .mode_count = 1, .modes = {{0xFF, 0xFFFF}}},
    {.name = "htm1629b", .other_names = {"tm1629b"},
     .family = &family_tm1638, .ram_bytes = 16, .bytes_per_grid = 2,
     .mode_count = 1, .modes = {{0xFF, 0x3FFF}}, .keypad = {&keys_k3_to_k0, 0xCCCCCCCC}},
    {.name = "htm1629c", .other_names = {"tm1629c"},
     .family = &family_tm1638, .ram_bytes = 16, .bytes_per_grid = 2,
     .mode_count = 1, .modes = {{0xFF, 0x7FFF}}, .keypad = {&keys_k3_to_k0, 0x88888888}},
    {.name = "htm1629d", .other_names = {"tm1629d"},
     .family = &family_tm1638, .ram_bytes = 16, .bytes_per_grid = 2,
     .mode_count = 1, .modes = {{0xFF, 0x0FFF}}, .keypad = {&keys_k3_to_k0, 0xFFFFFFFF}},
    {.name = "htm1629e",
     .family = &family_tm1638, .ram_bytes = 16, .bytes_per_grid = 2,
     .mode_count = 1, .modes = {{0xFF, 0xFFFF}}, .keypad = {&keys_k3_to_k0, 0xFFFFFFFF}},
    {.name = "htm1629f", .four_wire = true,
     .family = &family_tm1638, .ram_bytes = 16, .bytes_per_grid = 2,
     .mode_count = 1, .modes = {{0xFF, 0xFFFF}}, .keypad = {&keys_k3_to_k0, 0xFFFFFFFF}},
    {.name = "htm1638", .other_names = {"tm1638"},
     .family = &family_tm1638, .ram_bytes = 16, .bytes_per_grid = 2,
     .mode_count = 1, .modes = {{0xFF, 0x03FF}}, .keypad = {&keys_k3_to_k0, 0x77777777}},
    {.name = "htm1639", .other_names = {"tm1639"},
     .family = &family_tm1638, .ram_bytes = 16, .bytes_per_grid = 2,
     .mode_count = 1, .modes = {{0xFF, 0x0F0F}}, .keypad = {&keys_k3_to_k0, 0xCCCC}},
    {.name = "ct1628", .other_names = {"pt6964", "aip1628"},
     .family = &family_tm1638, .ram_bytes = 14, .bytes_per_grid = 2,
     .mode_count = 4, .modes = {{0x0F, 0x3BFF}, {0x1F, 0x1BFF}, {0x3F, 0x0BFF}, {0x7F, 0x03FF}},
     .keypad = {&keys_k1_to_k3, 0x1B1B1B1B1B}},
    {.name = "tm1628", .other_names = {"tm1668"}, .quirks = QUIRK_MODE_TURNS_OFF,
     .family = &family_tm1638, .ram_bytes = 14, .bytes_per_grid = 2,
     .mode_count = 4, .modes = {{0x0F, 0x3BFF}, {0x1F, 0x1BFF}, {0x3F, 0x0BFF}, {0x7F, 0x03FF}},
     .keypad = {&keys_k1_to_k3, 0x1B1B1B1B1B}},
    {.name = "fd628", .quirks = QUIRK_SLOW_PULSES,
     .family = &family_tm1638, .ram_bytes = 14, .bytes_per_grid = 2,
     .mode_count = 4, .modes = {{0x0F, 0x3BFF}, {0x1F, 0x1BFF}, {0x3F, 0x0BFF}, {0x7F, 0x03FF}},
     .keypad = {&keys_k1_to_k3, 0x1B1B1B1B1B}},
    {.name = "ttr380a1f",
     .family = &family_tm1638, .ram_bytes = 14, .bytes_per_grid = 2,
     .mode_count = 4, .modes = {{0x07, 0x38FF}, {0x17, 0x18FF}, {0x37, 0x08FF}, {0x77, 0x00FF}},
     .keypad = {&keys_touch, 0x1B}},
    /* Its key lines are SEG1 to SEG5, so the third byte holds one key. */
    {.name = "tm1618", .other_names = {"aip1618"},
     .family = &family_tm1638, .ram_bytes = 14, .bytes_per_grid = 2,
     .mode_count = 4, .modes = {{0x0F, 0x381F}, {0x1F, 0x181F}, {0x3F, 0x081F}, {0x7F, 0x001F}},
     .keypad = {&keys_k1_to_k3, 0x021212}},
    {.name = "tm1620", .quirks = QUIRK_MODE_TURNS_OFF,
     .family = &family_tm1638, .ram_bytes = 12, .bytes_per_grid = 2,
     .mode_count = 3, .modes = {{0x0F, 0x30FF}, {0x1F, 0x10FF}, {0x3F, 0x00FF}}},
};
// clang-format on

static const char *const other_protocols[] = {"tm1637", "tm1640", "tm1650", NULL};

static bool is_among(const char *name, const char *const *names)
{
    for (; *names; names++)
        if (strcasecmp(name, *names) == 0)
            return true;
    return false;
}

size_t chip_count(void)
{
    return ARRAY_LENGTH(chips);
}

const struct chip *chip_at(size_t index)
{
    return &chips[index];
}

const struct chip *chip_find(const char *name)
{
    for (size_t i = 0; i < ARRAY_LENGTH(chips); i++)
        if (strcasecmp(name, chips[i].name) == 0 || is_among(name, chips[i].other_names))
            return &chips[i];
    return NULL;
}

bool chip_is_other_protocol(const char *name)
{
    return is_among(name, other_protocols);
}

struct frame chip_fit_frame(const struct chip_setup *setup, const struct frame *frame)
{
    struct frame fitted = {.brightness = frame->brightness, .on = frame->on};

    if (fitted.brightness < BRIGHTNESS_MIN)
        fitted.brightness = BRIGHTNESS_MIN;
    if (fitted.brightness > BRIGHTNESS_MAX)
        fitted.brightness = BRIGHTNESS_MAX;
    for (unsigned i = 0; i < setup->chip->ram_bytes; i++)
        fitted.ram[i] = frame->ram[i] & chip_ram_mask(setup->chip, setup->mode, i);
    return fitted;
}
