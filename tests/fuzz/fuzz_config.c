/* The input is a configuration file. One that is accepted is then run, with all its keys down. */
#include <errno.h>
#include <string.h>

#include "api/command.h"
#include "config/board_file.h"
#include "fuzz.h"
#include "mqtt/topic.h"

/*
 * The linker sends the parser's file access here, so that no input can name a file of this host.
 * There are the known boards, and a made-up file called "secret".
 */
int real_read(const char *path, size_t size_max, char **bytes, size_t *size,
              struct error *error) __asm__("__real_file_read");
int confined_read(const char *path, size_t size_max, char **bytes, size_t *size,
                  struct error *error) __asm__("__wrap_file_read");
int confined_check(const char *path, struct error *error) __asm__("__wrap_file_check");

static const char secret[] = "hunter2\r\n";
static struct board_list boards;

int confined_check(const char *path, struct error *error)
{
    for (size_t i = 0; i < boards.count; i++)
        if (strcmp(path, boards.entries[i].path) == 0)
            return 0;
    return strcmp(path, "secret") == 0 ? 0 : error_set(error, ENOENT, "no such file");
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

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc;
    (void)argv;
    board_list_known(&boards, NULL);
    require(boards.count > 0, "the boards are found");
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
        uint32_t keys = board_chip_keys(config->panels[i].board);
        panels_set_keys(panels, i, keys, START, START.monotonic_ms);
        panels_set_keys(panels, i, keys & 0x55555555, START, START.monotonic_ms);
    }
    checked_panels_run(panels, config);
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
