/* --list */
#include "base/error.h"
#include "base/log.h"
#include "base/utf8.h"
#include "bus/gpiochips.h"
#include "config/board_file.h"
#include "setup/setup.h"

static void print_chip(const struct chip *chip)
{
    char outputs[64];
    const struct chip_mode *last = &chip->modes[chip->mode_count - 1];
    int length = snprintf(outputs, sizeof(outputs), "%dx%d", __builtin_popcount(last->grids),
                          __builtin_popcount(last->segments));

    if (chip->mode_count > 1)
        snprintf(outputs + length, sizeof(outputs) - (size_t)length, " to %dx%d",
                 __builtin_popcount(chip->modes[0].grids),
                 __builtin_popcount(chip->modes[0].segments));
    const char *wires = chip_is_two_wire(chip) ? "2" : chip->four_wire ? "3 or 4" : "3";
    printf("  %-10s  %-16s  %4u  %s", chip->name, outputs, chip_key_count(chip), wires);
    for (size_t i = 0; chip->other_names[i]; i++)
        printf("%s%s", i ? ", " : chip->four_wire ? "  " : "       ", chip->other_names[i]);
    printf("\n");
}

static void print_board(const struct board_entry *entry, const char *config_path)
{
    struct board *board;
    struct error error = {""};
    char title[256];

    if (board_load(
            &board, entry->name, config_path, NULL,
            &(struct config_reporter){.report = config_keep_first_error, .userdata = &error}) < 0) {
        printf("  %-20s  cannot be used: %s\n", entry->name, error.text);
        return;
    }
    utf8_escape(title, sizeof(title), board->title);
    printf("  %-20s  %-9s  %6zu  %4zu  %4zu  %s\n", entry->name, board->chip_name,
           board->digit_count, board->led_count, board->key_count, title);
    board_free(board);
}

static void list_boards(const char *config_path)
{
    struct board_list boards;
    board_list_known(&boards, config_path);

    printf("\nBoards:\n  NAME                  CHIP       DIGITS  LEDS  KEYS  TITLE\n");
    for (size_t i = 0; i < boards.count; i++)
        print_board(&boards.entries[i], config_path);
    board_list_clear(&boards);
}

static void print_gpiochip(const struct gpiochip_info *chip)
{
    char label[4 * GPIO_NAME_SIZE];

    if (chip->error) {
        printf("  %-10s  cannot be opened: %s%s\n", chip->name, strerror(-chip->error),
               chip->error == -EACCES ? " (use sudo, or join the group gpio)" : "");
        return;
    }
    utf8_escape(label, sizeof(label), chip->label);
    printf("  %-10s  %5u  %s\n", chip->name, chip->line_count, label);
}

static int list_gpiochips(void)
{
    AUTO_FREE struct gpiochip_info *chips = NULL;
    size_t count = 0;
    int result = gpiochips_list(&chips, &count);

    if (result < 0) {
        log_error("cannot list the GPIO chips: %s", strerror(-result));
        return result;
    }
    printf("\nGPIO chips:\n");
    if (count == 0)
        printf("  none on this host; gpiochip = sim works without one\n");
    else
        printf("  NAME        LINES  LABEL (for gpiochip, or for a pin as LABEL:OFFSET)\n");
    for (size_t i = 0; i < count; i++)
        print_gpiochip(&chips[i]);
    return 0;
}

int setup_list(const char *config_path)
{
    printf("Chips:\n  NAME        GRIDS x SEGMENTS  KEYS  WIRES   ALSO SOLD AS\n");
    for (size_t i = 0; i < chip_count(); i++)
        print_chip(chip_at(i));
    list_boards(config_path);
    return list_gpiochips() < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
