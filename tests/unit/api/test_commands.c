/* Payloads, as docs/mqtt.md and docs/content.md describe them, down to the frames that they give.
 */
#include "api/json.h"
#include "api_rig.h"

#define TWO_COLOURS "[panel desk]\nboard = lkm1638\ngpiochip = sim\n"

static void brightness_sets_the_light(void **state)
{
    /* Each row starts from the one before it. */
    static const struct {
        const char *payload;
        bool on;
        unsigned level;
    } steps[] = {
        {"5", true, 5},
        {"OFF", false, 5},
        {"ON", true, 5},
        {" off\r\n", false, 5},
        {"\"on\"", true, 5},
        {"0", false, 5},
        {"{\"brightness\":8}", true, 8},
        {"{\"brightness\":0}", false, 8},
        {"{\"state\":\"ON\",\"transition\":2,\"flash\":\"short\"}", true, 8},
        {"{\"state\":\"OFF\"}", false, 8},
        {"{\"state\":\"OFF\",\"brightness\":2}", false, 2},
        {"{\"state\":\"ON\"}", true, 2},
        {"{\"state\":\"ON\",\"brightness\":0}", false, 2},
    };
    struct rig *rig = rig_start(state, DESK);
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
        rig_command(rig, COMMAND_BRIGHTNESS, steps[i].payload);
        if (rig->frames[0].on != steps[i].on || rig->frames[0].brightness != steps[i].level)
            fail_msg("%s gives %s", steps[i].payload, rig_state(rig));
    }
}

static void content_is_shown(void **state)
{
    static const char *const cases[][2] = {
        {"HELLo\n", "HELLo   "},
        {"\xEF\xBB\xBF{\"text\":\"A\",\"align\":\"right\",\"id\":1}", "       A"},
        {"{\"text\":0.5}", "0.5      "},
        {"{\"number\":\"21.46\",\"decimals\":1,\"suffix\":\"°C\"}", "   21.5*C"},
        {"{\"number\":-12,\"zeros\":true}", "-0000012"},
        {"{\"number\":null}", "--------"},
        {"{\"countdown\":300}", "     5.00"},
        {"{\"segments\":[118,6]}", "H1      "},
        {"{\"ram\":[6]}", "1       "},
        {"{\"clear\":true}", "        "},
    };
    struct rig *rig = rig_start(state, DESK);
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        rig_command(rig, COMMAND_DISPLAY, cases[i][0]);
        assert_shows(rig, cases[i][1]);
    }
}

static void duration_and_expire_are_seconds(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    rig_command(rig, COMMAND_DISPLAY, "{\"text\":\"1\",\"expire\":2}");
    rig_command(rig, COMMAND_DISPLAY, "{\"text\":\"2\",\"duration\":1.5}");
    rig_wait(rig, 1499);
    assert_shows(rig, "2       ");
    rig_wait(rig, 500);
    assert_shows(rig, "1       ");
    rig_wait(rig, 1);
    assert_shows(rig, "--------");
}

static void named_leds_win_over_all_and_bar(void **state)
{
    struct rig *rig = rig_start(state, TWO_COLOURS);
    rig_command(rig, COMMAND_LEDS, "{\"led2\":\"green\",\"all\":true,\"led8\":\"off\"}");
    assert_string_equal(rig_leds(rig), "1211111.");
    rig_command(rig, COMMAND_LEDS, "{\"led8\":\"green-blink\",\"bar\":25,\"led1\":false}");
    assert_string_equal(rig_leds(rig), ".1.....2");
    rig_wait(rig, 500);
    assert_string_equal(rig_leds(rig), ".1......");
}

