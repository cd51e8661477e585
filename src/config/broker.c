/* The [mqtt] section. */
#include "base/encoding.h"
#include "base/file.h"
#include "readers.h"

enum {
    KEEPALIVE_MIN_MS = 5000, /* libmosquitto refuses less, and 0 would never notice a dead link */
    KEEPALIVE_DEFAULT_MS = 30000,
    KEEPALIVE_MAX_MS = 65535000,
    HOST_LENGTH_MAX = 253,
};

const char *const PROTOCOL_NAMES[] = {"auto", "3.1.1", "5", NULL};

/* The messages do not quote the value, because a URL can hold a password. */
static char *read_host(struct section *section)
{
    const struct setting *setting = section_take(section, "host");
    const char *host = setting_string(setting, "localhost");
    size_t length = strlen(host);
    if (length > 2 && host[0] == '[' && host[length - 1] == ']') {
        host++;
        length -= 2;
    }
    const char *colon = strchr(host, ':');
    if (strspn(host, NAME_CHARACTERS ".:%") < length || length > HOST_LENGTH_MAX)
        setting_error(setting, "host must be just a name or an address, such as broker.lan; "
                               "port, tls and username are settings of their own");
    else if (colon && colon == strrchr(host, ':'))
        setting_error(setting, "host may not hold a port: give that as port = NUMBER");
    else
        return arena_adopt(section->arena, xstrndup(host, length));
    return NULL;
}

static void host_name_as_node(char out[HOST_NAME_MAX + 1])
{
    if (gethostname(out, HOST_NAME_MAX + 1) < 0 || !*out)
        snprintf(out, HOST_NAME_MAX + 1, "localhost");
    for (char *at = out; *(at += strspn(at, NAME_CHARACTERS));)
        *at = '-';
}

/* RabbitMQ and NATS turn each slash into a dot, and so cannot tell the two apart. */
static void warn_of_dot_or_blank(const struct setting *setting, const char *value)
{
    if (setting && strpbrk(value, ". "))
        setting_warning(setting, "%s has a %s in a topic; write - instead if that is your broker",
                        setting->name,
                        strchr(value, '.') ? "dot, which RabbitMQ and NATS cannot carry"
                                           : "blank, which NATS cannot carry");
}

static void read_identity(struct broker_config *broker, struct section *section)
{
    char host_name[HOST_NAME_MAX + 1];
    host_name_as_node(host_name);
    const struct setting *prefix_setting = section_take(section, "prefix");
    const struct setting *node_setting = section_take(section, "node");
    const char *prefix = setting_string(prefix_setting, "ledkey");
    const char *node = setting_string(node_setting, host_name);
    topic_check(prefix_setting, prefix, TOPIC_USE_PREFIX);
    topic_check(node_setting, node, TOPIC_USE_LEVEL);
    warn_of_dot_or_blank(prefix_setting, prefix);
    warn_of_dot_or_blank(node_setting, node);
    if (strlen(prefix) + strlen(node) > TOPIC_BASE_BYTES_MAX)
        setting_error(strlen(prefix) > strlen(node) ? prefix_setting : node_setting,
                      "prefix and node together are longer than the limit of %d bytes",
                      TOPIC_BASE_BYTES_MAX);
    broker->prefix = arena_strdup(section->arena, prefix);
    broker->node = arena_strdup(section->arena, node);

    /* Brokers with access rules refuse a client id that has a slash. */
    char usual_id[TOPIC_BASE_BYTES_MAX + 2];
    snprintf(usual_id, sizeof(usual_id), "%s-%s", prefix, node);
    for (char *at = usual_id; (at = strchr(at, '/'));)
        *at = '-';
    const struct setting *id_setting = section_take(section, "client_id");
    const char *id = setting_string(id_setting, usual_id);
    topic_check_characters(id_setting, id);
    broker->client_id = arena_strdup(section->arena, id);
}

