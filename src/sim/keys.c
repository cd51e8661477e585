/* The key matrix or touch pads, and the bytes that a read gives. */
#include "internal.h"
#include "model.h"

static const int64_t touch_reset_ns = 15000000000;
static const uint8_t touch_codes[] = {0x01, 0x02, 0x03, 0x08, 0x09, 0x0A, 0x0B};

static uint64_t key_bit(int key)
{
    return (uint64_t)1 << key;
}

int sim_chip_key_find(const struct sim_chip *chip, const char *name)
{
    return sim_model_key(chip->model, name);
}

/* Another pad is accepted only once the present one has been let go. */
static void choose_pad(struct sim_keys *keys, int64_t now_ns)
{
    if (keys->touched >= 0 && keys->closed & key_bit(keys->touched))
        return;
    keys->touched = -1;
    keys->touched_at_ns = now_ns;
    for (int pad = (int)sizeof(touch_codes) - 1; pad >= 0; pad--)
        if (keys->closed & key_bit(pad))
            keys->touched = pad;
}

void sim_chip_set_key(struct sim_chip *chip, int key, bool down, int64_t now_ns)
{
    struct sim_keys *keys = &chip->keys;

    if (key < 0 || key >= SIM_KEYS_MAX || down == ((keys->closed & key_bit(key)) != 0))
        return;
    keys->closed ^= key_bit(key);
    keys->bouncing |= key_bit(key);
    keys->settles_at_ns[key] = now_ns + keys->bounce_ns;
    if (chip->model->key_layout == SIM_KEYS_TOUCH)
        choose_pad(keys, now_ns);
}

/* The keys whose bouncing contact is, at this moment, the opposite of where it will settle. */
static uint64_t rebounding_keys(struct sim_chip *chip, int64_t now_ns)
{
    struct sim_keys *keys = &chip->keys;
    uint64_t rebounding = 0;

    for (int key = 0; keys->bouncing >> key; key++) {
        if (!(keys->bouncing & key_bit(key)))
            continue;
        if (now_ns >= keys->settles_at_ns[key])
            keys->bouncing &= ~key_bit(key);
        else if (sim_chip_random_byte(chip) & 0x80)
            rebounding |= key_bit(key);
    }
    return rebounding;
}

static uint8_t touch_code(const struct sim_keys *keys, uint64_t contacts, int64_t now_ns)
{
    if (keys->touched < 0 || !(contacts & key_bit(keys->touched)) ||
        now_ns - keys->touched_at_ns > touch_reset_ns)
        return 0;
    return touch_codes[keys->touched];
}

uint64_t sim_chip_scan_keys(struct sim_chip *chip, int64_t now_ns)
{
    const struct sim_model *model = chip->model;
    uint64_t bits = chip->keys.closed ^ rebounding_keys(chip, now_ns);

    if (model->key_layout == SIM_KEYS_TOUCH)
        bits = touch_code(&chip->keys, bits, now_ns);
    for (unsigned byte = 0; model->undefined_key_bits && byte < model->key_bytes; byte++)
        bits |= (uint64_t)(sim_chip_random_byte(chip) & model->undefined_key_bits) << (8 * byte);
    return bits;
}
