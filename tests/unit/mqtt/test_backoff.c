#include "unit.h"

#include "../../../src/mqtt/connection/backoff.h"

enum { TEN_SECONDS_MS = 10000, SAMPLES = 2000 };

/* The longest of many delays that could follow; backoff is left as it was. */
static int64_t longest_delay_ms(const struct backoff *backoff, int64_t now_ms)
{
    int64_t longest_ms = 0;
    for (uint32_t random = 0; random < TEN_SECONDS_MS; random++) {
        struct backoff copy = *backoff;
        int64_t delay_ms = backoff_next_ms(&copy, now_ms, random) - now_ms;
        if (delay_ms > longest_ms)
            longest_ms = delay_ms;
    }
    return longest_ms;
}

static struct backoff after_long_outage(void)
{
    struct backoff backoff = {0};
    for (int i = 0; i < 100; i++)
        backoff_next_ms(&backoff, 0, 0);
    return backoff;
}

static void test_first_retry_is_quick(void **state)
{
    (void)state;
    assert_in_range(longest_delay_ms(&(struct backoff){0}, 0), 1, 250);
}

static void test_attempts_start_within_ten_seconds_however_long_they_take(void **state)
{
    (void)state;
    uint32_t seed = test_seed(1);
    struct backoff backoff = {0};
    int64_t start_ms = 0;

    for (int i = 0; i < 100000; i++) {
        backoff_note_attempt(&backoff, start_ms);
        int64_t failed_ms = start_ms + test_random(&seed, 9900);
        int64_t next_ms = backoff_next_ms(&backoff, failed_ms, test_random(&seed, UINT32_MAX));
        assert_in_range(next_ms, failed_ms + 50, start_ms + TEN_SECONDS_MS);
        start_ms = next_ms;
    }
}

static void test_many_hosts_spread_over_seconds(void **state)
{
    (void)state;
    uint32_t seed = test_seed(2);
    unsigned in_second[10] = {0};

    for (int i = 0; i < SAMPLES; i++) {
        struct backoff backoff = after_long_outage();
        in_second[backoff_next_ms(&backoff, 0, test_random(&seed, UINT32_MAX)) / 1000]++;
    }
    for (size_t i = 0; i < ARRAY_LENGTH(in_second); i++)
        assert_in_range(in_second[i], 0, SAMPLES / 4);
}

static void test_only_a_link_that_lasted_makes_retries_quick_again(void **state)
{
    (void)state;
    struct backoff backoff = after_long_outage();

    backoff_note_link_lost(&backoff, 60000, 69999);
    assert_in_range(longest_delay_ms(&backoff, 69999), 5000, TEN_SECONDS_MS);
    backoff_note_link_lost(&backoff, 80000, 90000);
    assert_in_range(longest_delay_ms(&backoff, 90000), 1, 250);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_first_retry_is_quick),
        cmocka_unit_test(test_attempts_start_within_ten_seconds_however_long_they_take),
        cmocka_unit_test(test_many_hosts_spread_over_seconds),
        cmocka_unit_test(test_only_a_link_that_lasted_makes_retries_quick_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
