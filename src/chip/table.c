#include "base/text.h"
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
    /* A new mode stops its key scan until the display is on. */
    {.name = "fd620", .quirks = QUIRK_SEG8_IS_BIT_13 | QUIRK_NO_FIXED_ADDRESS | QUIRK_STAYS_ON,
     .family = &family_tm1638, .ram_bytes = 10, .bytes_per_grid = 2,
     .mode_count = 2, .modes = {{0x0F, 0x00FF}, {0x1F, 0x007F}},
     .keypad = {&keys_k1_to_k3, 0x01090909}},
    {.name = "pt6961", .four_wire = true,
     .family = &family_tm1638, .ram_bytes = 14, .bytes_per_grid = 2,
     .mode_count = 2, .first_mode = 2, .modes = {{0x3F, 0x0FFF}, {0x7F, 0x07FF}},
     .keypad = {&keys_k1_to_k3, 0x3F3F3F3F3F}},
    {.name = "tm1616", .quirks = QUIRK_NEEDS_MODE,
     .family = &family_tm1638, .ram_bytes = 8, .bytes_per_grid = 2,
     .mode_count = 1, .modes = {{0x0F, 0x007F}}},
    {.name = "tm1624",
     .family = &family_tm1638, .ram_bytes = 14, .bytes_per_grid = 2,
     .mode_count = 4, .modes = {{0x0F, 0x3FFF}, {0x1F, 0x1FFF}, {0x3F, 0x0FFF}, {0x7F, 0x07FF}}},

    /* Two wires. A TM1650 scans its keys only while it is on, and a TM1637 or TM1651 may too. */
    {.name = "tm1637", .quirks = QUIRK_STAYS_ON,
     .family = &family_tm1637, .ram_bytes = 6, .bytes_per_grid = 1,
     .mode_count = 1, .modes = {{0x3F, 0xFF}}, .keypad = {&keys_tm1637, 0xFF}},
    {.name = "tm1651", .quirks = QUIRK_STAYS_ON,
     .family = &family_tm1637, .ram_bytes = 4, .bytes_per_grid = 1,
     .mode_count = 1, .modes = {{0x0F, 0x7F}}, .keypad = {&keys_tm1651, 0xFF}},
    {.name = "hbs658",
     .family = &family_tm1637, .ram_bytes = 5, .bytes_per_grid = 1,
     .mode_count = 1, .modes = {{0x1F, 0xFF}}},
    {.name = "tm1640",
     .family = &family_tm1640, .ram_bytes = 16, .bytes_per_grid = 1,
     .mode_count = 1, .modes = {{0xFFFF, 0xFF}}},
    {.name = "tm1650", .other_names = {"fd650", "aip650"}, .quirks = QUIRK_STAYS_ON,
     .family = &family_tm1650, .ram_bytes = 4, .bytes_per_grid = 1,
     .mode_count = 1, .modes = {{0x0F, 0xFF}}, .keypad = {&keys_tm1650, 0xFF}},
    /* It must be on before it takes any RAM. */
    {.name = "fd655", .quirks = QUIRK_STAYS_ON | QUIRK_THREE_LEVELS,
     .family = &family_fd655, .ram_bytes = 5, .bytes_per_grid = 1,
     .mode_count = 1, .modes = {{0x1F, 0x7F}}},
    {.name = "fd6551",
     .family = &family_fd6551, .ram_bytes = 5, .bytes_per_grid = 1,
     .mode_count = 1, .modes = {{0x1F, 0x7F}}},
};
// clang-format on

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
        if (strcasecmp(name, chips[i].name) == 0 || word_find(name, chips[i].other_names) >= 0)
            return &chips[i];
    return NULL;
}

bool chip_is_two_wire(const struct chip *chip)
{
    return chip->family->framing == FRAMING_TWO_WIRE;
}

bool chip_can_answer(const struct chip *chip)
{
    return chip->keypad.layout || chip->family->acknowledges;
}