static void a_refusal_names_its_cause_and_changes_nothing(void **state)
{
    static const struct {
        enum command_type type;
        const char *payload;
        const char *cause;
    } cases[] = {
        {COMMAND_DISPLAY, "{\"txet\":\"a\"}", "did you mean \"text\""},
        {COMMAND_DISPLAY, "{\"text\":\"a\",\"number\":1}", "cannot be shown together"},
        {COMMAND_DISPLAY, "{\"text\":\"a\",\"text\":\"b\"}", "repeated"},
        {COMMAND_DISPLAY, "{\"text\":\"a\",\"decimals\":1}", "goes with \"number\""},
        {COMMAND_DISPLAY, "{\"text\":\"a\"} x", "trailing"},
        {COMMAND_DISPLAY, "{\"segments\":[256]}", "seven segments"},
        {COMMAND_DISPLAY, "\xFF", "UTF-8"},
        {COMMAND_BRIGHTNESS, "9", "0 to 8"},
        {COMMAND_BRIGHTNESS, "ON OFF", "0 to 8"},
        {COMMAND_BRIGHTNESS, "{\"state\":true}", "\"ON\" or \"OFF\""},
        {COMMAND_LEDS, "{\"led1\":\"on\",\"led9\":\"on\"}", "led9"},
        {COMMAND_LEDS, "{\"led1\":\"green\"}", "not \"green\""},
        {COMMAND_LEDS, "{\"all\":\"on\",\"bar\":1}", "together"},
        {COMMAND_LEDS, "{\"bar\":101}", "0 to 100"},
        {COMMAND_SIM, "{\"key\":\"s1\"}", "go together"},
    };
    struct rig *rig = rig_start(state, DESK "text = 1\n");
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++)
        assert_contains(rig_refusal(rig, cases[i].type, cases[i].payload), cases[i].cause);
    assert_int_equal(rig->frame_count, 1);
}

static void json_may_follow_blanks(void **state)
{
    static const char *const payloads[] = {" {\"text\":\"HI\",\"id\":1}", "\n{\"text\":\"HI\"}\n",
                                           "\r\n\t {\r\n \"text\": \"HI\"\r\n}",
                                           "\u00A0{\"text\":\"HI\"}"};
    for (size_t i = 0; i < ARRAY_LENGTH(payloads); i++) {
        struct rig *rig = rig_start(state, DESK);
        rig_command(rig, COMMAND_DISPLAY, payloads[i]);
        assert_string_equal(rig_text(rig), "HI");
    }
    assert_contains(rig_refusal(*state, COMMAND_DISPLAY, " {\"txet\":1}"), "unknown field");
    rig_command(*state, COMMAND_DISPLAY, " {HI}");
    assert_string_equal(rig_text(*state), " {HI}");
}

static void a_mistake_in_json_is_named(void **state)
{
    static const char *const cases[][2] = {
        {"{\"text\":\"HI\",}", "byte 13: remove this comma"},
        {"{\"segments\":[1,2, ]}", "byte 17: remove this comma"},
        {"{\"text\":\"a,} \\\" NaN\",\n}", "byte 21: remove this comma"},
        {"{\"number\":NaN}", "byte 11: NaN"},
        {"{\"number\":-nan}", "NaN"},
        {"{\"number\":-Infinity}", "Infinity"},
        {"{\"number\":None}", "written null"},
        {"{\"number\":1e3,\"zeros\":True}", "byte 23: true, false and null"},
        {"{\"number\":21,5}", "decimal point"},
        {"{\"number\":}", "value is missing"},
        {"{\"countdown\":+60}", "starts with + needs double quotes"},
        {"{\"text\":\"HI\" \"blink\":true}", "comma or a colon is missing"},
        {"{\"text\":HI}", "double quotes"},
        {"{\"text\":t}", "double quotes"},
        {"{text:HI}", "double quotes"},
        {"{'text':'HI'}", "double quotes"},
        {"{\u201Ctext\u201D:\"HI\"}", "double quotes"},
        {"{\"text\":\u00A0\"HI\"}", "no-break space"},
        {"{\"text\":\"HI\" // greet\n}", "no comments"},
        {"{\"text\":\"HI\"", "ends too early"},
        {"{\"text\":\"HI}", "ends too early"},
    };
    struct rig *rig = rig_start(state, DESK);
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++)
        assert_contains(rig_refusal(rig, COMMAND_DISPLAY, cases[i][0]), cases[i][1]);
    assert_contains(rig_refusal(rig, COMMAND_LEDS, " {\"led1\":\"on\",}"), "remove this comma");
}

static void a_refused_command_keeps_its_id(void **state)
{
    (void)state;
    static const char payload[] = "{\"txet\":1,\"id\":9007199254740991}";
    struct command command;
    assert_true(command_parse(&command, COMMAND_DISPLAY, NULL, payload, strlen(payload), NULL) < 0);
    AUTO_FREE char *id = cJSON_PrintUnformatted(command.id);
    command_clear(&command);
    assert_string_equal(id, "9007199254740991");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(brightness_sets_the_light),
        rig_test(content_is_shown),
        rig_test(duration_and_expire_are_seconds),
        rig_test(named_leds_win_over_all_and_bar),
        rig_test(a_refusal_names_its_cause_and_changes_nothing),
        rig_test(json_may_follow_blanks),
        rig_test(a_mistake_in_json_is_named),
        cmocka_unit_test(a_refused_command_keeps_its_id),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
