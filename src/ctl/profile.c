#include "profile.h"

#include <mosquitto.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/utf8.h"
#include "build_config.h"
#include "output.h"

enum { KEEPALIVE_S = 30, TIMEOUT_DEFAULT_MS = 5000 };

/* An empty variable counts as unset. */
static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static const char *given(const struct arguments *arguments, enum option_id id)
{
    return arguments->options[id] ? arguments->options[id] : variable(option_specs[id].variable);
}

static const char *given_as(const struct arguments *arguments, enum option_id id)
{
    return arguments->options[id] ? option_specs[id].name : option_specs[id].variable;
}

static const char *either(const char *first, const char *second)
{
    return first ? first : second;
}

static char *copy(const char *text)
{
    return text ? xstrdup(text) : NULL;
}

/* Leaves *file empty if there is none to read. */
static int load_daemon_file(struct broker_config *file, const struct arguments *arguments,
                            struct error *error)
{
    const char *named = given(arguments, OPTION_CONFIG);
    if (!named && access(LEDKEY_CONFIG_FILE, R_OK) < 0)
        return 0;

    struct error cause = {""};
    struct config_reporter reporter = {.report = config_keep_first_error, .userdata = &cause};
    if (broker_config_load(file, either(named, LEDKEY_CONFIG_FILE), &reporter) >= 0)
        return 0;
    broker_config_clear(file);
    if (named)
        return error_set(error, EINVAL, "%s", cause.text);
    output_stderr("taking no defaults from the daemon's file: %s", cause.text);
    return 0;
}

static bool is_loopback(const char *host)
{
    return strcasecmp(host, "localhost") == 0 || strcmp(host, "127.0.0.1") == 0 ||
           strcmp(host, "::1") == 0;
}

static bool same_host(const char *a, const char *b)
{
    return strcasecmp(a, b) == 0 || (is_loopback(a) && is_loopback(b));
}

static int choose_tls(bool *tls, const struct arguments *arguments, bool usual, struct error *error)
{
    const char *const *options = arguments->options;
    const char *word = variable(option_specs[OPTION_TLS].variable);
    if (!word || options[OPTION_TLS] || options[OPTION_CA_FILE] || options[OPTION_CERT_FILE]) {
        *tls = usual || options[OPTION_TLS] || given(arguments, OPTION_CA_FILE) ||
               given(arguments, OPTION_CERT_FILE);
        return 0;
    }
    int value = word_to_bool(word);
    *tls = value == 1;
    return value < 0 ? error_set(error, EINVAL, "LEDKEY_TLS must be yes or no, not \"%s\"", word)
                     : 0;
}

static int choose_certificates(struct broker_config *broker, const struct arguments *arguments,
                               const struct broker_config *file, struct error *error)
{
    const char *ca = either(given(arguments, OPTION_CA_FILE), file->ca_file);
    const char *cert = given(arguments, OPTION_CERT_FILE);
    const char *key = given(arguments, OPTION_KEY_FILE);
    if (!cert != !key)
        return error_set(error, EINVAL, "--cert-file and --key-file go together");
    if (!broker->tls)
        return 0;

    const char *paths[] = {ca, either(cert, file->cert_file), either(key, file->key_file)};
    char **copies[] = {&broker->ca_file, &broker->cert_file, &broker->key_file};
    for (size_t i = 0; i < ARRAY_LENGTH(paths); i++) {
        if (paths[i] && access(paths[i], R_OK) < 0)
            return error_set(error, EINVAL, "cannot read %s: %s", paths[i], strerror(errno));
        *copies[i] = copy(paths[i]);
    }
    return 0;
}

