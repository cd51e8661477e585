/* Starts the commands of `run` actions, and logs what becomes of them. It never waits for one. */
#pragma once

#include <systemd/sd-event.h>

#include "config/config.h"
#include "config/run.h"

struct runner;

struct runner *runner_new(sd_event *event);

/* Commands that still run are left to themselves. */
void runner_free(struct runner *runner);

/* Comes before runner_run. The runner borrows the configuration until the next call. */
void runner_configure(struct runner *runner, const struct config *config);

/* Copies the request. A dial's command waits for its previous run, and then gets the latest value.
 * Any other starts at once or, if too many are running, not at all. */
void runner_run(struct runner *runner, const struct run_request *request);
