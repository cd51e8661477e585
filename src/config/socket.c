#include "config/socket.h"

#include "base/file.h"
#include "base/text.h"
#include "base/utf8.h"
#include "readers.h"

static void read_path(char out[SOCKET_PATH_SIZE], const struct setting *setting)
{
    const char *text = setting->value.text;
    AUTO_FREE char *path = file_resolve(setting->diagnostics->path, text);
    *out = '\0';
    if (word_to_bool(text) == 1)
        setting_error(setting, "socket must be a path, such as " SOCKET_USUAL_PATH ", or no");
    else if (*text && word_to_bool(text) != 0 && !utf8_copy(out, SOCKET_PATH_SIZE, path))
        setting_error(setting, "a socket's path may have at most %d bytes, and %.300s has %zu",
                      SOCKET_PATH_SIZE - 1, path, strlen(path));
}

void socket_read(char out[SOCKET_PATH_SIZE], struct section *section)
{
    const struct setting *setting = section_take(section, "socket");
    const char *folders = getenv("RUNTIME_DIRECTORY"); /* systemd joins several with colons */
    int length = folders ? (int)strcspn(folders, ":") : 0;
    if (setting)
        read_path(out, setting);
    else if (length > 0 && (size_t)length + sizeof("/socket") <= SOCKET_PATH_SIZE)
        snprintf(out, SOCKET_PATH_SIZE, "%.*s/socket", length, folders);
}

bool socket_setting_load(char out[SOCKET_PATH_SIZE], const char *path)
{
    AUTO_FREE char *bytes = NULL;
    size_t size;
    if (document_read_file(path, &bytes, &size, NULL) < 0)
        return false;

    struct arena arena = {0};
    struct document document;
    document_parse(&document, &arena, path, bytes, size);
    const struct setting *setting =
        section_take(document_take_single(&document, "daemon"), "socket");
    if (setting)
        read_path(out, setting);
    int result = document_finish(&document, NULL);
    (void)result; /* The daemon reports what is wrong with its file. */
    arena_clear(&arena);
    return setting != NULL;
}
