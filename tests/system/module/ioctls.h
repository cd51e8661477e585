/* Counts GPIO ioctls as they enter the kernel, including those that never reach a driver. */
#pragma once

/* May be called again. */
int ioctls_start_counting(void);
void ioctls_stop_counting(void);

/* Since the last call. */
unsigned ioctls_take_count(void);
