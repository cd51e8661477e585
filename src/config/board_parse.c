/* A board file's sections. */
#include "config/board_file.h"
#include "section.h"

#define LIST_SEPARATORS " \t,"

enum { TITLE_LENGTH_MAX = 64 };

/* The outputs that the file has used so far. Each may be used once, and all must fit one of the
 * chip's display modes. While board->chip is NULL, only their spelling is checked. */
struct outputs {
    const struct board *board;
    unsigned lines[CHIP_GRIDS_MAX][CHIP_SEGMENTS_MAX]; /* where each was used, or 0 */
    struct chip_mode used;
};

static struct chip_mode with_position(struct chip_mode outputs, unsigned grid, unsigned segment)
{
    return (struct chip_mode){(uint16_t)(outputs.grids | 1U << (grid - 1)),
                              (uint16_t)(outputs.segments | 1U << (segment - 1))};
}

/* The fitting mode with the most grids, because some TM1628s lack those with few; or -1. */
static int find_mode(const struct chip *chip, struct chip_mode needed)
{
    int mode = chip->mode_count - 1;
    while (mode >= 0 && ((needed.grids & ~chip->modes[mode].grids) ||
                         (needed.segments & ~chip->modes[mode].segments)))
        mode--;
    return mode;
}

static bool check_exists(const struct board *board, const struct setting *setting, const char *word,
                         unsigned grid, unsigned segment)
{
    const struct chip *chip = board->chip;
    if (grid > CHIP_GRIDS_MAX ||
        find_mode(chip, (struct chip_mode){.grids = (uint16_t)(1U << (grid - 1))}) < 0)
        setting_error(setting, "position %.32s: the %s has no GRID%u", word, board->chip_name,
                      grid);
    else if (segment > CHIP_SEGMENTS_MAX ||
             find_mode(chip, (struct chip_mode){.segments = (uint16_t)(1U << (segment - 1))}) < 0)
        setting_error(setting, "position %.32s: the %s has no SEG%u", word, board->chip_name,
                      segment);
    else
        return true;
    return false;
}

#define SHARED_PINS "grids and segments share a pin, and the %s has no display mode with both"

static void report_shared_pin(const struct outputs *outputs, const struct setting *setting,
                              unsigned grid, unsigned segment)
{
    const struct board *board = outputs->board;
    struct chip_mode alone = with_position((struct chip_mode){0}, grid, segment);
    if (find_mode(board->chip, alone) < 0) {
        setting_error(setting, "position %u.%u needs GRID%u and SEG%u, but " SHARED_PINS, grid,
                      segment, grid, segment, board->chip_name);
        return;
    }
    for (unsigned g = 1; g <= CHIP_GRIDS_MAX; g++) {
        for (unsigned s = 1; s <= CHIP_SEGMENTS_MAX; s++) {
            unsigned line = outputs->lines[g - 1][s - 1];
            if (line == 0 || find_mode(board->chip, with_position(alone, g, s)) >= 0)
                continue;
            bool own_grid = grid > g;
            setting_error(setting,
                          "positions %u.%u and %u.%u (line %u) need GRID%u and SEG%u, "
                          "but " SHARED_PINS,
                          grid, segment, g, s, line, own_grid ? grid : g, own_grid ? s : segment,
                          board->chip_name);
            return;
        }
    }
    setting_error(setting, "position %u.%u fits no display mode with the others", grid, segment);
}

/* Reads "GRID.SEG". After an error, the position is not wired. */
static struct position outputs_claim(struct outputs *outputs, const struct setting *setting,
                                     const char *word)
{
    const struct position unwired = {0};
    const char *at = word;
    unsigned grid;
    unsigned segment;
    if (!syntax_read_number(&at, &grid) || *at != '.' || !syntax_is_number(at + 1, &segment) ||
        grid == 0 || segment == 0) {
        setting_error(setting,
                      "\"%.32s\" is not a position: write GRID.SEG, each from 1, as in 2.5", word);
        return unwired;
    }
    if (!outputs->board->chip || !check_exists(outputs->board, setting, word, grid, segment))
        return unwired;

    unsigned *line = &outputs->lines[grid - 1][segment - 1];
    if (*line) {
        setting_error(setting, "position %u.%u is used twice: also on line %u", grid, segment,
                      *line);
        return unwired;
    }
    struct chip_mode used = with_position(outputs->used, grid, segment);
    if (find_mode(outputs->board->chip, used) < 0) {
        report_shared_pin(outputs, setting, grid, segment);
        return unwired;
    }
    *line = setting->line;
    outputs->used = used;
    return (struct position){(uint8_t)grid, (uint8_t)segment};
}

/* Room for an item for each setting. The section loses those that do not fit. */
static void *allocate_items(struct section *section, size_t count_max, size_t spare,
                            size_t item_size)
{
    if (section->setting_count > count_max) {
        diagnostics_add(section->diagnostics, section->settings[count_max].line,
                        "a board may have at most %zu %s", count_max, section->word);
        section->setting_count = count_max;
    }
    return arena_calloc(section->arena, section->setting_count + spare, item_size);
}

