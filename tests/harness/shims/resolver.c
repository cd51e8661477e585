/* getaddrinfo for harness.preload.Resolver: every name has the addresses that a file lists. */
#include <dlfcn.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static int parse_address(const char *address, const char *service, struct addrinfo **out)
{
    const struct addrinfo numeric = {.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
    __typeof__(getaddrinfo) *real = dlsym(RTLD_NEXT, "getaddrinfo");
    return real(address, service, &numeric, out);
}

static FILE *open_named_by(const char *variable, const char *mode)
{
    const char *path = getenv(variable);
    if (!path)
        abort();
    return fopen(path, mode);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
                struct addrinfo **out)
{
    (void)hints;
    if (parse_address(name, service, out) == 0)
        return 0;

    FILE *questions = open_named_by("RESOLVER_QUESTIONS", "ae");
    fprintf(questions, "%s\n", name);
    fclose(questions);

    FILE *answer;
    while (!(answer = open_named_by("RESOLVER_ANSWER", "re")))
        usleep(20000);

    char address[64];
    struct addrinfo **next = out;
    while (fscanf(answer, "%63s", address) == 1 && parse_address(address, service, next) == 0)
        next = &(*next)->ai_next;
    fclose(answer);
    return next == out ? EAI_NONAME : 0;
}
