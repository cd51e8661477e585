/* Every random number is 0, so each reconnect draws the shortest delay that it could have had. */
#include <string.h>
#include <sys/types.h>

ssize_t getrandom(void *buffer, size_t size, unsigned flags)
{
    (void)flags;
    memset(buffer, 0, size);
    return (ssize_t)size;
}
