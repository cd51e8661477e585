/* What the datasheets say of each chip. */
#include "internal.h"

enum { K0 = 1, K1 = 2, K2 = 4, K3 = 8, DIG1_TO_4 = 0x1E };

/* clang-format off */
/* commands; period, read period; pulse, setup, hold, start and stop; wait; output; reset.
 * A TM1637's keys must be read at under 250 kHz. The HBS658 has no datasheet, so it gets the
 * HBS-588's figures, which are the TM1640's. The FD6551's gives no output delay. */
static const struct sim_two_wire tm1637 = {SIM_COMMANDS_TM16XX, 2000, 4001, 400, 100, 100,   0, 1000, 100, 300,  0};
static const struct sim_two_wire tm1640 = {SIM_COMMANDS_TM16XX, 1000, 1000, 400, 100, 100,   0, 1000, 100, 300,  0};
static const struct sim_two_wire tm1650 = {SIM_COMMANDS_TM1650,  250,  250, 100,  30,  10, 100,    0,  40,  40, 60};
static const struct sim_two_wire fd655  = {SIM_COMMANDS_FD655,   500,  500, 100,  30,  10, 100,    0,  40,  40, 50};
static const struct sim_two_wire fd6551 = {SIM_COMMANDS_FD6551, 1000, 1000, 400, 100, 100,   0, 1000, 100, 300,  0};

/* Names share a row only if their datasheets agree. The CT1628's has no key table, so none of its
 * spare bits is defined. */
static const struct sim_model models[] = {
    /* names, segments, RAM bytes, modes, keys: {layout, bytes, KS, K, spare bits}, traits, two-wire */
    {"tt1629 tm1629",     0xFFFF, 16, 0, {SIM_KEYS_NIBBLES, 4, 8, K0 | K1 | K2 | K3, 0}, SIM_FOUR_WIRE, NULL},
    {"htm1629a tm1629a",  0xFFFF, 16, 0, {0}, 0, NULL},
    {"htm1629b tm1629b",  0x3FFF, 16, 0, {SIM_KEYS_NIBBLES, 4, 8, K0 | K1, 0x33}, 0, NULL},
    {"htm1629c tm1629c",  0x7FFF, 16, 0, {SIM_KEYS_NIBBLES, 4, 8, K0, 0x77}, 0, NULL},
    {"htm1629d tm1629d",  0x0FFF, 16, 0, {SIM_KEYS_NIBBLES, 4, 8, K0 | K1 | K2 | K3, 0}, 0, NULL},
    {"htm1629e",          0xFFFF, 16, 0, {SIM_KEYS_NIBBLES, 4, 8, K0 | K1 | K2 | K3, 0}, 0, NULL},
    {"htm1629f",          0xFFFF, 16, 0, {SIM_KEYS_NIBBLES, 4, 8, K0 | K1 | K2 | K3, 0}, SIM_FOUR_WIRE, NULL},
    {"htm1638 tm1638",    0x03FF, 16, 0, {SIM_KEYS_NIBBLES, 4, 8, K1 | K2 | K3, 0x88}, 0, NULL},
    {"htm1639 tm1639",    0x0F0F, 16, 0, {SIM_KEYS_NIBBLES, 2, 4, K0 | K1, 0x33}, 0, NULL},
    {"ct1628",            0x3BFF, 14, 4, {SIM_KEYS_TRIPLES, 5, 10, K1 | K2, 0xE4}, 0, NULL},
    {"pt6964",            0x3BFF, 14, 4, {SIM_KEYS_TRIPLES, 5, 10, K1 | K2, 0xC0}, 0, NULL},
    {"aip1628",           0x3BFF, 14, 4, {SIM_KEYS_TRIPLES, 5, 10, K1 | K2, 0x24}, 0, NULL},
    {"tm1628 tm1668",     0x3BFF, 14, 4, {SIM_KEYS_TRIPLES, 5, 10, K1 | K2, 0x24}, SIM_ANY_MODE_TURNS_OFF, NULL},
    {"fd628",             0x3BFF, 14, 4, {SIM_KEYS_TRIPLES, 5, 10, K1 | K2, 0xE4}, SIM_SLOW_PULSES, NULL},
    {"ttr380a1f",         0x38FF, 14, 4, {SIM_KEYS_TOUCH, 1, 7, 0, 0xE4}, SIM_NO_GRID4, NULL},
    {"tm1618 aip1618",    0x381F, 14, 4, {SIM_KEYS_TRIPLES, 3, 5, K2, 0}, 0, NULL},
    {"tm1620",            0x30FF, 12, 3, {0}, SIM_ANY_MODE_TURNS_OFF, NULL},
    {"fd620",             0x207F, 10, 2, {SIM_KEYS_TRIPLES, 4, 7, K1, 0}, SIM_STARTS_IN_MODE_0 | SIM_NEW_MODE_STOPS_SCAN | SIM_NO_FIXED_ADDRESS, NULL},
    {"pt6961",            0x0FFF, 14, 4, {SIM_KEYS_TRIPLES, 5, 10, K1 | K2 | K3, 0xC0}, SIM_FOUR_WIRE | SIM_NO_MODES_0_AND_1, NULL},
    {"tm1616",            0x007F,  8, 1, {0}, SIM_MODE_MUST_BE_SENT, NULL},
    {"tm1624",            0x3FFF, 14, 4, {0}, 0, NULL},

    {"tm1637",            0xFF,  6, 0, {SIM_KEYS_TM1637, 1, 8, K1 | K2, 0}, 0, &tm1637},
    {"tm1651",            0x7F,  4, 0, {SIM_KEYS_TM1637, 1, 7, K1, 0}, 0, &tm1637},
    {"hbs658",            0xFF,  5, 0, {SIM_KEYS_TM1637, 1, 8, K1, 0}, SIM_KEYS_UNCONFIRMED | SIM_SEG8_UNCONFIRMED, &tm1640},
    {"tm1640",            0xFF, 16, 0, {0}, SIM_NO_ACK, &tm1640},
    {"tm1650",            0xFF,  4, 0, {SIM_KEYS_TM1650, 1, 7, DIG1_TO_4, 0}, SIM_RAM_OR_ON_FIRST, &tm1650},
    {"fd650",             0xFF,  4, 0, {SIM_KEYS_TM1650, 1, 7, DIG1_TO_4, 0}, SIM_RAM_OR_ON_FIRST | SIM_READS_WITH_4F_ONLY, &tm1650},
    {"aip650",            0xFF,  4, 0, {SIM_KEYS_TM1650, 1, 7, DIG1_TO_4, 0}, SIM_NO_ACK_AFTER_KEY, &tm1650},
    {"fd655",             0x7F,  5, 0, {SIM_KEYS_TM1650, 1, 7, DIG1_TO_4, 0}, SIM_ON_FIRST | SIM_KEYS_UNCONFIRMED, &fd655},
    {"fd6551",            0x7F,  5, 0, {0}, 0, &fd6551},
};
/* clang-format on */

