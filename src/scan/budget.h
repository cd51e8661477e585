/*
 * Keeps the scan thread under half a core. It earns credit as time passes and pays with the
 * processor time that it uses, so being preempted costs it nothing.
 */
#pragma once

#include "base/common.h"

/* Starts zeroed. */
struct budget {
    int64_t credit_ns;
    int64_t now_ns;
    int64_t cpu_ns;
    int64_t worked_ns; /* how long the jobs since the last update took; its owner adds to it */
};

/* Reading the processor time is a system call, too costly for every idle scan. It can wait while
 * the credit is full and little has been done. */
bool budget_needs_update(const struct budget *budget);

void budget_update(struct budget *budget, int64_t now_ns, int64_t cpu_ns);

/* When the thread may work again; in the past while there is credit. */
int64_t budget_work_at(const struct budget *budget);

/* When there will be more credit than key scans need in reserve. */
int64_t budget_surplus_at(const struct budget *budget);
