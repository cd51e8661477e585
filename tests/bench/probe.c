/*
 * The benchmark's MQTT client, in C so that its own delay is small. Times are in nanoseconds.
 *
 *   probe PORT updates COUNT   a line each: the broker's echo, publish to last edge, on the wire
 *   probe PORT keys COUNT      a line each: from asking for the key to close to its press
 *   probe PORT flood COUNT     at 20,000 a second: the time for all, and the last one's delay
 *   probe PORT sensor RATE     that many payloads of sensor.h a second, until it is killed
 */
#include <cjson/cJSON.h>
#include <inttypes.h>
#include <mosquitto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "sensor.h"

#define PANEL "ledkey/test/desk/"
#define ECHO "bench/echo"

enum { FLOOD_PER_MS = 20, PATIENCE_MS = 30000 };

struct probe {
    struct mosquitto *client;
    const char *awaited_topic;
    const char *awaited_part;
    int64_t heard_at_ns;
    cJSON *heard;
};

static void on_message(struct mosquitto *client, void *userdata,
                       const struct mosquitto_message *message)
{
    (void)client;
    struct probe *probe = userdata;
    if (!probe->awaited_topic || strcmp(message->topic, probe->awaited_topic) != 0 ||
        message->retain || !message->payload || !strstr(message->payload, probe->awaited_part))
        return;
    probe->heard_at_ns = clock_monotonic_ns();
    probe->awaited_topic = NULL;
    cJSON_Delete(probe->heard);
    probe->heard = cJSON_Parse(message->payload);
}

static void turn(struct probe *probe, int timeout_ms)
{
    if (mosquitto_loop(probe->client, timeout_ms, 1) != MOSQ_ERR_SUCCESS) {
        fputs("probe: lost the broker\n", stderr);
        exit(EXIT_FAILURE);
    }
}

/* Returns the time just before it. */
static int64_t publish(struct probe *probe, const char *topic, const char *payload)
{
    int64_t now_ns = clock_monotonic_ns();
    mosquitto_publish(probe->client, NULL, topic, (int)strlen(payload), payload, 0, false);
    return now_ns;
}

static int64_t await(struct probe *probe, const char *topic, const char *part)
{
    int64_t limit_ms = clock_monotonic_ms() + PATIENCE_MS;
    probe->awaited_topic = topic;
    probe->awaited_part = part;
    while (probe->awaited_topic) {
        if (clock_monotonic_ms() > limit_ms) {
            fprintf(stderr, "probe: nothing on %s\n", topic);
            exit(EXIT_FAILURE);
        }
        turn(probe, 1000);
    }
    return probe->heard_at_ns;
}

/* Ends at a random point of the 10 ms scan period. */
static void rest(unsigned least_ms)
{
    usleep(least_ms * 1000 + arc4random_uniform(10000));
}

static int64_t stat_of(const struct probe *probe, const char *name)
{
    return (int64_t)cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(probe->heard, name));
}

static int64_t await_edge_after(struct probe *probe, int64_t sent_ns)
{
    for (int tries = 0; tries < 1000; tries++) {
        publish(probe, PANEL "stats/get", "");
        await(probe, PANEL "stats", "");
        if (stat_of(probe, "updated_at_us") * NS_PER_US > sent_ns)
            return stat_of(probe, "updated_at_us") * NS_PER_US;
        rest(1);
    }
    fputs("probe: the display did not change\n", stderr);
    exit(EXIT_FAILURE);
}

static void measure_updates(struct probe *probe, long count)
{
    for (long i = 0; i < count; i++) {
        const char *text = i % 2 ? "12345678" : "87654321";
        rest(5);
        int64_t sent_ns = publish(probe, ECHO, text);
        int64_t echo_ns = await(probe, ECHO, "") - sent_ns;

        rest(5);
        sent_ns = publish(probe, PANEL "display/set", text);
        rest(5);
        int64_t edge_ns = await_edge_after(probe, sent_ns);
        printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", echo_ns, edge_ns - sent_ns,
               stat_of(probe, "update_ns"));
    }
}

static void measure_keys(struct probe *probe, long count)
{
    for (long i = 0; i < count; i++) {
        rest(1);
        int64_t sent_ns = publish(probe, PANEL "sim/set", "{\"key\":\"s1\",\"down\":true}");
        printf("%" PRId64 "\n", await(probe, PANEL "key/s1", "\"press\"") - sent_ns);
        publish(probe, PANEL "sim/set", "{\"key\":\"s1\",\"down\":false}");
        await(probe, PANEL "key/s1", "\"release\"");
    }
}

static void flood(struct probe *probe, long count)
{
    int64_t began_ns = clock_monotonic_ns();
    for (long i = 1; i < count; i++) {
        char payload[48];
        snprintf(payload, sizeof(payload), "{\"number\":%ld}", 10000000 + i * 1111111 % 89999999);
        publish(probe, PANEL "display/set", payload);
        int64_t ahead_ns = began_ns + i * NS_PER_MS / FLOOD_PER_MS - clock_monotonic_ns();
        if (i % FLOOD_PER_MS == 0 && ahead_ns > 0)
            usleep((useconds_t)(ahead_ns / NS_PER_US));
    }
    int64_t sent_ns = publish(probe, PANEL "display/set", "{\"text\":\"End\",\"id\":\"last\"}");
    await(probe, PANEL "result", "last");
    rest(500); /* nothing follows it, so by now the latest edge is its own */
    printf("%" PRId64 " %" PRId64 "\n", sent_ns - began_ns,
           await_edge_after(probe, sent_ns) - sent_ns);
}

static void send_as_sensor(struct probe *probe, long rate)
{
    int64_t began_ns = clock_monotonic_ns();
    for (long i = 1;; i++) {
        char payload[SENSOR_PAYLOAD_SIZE];
        sensor_payload(payload, i);
        publish(probe, "bench/sensor", payload);
        int64_t ahead_ns = began_ns + i * NS_PER_SECOND / rate - clock_monotonic_ns();
        if (ahead_ns > 0)
            usleep((useconds_t)(ahead_ns / NS_PER_US));
    }
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return EXIT_FAILURE;
    struct probe probe = {0};
    mosquitto_lib_init();
    probe.client = mosquitto_new(NULL, true, &probe);
    mosquitto_int_option(probe.client, MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_message_callback_set(probe.client, on_message);
    if (mosquitto_connect(probe.client, "127.0.0.1", (int)strtol(argv[1], NULL, 10), 600) != 0)
        return EXIT_FAILURE;

    bool is_keys = strcmp(argv[2], "keys") == 0;
    mosquitto_subscribe(probe.client, NULL, is_keys ? PANEL "key/s1" : PANEL "stats", 0);
    if (!is_keys)
        mosquitto_subscribe(probe.client, NULL, PANEL "result", 0);
    mosquitto_subscribe(probe.client, NULL, ECHO, 0);
    publish(&probe, ECHO, "ready");
    await(&probe, ECHO, "ready");

    long count = strtol(argv[3], NULL, 10);
    if (is_keys)
        measure_keys(&probe, count);
    else if (strcmp(argv[2], "updates") == 0)
        measure_updates(&probe, count);
    else if (strcmp(argv[2], "sensor") == 0)
        send_as_sensor(&probe, count);
    else
        flood(&probe, count);

    cJSON_Delete(probe.heard);
    mosquitto_destroy(probe.client);
    return EXIT_SUCCESS;
}
