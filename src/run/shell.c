#include "shell.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>

enum { OUTPUT_LINES_MAX = 40 };

static const char *const variable_names[RUN_VARIABLE_COUNT] = {
    [RUN_PANEL] = "LEDKEY_PANEL=", [RUN_KEY] = "LEDKEY_KEY=",       [RUN_EVENT] = "LEDKEY_EVENT=",
    [RUN_VALUE] = "LEDKEY_VALUE=", [RUN_SOCKET] = "LEDKEY_SOCKET=",
};

static bool is_passed_on(const char *variable)
{
    static const char *const withheld[] = {"LEDKEY_", "NOTIFY_SOCKET=", "WATCHDOG_",
                                           "CREDENTIALS_DIRECTORY="};
    for (size_t i = 0; i < ARRAY_LENGTH(withheld); i++)
        if (strncmp(variable, withheld[i], strlen(withheld[i])) == 0)
            return false;
    return true;
}

static char **make_environment(struct arena *arena, const struct run_request *request,
                               char *const *inherited)
{
    size_t count = 0;
    while (inherited[count])
        count++;
    char **environment = arena_calloc(arena, count + RUN_VARIABLE_COUNT + 1, sizeof(char *));
    char **next = environment;
    for (size_t i = 0; i < count; i++)
        if (is_passed_on(inherited[i]))
            *next++ = inherited[i];
    for (size_t i = 0; i < RUN_VARIABLE_COUNT; i++)
        if (request->variables[i] && *request->variables[i])
            *next++ =
                arena_adopt(arena, xasprintf("%s%s", variable_names[i], request->variables[i]));
    return environment;
}

/* With fork, the scan thread would fault on its next write to each page of the locked memory. */
static int spawn(pid_t *pid, const char *command, char **environment, int output_fd)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, output_fd, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, output_fd, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);

    sigset_t none;
    sigset_t all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setschedpolicy(&attributes, SCHED_OTHER);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF |
                                              POSIX_SPAWN_SETSCHEDULER | POSIX_SPAWN_SETSID);

    char *const arguments[] = {"sh", "-c", (char *)command, NULL};
    int result = posix_spawn(pid, "/bin/sh", &files, &attributes, arguments, environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return -result;
}

int shell_start(struct shell *shell, const struct run_request *request, char *const *environment)
{
    int fds[2];
    if (pipe2(fds, O_CLOEXEC) < 0)
        return -errno;
    *shell = (struct shell){.output_fd = fds[0], .is_secret = request->is_secret};
    struct arena arena = {0};
    int result = spawn(&shell->pid, request->command,
                       make_environment(&arena, request, environment), fds[1]);
    arena_clear(&arena);
    close(fds[1]);
    if (result < 0)
        close(fds[0]);
    return result;
}

void shell_report(int fd, char kind, const char *format, ...)
{
    char message[REPORT_SIZE] = {kind};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message + 1, sizeof(message) - 1, format, arguments);
    va_end(arguments);
    if (send(fd, message, strlen(message), MSG_NOSIGNAL) < 0)
        dprintf(STDERR_FILENO, "%s\n", message + 1);
}

/* Returns false at the end. It avoids stdio, as exit would wait for a stream that is being read. */
static bool read_line(int fd, char *line, size_t size)
{
    size_t length = 0;
    ssize_t got = 1;
    while (length + 1 < size && (got = TEMP_FAILURE_RETRY(read(fd, &line[length], 1))) > 0 &&
           line[length] != '\n')
        length++;
    line[length] = '\0';
    return got > 0 || length > 0;
}

void shell_follow(const struct shell *shell, int report_fd)
{
    char line[REPORT_SIZE - 1];
    unsigned count = 0;
    while (!shell->is_secret && count <= OUTPUT_LINES_MAX &&
           read_line(shell->output_fd, line, sizeof(line)))
        shell_report(report_fd, REPORT_OUTPUT, "%s",
                     count++ < OUTPUT_LINES_MAX ? line : "(the rest of its output is left out)");
    /* The command would stop at a full pipe, and fail at a closed one. */
    while (TEMP_FAILURE_RETRY(read(shell->output_fd, line, sizeof(line))) > 0)
        continue;
    close(shell->output_fd);

    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(shell->pid, &status, 0));
    if (WIFSIGNALED(status))
        shell_report(report_fd, REPORT_FAILURE, "it was ended by signal %d", WTERMSIG(status));
    else if (WEXITSTATUS(status) != 0)
        shell_report(report_fd, REPORT_FAILURE, "it failed with exit status %d",
                     WEXITSTATUS(status));
}
