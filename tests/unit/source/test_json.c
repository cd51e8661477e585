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
        {"a[1][0].b", "{\"a\":[1,[{\"b\":2}]]}", "2"},
        {"[1]", "[7,8]", "8"},
        {"a[2]", "{\"a\":[7,8]}", UNKNOWN},
        {"a[1]", "{\"a\":[7,8],\"a[1]\":9}", "8"},
        {"b[1]", "{\"a\":[7,8],\"b[1]\":9}", "9"},
        {"$.a.b", "{\"a\":{\"b\":3}}", "3"},
        {"$[0]", "[3]", "3"},
        {"value_json.t", "{\"t\":1}", "1"},
        {"value_json.t", "{\"t\":1,\"value_json\":{\"t\":2}}", "2"},
        {"value_json['switch:0'][\"p\"]", "{\"switch:0\":{\"p\":5}}", "5"},
        {".Pp", "{\"Pp\":1,\"\":{\"Pp\":412}}", "412"},
        {".Pp", "{\"Pp\":1}", "1"},
        {"a..b", "{\"a\":{\"\":{\"b\":6}}}", "6"},
    };
    check_fields(state, cases, ARRAY_LENGTH(cases));
}

static void a_flaw_elsewhere_does_not_cost_the_field(void **state)
{
    static const char *const flaws[] = {
        "nan",
        "-Infinity",
        "None",
        "",
        "007",
        "0x1F",
        "12:30:00",
        "21,5",
        "1e999",
        "\"Acme\\u0000\"",
        "\"\xB0\"",
        "\"\\ud800\"",
        "\"\\uZZ\"",
        "\"C:\\data\"",
        "\"two\nlines\"",
        "\"a 5\" disk\"",
        "\"{\"t\":99}\"",
        "'single'",
        "[1,,2,]",
        "{b:1,}",
    };
    struct rig *rig = follow_field(state, "t");
    for (size_t i = 0; i < ARRAY_LENGTH(flaws); i++) {
        char payload[128];
        snprintf(payload, sizeof(payload), "{\"a\":%s,\"t\":1}", flaws[i]);
        rig_send(rig, "t", payload);
        assert_value(rig, "1");
        snprintf(payload, sizeof(payload), "{\"t\":2,\"a\":%s}", flaws[i]);
        rig_send(rig, "t", payload);
        assert_value(rig, "2");
    }

    static const struct field_case cases[] = {
        {"t", "{\"t\":1,\"cut\":\"of", "1"},   {"t", "{\"t\":1}}garbage", "1"},
        {"t", "{\"a\":1 \"t\":2}", "2"},       {"t", "{\"a\":\"b\" \"t\":2}", "2"},
        {"t", "{'t': True, 'u': None}", "on"},
    };
    check_fields(state, cases, ARRAY_LENGTH(cases));
}

static void any_depth_elsewhere_is_read(void **state)
{
    enum { DEPTH = 30000 };
    static char payload[2 * DEPTH + 16];
    char *at = stpcpy(payload, "{\"a\":");
    memset(at, '[', DEPTH);
    memset(at + DEPTH, ']', DEPTH);
    stpcpy(at + DEPTH + DEPTH, ",\"t\":1}");
    struct rig *rig = follow_field(state, "t");
    rig_send(rig, "t", payload);
    assert_value(rig, "1");
}

static void no_number_is_made_up(void **state)
{
    static const struct field_case cases[] = {
        {"t", "{\"t\":21", UNKNOWN},
        {"t", "{\"t\":\"21", UNKNOWN},
        {"t", "{\"t\":21,5", UNKNOWN},
        {"t", "{\"t\":21,5}", "21,5"},
        {"t", "{\"t\":1 234}", UNKNOWN},
        {"t", "{\"t\":21.5C}", UNKNOWN},
        {"t", "{\"t\":0x1F}", UNKNOWN},
        {"t", "{\"t\":nan}", UNKNOWN},
        {"t", "{\"t\":}", UNKNOWN},
        {"t", "{\"t\":\"12\\u00003\"}", UNKNOWN},
        {"t", "{\"t\\u0000x\":1}", UNKNOWN},
        {"a[1]", "{\"a\":[1,,3]}", UNKNOWN},
        {"a[2]", "{\"a\":[1, ,3]}", "3"},
        {"[0]", "[,2]", UNKNOWN},
        {"[2]", "[,[1,],2]", "2"},
        {"c.free", "{\"c\":{\"at\":\"C:\\\",\"free\":1},\"d\":{\"at\":\"D\",\"free\":9}}", UNKNOWN},
        {"t", "{\"a\":[1},\"t\":9}", UNKNOWN},
        {"t", "{\"a\":\"\\\",\\\"t\\\":9\"}", UNKNOWN},
        {"t", "{\"raw\":\"{\"a\":\"b\",\"t\":99}\",\"t\":21}", UNKNOWN},
    };
    check_fields(state, cases, ARRAY_LENGTH(cases));
}

static void only_a_sound_payload_leaves_the_value_as_it_was(void **state)
{
    static const char *const cases[][2] = {
        {"{}", "1"},       {"[]", "1"},          {"21", "1"},
        {"null", "1"},     {"\"a\"", "1"},       {"{\"u\":nan}", "1"},
        {"None", UNKNOWN}, {"offline", UNKNOWN}, {"{\"u\":1,", UNKNOWN},
    };
    struct rig *rig = follow_field(state, "t");
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        rig_send(rig, "t", "{\"t\":1}");
        rig_send(rig, "t", cases[i][0]);
        assert_value(rig, cases[i][1]);
    }
}

static void the_fields_are_listed_as_they_would_be_typed(void **state)
{
    struct rig *rig = follow_field(state, "t");
    rig_send(rig, "t", "{\"\":{\"Pp\":1},\"a\":[1,{\"b\":2},3,4,5],\"\\u001b\":1}");
    assert_problem(rig, "its fields are: .Pp, a[0], a[1].b, a[2], \\x1");

    rig_send(rig, "t", "{\"\":1}");
    assert_problem(rig, "its fields are: [\"\"]");

    char many[4096] = "{";
    for (int i = 0; i < 200; i++)
        snprintf(many + strlen(many), 32, "\"f%d\":1%c", i, i < 199 ? ',' : '}');
    rig_send(rig, "t", many);
    assert_problem(rig, "f0, f1, ");
    assert_problem(rig, ", ...");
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
        rig_test(a_flaw_elsewhere_does_not_cost_the_field),
        rig_test(any_depth_elsewhere_is_read),
        rig_test(no_number_is_made_up),
        rig_test(only_a_sound_payload_leaves_the_value_as_it_was),
        rig_test(the_fields_are_listed_as_they_would_be_typed),
        rig_test(failures_name_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
