/*
 * The keys, in three steps: the contacts, the chip's own scan of them, and the bytes of a read.
 *
 * Nothing runs between calls. So the scans that have fallen due are made up for just before a
 * contact changes and just before a read.
 */
#include "internal.h"

/* Of a long run of scans with no call in between, only the first and the last few can matter. */
enum { SCANS_THAT_MATTER = 3 };

enum {
    TM1637_NO_KEY = 0xFF,
    TM1637_KS1_K1 = 0xF7,
    TM1637_KS1_K2 = 0xEF,
    TM1650_AT_POWER_ON = 0x2E,
    TM1650_KI1_DIG1 = 0x04,
    TM1650_PAIR_DIG1 = 0x3C,
    TM1650_PRESSED = 0x40,
};

static const int64_t shortest_scan_ns = 4 * SIM_NS_PER_MS;
static const int64_t touch_reset_ns = 15000 * SIM_NS_PER_MS;
static const uint8_t touch_codes[] = {0x01, 0x02, 0x03, 0x08, 0x09, 0x0A, 0x0B};

static uint64_t key_bit(int key)
{
    return (uint64_t)1 << key;
}

/* The keys whose bouncing contact is, at this moment, the opposite of where it will settle. */
static uint64_t rebounding_keys(struct sim_chip *chip, int64_t at_ns)
{
    struct sim_keys *keys = &chip->keys;
    uint64_t rebounding = 0;

    for (int key = 0; keys->bouncing >> key; key++) {
        if (!(keys->bouncing & key_bit(key)))
            continue;
        if (at_ns >= keys->settles_at_ns[key])
            keys->bouncing &= ~key_bit(key);
        else if (sim_random(&chip->random) & 1)
            rebounding |= key_bit(key);
    }
    return rebounding;
}

static uint64_t closed_contacts(struct sim_chip *chip, int64_t at_ns)
{
    const struct sim_keys *keys = &chip->keys;
    uint64_t contacts = keys->closed ^ rebounding_keys(chip, at_ns);

    if (at_ns < keys->dropout_ends_ns)
        contacts = 0;
    if (at_ns < keys->false_ends_ns)
        contacts |= keys->false_keys;
    return contacts;
}

/* The earlier key wins while it is down. Of several new ones, the lowest does. */
static void choose_key(struct sim_keys *keys, int64_t at_ns)
{
    if (keys->chosen >= 0 && keys->latched & key_bit(keys->chosen))
        return;
    keys->chosen = keys->latched ? __builtin_ctzll(keys->latched) : -1;
    keys->chosen_at_ns = at_ns;
}

/* Less its "pressed" bit. KI1 and KI2 on one DIG are a pair, which wins over any single key. */
static uint8_t tm1650_code(const struct sim_chip *chip)
{
    const struct sim_keys *keys = &chip->keys;
    unsigned pairs = (unsigned)(keys->latched & keys->latched >> 4 & 0x0F);

    if (pairs && !(chip->variants & SIM_VARIANT_NO_KEY_PAIRS))
        return (uint8_t)(TM1650_PAIR_DIG1 + __builtin_ctz(pairs));
    return (uint8_t)(TM1650_KI1_DIG1 + 8 * (keys->chosen / 4) + keys->chosen % 4);
}

static bool is_scanning(const struct sim_chip *chip)
{
    if (chip->registers.scan_stopped ||
        (chip->model->traits & SIM_KEYS_UNCONFIRMED && chip->variants & SIM_VARIANT_NO_KEYS))
        return false;
    return chip->registers.on || (chip->model->keys.layout != SIM_KEYS_TM1650 &&
                                  !(chip->variants & SIM_VARIANT_NO_SCAN_WHILE_OFF));
}

/* A chip that has stopped scanning keeps what it last found. */
static void scan(struct sim_chip *chip, int64_t at_ns)
{
    struct sim_keys *keys = &chip->keys;
    bool tm1650 = chip->model->keys.layout == SIM_KEYS_TM1650;

    if (!is_scanning(chip))
        return;
    uint64_t found = closed_contacts(chip, at_ns);
    uint64_t unconfirmed = tm1650 && keys->scan_ns ? found ^ keys->found : 0;
    keys->latched = (keys->latched & unconfirmed) | (found & ~unconfirmed);
    keys->found = found;
    choose_key(keys, at_ns);
    if (tm1650 && keys->chosen >= 0)
        keys->last_code = tm1650_code(chip);
}

void sim_keys_catch_up(struct sim_chip *chip, int64_t now_ns)
{
    struct sim_keys *keys = &chip->keys;

    if (!keys->scan_ns) {
        scan(chip, now_ns);
        return;
    }
    for (unsigned made = 1; keys->next_scan_ns < now_ns; made++) {
        scan(chip, keys->next_scan_ns);
        keys->next_scan_ns += keys->scan_ns;
        if (made == SCANS_THAT_MATTER) {
            int64_t skipped = (now_ns - keys->next_scan_ns) / keys->scan_ns - SCANS_THAT_MATTER;
            keys->next_scan_ns += skipped > 0 ? skipped * keys->scan_ns : 0;
        }
    }
}

