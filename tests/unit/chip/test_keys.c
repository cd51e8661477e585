#include "unit.h"

#include <errno.h>
#include <stdio.h>

#include "chip/chip.h"

static bool decode(const struct chip *chip, uint64_t read, uint32_t *keys)
{
    uint64_t sampled = chip_bits_of_keys(chip, CHIP_ALL_KEYS);
    return chip_decode_keys(chip, sampled, read & sampled, keys);
}

static bool is_possible(const struct chip *chip, uint64_t read)
{
    uint32_t keys;
    return decode(chip, read, &keys);
}

/* BYTE1 is the low byte of the read. */
static void assert_read(const char *chip_name, uint64_t read, const char *expected)
{
    const struct chip *chip = chip_find(chip_name);
    uint32_t keys;
    assert_true(decode(chip, read, &keys));
    char names[256] = "";
    size_t used = 0;

    for (unsigned key = 0; key < chip_key_count(chip); key++) {
        char name[CHIP_KEY_NAME_SIZE];
        chip_key_name(chip, key, name);
        if (keys >> key & 1)
            used += (size_t)snprintf(names + used, sizeof(names) - used, used ? " %s" : "%s", name);
    }
    assert_string_equal(names, expected);
}

static void the_datasheets_key_bytes(void **state)
{
    (void)state;
    assert_read("tt1629", 0x00000001, "ks1k3");
    assert_read("tt1629", 0x0000000A, "ks1k2 ks1k0");
    assert_read("tt1629", 0x80000000, "ks8k0");
    assert_read("tt1629", 0x70000000, "ks8k3 ks8k2 ks8k1");
    assert_read("htm1638", 0x20000000, "ks8k2");
    assert_read("htm1629b", 0x00008400, "ks3k1 ks4k0");
    assert_read("htm1629c", 0x00080000, "ks5k0");
    assert_read("htm1639", 0x4008, "ks1k0 ks4k1");
    assert_read("ct1628", 0x1000000209, "ks1k1 ks2k1 ks3k2 ks10k2");
    assert_read("tm1618", 0x020010, "ks2k2 ks5k2");
    assert_read("fd620", 0x01000008, "ks2k1 ks7k1");
    assert_read("pt6961", 0x2000000004, "ks1k3 ks10k3");
}

static void the_touch_codes(void **state)
{
    (void)state;
    static const uint8_t codes[] = {0x00, 0x01, 0x02, 0x03, 0x08, 0x09, 0x0A, 0x0B};
    static const char *const pads[] = {"", "tp0", "tp1", "tp2", "tp3", "tp4", "tp5", "tp6"};

    for (size_t i = 0; i < ARRAY_LENGTH(codes); i++) {
        assert_read("ttr380a1f", codes[i], pads[i]);
        assert_read("ttr380a1f", codes[i] | 0xE4U, pads[i]); /* the undefined bits */
    }
    assert_false(is_possible(chip_find("ttr380a1f"), 0x10));
}

/* Not only KS1: read in the wrong bit order, its two codes would just swap. */
static void the_tm1637s_codes(void **state)
{
    (void)state;
    assert_read("tm1637", 0xFF, "");
    assert_read("tm1637", 0xF7, "ks1k1");
    assert_read("tm1637", 0xF6, "ks2k1");
    assert_read("tm1637", 0xF0, "ks8k1");
    assert_read("tm1637", 0xEF, "ks1k2");
    assert_read("tm1637", 0xEB, "ks5k2");
    assert_read("tm1651", 0xF1, "ks7k1");
    assert_read("tm1637", 0xE7, ""); /* what two keys might give */
    assert_false(is_possible(chip_find("tm1637"), 0x6F));
    assert_false(is_possible(chip_find("tm1637"), 0x00));
}

static void the_tm1650s_codes(void **state)
{
    (void)state;
    assert_read("tm1650", 0x2E, ""); /* after power-on */
    assert_read("tm1650", 0x44, "ki1dig1");
    assert_read("tm1650", 0x04, ""); /* the same key, released */
    assert_read("tm1650", 0x4F, "ki2dig4");
    assert_read("tm1650", 0x65, "ki5dig2");
    assert_read("tm1650", 0x77, "ki7dig4");
    assert_read("tm1650", 0x7E, "ki1dig3 ki2dig3");
    assert_false(is_possible(chip_find("tm1650"), 0x00));
    assert_false(is_possible(chip_find("tm1650"), 0xFF));
}

