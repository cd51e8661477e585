/* Finds the file of a board by its name, and suggests a name if there is no such board. */
#include <dirent.h>
#include <sys/param.h>

#include "base/file.h"
#include "build_config.h"
#include "config/board_file.h"
#include "document.h"

static bool exists_near_program(const char *program, const char *path)
{
    AUTO_FREE char *resolved = file_resolve(program, path);
    return access(resolved, F_OK) == 0;
}

/* The folder of the boards that come with ledkey. Looking near the running program first makes a
 * build folder work, and also an installation that has been moved. */
static char *shipped_folder(void)
{
    static const char installed[] = "../share/ledkey/boards/";
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof(program) - 1) > 0) {
        if (exists_near_program(program, installed))
            return file_resolve(program, installed);
        if (exists_near_program(program, "../../build_config.h"))
            return file_resolve(program, "../../conf/boards/");
    }
    return xstrdup(LEDKEY_DATA_DIR "/boards/");
}

static const struct board_entry *find_entry(const struct board_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcasecmp(list->entries[i].name, name) == 0)
            return &list->entries[i];
    return NULL;
}

/* Of two boards with one name, the first is kept, so a user's board replaces a shipped one. */
static void add_entry(struct board_list *list, const char *folder, const char *file)
{
    AUTO_FREE char *name = board_name_from_path(file);
    if (find_entry(list, name))
        return;
    list->entries = xreallocarray(list->entries, list->count + 1, sizeof(*list->entries));
    list->entries[list->count++] = (struct board_entry){xstrdup(name), file_resolve(folder, file)};
}

static int is_board_file(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && board_path_has_suffix(entry->d_name);
}

/* The folder's path ends with a slash. A folder that is missing or cannot be read is skipped. */
static void add_folder(struct board_list *list, const char *folder)
{
    struct dirent **files = NULL;
    int count = scandir(folder, &files, is_board_file, alphasort);
    for (int i = 0; i < count; i++) {
        add_entry(list, folder, files[i]->d_name);
        free(files[i]);
    }
    free(files);
}

static int compare_entries(const void *a, const void *b)
{
    return strcmp(((const struct board_entry *)a)->name, ((const struct board_entry *)b)->name);
}

void board_list_known(struct board_list *out, const char *config_path)
{
    *out = (struct board_list){0};
    char *folders[] = {file_resolve(config_path ? config_path : LEDKEY_CONFIG_FILE, "boards/"),
                       xstrdup(LEDKEY_CONFIG_DIR "/boards/"), shipped_folder()};
    for (size_t i = 0; i < ARRAY_LENGTH(folders); i++) {
        add_folder(out, folders[i]);
        free(folders[i]);
    }
    if (out->count > 0)
        qsort(out->entries, out->count, sizeof(*out->entries), compare_entries);
}

void board_list_clear(struct board_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->entries[i].name);
        free(list->entries[i].path);
    }
    free(list->entries);
    *list = (struct board_list){0};
}

static int load_file(struct board **out, const char *path, const char *chip_name,
                     const struct config_reporter *reporter)
{
    AUTO_FREE char *bytes = NULL;
    size_t size;
    int result = document_read_file(path, &bytes, &size, reporter);
    return result < 0 ? result : board_parse(out, path, bytes, size, chip_name, reporter);
}

/* Keeps only letters and digits, so that "LED & KEY" compares equal to "led-key". */
static void keep_alphanumeric(char *out, size_t size, const char *text)
{
    for (const char *end = out + size - 1; *text && out < end; text++)
        if (isalnum((unsigned char)*text))
            *out++ = *text;
    *out = '\0';
}

/* Scores how well what the user typed matches a board's name. The highest score is suggested.
 *
 *   299 or 300   at most one letter differs: "ledkey" for led-key
 *   above 200    the typed text contains the name: "tm1638-led-key". A longer name scores higher.
 *   below 100    a few letters differ
 *   0            no match
 */
static size_t match_score(const char *typed, const char *name)
{
    char plain_typed[2 * NAME_SIZE];
    char plain_name[2 * NAME_SIZE];
    keep_alphanumeric(plain_typed, sizeof(plain_typed), typed);
    keep_alphanumeric(plain_name, sizeof(plain_name), name);
    if (!*plain_name)
        return 0;
    struct spelling spelling = {.typed = plain_typed};
    spelling_consider(&spelling, plain_name);
    if (spelling.nearest && spelling.distance <= 1)
        return 300 - spelling.distance;
    if (strcasestr(plain_typed, plain_name))
        return 200 + strlen(plain_name);
    return spelling.nearest ? 100 - spelling.distance : 0;
}

/* Explains an unknown board name. If it names a chip, this lists the boards with that chip.
 * Otherwise it suggests the most similar board. */
static int explain_unknown_board(const struct board_list *list, const char *name,
                                 struct error *error)
{
    const struct chip *chip = chip_find(name);
    struct hint chip_boards = {""};
    struct spelling meant = {0};
    size_t best = 0;
    for (size_t i = 0; i < list->count; i++) {
        const char *known = list->entries[i].name;
        struct board *board = NULL;
        bool is_valid = load_file(&board, list->entries[i].path, NULL, NULL) == 0;
        if (is_valid && board->chip == chip)
            hint_append(&chip_boards, "%s%s", *chip_boards.text ? ", " : "", known);
        size_t score =
            MAX(match_score(name, known), is_valid ? match_score(name, board->title) : 0);
        if (score > best) {
            best = score;
            meant.nearest = known;
        }
        board_free(board);
    }
    if (*chip_boards.text)
        return error_set(error, ENOENT,
                         "%s is a chip; boards that have it: %.300s. For a bare chip, with no "
                         "LEDs, write chip = %s",
                         name, chip_boards.text, name);
    if (chip)
        return error_set(error, ENOENT, "%s is a chip, not a board: write chip = %s", name, name);
    return error_set(error, ENOENT, "unknown board \"%.64s\" (ledkeyd --list names them)%s", name,
                     hint_from(&meant).text);
}

int board_locate(char **path, const char *board, const char *config_path, struct error *error)
{
    *path = NULL;
    if (strchr(board, '/') || board_path_has_suffix(board)) {
        *path = file_resolve(config_path, board);
    } else {
        __attribute__((cleanup(board_list_clear))) struct board_list list;
        board_list_known(&list, config_path);
        const struct board_entry *entry = find_entry(&list, board);
        if (!entry)
            return explain_unknown_board(&list, board, error);
        *path = xstrdup(entry->path);
    }
    struct error cause;
    int result = file_check(*path, &cause);
    return result < 0 ? error_set(error, -result, "the board file %.300s cannot be read: %s", *path,
                                  cause.text)
                      : 0;
}

int board_load(struct board **out, const char *board, const char *config_path,
               const char *chip_name, const struct config_reporter *reporter)
{
    AUTO_FREE char *path = NULL;
    struct error error;
    int result = board_locate(&path, board, config_path, &error);
    if (result < 0) {
        diagnostics_report_one(reporter, board, error.text);
        return result;
    }
    return load_file(out, path, chip_name, reporter);
}
