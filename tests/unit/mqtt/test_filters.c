/* Overlapping and merging filters, against libmosquitto's own matching. */
#include "unit.h"

#include <mosquitto.h>
#include <stdio.h>

#include "base/topic_filter.h"

enum { NAMES_MAX = 128 };

struct names {
    char texts[NAMES_MAX][16];
    size_t count;
};

/* Adds every name of up to depth levels. Nothing follows a #. */
// NOLINTNEXTLINE(misc-no-recursion): no deeper than depth
static void add_all(struct names *names, const char *start, const char *const *levels, int depth)
{
    for (const char *const *level = levels; *level && depth > 0; level++) {
        assert_true(names->count < NAMES_MAX);
        char *text = names->texts[names->count++];
        snprintf(text, sizeof(names->texts[0]), "%.10s%s%.2s", start, *start ? "/" : "", *level);
        char copy[sizeof(names->texts[0])];
        if (**level != '#')
            add_all(names, memcpy(copy, text, sizeof(copy)), levels, depth - 1);
    }
}

static bool matches(const char *filter, const char *topic)
{
    bool result;
    assert_int_equal(mosquitto_topic_matches_sub(filter, topic, &result), MOSQ_ERR_SUCCESS);
    return result;
}

static void every_pair_of_short_filters(void **state)
{
    (void)state;
    static struct names filters, topics;
    add_all(&filters, "", (const char *[]){"a", "ab", "+", "#", NULL}, 3);
    add_all(&topics, "", (const char *[]){"a", "ab", "c", NULL}, 3);

    for (size_t i = 0; i < filters.count * filters.count; i++) {
        const char *a = filters.texts[i / filters.count];
        const char *b = filters.texts[i % filters.count];
        AUTO_FREE char *merged = filters_overlap(a, b) ? filters_merge(a, b) : NULL;
        bool share_a_topic = false;
        for (size_t j = 0; j < topics.count; j++) {
            const char *topic = topics.texts[j];
            assert_int_equal(filters_overlap(a, topic), matches(a, topic));
            share_a_topic |= matches(a, topic) && matches(b, topic);
            if (merged && (matches(a, topic) || matches(b, topic)) && !matches(merged, topic))
                fail_msg("%s and %s give %s, which misses %s", a, b, merged, topic);
        }
        assert_int_equal(merged != NULL, share_a_topic);
    }
}

static void a_merged_filter_is_no_wider_than_it_must_be(void **state)
{
    (void)state;
    static const char *const rows[][3] = {
        {"tele/+/SENSOR", "tele/attic/SENSOR", "tele/+/SENSOR"},
        {"tele/+/SENSOR", "tele/attic/#", "tele/+/#"},
        {"a/#", "a", "a/#"},
        {"/a//b", "/a//b", "/a//b"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(rows); i++) {
        AUTO_FREE char *merged = filters_merge(rows[i][0], rows[i][1]);
        assert_string_equal(merged, rows[i][2]);
    }
}

static void a_wildcard_in_front_skips_the_brokers_own_topics(void **state)
{
    (void)state;
    assert_false(filters_overlap("#", "$SYS/broker/uptime"));
    assert_false(filters_overlap("$SYS/#", "+/broker"));
    assert_true(filters_overlap("$SYS/#", "$SYS/broker/uptime"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pair_of_short_filters),
        cmocka_unit_test(a_merged_filter_is_no_wider_than_it_must_be),
        cmocka_unit_test(a_wildcard_in_front_skips_the_brokers_own_topics),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
