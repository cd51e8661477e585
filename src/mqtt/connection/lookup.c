#include "lookup.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <sys/socket.h>

#include "base/memory.h"
#include "base/thread.h"

struct answer {
    int code; /* getaddrinfo's */
    int errnum;
    struct addresses found;
};

bool lookup_literal(const char *host, struct addresses *out)
{
    /* Both, whatever /etc/hosts says: a broker may listen on either. */
    if (strcasecmp(host, "localhost") == 0) {
        *out = (struct addresses){.count = 2, .numeric = {"127.0.0.1", "::1"}};
        return true;
    }
    struct in6_addr parsed;
    if (inet_pton(AF_INET, host, &parsed) != 1 && inet_pton(AF_INET6, host, &parsed) != 1)
        return false;
    out->count = 1;
    snprintf(out->numeric[0], ADDRESS_SIZE, "%s", host);
    return true;
}

/* Half the room for each family, so that a long list of unroutable ones cannot fill it. */
static void collect(const struct addrinfo *list, struct addresses *found)
{
    size_t of_family[2] = {0};
    for (const struct addrinfo *entry = list; entry; entry = entry->ai_next) {
        size_t *taken = &of_family[entry->ai_family == AF_INET6];
        if (*taken < ADDRESSES_MAX / 2 &&
            getnameinfo(entry->ai_addr, entry->ai_addrlen, found->numeric[found->count],
                        ADDRESS_SIZE, NULL, 0, NI_NUMERICHOST) == 0) {
            found->count++;
            (*taken)++;
        }
    }
}

static void resolve(int fd, void *host)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct addrinfo *list = NULL;
    struct answer answer = {0};

    answer.code = getaddrinfo(host, NULL, &hints, &list);
    answer.errnum = errno;
    if (answer.code == 0) {
        collect(list, &answer.found);
        freeaddrinfo(list);
    }
    send(fd, &answer, sizeof(answer), MSG_NOSIGNAL);
}

int lookup_start(sd_event_source **out, sd_event *event, const char *host,
                 sd_event_io_handler_t on_answer, void *userdata)
{
    return worker_start(out, event, resolve, xstrdup(host), on_answer, userdata);
}

const char *lookup_read(int fd, struct addresses *found)
{
    struct answer answer;
    if (recv(fd, &answer, sizeof(answer), MSG_DONTWAIT) != (ssize_t)sizeof(answer))
        answer = (struct answer){.code = EAI_FAIL};
    *found = answer.found;
    if (answer.code == EAI_SYSTEM)
        return strerror(answer.errnum);
    return gai_strerror(answer.code != 0 ? answer.code : EAI_NODATA);
}
