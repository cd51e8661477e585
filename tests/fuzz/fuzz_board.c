/* The input is a board file. */
#include "config/board_file.h"
#include "fuzz.h"

static void parse(const uint8_t *data, size_t size, const char *chip_name)
{
    size_t errors;
    struct config_reporter reporter = counting_reporter(&errors);
    struct board *board;
    int result = board_parse(&board, "fuzz.ini", data, size, chip_name, &reporter);
    require((result < 0) == (errors > 0), "a refusal, and only that, comes with an error");
    if (result < 0)
        return;
    require_sound_board(board);
    board_turn_upside_down(board);
    require_sound_board(board);
    board_free(board);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    parse(data, size, NULL);
    parse(data, size, chip_at(size % chip_count())->name);
    return 0;
}
