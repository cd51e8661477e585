/* [mqtt], [homeassistant] and [daemon]. */
#include <errno.h>
#include <sys/stat.h>

#include "loading.h"

#define LOGIN "[mqtt]\nusername = u\n"

static int clear_environment(void **state)
{
    (void)state;
    return unsetenv("STATE_DIRECTORY") | unsetenv("CREDENTIALS_DIRECTORY");
}

static void an_empty_file_gives_the_defaults(void **state)
{
    (void)state;
    struct config *config = good_config("");
    assert_string_equal(config->broker.host, "localhost");
    assert_int_equal(config->broker.port, 1883);
    assert_int_equal(config->broker.keepalive_s, 30);
    assert_string_equal(config->broker.prefix, "ledkey");
    assert_true(*config->broker.node && !strpbrk(config->broker.node, "./+#$ "));
    assert_null(config->broker.username);
    assert_false(config->broker.tls);
    assert_true(config->discovery);
    assert_string_equal(config->discovery_prefix, "homeassistant");
    assert_int_equal(config->realtime_priority, 20);
    assert_int_equal(config->cpu, -1);
    assert_null(config->state_file);
    assert_int_equal(config->panel_count, 0);
    config_free(config);
}

static void defaults_follow_other_settings(void **state)
{
    (void)state;
    struct config *config = good_config("[mqtt]\nTLS = On\nprefix = a/b\nnode = c\nhost = [::1]\n");
    assert_int_equal(config->broker.port, 8883);
    assert_string_equal(config->broker.client_id, "a-b-c");
    assert_string_equal(config->broker.host, "::1");
    config_free(config);
}

static void the_state_file_defaults_to_the_services_folder(void **state)
{
    setenv("STATE_DIRECTORY", "/var/lib/ledkey:/var/lib/other", 1);
    struct config *usual = good_config("");
    struct config *none = good_config("[daemon]\nstate_file = no\ncpu = any\n");
    clear_environment(state);
    assert_string_equal(usual->state_file, "/var/lib/ledkey/state.json");
    assert_null(none->state_file);
    assert_int_equal(none->cpu, -1);
    config_free(usual);
    config_free(none);
}

static void paths_start_beside_the_file(void **state)
{
    (void)state;
    assert_int_equal(mkdir("etc", 0700), 0);
    write_file("etc/secret", "\xEF\xBB\xBF a #b \r\n");
    write_file("etc/ca.pem", "");
    write_file("etc/l.ini", LOGIN "password_file = secret\nca_file = ca.pem\n"
                                  "[daemon]\nstate_file = state.json\n");
    struct config *config;
    assert_int_equal(config_load(&config, "etc/l.ini", NULL), 0);
    assert_string_equal(config->broker.password, " a #b ");
    assert_string_equal(config->broker.ca_file, "etc/ca.pem");
    assert_true(config->broker.tls);
    assert_string_equal(config->state_file, "etc/state.json");
    config_free(config);
}

static void assert_password(const char *text, const char *expected)
{
    struct config *config = good_config(text);
    assert_string_equal(config->broker.password ? config->broker.password : "none", expected);
    config_free(config);
}

static void the_credential_stands_in_for_a_missing_password(void **state)
{
    setenv("CREDENTIALS_DIRECTORY", *state, 1);
    assert_password(LOGIN, "none");
    write_file("mqtt-password", "\n");
    assert_password(LOGIN, "none");
    write_file("mqtt-password", "from systemd\n");
    assert_password(LOGIN, "from systemd");
    assert_password(LOGIN "password = own\n", "own");
    assert_password("[mqtt]\n", "none");
    clear_environment(state);
}

