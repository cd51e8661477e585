#include "systemd_status.h"

#include <systemd/sd-daemon.h>

#include "base/hash.h"
#include "base/text.h"
#include "base/utf8.h"

enum { STATUS_SIZE = 2048 };

static void describe_panels(struct error *out, const struct config *config, struct scanner *scanner)
{
    size_t offline = 0;
    size_t first = 0;
    for (size_t panel = 0; panel < config->panel_count; panel++)
        if (scanner_problem(scanner, panel) && offline++ == 0)
            first = panel;

    if (config->panel_count == 0)
        error_set(out, 0, "no panel yet: name its pins in %s", config->path);
    else if (offline == 0)
        error_set(out, 0, "%zu panel%s online", config->panel_count,
                  text_plural(config->panel_count));
    else if (offline == 1)
        error_set(out, 0, "panel %s is offline: %s", config->panels[first].name,
                  scanner_problem(scanner, first));
    else
        error_set(out, 0, "%zu panels are offline, first %s: %s", offline,
                  config->panels[first].name, scanner_problem(scanner, first));
}

void systemd_status_update(struct systemd_status *status, const struct config *config,
                           struct scanner *scanner, const struct service *service)
{
    uint64_t heartbeat = scanner_heartbeat(scanner);
    if (heartbeat != status->heartbeat)
        sd_notify(false, "WATCHDOG=1");
    status->heartbeat = heartbeat;

    struct error panels;
    describe_panels(&panels, config, scanner);
    const char *failure = status->reload_failure.text;
    char text[STATUS_SIZE];
    snprintf(text, sizeof(text), "%s; %s%s%s", panels.text, service_describe(service),
             *failure ? "; the last reload failed: " : "", failure);

    uint64_t hash = hash_bytes(text, strlen(text));
    if (hash != status->status_hash) {
        char escaped[STATUS_SIZE]; /* a newline would start another notification */
        utf8_escape(escaped, sizeof(escaped), text);
        sd_notifyf(false, "STATUS=%s", escaped);
    }
    status->status_hash = hash;
}
