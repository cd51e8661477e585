/* The subscription to commands, and its repetitions for the replay guard (see replay_guard.h). */
#pragma once

#include <systemd/sd-event.h>

#include "config/config.h"
#include "mqtt/connection.h"
#include "mqtt/replay_guard.h"

struct survey;

int survey_new(struct survey **out, sd_event *event, struct replay_guard *guard);
void survey_free(struct survey *survey);

/* Subscribes to the commands. connection stays valid until the next call of either. */
void survey_start(struct survey *survey, struct connection *connection,
                  const struct broker_config *broker);
void survey_stop(struct survey *survey);

/* Takes a survey soon. */
void survey_request(struct survey *survey);

/* Is shown every answer to a subscription. */
void survey_handle_answer(struct survey *survey, int id);