static int choose_address(struct broker_config *broker, const struct arguments *arguments,
                          const struct broker_config *file, struct error *error)
{
    const char *host = either(given(arguments, OPTION_HOST), either(file->host, "localhost"));
    const char *colon = strchr(host, ':');
    if (!*host || strpbrk(host, "/@[") || (colon && colon == strrchr(host, ':')))
        return error_set(error, EINVAL,
                         "the host must be just a name or an address; the port goes in --port");
    broker->host = copy(host);
    int result = choose_tls(&broker->tls, arguments, file->tls, error);
    if (result < 0)
        return result;

    int port = broker->tls ? PORT_TLS : PORT_PLAIN;
    if (given(arguments, OPTION_PORT))
        result = value_whole(given_as(arguments, OPTION_PORT), given(arguments, OPTION_PORT), 1,
                             UINT16_MAX, &port, error);
    else if (file->host && file->tls == broker->tls)
        port = file->port;
    broker->port = (uint16_t)port;
    return result < 0 ? result : choose_certificates(broker, arguments, file, error);
}

static int choose_protocol(struct broker_config *broker, const struct arguments *arguments,
                           const struct broker_config *file, struct error *error)
{
    const char *word = given(arguments, OPTION_PROTOCOL);
    int protocol = word ? word_find(word, PROTOCOL_NAMES) : (int)file->protocol;
    if (protocol < 0)
        return error_set(error, EINVAL, "%s must be auto, 3.1.1 or 5, not \"%s\"",
                         given_as(arguments, OPTION_PROTOCOL), word);
    broker->protocol = (enum protocol)protocol;
    return 0;
}

static int choose_login(struct broker_config *broker, const struct arguments *arguments,
                        const struct broker_config *file, struct error *error)
{
    const char *username = either(given(arguments, OPTION_USERNAME), file->username);
    const char *path = given(arguments, OPTION_PASSWORD_FILE);
    const char *password = variable("LEDKEY_PASSWORD");
    if (!username && (path || password))
        return error_set(error, EINVAL, "a password needs --username or LEDKEY_USERNAME");
    broker->username = copy(username);

    if (path && (arguments->options[OPTION_PASSWORD_FILE] || !password)) {
        /* The path is not quoted back: it may be the password, put there by mistake. */
        struct error cause = {"it is empty"};
        if (password_file_read(&broker->password, path, &cause) < 0 || !broker->password)
            return error_set(error, EINVAL, "cannot read the password file: %s", cause.text);
        return 0;
    }
    if (!password && file->username && strcmp(username, file->username) == 0)
        password = file->password;
    broker->password = copy(password);
    return 0;
}

static int check_topic_part(const char *what, const char *text, const char *forbidden,
                            size_t bytes_max, struct error *error)
{
    size_t length = text ? strlen(text) : 0;
    if (!text ||
        (length > 0 && length <= bytes_max && !strpbrk(text, forbidden) &&
         text[length - 1] != '/' && mosquitto_validate_utf8(text, (int)length) == MOSQ_ERR_SUCCESS))
        return 0;
    return error_set(error, EINVAL, "%s cannot be \"%s\"", what, text);
}

static int choose_topics(struct profile *profile, const struct arguments *arguments,
                         const struct broker_config *file, struct error *error)
{
    struct broker_config *broker = &profile->broker;
    const char *prefix = either(given(arguments, OPTION_TOPIC_PREFIX), file->prefix);
    const char *node = given(arguments, OPTION_NODE);
    const char *panel = given(arguments, OPTION_PANEL);
    const char *slash = panel ? strchr(panel, '/') : NULL;

    /* A NODE/ before the panel's name beats LEDKEY_NODE, and --node beats one in LEDKEY_PANEL. */
    char panel_node[TOPIC_BASE_BYTES_MAX + 1];
    if (slash) {
        snprintf(panel_node, sizeof(panel_node), "%.*s", (int)(slash - panel), panel);
        node = either(arguments->options[OPTION_NODE], panel_node);
        if (arguments->options[OPTION_PANEL] && strcmp(node, panel_node) != 0)
            return error_set(error, EINVAL, "--node and --panel name different nodes");
    }
    broker->prefix = copy(either(prefix, "ledkey"));
    broker->node = copy(node);
    profile->panel = copy(slash ? slash + 1 : panel);
    profile->home_node = copy(file->node);

    if (check_topic_part("the topic prefix", broker->prefix, "+#", TOPIC_BASE_BYTES_MAX, error) <
            0 ||
        check_topic_part("a node's name", broker->node, "+#/",
                         TOPIC_BASE_BYTES_MAX - strlen(broker->prefix), error) < 0)
        return -EINVAL;
    return check_topic_part("a panel's name", profile->panel, "+#/", NAME_LENGTH_MAX, error);
}

