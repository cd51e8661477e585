/* The [mqtt] section. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct broker_config {
    char *host;
    uint16_t port;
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