static void credentials_name_a_broker_unless_the_file_does(void **state)
{
    setenv("CREDENTIALS_DIRECTORY", *state, 1);
    const char *const files[][2] = {
        {"mqtt-host", "given"}, {"mqtt-port", "1999\n"},     {"mqtt-tls", "true"},
        {"mqtt-node", "a;b"},   {"mqtt-username", "addons"}, {"mqtt-password", "secret"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(files); i++)
        write_file(files[i][0], files[i][1]);

    struct config *config = good_config("");
    assert_string_equal(config->broker.host, "given");
    assert_int_equal(config->broker.port, 1999);
    assert_true(config->broker.tls);
    assert_string_equal(config->broker.node, "a;b");
    assert_string_equal(config->broker.username, "addons");
    assert_string_equal(config->broker.password, "secret");
    config_free(config);

    config = good_config("[mqtt]\nnode = own\n[mqtt]\nport = 7\n");
    assert_string_equal(config->broker.host, "given");
    assert_string_equal(config->broker.node, "own");
    assert_int_equal(config->broker.port, 7);
    config_free(config);

    config = good_config("[mqtt]\nhost = own\nusername = me\n");
    assert_string_equal(config->broker.host, "own");
    assert_int_equal(config->broker.port, 1883);
    assert_false(config->broker.tls);
    assert_string_equal(config->broker.node, "a;b");
    assert_null(config->broker.password);
    config_free(config);

    for (size_t i = 0; i < ARRAY_LENGTH(files); i++)
        write_file(files[i][0], "");
    clear_environment(state);
}

static void what_would_fail_later_is_refused(void **state)
{
    (void)state;
    write_file("empty", "");
    write_file("two", "a\nb\n");
    AUTO_FREE char *long_prefix = repeated("[mqtt]\nnode = n\nprefix = ", "p", 256, "");
    const struct refusal refusals[] = {
        {"[mqtt]\nhots = a\n", 2, "did you mean \"host\"?"},
        {"[mqtt]\nhost =\n", 2, "has no value"},
        {"[mqtt]\nhost = broker:1883\n", 2, "port = NUMBER"},
        {"[mqtt]\nport = 65536\n", 2, "from 1 to 65535"},
        {"[mqtt]\nport = 4294969179\n", 2, "from 1 to 65535"},
        {"[mqtt]\nport = 18.83\n", 2, "whole number"},
        {"[mqtt]\nkeepalive = 4\n", 2, "from 5 to"},
        {"[mqtt]\ntls = maybe\n", 2, "yes or no"},
        {"[mqtt]\nnode = a/b\n", 2, "may not hold /"},
        {"[mqtt]\nnode = a+\n", 2, "wildcard"},
        {"[mqtt]\nnode = a\xEF\xBF\xBF\n", 2, "U+FFFF"},
        {"[mqtt]\nprefix = a/#\n", 2, "wildcard"},
        {"[mqtt]\nprefix = $SYS\n", 2, "may not hold $"},
        {"[mqtt]\nprefix = a/\n", 2, "end with /"},
        {long_prefix, 3, "limit of 256 bytes"},
        {"[mqtt]\npassword = p\n", 2, "needs a username"},
        {LOGIN "password = p\npassword_file = two\n", 4, "not both"},
        {LOGIN "password_file = absent\n", 3, "No such file"},
        {LOGIN "password_file = empty\n", 3, "is empty"},
        {LOGIN "password_file = two\n", 3, "on one line"},
        {LOGIN "password_file = /dev/zero\n", 3, "not a regular file"},
        {"[mqtt]\nca_file = absent\n", 2, "ca_file absent cannot be read"},
        {"[mqtt]\ntls = no\nca_file = empty\n", 3, "tls = no"},
        {"[mqtt]\ncert_file = empty\n", 2, "needs a key_file"},
        {"[mqtt]\nkey_file = empty\n", 2, "needs a cert_file"},
        {"[homeassistant]\nprefix = +\n", 2, "wildcard"},
        {"[daemon]\nrealtime_priority = 100\n", 2, "from 0 to 99"},
        {"[daemon]\nstate_file = yes\n", 2, "a file's path, or no"},
        {"[daemon]\ncpu = -1\n", 2, "whole number"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void a_client_minds_only_the_mqtt_section(void **state)
{
    (void)state;
    write_file("a.ini", "[panel x]\nboard = absent\noops\n[mqtt]\nport = 7\n[page]\noops\n");
    write_file("b.ini", "[mqtt]\nport = 7\nkeepalive = 1\n");
    write_file("c.ini", "[mqtt]\nport = 7\nusername = u\n");
    struct broker_config a;
    struct broker_config b;
    struct broker_config c;
    struct errors errors;
    assert_int_equal(broker_config_load(&a, "a.ini", NULL), 0);
    assert_int_equal(a.port, 7);
    assert_int_equal(broker_config_load(&b, "b.ini", errors_start(&errors)), -EINVAL);
    assert_contains(errors.text, "b.ini:3: keepalive");
    assert_int_equal(broker_config_load(&c, "c.ini", NULL), 0);
    assert_true(broker_config_equal(&a, &b));
    assert_false(broker_config_equal(&a, &c));
    broker_config_clear(&a);
    broker_config_clear(&b);
    broker_config_clear(&c);

    write_file("d.ini", "oops\n[mqtt]\nport = 7\n[page]\noops\n[mqtt]\nhost = h\n");
    assert_int_equal(broker_config_load(&a, "d.ini", NULL), 0);
    assert_int_equal(a.port, 7);
    assert_string_equal(a.host, "h");
    broker_config_clear(&a);
    write_file("e.ini", "[mqtt]\n[page]\noops\n[mqtt]\noops\n");
    assert_int_equal(broker_config_load(&a, "e.ini", errors_start(&errors)), -EINVAL);
    assert_int_equal(errors.count, 1);
    assert_contains(errors.text, "e.ini:5: ");
    broker_config_clear(&a);
    assert_int_equal(broker_config_load(&a, "absent.ini", NULL), -ENOENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_file_gives_the_defaults),
        cmocka_unit_test(defaults_follow_other_settings),
        cmocka_unit_test(the_state_file_defaults_to_the_services_folder),
        test_in_folder(paths_start_beside_the_file),
        test_in_folder(the_credential_stands_in_for_a_missing_password),
        test_in_folder(credentials_name_a_broker_unless_the_file_does),
        test_in_folder(what_would_fail_later_is_refused),
        test_in_folder(a_client_minds_only_the_mqtt_section),
    };
    return cmocka_run_group_tests(tests, clear_environment, NULL);
}
