#include "supervisor.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "base/hash.h"
#include "base/text.h"
#include "base/utf8.h"

enum { STATUS_SIZE = 2048 };

void supervisor_say_ready(void)
{
    sd_notify(false, "READY=1");
}

void supervisor_say_reloading(void)
{
    sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_monotonic_ns() / NS_PER_US);
}

void supervisor_say_stopping(void)
{
    sd_notify(false, "STOPPING=1");
}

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

void supervisor_report(struct supervisor *supervisor, const struct config *config,
                       struct scanner *scanner, const struct service *service)
{
    uint64_t heartbeat = scanner_heartbeat(scanner);
    if (heartbeat != supervisor->heartbeat)
        sd_notify(false, "WATCHDOG=1");
    supervisor->heartbeat = heartbeat;

    struct error panels;
    describe_panels(&panels, config, scanner);
    const char *failure = supervisor->reload_failure.text;
    char status[STATUS_SIZE];
    snprintf(status, sizeof(status), "%s; %s%s%s", panels.text, service_describe(service),
             *failure ? "; the last reload failed: " : "", failure);

    uint64_t hash = hash_bytes(status, strlen(status));
    if (hash != supervisor->status_hash) {
        char escaped[STATUS_SIZE]; /* a newline would start another notification */
        utf8_escape(escaped, sizeof(escaped), status);
        sd_notifyf(false, "STATUS=%s", escaped);
    }
    supervisor->status_hash = hash;
}
