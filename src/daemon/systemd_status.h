/* The watchdog, and the line that `systemctl status` shows. Without systemd it does nothing. */
#pragma once

#include "base/error.h"
#include "config/config.h"
#include "mqtt/service.h"
#include "scan/scanner.h"

/* Starts zeroed. */
struct systemd_status {
    uint64_t heartbeat;
    uint64_t status_hash;
    struct error reload_failure; /* empty unless the last reload failed */
};

/* Call once a second: feeds the watchdog if the scan thread has made progress, and keeps STATUS
 * true. */
void systemd_status_update(struct systemd_status *status, const struct config *config,
                           struct scanner *scanner, const struct service *service);
