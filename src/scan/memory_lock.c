#include "memory_lock.h"

#include <errno.h>
#include <link.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

bool memory_lock_all(void)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_MEMLOCK, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY &&
           mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) == 0;
}

int memory_lock(uintptr_t start, size_t size)
{
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
    return mlock2((const void *)start, size, MLOCK_ONFAULT) < 0 ? -errno : 0;
}

static int lock_object(struct dl_phdr_info *object, size_t size, void *userdata)
{
    (void)size;
    (void)userdata;
    const char *path = object->dlpi_name;
    if (*path && !strstr(path, "/libc.so") && !strstr(path, "/libgpiod.so"))
        return 0;

    int status = 0;
    for (size_t i = 0; i < object->dlpi_phnum && status == 0; i++)
        if (object->dlpi_phdr[i].p_type == PT_LOAD)
            status = memory_lock(object->dlpi_addr + object->dlpi_phdr[i].p_vaddr,
                                 object->dlpi_phdr[i].p_memsz);
    return status;
}

int memory_lock_code(void)
{
    return dl_iterate_phdr(lock_object, NULL);
}

void memory_unlock_all(void)
{
    munlockall();
}
