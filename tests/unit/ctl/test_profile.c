/* Options over variables over the daemon's file. Nothing here connects. */
#include "unit.h"

#include <stdio.h>
#include <unistd.h>

#include "profile.h"

#define DAEMONS "[mqtt]\nhost = broker.example\nport = 1884\nusername = daemon\npassword = secret\n"

struct rig {
    struct arguments arguments;
    struct profile profile;
};

static int set_up(void **state)
{
    *state = calloc(1, sizeof(struct rig));
    unsetenv("LEDKEY_PASSWORD");
    for (size_t id = 0; id < OPTION_ID_END; id++)
        if (option_specs[id].variable)
            unsetenv(option_specs[id].variable);
    return *state ? 0 : -1;
}

static int tear_down(void **state)
{
    profile_clear(&((struct rig *)*state)->profile);
    free(*state);
    return 0;
}

static const struct broker_config *load(struct rig *rig, const char *file)
{
    char path[] = "/tmp/ledkey-test-XXXXXX";
    int fd = mkstemp(path);
    assert_true(dprintf(fd, "%s", file) >= 0);
    close(fd);
    setenv("LEDKEY_CONFIG", path, 1);

    profile_clear(&rig->profile);
    struct error error = {""};
    int result = profile_load(&rig->profile, &rig->arguments, &error);
    unlink(path);
    if (result < 0)
        fail_msg("%s", error.text);
    return &rig->profile.broker;
}

static void usual_defaults(void **state)
{
    struct rig *rig = *state;
    const struct broker_config *broker = load(rig, "[mqtt]\n");
    assert_string_equal(broker->host, "localhost");
    assert_int_equal(broker->port, 1883);
    assert_string_equal(broker->prefix, "ledkey");
    assert_null(broker->node);
    assert_null(broker->client_id);

    setenv("LEDKEY_TLS", "Yes", 1);
    assert_int_equal(load(rig, "[mqtt]\n")->port, 8883);
    setenv("LEDKEY_TLS", "no", 1);
    assert_int_equal(load(rig, "[mqtt]\ntls = yes\n")->port, 1883);
}

static void an_option_beats_a_variable_beats_the_file(void **state)
{
    struct rig *rig = *state;
    assert_int_equal(load(rig, DAEMONS)->port, 1884);
    setenv("LEDKEY_PORT", "1885", 1);
    assert_int_equal(load(rig, DAEMONS)->port, 1885);
    rig->arguments.options[OPTION_PORT] = "1886";
    assert_int_equal(load(rig, DAEMONS)->port, 1886);

    setenv("LEDKEY_PANEL", "attic/desk", 1);
    assert_string_equal(load(rig, DAEMONS)->node, "attic");
    rig->arguments.options[OPTION_NODE] = "cellar";
    assert_string_equal(load(rig, DAEMONS)->node, "cellar");
    assert_string_equal(rig->profile.panel, "desk");
}

static void the_daemons_password_goes_to_no_other_host_or_user(void **state)
{
    struct rig *rig = *state;
    rig->arguments.options[OPTION_HOST] = "Broker.example";
    assert_string_equal(load(rig, DAEMONS)->password, "secret");

    rig->arguments.options[OPTION_HOST] = "other.example";
    const struct broker_config *broker = load(rig, DAEMONS);
    assert_null(broker->username);
    assert_null(broker->password);
    assert_int_equal(broker->port, 1883);

    rig->arguments.options[OPTION_HOST] = NULL;
    rig->arguments.options[OPTION_USERNAME] = "guest";
    assert_null(load(rig, DAEMONS)->password);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(usual_defaults, set_up, tear_down),
        cmocka_unit_test_setup_teardown(an_option_beats_a_variable_beats_the_file, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(the_daemons_password_goes_to_no_other_host_or_user, set_up,
                                        tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