static void read_heading(struct board *board, struct section *section, const char *chip_name)
{
    struct diagnostics *diagnostics = section->diagnostics;
    board->name = arena_adopt(section->arena, board_name_from_path(diagnostics->path));
    const struct setting *title = section_take(section, "title");
    board->title =
        title && *title->value.text ? setting_text(title, TITLE_LENGTH_MAX) : board->name;

    const struct setting *chip = section_take(section, "chip");
    board->chip = setting_chip(chip);
    if (chip_name) {
        board->chip = chip_find(chip_name);
        if (!board->chip)
            diagnostics_add(diagnostics, 0, "unknown chip \"%.64s\"", chip_name);
    } else if (chip) {
        chip_name = chip->value.text;
    } else {
        diagnostics_add(diagnostics, section->line ? section->line : 1,
                        "the board names no chip: it needs a [board] section with chip = NAME");
        chip_name = "";
    }
    utf8_copy(board->chip_name, sizeof(board->chip_name), chip_name);
    syntax_lower_case(board->chip_name);
}

static void read_digit(struct board_digit *digit, struct outputs *outputs, struct setting *setting)
{
    struct position positions[FOURTEEN_SEGMENTS + 1] = {0};
    size_t count = 0;
    char *rest = setting->value.text;
    syntax_plain_dashes(rest);
    for (const char *word; (word = syntax_next_word(&rest, LIST_SEPARATORS)); count++)
        if (count < ARRAY_LENGTH(positions) && strcmp(word, "-") != 0)
            positions[count] = outputs_claim(outputs, setting, word);

    if (count != SEVEN_SEGMENTS && count != SEVEN_SEGMENTS + 1 && count != FOURTEEN_SEGMENTS &&
        count != FOURTEEN_SEGMENTS + 1) {
        setting_error(setting,
                      "digit %.32s has %zu positions; it needs 7 or 14, and then its dot if it has "
                      "one, with - where unwired",
                      setting->name, count);
        return;
    }
    digit->fourteen_segments = count >= FOURTEEN_SEGMENTS;
    size_t segments = digit->fourteen_segments ? FOURTEEN_SEGMENTS : SEVEN_SEGMENTS;
    for (size_t i = 0; i < count; i++)
        digit->parts[i < segments ? segment_order[i] : PART_DOT] = positions[i];
}

/* The digit that a setting is named after, or NULL. seen has a bit for each that was before. */
static struct board_digit *find_digit(struct board *board, const struct setting *setting,
                                      uint32_t *seen)
{
    unsigned number;
    if (!syntax_is_number(setting->name, &number) || number == 0) {
        setting_error(setting, "\"%.32s\" is not a digit's number: they count from 1, on the left",
                      setting->name);
    } else if (number > board->digit_count) {
        setting_error(setting, "there is no digit %.32s: [digits] has %zu, numbered without gaps",
                      setting->name, board->digit_count);
    } else if (*seen & UINT32_C(1) << (number - 1)) {
        setting_error(setting, "digit %u is repeated", number);
    } else {
        *seen |= UINT32_C(1) << (number - 1);
        return &board->digits[number - 1];
    }
    return NULL;
}

static void read_digits(struct board *board, struct outputs *outputs, struct section *section)
{
    board->digits = allocate_items(section, BOARD_DIGITS_MAX, 0, sizeof(*board->digits));
    board->digit_count = section->setting_count;
    uint32_t seen = 0;
    for (size_t i = 0; i < section->setting_count; i++) {
        struct board_digit *digit = find_digit(board, &section->settings[i], &seen);
        read_digit(digit ? digit : &(struct board_digit){0}, outputs, &section->settings[i]);
    }
}

static void read_colons(struct board *board, struct outputs *outputs, struct section *section)
{
    uint32_t seen = 0;
    for (size_t i = 0; i < section->setting_count; i++) {
        const struct setting *setting = &section->settings[i];
        struct board_digit *digit = find_digit(board, setting, &seen);
        if (digit && setting_has_value(setting))
            digit->parts[PART_COLON] = outputs_claim(outputs, setting, setting->value.text);
    }
}

static void name_color(struct board_led *led, const struct setting *setting, char *name)
{
    syntax_lower_case(name);
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz");
    if (length == 0 || length >= LED_COLOR_SIZE || name[length])
        setting_error(setting, "the colour \"%.32s\" must be 1 to %d letters", name,
                      LED_COLOR_SIZE - 1);
    else if (word_to_bool(name) >= 0 || strcmp(name, "blink") == 0)
        setting_error(setting, "a colour cannot be called \"%s\": commands use that word", name);
    for (size_t i = 0; i < led->color_count; i++)
        if (strcmp(led->colors[i].name, name) == 0)
            setting_error(setting, "the colour \"%s\" is repeated", name);
    utf8_copy(led->colors[led->color_count].name, LED_COLOR_SIZE, name);
}