int password_file_read(char **out, const char *path, struct error *error)
{
    AUTO_FREE char *bytes = NULL;
    size_t size;
    int result = file_read(path, CONFIG_VALUE_BYTES_MAX, &bytes, &size, error);
    if (result < 0)
        return result;
    size_t length;
    AUTO_FREE char *text = encoding_decode(bytes, size, &length);
    while (length > 0 && text[length - 1] == '\n')
        text[--length] = '\0';
    if (strcspn(text, "\n") != length)
        return error_set(error, EINVAL, "it must hold its value alone, on one line");
    if (length > 0) {
        *out = text;
        text = NULL;
    }
    return 0;
}

static void read_named_password(struct broker_config *broker, const struct setting *setting)
{
    const char *path = setting_path(setting);
    struct error error;
    if (path && password_file_read(&broker->password, path, &error) < 0)
        setting_error(setting, "password_file %.300s cannot be read: %s", path, error.text);
    else if (path && !broker->password)
        setting_error(setting, "password_file %.300s is empty", path);
}

/* The file mqtt-NAME in $CREDENTIALS_DIRECTORY, or NULL if it is absent or empty. The caller frees
 * it. */
static char *read_credential(const struct section *section, const char *name)
{
    const char *folder = getenv("CREDENTIALS_DIRECTORY");
    if (!folder || !*folder)
        return NULL;
    AUTO_FREE char *path = xasprintf("%s/mqtt-%s", folder, name);
    char *text = NULL;
    struct error error;
    int result = password_file_read(&text, path, &error);
    if (result < 0 && result != -ENOENT)
        section_error(section, "the credential %.300s cannot be read: %s", path, error.text);
    return text;
}

static void default_to_credential(struct section *section, const char *name)
{
    char *text = read_credential(section, name);
    if (text)
        section_add_default(section, name, arena_adopt(section->arena, text));
}

/* Lets credentials stand in for absent settings. Returns false if they are the login for another
 * broker than the one that the file names, which must not be sent their password. */
static bool add_credentials(struct section *section)
{
    default_to_credential(section, "node");
    AUTO_FREE char *host = read_credential(section, "host");
    if (!host)
        return true;
    if (!section_add_default(section, "host", arena_strdup(section->arena, host)))
        return false;
    default_to_credential(section, "port");
    default_to_credential(section, "tls");
    default_to_credential(section, "username");
    return true;
}

/* The password may have slipped to the next line, and "unknown setting" would then print it. */
static void silence_line_after(struct section *section, const struct setting *password)
{
    size_t next = (size_t)(password - section->settings) + 1;
    if (next < section->setting_count)
        section->settings[next].taken = true;
}

static void erase_and_free(void *password)
{
    if (password)
        explicit_bzero(password, strlen(password));
    free(password);
}

static void read_login(struct broker_config *broker, struct section *section, bool use_credential)
{
    const struct setting *username = section_take(section, "username");
    const struct setting *password = section_take(section, "password");
    const struct setting *file = section_take(section, "password_file");
    broker->username = setting_copy(username);
    if (broker->username)
        topic_check_characters(username, broker->username);

    if (password && file)
        setting_error(file, "give password (line %u) or password_file, not both", password->line);
    else if (password && password->value.doubtful)
        setting_error(password, "the password is ambiguous: %s",
                      password->value.comment
                          ? "what follows # or ; may be part of it or a comment; put it in "
                            "double quotes"
                          : "its quotes or blanks may be part of it or not; put it in double "
                            "quotes with no comment after it, or use password_file");
    else if (password)
        broker->password = setting_has_value(password) ? xstrdup(password->value.text) : NULL;
    else if (file)
        read_named_password(broker, file);
    else if (username && use_credential)
        broker->password = read_credential(section, "password");
    arena_adopt_with(section->arena, broker->password, erase_and_free);

    if (password && !*password->value.text)
        silence_line_after(section, password);
    if (!username && (password || file))
        setting_error(password ? password : file, "a password needs a username");
}

