/* The running daemon: it joins the scan thread, the panels and MQTT, and carries them over a reload
 * and a restart. Each function logs what goes wrong. */
#pragma once

#include <systemd/sd-event.h>

#include "base/common.h"

struct daemon;

/* Returns an exit status. Free *out whatever that is. config_path must outlive it. */
MUST_CHECK int daemon_start(struct daemon **out, sd_event *event, const char *config_path);

/* Reads the file again. If that fails, the old configuration keeps running. */
void daemon_reload(struct daemon *daemon);

/* Saves the state and says goodbye; then the event loop exits. */
void daemon_stop(struct daemon *daemon);

/* Waits until the last frames and the state file are written. */
void daemon_free(struct daemon *daemon);
