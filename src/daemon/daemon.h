/* The daemon's life: start, reload on SIGHUP, stop on SIGTERM or SIGINT. */
#pragma once

/* Returns the exit status. */
int daemon_run(const char *config_path);