static bool names_a_broker(const struct arguments *arguments)
{
    for (enum option_id id = 0; id < OPTION_ID_END; id++)
        if (option_specs[id].group == GROUP_BROKER && given(arguments, id))
            return true;
    return false;
}

static int choose_socket(struct profile *profile, const struct arguments *arguments,
                         const struct broker_config *file, struct error *error)
{
    const char *named = given(arguments, OPTION_SOCKET);
    if (named) {
        profile->has_only_socket = true;
        if (arguments->options[OPTION_HOST])
            output_stderr("--host has no effect with %s", given_as(arguments, OPTION_SOCKET));
        if (!*named || !utf8_copy(profile->socket, SOCKET_PATH_SIZE, named))
            return error_set(error, EINVAL, "%s must be a path of at most %d bytes",
                             given_as(arguments, OPTION_SOCKET), SOCKET_PATH_SIZE - 1);
        return 0;
    }

    const char *path = either(given(arguments, OPTION_CONFIG), LEDKEY_CONFIG_FILE);
    profile->has_only_socket =
        file->disabled && !given(arguments, OPTION_HOST) && !given(arguments, OPTION_PORT);
    const char *verb = arguments->verb ? arguments->verb->name : "";
    profile->wants_all_nodes = strcmp(verb, "list") == 0 || strcmp(verb, "forget") == 0;
    /* The usual socket belongs to the service, and so to the usual file. */
    if ((profile->has_only_socket || !names_a_broker(arguments)) &&
        !socket_setting_load(profile->socket, path) && strcmp(path, LEDKEY_CONFIG_FILE) == 0)
        utf8_copy(profile->socket, SOCKET_PATH_SIZE, SOCKET_USUAL_PATH);
    if (profile->has_only_socket && !*profile->socket)
        return error_set(error, EINVAL,
                         "ledkeyctl needs a broker or a socket, and %s has \"enabled = no\" in "
                         "[mqtt] and no socket; add \"socket = PATH\" to [daemon], or name another "
                         "daemon's broker with --host",
                         path);
    return 0;
}

static int choose(struct profile *profile, const struct arguments *arguments,
                  const struct broker_config *file, struct error *error)
{
    /* The daemon's login is for the daemon's broker, and must not reach another. */
    static const struct broker_config nothing;
    const char *host = given(arguments, OPTION_HOST);
    const struct broker_config *own =
        host && file->host && !same_host(host, file->host) ? &nothing : file;

    int result = choose_socket(profile, arguments, file, error);
    if (result >= 0)
        result = choose_address(&profile->broker, arguments, own, error);
    if (result >= 0)
        result = choose_protocol(&profile->broker, arguments, own, error);
    if (result >= 0)
        result = choose_login(&profile->broker, arguments, own, error);
    if (result >= 0)
        result = choose_topics(profile, arguments, file, error);
    if (result >= 0 && given(arguments, OPTION_TIMEOUT))
        result = value_time(given_as(arguments, OPTION_TIMEOUT), given(arguments, OPTION_TIMEOUT),
                            1, &profile->timeout_ms, error);

    const char *wait = arguments->options[OPTION_WAIT];
    profile->wait_ms = wait ? WAIT_FOR_EVER : 0;
    if (result >= 0 && wait && *wait)
        result = value_time("--wait", wait, 0, &profile->wait_ms, error);
    return result;
}

int profile_load(struct profile *out, const struct arguments *arguments, struct error *error)
{
    /* No client_id: the daemon's own would make the broker drop the daemon. */
    *out = (struct profile){.broker.keepalive_s = KEEPALIVE_S, .timeout_ms = TIMEOUT_DEFAULT_MS};
    struct broker_config file = {0};
    int result = load_daemon_file(&file, arguments, error);
    if (result >= 0)
        result = choose(out, arguments, &file, error);
    broker_config_clear(&file);
    return result;
}

void profile_clear(struct profile *profile)
{
    broker_config_clear(&profile->broker);
    free(profile->home_node);
    free(profile->panel);
}