void sim_chip_set_key(struct sim_chip *chip, int key, bool down, int64_t now_ns)
{
    struct sim_keys *keys = &chip->keys;

    if (key < 0 || key >= SIM_KEYS_MAX || down == ((keys->closed & key_bit(key)) != 0))
        return;
    sim_keys_catch_up(chip, now_ns);
    keys->closed ^= key_bit(key);
    keys->bouncing |= key_bit(key);
    keys->settles_at_ns[key] = now_ns + keys->bounce_ns;
    sim_keys_catch_up(chip, now_ns);
}

void sim_chip_latch_false_key(struct sim_chip *chip, int key, int64_t now_ns)
{
    struct sim_keys *keys = &chip->keys;

    if (key < 0 || key >= SIM_KEYS_MAX)
        return;
    sim_keys_catch_up(chip, now_ns);
    if (now_ns >= keys->false_ends_ns)
        keys->false_keys = 0;
    keys->false_keys |= key_bit(key);
    keys->false_ends_ns = now_ns + (keys->scan_ns ? keys->scan_ns : shortest_scan_ns);
}

void sim_keys_drop_out(struct sim_chip *chip, int64_t duration_ns, int64_t now_ns)
{
    sim_keys_catch_up(chip, now_ns);
    chip->keys.dropout_ends_ns = now_ns + duration_ns;
}

void sim_keys_set_scan_period(struct sim_chip *chip, int64_t period_ns, int64_t now_ns)
{
    sim_keys_catch_up(chip, now_ns);
    chip->keys.scan_ns = period_ns;
    /* The chip's oscillator is not in step with the host's clock. */
    chip->keys.next_scan_ns = now_ns + sim_random_below(&chip->random, (uint32_t)period_ns);
}

void sim_keys_forget(struct sim_chip *chip, int64_t now_ns)
{
    chip->keys.found = 0;
    chip->keys.latched = 0;
    chip->keys.last_code = TM1650_AT_POWER_ON;
    chip->keys.chosen = -1;
    chip->keys.next_scan_ns = now_ns + chip->keys.scan_ns;
}

static uint8_t touch_code(const struct sim_keys *keys, int64_t now_ns)
{
    if (keys->chosen < 0 || keys->chosen >= (int)sizeof(touch_codes) ||
        now_ns - keys->chosen_at_ns > touch_reset_ns)
        return 0;
    return touch_codes[keys->chosen];
}

static uint8_t tm1637_byte(const struct sim_chip *chip)
{
    const struct sim_keys *keys = &chip->keys;
    bool several = (keys->latched & (keys->latched - 1)) != 0;

    if (keys->chosen < 0 || (several && chip->variants & SIM_VARIANT_TWO_KEYS_READ_AS_NONE) ||
        (chip->registers.just_read && chip->variants & SIM_VARIANT_SECOND_READ_IS_EMPTY))
        return TM1637_NO_KEY;
    return (uint8_t)((keys->chosen < 8 ? TM1637_KS1_K1 : TM1637_KS1_K2) - keys->chosen % 8);
}

static uint8_t tm1650_byte(const struct sim_chip *chip)
{
    if (chip->keys.chosen >= 0)
        return chip->keys.last_code | TM1650_PRESSED;
    if (chip->variants & SIM_VARIANT_RELEASE_CLEARS_CODE)
        return TM1650_AT_POWER_ON;
    return chip->keys.last_code;
}

static uint64_t spare_bits(struct sim_chip *chip)
{
    const struct sim_key_matrix *matrix = &chip->model->keys;
    uint64_t bits = 0;

    if (chip->spare_bits == SIM_SPARE_ZEROS)
        return 0;
    for (unsigned byte = 0; matrix->spare_bits && byte < matrix->bytes; byte++) {
        uint32_t ones = chip->spare_bits == SIM_SPARE_ONES ? 0xFF : sim_random(&chip->random);
        bits |= (uint64_t)(ones & matrix->spare_bits) << (8 * byte);
    }
    return bits;
}

uint64_t sim_keys_read(struct sim_chip *chip, int64_t now_ns)
{
    sim_keys_catch_up(chip, now_ns);
    switch (chip->model->keys.layout) {
    case SIM_KEYS_TOUCH:
        return touch_code(&chip->keys, now_ns) | spare_bits(chip);
    case SIM_KEYS_TM1637:
        return tm1637_byte(chip);
    case SIM_KEYS_TM1650:
        return tm1650_byte(chip);
    default:
        return chip->keys.latched | spare_bits(chip);
    }
}