static void impossible_reads_are_known(void **state)
{
    (void)state;
    for (size_t i = 0; i < chip_count(); i++)
        if (!chip_is_two_wire(chip_at(i))) /* only an ACK shows that those are there */
            assert_false(is_possible(chip_at(i), UINT64_MAX));
    /* A missing chip on a noisy line, and then all 16 keys of a QYF board. */
    assert_false(is_possible(chip_find("tm1638"), 0xFFDFEF7E));
    assert_true(is_possible(chip_find("tm1638"), 0xEEEEEEEE));
}

static void undefined_bits_change_no_key(void **state)
{
    (void)state;
    assert_read("tm1638", 0x88888889, "ks1k3");
    assert_read("tm1629b", 0x33333337, "ks1k1");
    assert_read("tm1629c", 0x7777777F, "ks1k0");
    assert_read("tm1639", 0x3337, "ks1k1");
    assert_read("fd628", 0xE4E4E4E4E5, "ks1k1");
    assert_read("tm1618", 0xFDEDEF, "ks1k2");
}

static void each_chip_has_its_keys_and_names(void **state)
{
    (void)state;
    static const struct {
        const char *typed;
        const char *name;
        unsigned keys;
    } sheets[] = {
        {"TM1629", "tt1629", 8 * 4},     {"tm1629a", "htm1629a", 0},
        {"tm1629b", "htm1629b", 8 * 2},  {"tm1629c", "htm1629c", 8 * 1},
        {"tm1629d", "htm1629d", 8 * 4},  {"HTM1629E", "htm1629e", 8 * 4},
        {"htm1629f", "htm1629f", 8 * 4}, {"tm1638", "htm1638", 8 * 3},
        {"tm1639", "htm1639", 4 * 2},    {"tm1628", "tm1628", 10 * 2},
        {"PT6964", "ct1628", 10 * 2},    {"fd628", "fd628", 10 * 2},
        {"AiP1628", "ct1628", 10 * 2},   {"tm1668", "tm1628", 10 * 2},
        {"TTR380A1F", "ttr380a1f", 7},   {"aip1618", "tm1618", 5},
        {"tm1620", "tm1620", 0},         {"fd620", "fd620", 7},
        {"pt6961", "pt6961", 10 * 3},    {"TM1637", "tm1637", 8 * 2},
        {"tm1651", "tm1651", 7},         {"AiP650", "tm1650", 7 * 4},
        {"fd650", "tm1650", 7 * 4},
    };

    for (size_t i = 0; i < ARRAY_LENGTH(sheets); i++) {
        const struct chip *chip = chip_find(sheets[i].typed);
        assert_string_equal(chip->name, sheets[i].name);
        assert_int_equal(chip_key_count(chip), sheets[i].keys);
    }
    assert_null(chip_find("ht16k33"));
}

static void keys_are_found_by_name(void **state)
{
    (void)state;
    const struct chip *chip = chip_find("tm1638");
    assert_int_equal(chip_key_find(chip, "KS2K3"), 3);
    assert_int_equal(chip_bits_of_keys(chip, 1U << 3), 0x10);
    assert_int_equal(chip_key_find(chip, "ks1k0"), -ENOENT);
    assert_int_equal(chip_key_find(chip, "ks9k1"), -ENOENT);
    assert_int_equal(chip_key_find(chip_find("tm1620"), "ks1k1"), -ENOENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_datasheets_key_bytes),
        cmocka_unit_test(the_touch_codes),
        cmocka_unit_test(the_tm1637s_codes),
        cmocka_unit_test(the_tm1650s_codes),
        cmocka_unit_test(impossible_reads_are_known),
        cmocka_unit_test(undefined_bits_change_no_key),
        cmocka_unit_test(each_chip_has_its_keys_and_names),
        cmocka_unit_test(keys_are_found_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
