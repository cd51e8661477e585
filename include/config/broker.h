/* The [mqtt] section. */
#pragma once

#include "base/error.h"
#include "config/reporter.h"

enum { PORT_PLAIN = 1883, PORT_TLS = 8883 };
enum { TOPIC_BASE_BYTES_MAX = 256 }; /* prefix and node together */

enum protocol { PROTOCOL_AUTO, PROTOCOL_3_1_1, PROTOCOL_5 };

/* In that order, and then NULL. */
extern const char *const PROTOCOL_NAMES[];

struct broker_config {
    bool disabled; /* enabled = no */
    char *host;
    uint16_t port;
    enum protocol protocol;
    char *username;
    char *password; /* from password, password_file or the service's credential */
    bool tls;
    char *ca_file; /* NULL: the system's CAs */
    char *cert_file;
    char *key_file;
    unsigned keepalive_s;
    char *client_id; /* by default made from prefix and node */
    char *prefix;
    char *node;
};

/* Reads [mqtt] alone, for clients. The caller clears *out. -EINVAL leaves in it the settings that
 * were good; a file that cannot be read gives its own errno. */
MUST_CHECK int broker_config_load(struct broker_config *out, const char *path,
                                  const struct config_reporter *reporter);

/* Makes a copy that outlives the configuration. The caller clears *out. */
void broker_config_copy(struct broker_config *out, const struct broker_config *broker);
void broker_config_clear(struct broker_config *broker);
bool broker_config_equal(const struct broker_config *a, const struct broker_config *b);

/* The caller frees *out, which is left alone if the file is empty. */
MUST_CHECK int password_file_read(char **out, const char *path, struct error *error);