static void read_led_colors(struct board_led *led, struct outputs *outputs, struct setting *setting)
{
    bool has_colors = strchr(setting->value.text, ':');
    char *rest = setting->value.text;
    for (char *word; (word = syntax_next_word(&rest, LIST_SEPARATORS ":")); led->color_count++) {
        const char *position = has_colors ? syntax_next_word(&rest, LIST_SEPARATORS ":") : word;
        if (!position || (!has_colors && *rest)) {
            setting_error(setting, "an LED has one position, or a colour for each, as in "
                                   "red:6.1 green:6.2");
            return;
        }
        if (led->color_count == LED_COLORS_MAX) {
            setting_error(setting, "an LED may have at most %d colours", LED_COLORS_MAX);
            return;
        }
        if (has_colors)
            name_color(led, setting, word);
        led->colors[led->color_count].position = outputs_claim(outputs, setting, position);
    }
    if (led->color_count == 0)
        setting_error(setting, "the LED \"%s\" has no position", led->name);
}

static void read_leds(struct board *board, struct outputs *outputs, struct section *section)
{
    static const char *const reserved[] = {"all", "bar", "id", NULL};
    board->leds = allocate_items(section, BOARD_LEDS_MAX, 0, sizeof(*board->leds));
    board->led_count = section->setting_count;
    for (size_t i = 0; i < section->setting_count; i++) {
        struct setting *setting = &section->settings[i];
        name_copy(board->leds[i].name, setting->name, "LED", section->diagnostics, setting->line);
        if (word_find(setting->name, reserved) >= 0)
            setting_error(setting, "an LED cannot be called \"%s\": commands use that word",
                          setting->name);
        read_led_colors(&board->leds[i], outputs, setting);
    }
}

static int find_chip_key(const struct board *board, const struct setting *setting)
{
    int key = chip_key_find(board->chip, setting->value.text);
    unsigned count = chip_key_count(board->chip);
    if (key < 0 && count == 0) {
        setting_error(setting, "the %s reads no keys", board->chip_name);
    } else if (key < 0) {
        char first[CHIP_KEY_NAME_SIZE];
        char last[CHIP_KEY_NAME_SIZE];
        chip_key_name(board->chip, 0, first);
        chip_key_name(board->chip, count - 1, last);
        setting_error(setting, "the %s has no key \"%.32s\"; its keys go from %s to %s",
                      board->chip_name, setting->value.text, first, last);
    }
    return key;
}

static void read_keys(struct board *board, struct section *section)
{
    unsigned lines[CHIP_KEYS_MAX] = {0};
    board->keys = allocate_items(section, CHIP_KEYS_MAX, BUTTONS_MAX, sizeof(*board->keys));
    board->key_count = section->setting_count;
    for (size_t i = 0; i < section->setting_count; i++) {
        const struct setting *setting = &section->settings[i];
        name_copy(board->keys[i].name, setting->name, "key", section->diagnostics, setting->line);
        int key = setting_has_value(setting) && board->chip ? find_chip_key(board, setting) : -1;
        if (key < 0)
            continue;
        if (lines[key])
            setting_error(setting, "%s is used twice: also on line %u", setting->value.text,
                          lines[key]);
        lines[key] = setting->line;
        board->keys[i].chip_key = (uint8_t)key;
    }
}

static void read_board(struct board *board, struct document *document, const char *chip_name)
{
    struct outputs outputs = {.board = board};
    read_heading(board, document_take_single(document, "board"), chip_name);
    read_digits(board, &outputs, document_take_single(document, "digits"));
    read_colons(board, &outputs, document_take_single(document, "colons"));
    read_leds(board, &outputs, document_take_single(document, "leds"));
    read_keys(board, document_take_single(document, "keys"));
    document_refuse_rest(document);
    if (board->chip)
        board->mode = (uint8_t)find_mode(board->chip, outputs.used);
}

int board_parse(struct board **out, const char *path, const void *bytes, size_t size,
                const char *chip_name, const struct config_reporter *reporter)
{
    struct document document;
    struct board *board = xcalloc(1, sizeof(*board));
    if (document_parse(&document, &board->arena, path, bytes, size))
        read_board(board, &document, chip_name);
    int result = document_finish(&document, reporter);
    if (result < 0)
        board_free(board);
    else
        *out = board;
    return result;
}

int board_check(const char *text, size_t size, struct error *error)
{
    struct error first = {""};
    struct config_reporter reporter = {.report = config_keep_first_error, .userdata = &first};
    struct board *board = NULL;
    int result = board_parse(&board, "", text, size, NULL, &reporter);
    board_free(board);
    if (result == 0)
        return 0;
    const char *place_end = strstr(first.text, ": ");
    return error_set(error, -result, "%s", place_end ? place_end + 2 : first.text);
}
