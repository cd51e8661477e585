#include "model.h"

enum { K0 = 1, K1 = 2, K2 = 4, K3 = 8, GRID4 = 8 };

static const struct sim_model models[] = {
    /* name, RAM, segments, missing grids, modes, four-wire, keys: layout, bytes, KS, K, junk */
    {"tt1629", 16, 0xFFFF, 0, 0, true, SIM_KEYS_NIBBLES, 4, 8, K0 | K1 | K2 | K3, 0},
    {"htm1629a", 16, 0xFFFF, 0, 0, false, SIM_KEYS_NONE, 0, 0, 0, 0},
    {"htm1629b", 16, 0x3FFF, 0, 0, false, SIM_KEYS_NIBBLES, 4, 8, K0 | K1, 0},
    {"htm1629c", 16, 0x7FFF, 0, 0, false, SIM_KEYS_NIBBLES, 4, 8, K0, 0},
    {"htm1629d", 16, 0x0FFF, 0, 0, false, SIM_KEYS_NIBBLES, 4, 8, K0 | K1 | K2 | K3, 0},
    {"htm1629e", 16, 0xFFFF, 0, 0, false, SIM_KEYS_NIBBLES, 4, 8, K0 | K1 | K2 | K3, 0},
    {"htm1629f", 16, 0xFFFF, 0, 0, true, SIM_KEYS_NIBBLES, 4, 8, K0 | K1 | K2 | K3, 0},
    {"htm1638", 16, 0x03FF, 0, 0, false, SIM_KEYS_NIBBLES, 4, 8, K1 | K2 | K3, 0},
    {"htm1639", 16, 0x0F0F, 0, 0, false, SIM_KEYS_NIBBLES, 2, 4, K0 | K1, 0},
    {"ct1628", 14, 0x3BFF, 0, 4, false, SIM_KEYS_TRIPLES, 5, 10, K1 | K2, 0xC0},
    {"ttr380a1f", 14, 0x38FF, GRID4, 4, false, SIM_KEYS_TOUCH, 1, 7, 0, 0xE4},
    {"tm1618", 14, 0x381F, 0, 4, false, SIM_KEYS_TRIPLES, 3, 5, K2, 0},
    {"tm1620", 12, 0x30FF, 0, 3, false, SIM_KEYS_NONE, 0, 0, 0, 0},
};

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

const struct sim_model *sim_model_find(const char *name)
{
    for (size_t i = 0; i < sizeof(models) / sizeof(models[0]); i++) {
        const char *rest = name;
        if (take_word(&rest, models[i].name) && !*rest)
            return &models[i];
    }
    return NULL;
}

uint8_t sim_model_wired_bits(const struct sim_model *model, unsigned address)
{
    if (address >= model->ram_bytes || model->missing_grids & (1U << (address / 2)))
        return 0;
    return (uint8_t)(model->segments >> (8 * (address % 2)));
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

int sim_model_key(const struct sim_model *model, const char *name)
{
    if (model->key_layout == SIM_KEYS_TOUCH) {
        int pad = take_word(&name, "tp") ? take_number(&name) : -1;
        return !*name && pad < model->ks_lines ? pad : -1;
    }

    int ks = take_word(&name, "ks") ? take_number(&name) : -1;
    int k = take_word(&name, "k") ? take_number(&name) : -1;
    if (*name || ks < 1 || ks > model->ks_lines || k < 0 || k > 3 || !(model->k_lines & (1U << k)))
        return -1;
    if (model->key_layout == SIM_KEYS_NIBBLES)
        return 4 * (ks - 1) + 3 - k;
    return 8 * ((ks - 1) / 2) + 3 * ((ks - 1) % 2) + k - 1;
}
