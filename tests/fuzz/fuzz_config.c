/* The input is a configuration file. One that is accepted is then run, with all its keys down. */
#include <pwd.h>

#include "api/command.h"
#include "base/hash.h"
#include "config/board_file.h"
#include "fuzz.h"
#include "mqtt/topic.h"

/*
 * The linker sends the parser's look-ups here, so that no input can name a file or a user of this
 * host. There are the known boards, one time zone, one locale, and a made-up file called "secret".
 * Finding and reading a board would take most of the time, so each is read once and then copied.
 */
int real_read(const char *path, size_t size_max, char **bytes, size_t *size,
              struct error *error) __asm__("__real_file_read");
int confined_read(const char *path, size_t size_max, char **bytes, size_t *size,
                  struct error *error) __asm__("__wrap_file_read");
int confined_check(const char *path, struct error *error) __asm__("__wrap_file_check");
int confined_locale(const char *name,
                    struct error *error) __asm__("__wrap_time_format_check_locale");
struct passwd *confined_user(const char *name) __asm__("__wrap_getpwnam");
int real_locate(char **path, const char *board, const char *config_path,
                struct error *error) __asm__("__real_board_locate");
int quick_locate(char **path, const char *board, const char *config_path,
                 struct error *error) __asm__("__wrap_board_locate");
int real_load(struct board **out, const char *path, const char *config_path, const char *chip_name,
              const struct config_reporter *reporter) __asm__("__real_board_load");
int quick_load(struct board **out, const char *path, const char *config_path, const char *chip_name,
               const struct config_reporter *reporter) __asm__("__wrap_board_load");

/* Explaining an unknown board reads all the others, so only one name in so many gets that. */
enum { NAMES_PER_EXPLANATION = 64 };

static const char secret[] = "hunter2\r\n";
static struct board_list boards;
static struct board **loaded; /* one for each of those */

int confined_check(const char *path, struct error *error)
{
    for (size_t i = 0; i < boards.count; i++)
        if (strcmp(path, boards.entries[i].path) == 0)
            return 0;
    return strcmp(path, "secret") == 0 || strcmp(path, "/usr/share/zoneinfo/Asia/Tokyo") == 0
               ? 0
               : error_set(error, ENOENT, "no such file");
}

int confined_read(const char *path, size_t size_max, char **bytes, size_t *size,
                  struct error *error)
{
    if (strcmp(path, "secret") == 0) {
        *bytes = strdup(secret);
        *size = strlen(secret);
        return 0;
    }
    int result = confined_check(path, error);
    return result < 0 ? result : real_read(path, size_max, bytes, size, error);
}

int confined_locale(const char *name, struct error *error)
{
    return strcmp(name, "C.UTF-8") == 0 ? 0 : error_set(error, ENOENT, "no such locale");
}

struct passwd *confined_user(const char *name)
{
    static struct passwd root;
    return strcmp(name, "root") == 0 ? &root : NULL;
}

int quick_locate(char **path, const char *board, const char *config_path, struct error *error)
{
    for (size_t i = 0; i < boards.count; i++) {
        if (*board == *boards.entries[i].name && strcmp(board, boards.entries[i].name) == 0) {
            *path = xstrdup(boards.entries[i].path);
            return 0;
        }
    }
    if (strchr(board, '/') || hash_bytes(board, strlen(board)) % NAMES_PER_EXPLANATION == 0)
        return real_locate(path, board, config_path, error);
    *path = NULL;
    return error_set(error, ENOENT, "unknown board");
}

static void *copy_items(struct board *board, const void *items, size_t count, size_t spare,
                        size_t item_size)
{
    return memcpy(arena_calloc(&board->arena, count + spare, item_size), items, count * item_size);
}

int quick_load(struct board **out, const char *path, const char *config_path, const char *chip_name,
               const struct config_reporter *reporter)
{
    size_t index = 0;
    while (index < boards.count && strcmp(path, boards.entries[index].path) != 0)
        index++;
    if (chip_name || index == boards.count)
        return real_load(out, path, config_path, chip_name, reporter);

    struct board *board = *out = xmemdup(loaded[index], sizeof(*board));
    board->arena = (struct arena){0};
    board->digits = copy_items(board, board->digits, board->digit_count, 0, sizeof(*board->digits));
    board->leds = copy_items(board, board->leds, board->led_count, 0, sizeof(*board->leds));
    board->keys =
        copy_items(board, board->keys, board->key_count, BUTTONS_MAX, sizeof(*board->keys));
    return 0;
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc;
    (void)argv;
    board_list_known(&boards, NULL);
    require(boards.count > 0, "the boards are found");
    loaded = xcalloc(boards.count, sizeof(struct board *));
    for (size_t i = 0; i < boards.count; i++)
        require(real_load(&loaded[i], boards.entries[i].path, NULL, NULL, NULL) == 0,
                "each board loads");
    return 0;
}

static void require_sound_displays(const struct config *config)
{
    uint32_t shown[PANELS_MAX] = {0};
    for (size_t i = 0; i < config->display_count; i++) {
        const struct display_config *display = &config->displays[i];
        require(config_find_display(config, display->name) == (int)i, "displays' names differ");
        for (size_t j = 0; j < display->digit_count; j++) {
            struct display_digit digit = display->digits[j];
            require(digit.panel < config->panel_count && !(shown[digit.panel] >> digit.digit & 1),
                    "a digit is in one display");
            shown[digit.panel] |= UINT32_C(1) << digit.digit;
        }
    }
    for (size_t i = 0; i < config->panel_count; i++)
        require(shown[i] == (UINT64_C(1) << config->panels[i].board->digit_count) - 1,
                "displays have their panels' digits, and no others");
}

static void run(const struct config *config)
{
    struct panels *panels = checked_panels_new(config);
    struct sources *sources = panels_sources(panels);
    for (size_t i = 0; i < sources_count(sources); i++) {
        const struct source_message message = {sources_filter(sources, i), "-21.55", 6,
                                               START.monotonic_ms,         true,     false};
        if (message.topic)
            sources_handle_message(sources, &message);
    }
    for (size_t i = 0; i < config->panel_count; i++) {
        uint64_t keys = board_chip_keys(config->panels[i].board) | BUTTON_KEYS;
        panels_set_keys(panels, i, keys, START, START.monotonic_ms);
        panels_set_keys(panels, i, keys & UINT64_C(0x5555555555), START, START.monotonic_ms);
    }
    checked_panels_run(panels, START);
    panels_free(panels);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t errors;
    struct config_reporter reporter = counting_reporter(&errors);
    reporter.read_command = command_read_action;
    struct config *config;
    int result = config_parse(&config, "fuzz.ini", data, size, &reporter);
    require((result < 0) == (errors > 0), "a refusal, and only that, comes with an error");
    if (result < 0)
        return 0;

    struct topic longest =
        topic_make(&config->broker, "%*s/key/%*s", NAME_LENGTH_MAX, "", NAME_LENGTH_MAX, "!");
    require(longest.text[strlen(longest.text) - 1] == '!', "the longest topic fits");
    for (size_t i = 0; i < config->panel_count; i++)
        require_sound_board(config->panels[i].board);
    require_sound_displays(config);
    run(config);
    config_free(config);
    return 0;
}
