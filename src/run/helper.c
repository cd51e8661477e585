/*
 * ledkey-run: runs one command as the user of run_as. systemd starts it as root for each request,
 * with the daemon's connection as standard input. The daemon faces the network, so it is not
 * trusted: the command and the user must stand in a file that the daemon cannot write.
 */
#include <grp.h>
#include <pwd.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "build_config.h"
#include "shell.h"

enum { REQUEST_WAIT_SECONDS = 10, VALUE_LENGTH_MAX = 128 };

static int read_request(struct run_request *request, char message[REQUEST_SIZE],
                        struct error *error)
{
    const struct timeval limit = {.tv_sec = REQUEST_WAIT_SECONDS};
    setsockopt(STDIN_FILENO, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof(limit));
    ssize_t size = recv(STDIN_FILENO, message, REQUEST_SIZE - 1, 0);
    if (size <= 0)
        return error_set(error, EINVAL, "no request came; only ledkeyd uses this program");

    const char *at = message;
    const char *strings[2 + RUN_SOCKET];
    for (size_t i = 0; i < ARRAY_LENGTH(strings); i++) {
        strings[i] = at;
        at += at < message + size ? strlen(at) + 1 : 0;
        if (i > 0 && strlen(strings[i]) > VALUE_LENGTH_MAX)
            return error_set(error, EINVAL, "a value in the request is too long");
    }
    if (at != message + size)
        return error_set(error, EINVAL, "the request is malformed");
    *request = (struct run_request){.command = strings[0], .is_secret = *strings[1]};
    memcpy(request->variables, strings + 2, RUN_SOCKET * sizeof(*strings));
    return 0;
}

/* Whoever may write to a folder may replace what is in it, unless the folder is sticky. */
static int check_owners(char *path, struct error *error)
{
    for (char *slash = path + strlen(path); slash; slash = strrchr(path, '/')) {
        *slash = '\0';
        struct stat status;
        if (stat(*path ? path : "/", &status) < 0)
            return error_set(error, errno, "cannot look at %s: %s", path, strerror(errno));
        bool is_sticky = S_ISDIR(status.st_mode) && (status.st_mode & S_ISVTX);
        if ((status.st_uid != 0 && status.st_uid != geteuid()) ||
            ((status.st_mode & (S_IWGRP | S_IWOTH)) && !is_sticky))
            return error_set(error, EPERM, "%s must belong to root, and only root may write to it",
                             *path ? path : "/");
    }
    return 0;
}

static const struct passwd *become_user(const char *name, struct error *error)
{
    const struct passwd *user = getpwnam(name);
    if (!user) {
        error_set(error, ENOENT, "there is no user \"%s\"", name);
        return NULL;
    }
    if (user->pw_uid != geteuid() && (initgroups(name, user->pw_gid) < 0 ||
                                      setgid(user->pw_gid) < 0 || setuid(user->pw_uid) < 0)) {
        error_set(error, errno, "cannot become %s: %s", name, strerror(errno));
        return NULL;
    }
    return user;
}

static int serve(const char *config_path, struct error *error)
{
    char message[REQUEST_SIZE] = "";
    struct run_request request = {0};
    if (read_request(&request, message, error) < 0)
        return -EINVAL;
    AUTO_FREE char *path = realpath(config_path, NULL);
    if (!path)
        return error_set(error, errno, "cannot open %s: %s", config_path, strerror(errno));
    AUTO_FREE char *folders = xstrdup(path);
    AUTO_FREE char *name =
        check_owners(folders, error) < 0 ? NULL : run_find_user(path, request.command, error);
    if (!name)
        return -EPERM;
    char socket_path[SOCKET_PATH_SIZE] = SOCKET_USUAL_PATH;
    socket_setting_load(socket_path, config_path);
    request.variables[RUN_SOCKET] = socket_path;

    const struct passwd *user = become_user(name, error);
    if (!user)
        return -EPERM;
    AUTO_FREE char *home = xasprintf("HOME=%s", user->pw_dir);
    AUTO_FREE char *login = xasprintf("USER=%s", user->pw_name);
    char *const environment[] = {
        "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", home, login, NULL};
    struct shell shell;
    int result = shell_start(&shell, &request, environment);
    if (result < 0)
        return error_set(error, -result, "cannot start /bin/sh: %s", strerror(-result));
    shell_follow(&shell, STDIN_FILENO);
    return 0;
}

int main(int argc, char **argv)
{
    struct error error;
    if (serve(argc > 1 ? argv[1] : LEDKEY_CONFIG_FILE, &error) >= 0)
        return EXIT_SUCCESS;
    shell_report(STDIN_FILENO, REPORT_FAILURE, "the helper refused it: %s", error.text);
    return EXIT_FAILURE;
}
