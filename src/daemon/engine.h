/* Runs the panels in real time: their frames go to the scan thread, its keys come to them,
 * and the service hears of both. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-event.h>

#include "base/error.h"
#include "config/config.h"
#include "mqtt/service.h"
#include "panel/panels.h"

struct engine;

int engine_new(struct engine **out, sd_event *event, struct service *service);

/* Waits for the last frames to be written. */
void engine_free(struct engine *engine);

/* Changes over to config, which must outlive its use. A refusal changes nothing, except that
 * -ENOTRECOVERABLE leaves no scan thread and config in use. No frame is sent before the next
 * engine_advance, so the caller can restore stored state first. */
int engine_configure(struct engine *engine, const struct config *config, struct error *error);

/* Call after changing the panels. */
void engine_advance(struct engine *engine);

/* Sends the last frames; the keys are not followed any more. */
void engine_shut_down(struct engine *engine);

/* Whether every panel that answers shows the frame last sent to it. */
bool engine_is_settled(const struct engine *engine);

struct panels *engine_panels(const struct engine *engine);
struct scanner *engine_scanner(const struct engine *engine);

/* Rises whenever a display's or panel's state changes. */
uint64_t engine_state_changes(const struct engine *engine);
