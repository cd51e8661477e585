/* Fields of other devices' JSON, with and without flaws. */
#include "rig.h"

struct field_case {
    const char *field;
    const char *payload;
    const char *value;
};

static struct rig *follow_field(void **state, const char *field)
{
    char ini[128];
    snprintf(ini, sizeof(ini), PAGE("a", "topic = t\nfield = %s\n"), field);
    return rig_start(state, ini);
}

static void check_fields(void **state, const struct field_case *cases, size_t count)
{
    for (const struct field_case *c = cases; c < cases + count; c++) {
        struct rig *rig = follow_field(state, c->field);
        rig_send(rig, "t", c->payload);
        if (strcmp(rig_text(rig, 0), c->value) != 0)
            fail_msg("%s of %s is %s, not %s", c->field, c->payload, rig_text(rig, 0), c->value);
    }
}

static void paths_lead_to_values(void **state)
{
    static const struct field_case cases[] = {
        {"temperature", "{\"humidity\":40,\"temperature\":21.5}", "21.5"},
        {"AM2301.Temperature", "{\"AM2301\":{\"Temperature\":-0.25}}", "-0.25"},
        {"sensor.a.value", "{\"sensor\":{},\"sensor.a\":{\"value\":\"ok\"}}", "ok"},
        {"power.1", "{\"power\":[10,1200000]}", "1200000"},
        {"contact", "{\"contact\":false}", "off"},
        {"t", "\xEF\xBB\xBF {\"t\" : 1 }\r\n", "1"},
        {"t", "{\"t\":null}", UNKNOWN},
        {"t", "{\"a\":{\"t\":1},\"tt\":2,\"T\":3,\"t\":4,\"t\":5}", "4"},
        {"café", "{\"caf\\u00e9\":\"\\\"\\u00b0\\ud83d\\ude00\\/\\\\\"}", "\"°😀/\\"},
    };
    check_fields(state, cases, ARRAY_LENGTH(cases));
}

static void failures_name_their_cause(void **state)
{
    static const char *const cases[][2] = {
        {"{\"T\":1}", "no field \"t\""},
        {"{\"t\":{}}", "not a number or a text"},
        {"{\"t\":1e999}", "not a number or a text"},
        {"12.5C", "not JSON"},
        {"{\"t\":\"\xB0\"}", "UTF-8"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct rig *rig = follow_field(state, "t");
        rig_send(rig, "t", cases[i][0]);
        assert_value(rig, UNKNOWN);
        assert_problem(rig, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(paths_lead_to_values),
        rig_test(failures_name_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
