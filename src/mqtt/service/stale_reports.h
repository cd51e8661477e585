/* Clears the reports that a broker still retains for displays that have left the configuration. */
#pragma once

#include <cjson/cJSON.h>

#include "node/outbox.h"

/* Takes NAME/info or NAME/stats, which the broker retains, and clears what the configuration has
 * no place for. Fails as outbox_withdraw does. */
MUST_CHECK int stale_reports_check(struct outbox *outbox, const struct config *config,
                                   const char *topic);

/* *announced lists such topics of an earlier configuration, in any shape. Checks each, and then
 * replaces the list with this configuration's. A full connection leaves the list as it is. */
void stale_reports_check_list(struct outbox *outbox, const struct config *config,
                              cJSON **announced);
