/* Why an attempt failed or a link was lost. */
#pragma once

#include <mosquitto.h>
/* libmosquitto 2.1 has MQTT's reason codes in <mosquitto.h>, and warns about their old header. */
#if LIBMOSQUITTO_MAJOR == 2 && LIBMOSQUITTO_MINOR == 0
#include <mqtt_protocol.h>
#endif

#include "base/error.h"
#include "config/broker.h"

/* From the least informative to the most. Of several addresses' failures, the highest is told. */
enum failure_kind {
    FAILURE_NONE,
    FAILURE_UNREACHABLE,
    FAILURE_PORT_CLOSED,
    FAILURE_SILENCE,
    FAILURE_NO_CONNACK, /* amqtt answers MQTT 5 like this */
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

/* None of these replaces a failure that is set: later ones are only consequences of the first. */
void failure_set(struct failure *failure, enum failure_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void failure_set_errno(struct failure *failure, int errnum);
void failure_set_connack(struct failure *failure, int code, const struct broker_config *broker);

/* code is a MOSQ_ERR_, which may refer to errnum, or the reason in the broker's DISCONNECT. */
void failure_set_mosquitto(struct failure *failure, int code, int errnum);
