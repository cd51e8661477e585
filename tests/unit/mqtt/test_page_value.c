#include "unit.h"

#include <errno.h>

#include "mqtt/page_value.h"

static void test_values_are_found(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"temperature", "{\"humidity\":40,\"temperature\":21.5}", "21.5"},
        {"AM2301.Temperature", "{\"AM2301\":{\"Temperature\":-0.25}}", "-0.25"},
        {"sensor.a.value", "{\"sensor\":{},\"sensor.a\":{\"value\":\"ok\"}}", "ok"},
        {"power.1", "{\"power\":[10,1200000]}", "1200000"},
        {"contact", "{\"contact\":false}", "off"},
        {"t", "\xEF\xBB\xBF {\"t\":null}\r\n", "unknown"},
        {NULL, "12:34\r\n", "12:34"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char value[TEXT_SIZE];
        assert_int_equal(
            page_value_read(value, cases[i][0], cases[i][1], strlen(cases[i][1]), NULL), 0);
        assert_string_equal(value, cases[i][2]);
    }
}

static void test_failures_name_their_cause(void **state)
{
    (void)state;
    static const struct {
        const char *payload;
        int result;
        const char *cause;
    } cases[] = {
        {"{\"T\":1}", -ENOENT, "no field \"t\""},
        {"{\"t\":{}}", -EINVAL, "not a number or a text"},
        {"{\"t\":1e999}", -EINVAL, "not a number or a text"},
        {"12.5C", -EINVAL, "trailing garbage"},
        {"{\"t\":\"\xB0\"}", -EINVAL, "UTF-8"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char value[TEXT_SIZE];
        struct error error;
        assert_int_equal(
            page_value_read(value, "t", cases[i].payload, strlen(cases[i].payload), &error),
            cases[i].result);
        assert_contains(error.text, cases[i].cause);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_values_are_found),
        cmocka_unit_test(test_failures_name_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
