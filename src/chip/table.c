#include "chip/chip.h"

#include <strings.h>

#include "base/common.h"

static const struct chip chips[] = {
    {
        .name = "tt1629",
        .other_names = (const char *const[]){"tm1629", NULL},
        .ram_bytes = 16,
        .modes = {{0xFF, 0xFFFF}},
        .mode_count = 1,
        .four_wire = true,
        .keypad = {CHIP_KEYS_K3_TO_K0, 0xFFFFFFFF, 0},
    },
    {
        .name = "htm1629a",
        .other_names = (const char *const[]){"tm1629a", NULL},
        .ram_bytes = 16,
        .modes = {{0xFF, 0xFFFF}},
        .mode_count = 1,
    },
    {
        .name = "htm1629b",
        .other_names = (const char *const[]){"tm1629b", NULL},
        .ram_bytes = 16,
        .modes = {{0xFF, 0x3FFF}},
        .mode_count = 1,
        .keypad = {CHIP_KEYS_K3_TO_K0, 0xCCCCCCCC, 0x33333333},
    },
    {
        .name = "htm1629c",
        .other_names = (const char *const[]){"tm1629c", NULL},
        .ram_bytes = 16,
        .modes = {{0xFF, 0x7FFF}},
        .mode_count = 1,
        .keypad = {CHIP_KEYS_K3_TO_K0, 0x88888888, 0x77777777},
    },
    {
        .name = "htm1629d",
        .other_names = (const char *const[]){"tm1629d", NULL},
        .ram_bytes = 16,
        .modes = {{0xFF, 0x0FFF}},
        .mode_count = 1,
        .keypad = {CHIP_KEYS_K3_TO_K0, 0xFFFFFFFF, 0},
    },
    {
        .name = "htm1629e",
        .other_names = (const char *const[]){NULL},
        .ram_bytes = 16,
        .modes = {{0xFF, 0xFFFF}},
        .mode_count = 1,
        .keypad = {CHIP_KEYS_K3_TO_K0, 0xFFFFFFFF, 0},
    },
    {
        .name = "htm1629f",
        .other_names = (const char *const[]){NULL},
        .ram_bytes = 16,
        .modes = {{0xFF, 0xFFFF}},
        .mode_count = 1,
        .four_wire = true,
        .keypad = {CHIP_KEYS_K3_TO_K0, 0xFFFFFFFF, 0},
    },
    {
        .name = "htm1638",
        .other_names = (const char *const[]){"tm1638", NULL},
        .ram_bytes = 16,
        .modes = {{0xFF, 0x03FF}},
        .mode_count = 1,
        .keypad = {CHIP_KEYS_K3_TO_K0, 0x77777777, 0x88888888},
    },
    {
        .name = "htm1639",
        .other_names = (const char *const[]){"tm1639", NULL},
        .ram_bytes = 16,
        .modes = {{0xFF, 0x0F0F}},
        .mode_count = 1,
        .keypad = {CHIP_KEYS_K3_TO_K0, 0xCCCC, 0x3333},
    },
    {
        .name = "ct1628",
        .other_names =
            (const char *const[]){"tm1628", "pt6964", "fd628", "aip1628", "tm1668", NULL},
        .ram_bytes = 14,
        .modes = {{0x0F, 0x3BFF}, {0x1F, 0x1BFF}, {0x3F, 0x0BFF}, {0x7F, 0x03FF}},
        .mode_count = 4,
        .keypad = {CHIP_KEYS_K1_K2, 0x1B1B1B1B1B, 0x2424242424},
    },
    {
        .name = "ttr380a1f",
        .other_names = (const char *const[]){NULL},
        .ram_bytes = 14,
        .modes = {{0x07, 0x38FF}, {0x17, 0x18FF}, {0x37, 0x08FF}, {0x77, 0x00FF}},
        .mode_count = 4,
        .keypad = {CHIP_KEYS_TOUCH, 0x0B, 0x10},
    },
    {
        .name = "tm1618",
        .other_names = (const char *const[]){"aip1618", NULL},
        .ram_bytes = 14,
        .modes = {{0x0F, 0x381F}, {0x1F, 0x181F}, {0x3F, 0x081F}, {0x7F, 0x001F}},
        .mode_count = 4,
        /* Its key lines are SEG1 to SEG5, so the third byte holds one key. */
        .keypad = {CHIP_KEYS_K1_K2, 0x021212, 0x242424},
    },
    {
        .name = "tm1620",
        .other_names = (const char *const[]){NULL},
        .ram_bytes = 12,
        .modes = {{0x0F, 0x30FF}, {0x1F, 0x10FF}, {0x3F, 0x00FF}},
        .mode_count = 3,
    },
};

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
