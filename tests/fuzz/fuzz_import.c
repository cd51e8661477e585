/* The input is a vfd.conf. */
#include <string.h>

#include "config/board_file.h"
#include "fuzz.h"
#include "setup/setup.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    AUTO_FREE char *text = NULL;
    struct error error;
    if (import_convert(&text, "fuzz.conf", data, size, &error) < 0) {
        require(strncmp(error.text, "fuzz.conf:", 10) == 0, "a refusal names the file");
        for (const char *at = error.text; *at; at++)
            require(*at >= ' ' && *at <= '~', "a refusal is safe to print");
        return 0;
    }
    struct board *board;
    require(board_parse(&board, "fuzz.ini", text, strlen(text), NULL, NULL) == 0,
            "the board opens");
    require_sound_board(board);
    require(board->digit_count == 4 && board->key_count == 0, "it has four digits and no keys");
    board_free(board);
    return 0;
}
