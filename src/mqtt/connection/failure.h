/* Why an attempt failed or a link was lost. */
#pragma once

#include <stdbool.h>

#include "base/error.h"

/* From the least telling to the most: of a host's addresses, the highest is reported. */
enum failure_kind {
    FAILURE_NONE,
    FAILURE_UNREACHABLE,
    FAILURE_PORT_CLOSED,
    FAILURE_SILENCE,
    FAILURE_LOOKUP,
    FAILURE_HANG_UP, /* some old brokers answer MQTT 5 like this */
    FAILURE_VERSION,
    FAILURE_TLS,
    FAILURE_REFUSED,
};

struct failure {
    enum failure_kind kind;
    struct error cause; /* does not name the broker */
};

/* Each of these leaves a failure that is already set, as what follows the first is its echo. */
void failure_set(struct failure *failure, enum failure_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void failure_set_errno(struct failure *failure, int errnum);
void failure_set_connack(struct failure *failure, int code, bool has_login);

/* code is a MOSQ_ERR_, which may refer to errnum, or the reason in the broker's DISCONNECT. */
void failure_set_mosquitto(struct failure *failure, int code, int errnum);
