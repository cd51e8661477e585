/* The [daemon] section. */
#include <pwd.h>
#include <sched.h>

#include "base/time_format.h"
#include "readers.h"

enum { PRIORITY_DEFAULT = 20, PRIORITY_MAX = 99 };

/* A file in the folder that systemd names in this variable, or NULL if it names none. */
static char *path_in_service_folder(struct arena *arena, const char *variable, const char *file)
{
    const char *folders = getenv(variable); /* systemd joins several with colons */
    int length = folders ? (int)strcspn(folders, ":") : 0;
    return length > 0 ? arena_adopt(arena, xasprintf("%.*s/%s", length, folders, file)) : NULL;
}

/* Returns NULL for "no", and after an error. */
static char *read_path_or_no(const struct setting *setting, const char *expected)
{
    int answer = word_to_bool(setting->value.text);
    if (answer == 1)
        setting_error(setting, "%s must be %s, or no", setting->name, expected);
    return answer < 0 && *setting->value.text ? setting_path(setting) : NULL;
}

static void read_socket(char out[SOCKET_PATH_SIZE], const struct setting *setting)
{
    const char *path = read_path_or_no(setting, "a path, such as " SOCKET_USUAL_PATH);
    if (!utf8_copy(out, SOCKET_PATH_SIZE, path ? path : "") && path)
        setting_error(setting, "a socket's path may have at most %d bytes, and %.300s has %zu",
                      SOCKET_PATH_SIZE - 1, path, strlen(path));
}

void daemon_section_read(struct config *config, struct section *section)
{
    config->realtime_priority = (int)setting_number(section_take(section, "realtime_priority"), 0,
                                                    PRIORITY_MAX, PRIORITY_DEFAULT);
    const struct setting *cpu = section_take(section, "cpu");
    bool any_cpu = !cpu || strcasecmp(cpu->value.text, "any") == 0;
    config->cpu = any_cpu ? -1 : (int)setting_number(cpu, 0, CPU_SETSIZE - 1, 0);

    const struct setting *socket = section_take(section, "socket");
    const char *usual = path_in_service_folder(section->arena, "RUNTIME_DIRECTORY", "socket");
    if (socket)
        read_socket(config->socket, socket);
    else if (usual && strlen(usual) < SOCKET_PATH_SIZE)
        utf8_copy(config->socket, SOCKET_PATH_SIZE, usual);

    const struct setting *run_as = section_take(section, "run_as");
    config->run_as = setting_copy(run_as);
    if (config->run_as && !getpwnam(config->run_as))
        setting_warning(run_as, "this machine has no user \"%.64s\", so no command can run",
                        config->run_as);

    struct error error;
    const struct setting *locale = section_take(section, "locale");
    config->locale = setting_copy(locale);
    if (config->locale && time_format_check_locale(config->locale, &error) < 0)
        setting_error(locale, "%s", error.text);

    const struct setting *state_file = section_take(section, "state_file");
    config->state_file =
        state_file ? read_path_or_no(state_file, "a file's path")
                   : path_in_service_folder(section->arena, "STATE_DIRECTORY", "state.json");
}

bool socket_setting_load(char out[SOCKET_PATH_SIZE], const char *path)
{
    struct document document;
    if (document_load(&document, path, NULL) < 0)
        return false;
    const struct setting *setting =
        section_take(document_take_single(&document, "daemon"), "socket");
    if (setting)
        read_socket(out, setting);
    document_finish(&document, NULL); /* The daemon reports what is wrong with its file. */
    return setting != NULL;
}
