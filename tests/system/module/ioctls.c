#include "ioctls.h"

#include <asm/unistd.h>
#include <linux/atomic.h>
#include <linux/ptrace.h>
#include <linux/string.h>
#include <linux/tracepoint.h>
#include <uapi/linux/gpio.h>

static struct tracepoint *system_calls;
static atomic_t count;

static void on_system_call(void *unused, struct pt_regs *registers, long number)
{
    if (number == __NR_ioctl && _IOC_TYPE(registers->si) == _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL))
        atomic_inc(&count);
}

/* It is not exported to modules by name. */
static void find_system_calls(struct tracepoint *tracepoint, void *unused)
{
    if (strcmp(tracepoint->name, "sys_enter") == 0)
        system_calls = tracepoint;
}

int ioctls_start_counting(void)
{
    if (system_calls)
        return 0;
    for_each_kernel_tracepoint(find_system_calls, NULL);
    return system_calls ? tracepoint_probe_register(system_calls, on_system_call, NULL) : -ENOENT;
}

void ioctls_stop_counting(void)
{
    if (!system_calls)
        return;
    tracepoint_probe_unregister(system_calls, on_system_call, NULL);
    tracepoint_synchronize_unregister();
    system_calls = NULL;
}

unsigned ioctls_take_count(void)
{
    return atomic_xchg(&count, 0);
}
