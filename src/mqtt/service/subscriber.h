/* The subscription to commands, repeated for the replay guard's surveys (see replay_guard.h). */
#pragma once

#include <systemd/sd-event.h>

#include "config/config.h"
#include "mqtt/connection.h"
#include "mqtt/replay_guard.h"

struct subscriber;

int subscriber_new(struct subscriber **out, sd_event *event, struct replay_guard *guard);
void subscriber_free(struct subscriber *subscriber);

/* Subscribes to the commands. connection stays valid until the next call of either. */
void subscriber_start(struct subscriber *subscriber, struct connection *connection,
                      const struct broker_config *broker);
void subscriber_stop(struct subscriber *subscriber);

/* Takes a survey soon. */
void subscriber_request_survey(struct subscriber *subscriber);

/* Is shown every answer to a subscription. */
void subscriber_handle_answer(struct subscriber *subscriber, int id);
