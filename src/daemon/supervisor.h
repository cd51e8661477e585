/* What the daemon tells systemd. Without systemd, each call does nothing. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "config/config.h"
#include "mqtt/service.h"
#include "scan/scanner.h"

/* Starts zeroed. */
struct supervisor {
    uint64_t heartbeat;
    uint64_t status_hash;
    struct error reload_failure; /* empty unless the last reload failed */
};

void supervisor_say_ready(void);
void supervisor_say_reloading(void);
void supervisor_say_stopping(void);

/* Call once a second: feeds the watchdog if the scan thread has moved, and keeps STATUS true. */
void supervisor_report(struct supervisor *supervisor, const struct config *config,
                       struct scanner *scanner, const struct service *service);
