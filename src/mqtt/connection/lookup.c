#include "lookup.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <sys/socket.h>

#include "base/memory.h"
#include "base/worker.h"

struct answer {
    int code; /* getaddrinfo's */
    int errnum;
    struct addresses found;
};

struct lookup {
    sd_event_source *source;
    lookup_callback *callback;
    void *userdata;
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

static int on_answer(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)events;
    struct lookup *lookup = userdata;
    struct answer answer;
    if (recv(fd, &answer, sizeof(answer), MSG_DONTWAIT) != (ssize_t)sizeof(answer))
        answer = (struct answer){.code = EAI_FAIL};
    if (answer.code == 0 && answer.found.count == 0)
        answer.code = EAI_NODATA;

    sd_event_source_set_enabled(source, SD_EVENT_OFF);
    lookup->callback(lookup->userdata, &answer.found,
                     answer.code == EAI_SYSTEM ? strerror(answer.errnum)
                                               : gai_strerror(answer.code));
    return 0;
}

int lookup_new(struct lookup **out, sd_event *event, const char *host, lookup_callback *callback,
               void *userdata)
{
    struct lookup *lookup = xmalloc(sizeof(*lookup));
    *lookup = (struct lookup){.callback = callback, .userdata = userdata};

    int result = worker_start(&lookup->source, event, resolve, xstrdup(host), on_answer, lookup);
    if (result < 0) {
        free(lookup);
        return result;
    }
    *out = lookup;
    return 0;
}

void lookup_free(struct lookup *lookup)
{
    if (!lookup)
        return;
    sd_event_source_disable_unref(lookup->source);
    free(lookup);
}
