/* How the main thread is scheduled. */
#pragma once

/* Asks for short turns on the processor, so that on a busy host a key event need not wait for
 * another program's turn to end. It takes no larger share and needs no right. Kernels before 6.12
 * ignore it. */
void time_slice_shorten(void);
