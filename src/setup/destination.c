#include "destination.h"

#include <sys/stat.h>

#include "config/board_file.h"

/* With its slash; 0 for a bare file name. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

static void beside_config(char out[PATH_MAX], const struct config *config, const char *name)
{
    snprintf(out, PATH_MAX, "%.*s%s", folder_length(config->path), config->path, name);
}

static bool can_write_boards(const struct config *config)
{
    char folder[PATH_MAX];

    beside_config(folder, config, "boards");
    if (access(folder, F_OK) != 0 && errno == ENOENT)
        beside_config(folder, config, ".");
    return access(folder, W_OK | X_OK) == 0;
}

static bool is_listed(const struct board_list *boards, const char *name)
{
    for (size_t i = 0; i < boards->count; i++)
        if (strcasecmp(boards->entries[i].name, name) == 0)
            return true;
    return false;
}

void destination_choose(char path[PATH_MAX], const struct config *config, const char *panel)
{
    struct board_list boards;
    char name[NAME_SIZE + 12];
    char file[sizeof("boards/" BOARD_FILE_SUFFIX) + sizeof(name)];
    bool beside = can_write_boards(config);

    /* If the boards cannot be listed, an existing file is still not replaced. */
    board_list_known(&boards, config->path);
    snprintf(name, sizeof(name), "%s", panel);
    for (unsigned number = 2;; number++) {
        snprintf(file, sizeof(file), "%s%s" BOARD_FILE_SUFFIX, beside ? "boards/" : "", name);
        if (beside)
            beside_config(path, config, file);
        else
            snprintf(path, PATH_MAX, "%s", file);
        if (!is_listed(&boards, name) && access(path, F_OK) != 0)
            break;
        snprintf(name, sizeof(name), "%s-%u", panel, number);
    }
    board_list_clear(&boards);
}

static bool is_in_boards(const char *path, const struct config *config)
{
    char folder[PATH_MAX];

    beside_config(folder, config, "boards/");
    return (size_t)folder_length(path) == strlen(folder) &&
           strncmp(path, folder, strlen(folder)) == 0;
}

void destination_prepare(const char *path, const struct config *config)
{
    char folder[PATH_MAX];

    beside_config(folder, config, "boards");
    if (is_in_boards(path, config))
        (void)mkdir(folder, 0755); /* a failure shows when the file is made */
}

void destination_explain(const char *path, const struct config *config,
                         const struct panel_config *panel)
{
    AUTO_FREE char *absolute = realpath(path, NULL);
    const char *file = path + folder_length(path);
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