static char *read_tls_file(const struct setting *setting, bool tls)
{
    if (!setting)
        return NULL;
    char *path = setting_path(setting);
    struct error error;
    if (path && !tls)
        setting_error(setting, "%s has no effect with tls = no", setting->name);
    else if (path && file_check(path, &error) < 0)
        setting_error(setting, "%s %.300s cannot be read: %s", setting->name, path, error.text);
    return path;
}

static void read_tls(struct broker_config *broker, struct section *section)
{
    const struct setting *ca = section_take(section, "ca_file");
    const struct setting *cert = section_take(section, "cert_file");
    const struct setting *key = section_take(section, "key_file");
    /* Whoever names a certificate does not want a plain connection. */
    broker->tls = setting_bool(section_take(section, "tls"), ca || cert || key);
    broker->ca_file = read_tls_file(ca, broker->tls);
    broker->cert_file = read_tls_file(cert, broker->tls);
    broker->key_file = read_tls_file(key, broker->tls);
    if (cert && !key)
        setting_error(cert, "cert_file needs a key_file");
    if (key && !cert)
        setting_error(key, "key_file needs a cert_file");
}

void broker_read(struct broker_config *broker, struct section *section)
{
    bool use_credential = add_credentials(section);
    broker->disabled = !setting_bool(section_take(section, "enabled"), true);
    broker->host = read_host(section);
    broker->protocol = (enum protocol)setting_choice(section_take(section, "protocol"),
                                                     PROTOCOL_NAMES, PROTOCOL_AUTO);
    read_identity(broker, section);
    read_login(broker, section, use_credential);
    read_tls(broker, section);
    broker->port = (uint16_t)setting_number(section_take(section, "port"), 1, UINT16_MAX,
                                            broker->tls ? PORT_TLS : PORT_PLAIN);
    int64_t keepalive_ms = setting_time_ms(section_take(section, "keepalive"), KEEPALIVE_MIN_MS,
                                           KEEPALIVE_MAX_MS, KEEPALIVE_DEFAULT_MS);
    broker->keepalive_s = (unsigned)(keepalive_ms / MS_PER_SECOND);
}

int broker_config_load(struct broker_config *out, const char *path,
                       const struct config_reporter *reporter)
{
    *out = (struct broker_config){0};
    struct document document;
    int result = document_load(&document, path, reporter);
    if (result < 0)
        return result;

    struct broker_config broker = {0};
    document_mind_only(&document, "mqtt");
    broker_read(&broker, document_take_single(&document, "mqtt"));
    broker_config_copy(out, &broker);
    return document_finish(&document, reporter);
}

void broker_config_copy(struct broker_config *out, const struct broker_config *broker)
{
    *out = *broker;
    char **texts[] = {&out->host,      &out->username,  &out->password,
                      &out->ca_file,   &out->cert_file, &out->key_file,
                      &out->client_id, &out->prefix,    &out->node};
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++)
        if (*texts[i])
            *texts[i] = xstrdup(*texts[i]);
}

void broker_config_clear(struct broker_config *broker)
{
    free(broker->host);
    free(broker->username);
    erase_and_free(broker->password);
    free(broker->ca_file);
    free(broker->cert_file);
    free(broker->key_file);
    free(broker->client_id);
    free(broker->prefix);
    free(broker->node);
    *broker = (struct broker_config){0};
}

bool broker_config_equal(const struct broker_config *a, const struct broker_config *b)
{
    return a->disabled == b->disabled && text_equal(a->host, b->host) && a->port == b->port &&
           a->protocol == b->protocol && text_equal(a->username, b->username) &&
           text_equal(a->password, b->password) && a->tls == b->tls &&
           text_equal(a->ca_file, b->ca_file) && text_equal(a->cert_file, b->cert_file) &&
           text_equal(a->key_file, b->key_file) && a->keepalive_s == b->keepalive_s &&
           text_equal(a->client_id, b->client_id) && text_equal(a->prefix, b->prefix) &&
           text_equal(a->node, b->node);
}
