#include "learn.h"

#include <sys/stat.h>

#include "base/file.h"
#include "base/memory.h"
#include "config/board_file.h"

static bool can_write_boards(const struct config *config)
{
    AUTO_FREE char *boards = file_resolve(config->path, "boards");
    AUTO_FREE char *parent = file_resolve(config->path, ".");
    bool is_missing = access(boards, F_OK) != 0 && errno == ENOENT;

    return access(is_missing ? parent : boards, W_OK | X_OK) == 0;
}

static bool is_listed(const struct board_list *boards, const char *name)
{
    for (size_t i = 0; i < boards->count; i++)
        if (strcasecmp(boards->entries[i].name, name) == 0)
            return true;
    return false;
}

char *destination_choose(const struct config *config, const char *panel)
{
    struct board_list boards;
    AUTO_FREE char *folder =
        can_write_boards(config) ? file_resolve(config->path, "boards/") : xstrdup("");

    /* If the boards cannot be listed, an existing file is still not replaced. */
    board_list_known(&boards, config->path);
    for (unsigned number = 1;; number++) {
        AUTO_FREE char *name = number == 1 ? xstrdup(panel) : xasprintf("%s-%u", panel, number);
        char *path = xasprintf("%s%s" BOARD_FILE_SUFFIX, folder, name);
        if (!is_listed(&boards, name) && access(path, F_OK) != 0) {
            board_list_clear(&boards);
            return path;
        }
        free(path);
    }
}

static bool is_in_boards(const char *path, const struct config *config)
{
    AUTO_FREE char *boards = file_resolve(config->path, "boards/");
    AUTO_FREE char *folder = file_resolve(path, "");

    return strcmp(folder, boards) == 0;
}

void destination_prepare(const char *path, const struct config *config)
{
    AUTO_FREE char *boards = file_resolve(config->path, "boards");

    if (is_in_boards(path, config))
        (void)mkdir(boards, 0755); /* a failure shows when the file is made */
}

void destination_explain(const char *path, const struct config *config,
                         const struct panel_config *panel)
{
    AUTO_FREE char *absolute = realpath(path, NULL);
    const char *file = basename(path);
    const char *suffix = strrchr(file, '.');

    printf("To use it, put this in [panel %s] of %s:\n\n", panel->name, config->path);
    if (is_in_boards(path, config) && suffix && strcmp(suffix, BOARD_FILE_SUFFIX) == 0) {
        printf("    board = %.*s\n\n", (int)(suffix - file), file);
    } else {
        printf("    board = \"%s\"\n\n", absolute ? absolute : path);
        printf("The service cannot read home folders: for it, copy the file to boards/ beside the\n"
               "configuration, and give its name alone.\n");
    }
    if (panel->upside_down)
        printf(
            "The file describes the panel as you saw it. If that is how it is mounted, take out\n"
            "upside_down, which would turn it again.\n");
    printf("Then try it with: ledkeyd -c %s --self-test %s\n", config->path, panel->name);
}
