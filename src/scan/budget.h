/*
 * Keeps the scan thread under half a core. It earns credit as time passes and pays with the
 * processor time that it uses, so being preempted costs it nothing.
 */
#pragma once

#include <stdint.h>

/* Starts zeroed. */
struct budget {
    int64_t credit_ns;
    int64_t now_ns;
    int64_t cpu_ns;
};

void budget_update(struct budget *budget, int64_t now_ns, int64_t cpu_ns);

/* When the thread may work again; in the past while there is credit. */
int64_t budget_work_at(const struct budget *budget);

/* When there will be more credit than key scans need in reserve. */
int64_t budget_surplus_at(const struct budget *budget);
