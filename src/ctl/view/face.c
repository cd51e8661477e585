#include "screen.h"

/*
 * A picture names the part at each place: a to n, with G for g2 and + where the halves of g meet.
 * The dot is . or, on a board that is upside down, '. The last columns are the colon's, and are
 * left out of a digit that has none.
 */
struct picture {
    int colon_width;
    const char *rows[21];
};

/* clang-format off */
static const struct picture pictures[] = {
    [FACE_LARGE] = {4, {
        " aaaaaaaaaa  ''     ",
        "f aaaaaaaa b ''     ",
        "ffh  jj  kbb        ",
        "ffh  jj  kbb        ",
        "ffhh jj kkbb        ",
        "ff h jj k bb    ::  ",
        "ff hhjjkk bb    ::  ",
        "ff  hjjk  bb        ",
        "ff  hjjk  bb        ",
        " gggggGGGGG         ",
        " gggggGGGGG         ",
        "ee  lmmn  cc        ",
        "ee  lmmn  cc        ",
        "ee llmmnn cc    ::  ",
        "ee l mm n cc    ::  ",
        "eell mm nncc        ",
        "eel  mm  ncc        ",
        "eel  mm  ncc        ",
        "e dddddddd c ..     ",
        " dddddddddd  ..     ",
    }},
    [FACE_MEDIUM] = {2, {
        " aaaaa '   ",
        "fh j kb    ",
        "fh j kb    ",
        "fh j kb  : ",
        "f hjk b    ",
        "f hjk b    ",
        " gg+GG     ",
        "e lmn c    ",
        "e lmn c    ",
        "el m nc  : ",
        "el m nc    ",
        "el m nc    ",
        " ddddd .   ",
    }},
    [FACE_SMALL] = {2, {
        " aaa '   ",
        "f   b    ",
        "f   b  : ",
        "f   b    ",
        " ggg     ",
        "e   c    ",
        "e   c  : ",
        "e   c    ",
        " ddd .   ",
    }},
    [FACE_TEXT] = {2, {
        " aaa '  ",
        "fhjkb : ",
        " g+G    ",
        "elmnc : ",
        " ddd .  ",
    }},
    [FACE_TEXT_SMALL] = {1, {
        " a ' ",
        "fgb :",
        "edc.:",
    }},
};
/* clang-format on */

/* In the order of enum digit_part. */
static const char letters[] = "abcdefg.Ghjklmn:";

bool face_is_text(enum face face)
{
    return face >= FACE_TEXT;
}

int face_width(enum face face, const struct scene_digit *digit)
{
    const struct picture *picture = &pictures[face];
    return (int)strlen(picture->rows[0]) - (digit->has_colon ? 0 : picture->colon_width);
}

int face_height(enum face face)
{
    int rows = 0;
    while (pictures[face].rows[rows])
        rows++;
    return face_is_text(face) ? 2 * rows : rows;
}

/* The parts that light this place on this digit; 0 if the digit has nothing there. */
static unsigned parts_at(char letter, const struct scene_digit *digit)
{
    if (letter == '.' || letter == '\'')
        return digit->has_dot && digit->upside_down == (letter == '\'') ? 1U << PART_DOT : 0;
    if (letter == '+' || letter == 'G') {
        if (!digit->fourteen_segments)
            return 1U << PART_G;
        if (letter == '+')
            return 1U << PART_G | 1U << PART_G2;
    }
    const char *found = strchr(letters, letter);
    if (!found || (!digit->fourteen_segments && strchr("hjklmn", letter)))
        return 0;
    return 1U << (found - letters);
}

static char stroke_of(enum face face, char letter)
{
    if (strchr("adgG+", letter))
        return face == FACE_TEXT ? '-' : '_';
    if (strchr("bcefjm", letter))
        return '|';
    if (strchr("hn", letter))
        return '\\';
    if (strchr("kl", letter))
        return '/';
    if (letter == ':')
        return 'o';
    return letter;
}

void face_draw(struct canvas *canvas, int x, int y, enum face face, const struct scene_digit *digit,
               uint32_t lit, uint32_t ghost)
{
    const char *const *rows = pictures[face].rows;
    for (int row = 0; rows[row]; row++) {
        for (int column = 0; column < face_width(face, digit); column++) {
            char letter = rows[row][column];
            unsigned parts = parts_at(letter, digit);
            uint32_t color = digit->brightness > 0 && (digit->pattern & parts) ? lit : ghost;
            if (!parts || color == COLOR_NONE)
                continue;
            if (face_is_text(face))
                canvas_write(canvas, x + column, y / 2 + row, color,
                             (const char[]){stroke_of(face, letter), '\0'});
            else
                canvas_paint(canvas, x + column, y + row, 1, 1, color);
        }
    }
}
