/* A libmosquitto client for one attempt. A reused one would replay old messages over new. */
#include "mqtt/topic.h"
#include "session.h"

/* Room in a packet for the topic and properties. */
enum { HEADER_BYTES_MAX = 1024 };

/* There is no asynchronous connect with properties. The blocking one keeps them for the next
 * connect, and then refuses the missing host. */
static int limit_packet_size(struct mosquitto *client, size_t payload_bytes_max)
{
    mosquitto_property *properties = NULL;
    int code = mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
                                            (uint32_t)(payload_bytes_max + HEADER_BYTES_MAX));
    if (code == MOSQ_ERR_SUCCESS)
        mosquitto_connect_bind_v5(client, NULL, 0, 0, NULL, properties);
    mosquitto_property_free_all(&properties);
    return code;
}

static int configure(struct mosquitto *client, const struct attempt *attempt)
{
    const struct broker_config *broker = attempt->broker;
    const struct connection_options *options = attempt->options;

    mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION,
                         attempt->mqtt5 ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311);
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    int code = MOSQ_ERR_SUCCESS;
    if (broker->username || broker->password)
        code = mosquitto_username_pw_set(client, broker->username, broker->password);
    if (code == MOSQ_ERR_SUCCESS && options->has_will)
        code = mosquitto_will_set(client, topic_make(broker, "status").text, (int)strlen("offline"),
                                  "offline", 0, true);
    if (code == MOSQ_ERR_SUCCESS && attempt->mqtt5 && options->payload_bytes_max > 0)
        code = limit_packet_size(client, options->payload_bytes_max);
    return code;
}

struct mosquitto *client_connect(const struct attempt *attempt, void *userdata,
                                 struct failure *failure)
{
    struct mosquitto *client = mosquitto_new(attempt->broker->client_id, true, userdata);
    if (!client) {
        failure_set(failure, FAILURE_REFUSED, "cannot make an MQTT client: %s", strerror(errno));
        return NULL;
    }
    int code = configure(client, attempt);
    if (code != MOSQ_ERR_SUCCESS)
        failure_set(failure, FAILURE_REFUSED, "cannot set the login or the will: %s",
                    mosquitto_strerror(code));
    else if (attempt->tls)
        tls_attach(attempt->tls, client, failure);
    if (failure->kind != FAILURE_NONE)
        return client;

    code = mosquitto_connect_async(client, attempt->address, attempt->broker->port,
                                   (int)attempt->broker->keepalive_s);
    if (code != MOSQ_ERR_SUCCESS)
        failure_set_mosquitto(failure, code, errno);
    return client;
}