/* Moves text past the word, if it starts with it. */
static bool take_word(const char **text, const char *word)
{
    const char *rest = *text;
    while (*word)
        if (*rest++ != *word++)
            return false;
    *text = rest;
    return true;
}

/* One or two figures with no leading zero, or -1. */
static int take_number(const char **text)
{
    if (**text < '0' || **text > '9')
        return -1;
    int number = *(*text)++ - '0';
    if (number > 0 && **text >= '0' && **text <= '9')
        number = 10 * number + (*(*text)++ - '0');
    return number;
}

static bool has_name(const struct sim_model *model, const char *name)
{
    for (const char *start = model->names; *start; start++) {
        const char *end = start;
        if ((start == model->names || start[-1] == ' ') && take_word(&end, name) &&
            (*end == ' ' || !*end))
            return true;
    }
    return false;
}

const struct sim_model *sim_model_find(const char *name)
{
    for (size_t i = 0; i < sizeof(models) / sizeof(models[0]); i++)
        if (has_name(&models[i], name))
            return &models[i];
    return NULL;
}

uint8_t sim_model_wired_bits(const struct sim_model *model, unsigned address)
{
    if (address >= model->ram_bytes || (model->traits & SIM_NO_GRID4 && address / 2 == 3))
        return 0;
    return (uint8_t)(model->two_wire ? model->segments : model->segments >> (8 * (address % 2)));
}

uint8_t sim_model_outputs(const struct sim_model *model, unsigned mode, unsigned address)
{
    uint8_t wired = sim_model_wired_bits(model, address);
    if (!model->modes)
        return wired;

    /* Mode 0 ends at GRID4. Each further mode turns one pin into a grid: SEG14, SEG13, SEG12. */
    if (address / 2 >= 4 + mode)
        return 0;
    return (uint8_t)(wired & (address % 2 ? 0x3FU >> mode : 0xFFU));
}

/* A key's number is its bit, from 0 in the order read. If the chip reports a code, it is the key's
 * place in the datasheet's table. */
int sim_chip_key_find(const struct sim_chip *chip, const char *name)
{
    const struct sim_model *model = chip->model;

    if (model->keys.layout == SIM_KEYS_TOUCH) {
        int pad = take_word(&name, "tp") ? take_number(&name) : -1;
        return !*name && pad < model->keys.ks_lines ? pad : -1;
    }

    bool by_digit = model->keys.layout == SIM_KEYS_TM1650;
    int ks = take_word(&name, by_digit ? "ki" : "ks") ? take_number(&name) : -1;
    int k = take_word(&name, by_digit ? "dig" : "k") ? take_number(&name) : -1;
    if (*name || ks < 1 || ks > model->keys.ks_lines || k < 0 || k > 4 ||
        !(model->keys.k_lines & (1U << k)))
        return -1;

    switch (model->keys.layout) {
    case SIM_KEYS_NIBBLES:
        return 4 * (ks - 1) + 3 - k;
    case SIM_KEYS_TM1637:
        return 8 * (k - 1) + ks - 1;
    case SIM_KEYS_TM1650:
        return 4 * (ks - 1) + k - 1;
    default:
        return 8 * ((ks - 1) / 2) + 3 * ((ks - 1) % 2) + k - 1;
    }
}
