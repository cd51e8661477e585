#include "failure.h"

void failure_set(struct failure *failure, enum failure_kind kind, const char *format, ...)
{
    if (failure->kind != FAILURE_NONE)
        return;
    failure->kind = kind;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(failure->cause.text, sizeof(failure->cause.text), format, arguments);
    va_end(arguments);
}

void failure_set_errno(struct failure *failure, int errnum)
{
    switch (errnum) {
    case 0:
    case ECONNRESET:
    case EPIPE:
        failure_set(failure, FAILURE_HANG_UP, "the broker closed the connection");
        break;
    case ECONNREFUSED:
        failure_set(failure, FAILURE_PORT_CLOSED,
                    "connection refused; is a broker listening on that port?");
        break;
    case ETIMEDOUT:
        failure_set(failure, FAILURE_SILENCE, "no answer");
        break;
    default:
        failure_set(failure, FAILURE_UNREACHABLE, "%s", strerror(errnum));
    }
}

void failure_set_connack(struct failure *failure, int code, const struct broker_config *broker)
{
    switch (code) {
    case CONNACK_REFUSED_PROTOCOL_VERSION:
    case MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION:
        failure_set(failure, FAILURE_VERSION, "%s",
                    broker->protocol == PROTOCOL_AUTO
                        ? "the broker takes neither MQTT 5 nor 3.1.1"
                        : "the broker does not take that version of MQTT; try protocol = auto");
        break;
    case CONNACK_REFUSED_BAD_USERNAME_PASSWORD:
    case CONNACK_REFUSED_NOT_AUTHORIZED:
    case MQTT_RC_BAD_USERNAME_OR_PASSWORD:
    case MQTT_RC_NOT_AUTHORIZED:
        failure_set(failure, FAILURE_REFUSED, "%s",
                    broker->username || broker->password
                        ? "wrong username or password, or this user is not authorised"
                        : "not authorised: the broker wants a username and password");
        break;
    case CONNACK_REFUSED_IDENTIFIER_REJECTED:
    case MQTT_RC_CLIENTID_NOT_VALID:
        failure_set(failure, FAILURE_REFUSED, "the broker refused the client id");
        break;
    default:
        failure_set(failure, FAILURE_REFUSED, "the broker said: %s",
                    code < MQTT_RC_UNSPECIFIED ? mosquitto_connack_string(code)
                                               : mosquitto_reason_string(code));
    }
}

void failure_set_mosquitto(struct failure *failure, int code, int errnum)
{
    switch (code) {
    case MOSQ_ERR_ERRNO:
        failure_set_errno(failure, errnum);
        break;
    case MOSQ_ERR_SUCCESS:
    case MOSQ_ERR_NO_CONN:
    case MOSQ_ERR_CONN_LOST:
        failure_set_errno(failure, ECONNRESET);
        break;
    case MOSQ_ERR_KEEPALIVE:
        failure_set(failure, FAILURE_SILENCE, "no answer to a keepalive ping");
        break;
    case MOSQ_ERR_PROTOCOL:
    case MOSQ_ERR_MALFORMED_PACKET:
        failure_set(failure, FAILURE_HANG_UP, "the answer is not valid MQTT");
        break;
    case MQTT_RC_SESSION_TAKEN_OVER:
        failure_set(failure, FAILURE_REFUSED, "another client connected with the same client id");
        break;
    default:
        if (code >= MQTT_RC_UNSPECIFIED)
            failure_set(failure, FAILURE_REFUSED, "the broker said: %s",
                        mosquitto_reason_string(code));
        else
            failure_set(failure, FAILURE_HANG_UP, "%s", mosquitto_strerror(code));
    }
}
