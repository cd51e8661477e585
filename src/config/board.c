#include "config/board.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

void board_free(struct board *board)
{
    if (!board)
        return;
    free(board->name);
    free(board->title);
    free(board->digits);
    free(board->leds);
    free(board->keys);
    free(board);
}

int board_find_led(const struct board *board, const char *name)
{
    for (size_t i = 0; i < board->led_count; i++)
        if (strcasecmp(board->leds[i].name, name) == 0)
            return (int)i;
    return -ENOENT;
}

int board_find_key(const struct board *board, const char *name)
{
    for (size_t i = 0; i < board->key_count; i++)
        if (strcasecmp(board->keys[i].name, name) == 0)
            return (int)i;
    return -ENOENT;
}

uint32_t board_chip_keys(const struct board *board)
{
    uint32_t keys = 0;
    for (size_t i = 0; i < board->key_count; i++)
        keys |= UINT32_C(1) << board->keys[i].chip_key;
    return keys;
}

static void swap_parts(struct board_digit *digit, enum digit_part a, enum digit_part b)
{
    struct position position = digit->parts[a];
    digit->parts[a] = digit->parts[b];
    digit->parts[b] = position;
}

static void turn_digit(struct board_digit *digit)
{
    swap_parts(digit, PART_A, PART_D);
    swap_parts(digit, PART_B, PART_E);
    swap_parts(digit, PART_C, PART_F);
    if (!digit->fourteen_segments)
        return;
    swap_parts(digit, PART_G, PART_G2);
    swap_parts(digit, PART_H, PART_N);
    swap_parts(digit, PART_J, PART_M);
    swap_parts(digit, PART_K, PART_L);
}

void board_turn_upside_down(struct board *board)
{
    for (size_t i = 0; i < board->digit_count / 2; i++) {
        struct board_digit digit = board->digits[i];
        board->digits[i] = board->digits[board->digit_count - 1 - i];
        board->digits[board->digit_count - 1 - i] = digit;
    }
    /* What followed a digit now stands before it, so it follows the neighbour on the left. */
    for (size_t i = 0; i < board->digit_count; i++) {
        struct board_digit next =
            i + 1 < board->digit_count ? board->digits[i + 1] : (struct board_digit){0};
        board->digits[i].parts[PART_DOT] = next.parts[PART_DOT];
        board->digits[i].parts[PART_COLON] = next.parts[PART_COLON];
        turn_digit(&board->digits[i]);
    }
    for (size_t i = 0; i < board->led_count / 2; i++) {
        struct board_led led = board->leds[i];
        board->leds[i] = board->leds[board->led_count - 1 - i];
        board->leds[board->led_count - 1 - i] = led;
    }
}
