#include "screen.h"

#include <sys/param.h>

#include "base/utf8.h"

enum {
    PCB = 0x0B2A5B,
    SILK = 0xE8EEF8,
    SILK_DIM = 0x8FA6C8,
    GLASS = 0x0A0A0A,
    GHOST = 0x201616,
    GLOW = 0xFF2C1C,
    LED_DARK = 0x1C1C1C,
    CAP = 0xC6CBD4,
    CAP_HELD = 0xFFC233,
    CAP_EDGE = 0x6C7380,
    CAP_TEXT = 0x14181F,
    CAP_HINT = 0x1D4ED8,
    GOOD = 0x4ADE80,
    BAD = 0xFF7A6B,
};

enum { WIDTH_MIN = 56, LABEL_SIZE = 2 * NAME_SIZE + 16 };

enum detail {
    DETAIL_FULL,
    DETAIL_COMPACT, /* no margins; a line for each row of LEDs or keys */
    DETAIL_DIGITS,  /* nothing else */
};

struct layout {
    enum face face;
    enum detail detail;
    bool wraps; /* the digits may take several rows */
};

struct painter {
    struct canvas *canvas;
    const struct scene *scene;
    struct layout layout;
    bool full;
    bool rich; /* full, in colour and with pixels */
    int left;
    int width;
    int row;
};

static int length_of(const char *text)
{
    return (int)utf8_length(text);
}

static void write_centered(struct painter *painter, int x, int width, int row, uint32_t ink,
                           const char *text)
{
    canvas_write(painter->canvas, x + (width - length_of(text)) / 2, row, ink, text);
}

/* Takes that many rows of the board, and returns the first. */
static int take_rows(struct painter *painter, int rows)
{
    canvas_fill(painter->canvas, 0, painter->row, painter->width + 2 * painter->left, rows, PCB);
    painter->row += rows;
    return painter->row - rows;
}

static uint32_t dimmed(uint32_t color, int brightness)
{
    return color_mix(GLASS, color, 44 + 7 * (unsigned)brightness);
}

/* Returns where it starts. */
static int draw_brightness(struct painter *painter, int end, int row)
{
    static const char *const steps[BRIGHTNESS_MAX] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    int level = painter->scene->brightness;
    if (level < 0)
        return end;
    char text[32] = "display off";
    if (level > 0)
        snprintf(text, sizeof(text), "%s%d/%d", painter->rich ? " " : "brightness ", level,
                 BRIGHTNESS_MAX);
    int x = end - length_of(text);
    canvas_write(painter->canvas, x, row, SILK_DIM, text);
    for (int i = BRIGHTNESS_MAX - 1; painter->rich && level > 0 && i >= 0; i--)
        canvas_write(painter->canvas, --x, row, i < level ? CAP_HELD : color_mix(PCB, SILK, 20),
                     steps[i]);
    return x - 2;
}

static void draw_heading(struct painter *painter)
{
    const struct scene *scene = painter->scene;
    int row = take_rows(painter, 1);
    int end = painter->left + painter->width;
    int status_x = end - length_of(scene->status);
    canvas_write(painter->canvas, status_x, row, scene->trouble ? BAD : GOOD, scene->status);
    end = draw_brightness(painter, status_x - 2, row);
    if (scene->buzzer != BUZZER_ABSENT) {
        bool sounds = scene->buzzer == BUZZER_SOUNDS;
        const char *word = sounds ? "((BEEP))" : " buzzer ";
        end -= length_of(word);
        canvas_write(painter->canvas, end--, row, sounds ? BAD : SILK_DIM, word);
    }

    /* The most telling first; what does not fit is left out. */
    char name[256];
    snprintf(name, sizeof(name), "%s/%s", scene->node, scene->name);
    const char *words[] = {painter->left + length_of(name) <= end ? name : scene->name,
                           scene->title, scene->simulated ? "simulated" : ""};
    int x = painter->left;
    for (size_t i = 0; i < ARRAY_LENGTH(words); i++)
        if (*words[i] && x + length_of(words[i]) <= end)
            x = canvas_write(painter->canvas, x, row, i == 0 ? SILK : SILK_DIM, words[i]) + 2;
}

/* How many of count items, each that wide, go in a row: as many in every row, where possible. */
static int items_in_row(const struct painter *painter, int count, int item_width)
{
    int most = MAX(1, painter->width / item_width);
    return howmany(count, howmany(count, most));
}

static uint32_t led_color(const char *names)
{
    static const struct {
        const char *name;
        uint32_t color;
    } colors[] = {{"red", 0xFF2010},   {"green", 0x20E040},  {"blue", 0x3070FF},
                  {"amber", 0xFFB000}, {"orange", 0xFF8000}, {"yellow", 0xFFE020},
                  {"white", 0xFFFFFF}};
    uint32_t mixed = 0;
    for (size_t i = 0; i < ARRAY_LENGTH(colors); i++)
        if (strstr(names, colors[i].name))
            mixed |= colors[i].color;
    return mixed ? mixed : GLOW;
}

static void draw_led(struct painter *painter, const struct scene_led *led, int x, int width,
                     int row)
{
    struct look look = painter->canvas->look;
    uint32_t color =
        led->color ? dimmed(led_color(led->color), painter->scene->brightness) : LED_DARK;
    char label[LABEL_SIZE];
    utf8_copy(label, NAME_SIZE, led->name);
    if (painter->rich) {
        canvas_paint(painter->canvas, x + (width - 4) / 2, 2 * row + 2, 4, 2, color);
        write_centered(painter, x, width, row, SILK_DIM, label);
        return;
    }

    /* Without colour, a two-colour LED shows its colour's initial. */
    char lamp[8];
    if (led->color && look.depth == DEPTH_NONE && strcmp(led->color, "on") != 0)
        snprintf(lamp, sizeof(lamp), "(%c)", strchr(led->color, '+') ? '+' : led->color[0]);
    else
        snprintf(lamp, sizeof(lamp), "(%s)", !led->color ? " " : look.utf8 ? "●" : "*");
    x += (width - length_of(label) - length_of(lamp)) / 2;
    x = canvas_write(painter->canvas, x, row, led->color ? color : SILK_DIM, lamp);
    canvas_write(painter->canvas, x, row, SILK_DIM, label);
}

static void draw_leds(struct painter *painter)
{
    const struct scene *scene = painter->scene;
    int longest = 4;
    for (int i = 0; i < scene->led_count; i++)
        longest = MAX(longest, MIN(length_of(scene->leds[i].name), NAME_LENGTH_MAX));
    if (scene->led_count == 0)
        return;

    int columns = items_in_row(painter, scene->led_count, longest + (painter->rich ? 1 : 4));
    int slot = painter->width / columns;
    int left = painter->left + (painter->width - slot * columns) / 2;
    for (int i = 0, row = 0; i < scene->led_count; i++) {
        if (i % columns == 0)
            row = take_rows(painter, painter->rich ? 2 : 1);
        draw_led(painter, &scene->leds[i], left + i % columns * slot, slot, row);
    }
}

static void draw_key(struct painter *painter, const struct scene_key *key, int x, int width,
                     int row)
{
    const char shortcut[] = {key->shortcut, '\0'};
    char name[NAME_SIZE];
    utf8_copy(name, sizeof(name), key->name);
    if (!painter->rich) {
        char label[LABEL_SIZE];
        char mark = key->held ? '*' : ' ';
        snprintf(label, sizeof(label), "%s[%c%s%c]", shortcut, mark, name, mark);
        write_centered(painter, x, width, row, key->held ? CAP_HELD : SILK, label);
        return;
    }

    int cap = MIN(width - 1, MAX(length_of(name) + 2, width * 2 / 3));
    x += (width - cap) / 2;
    canvas_fill(painter->canvas, x, row, cap, 2, key->held ? CAP_HELD : CAP);
    if (!key->held)
        canvas_paint(painter->canvas, x, 2 * row + 4, cap, 1, CAP_EDGE);
    write_centered(painter, x, cap, row, CAP_TEXT, name);
    canvas_write(painter->canvas, x + cap - 2, row + 1, CAP_HINT, shortcut);
}

static void draw_keys(struct painter *painter, const struct scene_key *keys, int count)
{
    int longest = 2;
    for (int i = 0; i < count; i++)
        longest = MAX(longest, MIN(length_of(keys[i].name), NAME_LENGTH_MAX));
    if (count == 0)
        return;

    int columns = items_in_row(painter, count, longest + (painter->rich ? 3 : 6));
    int slot = MIN(painter->width / columns, longest + 16);
    int left = painter->left + (painter->width - slot * columns) / 2;
    for (int i = 0, row = 0; i < count; i++) {
        if (i % columns == 0)
            row = take_rows(painter, painter->rich ? 3 : 1);
        draw_key(painter, &keys[i], left + i % columns * slot, slot, row);
    }
}

/* Chords get a plain line, as they are no buttons. */
static void draw_keys_and_chords(struct painter *painter)
{
    const struct scene *scene = painter->scene;
    int count = 0;
    while (count < scene->key_count && !scene->keys[count].is_chord)
        count++;
    draw_keys(painter, scene->keys, count);

    struct painter plain = *painter;
    plain.rich = false;
    draw_keys(&plain, scene->keys + count, scene->key_count - count);
    painter->row = plain.row;
}

/* The width of the widest row, with that many digits in each. */
static int digits_width(const struct scene *scene, enum face face, int per_row)
{
    int widest = 0;
    for (int i = 0, width = 0; i < scene->digit_count; i++) {
        width = (i % per_row ? width : 0) + face_width(face, &scene->digits[i]);
        widest = MAX(widest, width);
    }
    return widest;
}

static void draw_digits(struct painter *painter, int per_row)
{
    const struct scene *scene = painter->scene;
    enum face face = painter->layout.face;
    bool in_color = painter->canvas->look.depth != DEPTH_NONE;
    bool is_text = face_is_text(face);
    int rim = is_text ? 0 : 1 + (painter->rich && face == FACE_LARGE);
    int gap = painter->rich ? 1 : painter->full ? 2 : 0;
    int pitch = face_height(face) + (is_text ? 0 : 2 + (face == FACE_LARGE));
    int glass_height =
        pitch * (howmany(scene->digit_count, per_row) - 1) + face_height(face) + 2 * rim;
    int top = 2 * take_rows(painter, howmany(glass_height + 2 * gap, 2)) + gap;
    if (in_color)
        canvas_paint(painter->canvas, painter->left, top, painter->width, glass_height, GLASS);

    int left = painter->left + (painter->width - digits_width(scene, face, per_row) + 1) / 2;
    for (int i = 0, x = left; i < scene->digit_count; i++) {
        const struct scene_digit *digit = &scene->digits[i];
        x = i % per_row ? x : left;
        face_draw(painter->canvas, x, top + rim + i / per_row * pitch, face, digit,
                  dimmed(GLOW, digit->brightness), in_color && !is_text ? GHOST : COLOR_NONE);
        x += face_width(face, digit);
    }
}

/* As many as fit, and as many in every row; 0 if the layout cannot hold them. */
static int digits_in_row(const struct scene *scene, struct layout layout, int room)
{
    int per_row = MAX(1, scene->digit_count);
    for (int rows = 2; digits_width(scene, layout.face, per_row) > room; rows++) {
        if (!layout.wraps || per_row == 1)
            return 0;
        per_row = howmany(scene->digit_count, rows);
    }
    return per_row;
}

/* Draws at the top left, and returns the rows that it takes, or -1 if it is too wide. */
static int draw_board(struct canvas *canvas, const struct scene *scene, struct layout layout)
{
    bool in_color = canvas->look.depth != DEPTH_NONE;
    bool full = layout.detail == DETAIL_FULL;
    struct painter painter = {
        .canvas = canvas,
        .scene = scene,
        .layout = layout,
        .full = full,
        .rich = full && in_color && !face_is_text(layout.face),
        .left = full && in_color ? 2 : 0,
    };
    int rim = painter.rich ? 2 : 0;
    int room = canvas->width - 2 * painter.left;
    int per_row = digits_in_row(scene, layout, room - 2 * rim);
    if (per_row == 0 || room < 1)
        return -1;
    painter.width = digits_width(scene, layout.face, per_row) + 2 * rim;
    bool crowded = !painter.rich || scene->key_count > 8 || scene->led_count > 8;
    painter.width = MIN(room, MAX(painter.width, crowded ? 76 : WIDTH_MIN));

    if (painter.rich)
        canvas_paint(canvas, 0, 2 * take_rows(&painter, 1), painter.width + 2 * painter.left, 1,
                     COLOR_NONE);
    if (layout.detail != DETAIL_DIGITS) {
        draw_heading(&painter);
        take_rows(&painter, full && scene->led_count > 0);
        draw_leds(&painter);
    }
    if (scene->digit_count > 0)
        draw_digits(&painter, per_row);
    if (layout.detail != DETAIL_DIGITS)
        draw_keys_and_chords(&painter);
    return painter.row;
}

/* Readable on a dark and on a light terminal. */
enum { FAINT = 0x8A8A8A, ALARM = 0xF0503C };

/* From the best to the last resort. */
static const struct layout layouts[] = {
    {FACE_LARGE, DETAIL_FULL, false},        {FACE_MEDIUM, DETAIL_FULL, false},
    {FACE_SMALL, DETAIL_FULL, false},        {FACE_MEDIUM, DETAIL_FULL, true},
    {FACE_MEDIUM, DETAIL_COMPACT, false},    {FACE_SMALL, DETAIL_COMPACT, false},
    {FACE_SMALL, DETAIL_FULL, true},         {FACE_TEXT, DETAIL_FULL, false},
    {FACE_TEXT, DETAIL_COMPACT, false},      {FACE_TEXT_SMALL, DETAIL_COMPACT, false},
    {FACE_SMALL, DETAIL_COMPACT, true},      {FACE_TEXT, DETAIL_COMPACT, true},
    {FACE_TEXT_SMALL, DETAIL_COMPACT, true}, {FACE_TEXT, DETAIL_DIGITS, false},
    {FACE_TEXT_SMALL, DETAIL_DIGITS, true},  {FACE_TEXT, DETAIL_DIGITS, true},
};

static bool can_show(const struct canvas *canvas, const struct scene *scene, enum face face)
{
    bool is_coarse = face == FACE_SMALL || face == FACE_TEXT_SMALL;
    for (int i = 0; is_coarse && i < scene->digit_count; i++)
        if (scene->digits[i].fourteen_segments)
            return false;
    return canvas->look.utf8 || face_is_text(face);
}

/* Breaks at newlines and at the edge. Returns the row after it. */
static int write_lines(struct canvas *canvas, int row, uint32_t ink, const char *text)
{
    if (!text)
        return row;
    for (int x = 0; *text;) {
        char character[5] = "";
        const char *start = text;
        bool is_newline = utf8_next(&text) == '\n';
        memcpy(character, start, (size_t)(text - start));
        if (is_newline || x == canvas->width) {
            x = 0;
            row++;
        }
        if (!is_newline)
            x = canvas_write(canvas, x, row, ink, character);
    }
    return row + 1;
}

/* Returns the row after them. */
static int write_footer(struct canvas *canvas, const struct scene *scene, int row, int event_rows)
{
    row = write_lines(canvas, row, ALARM, scene->trouble);
    /* Where they can spare it, their last row stays blank. */
    for (int i = 0; i < MIN(event_rows - (event_rows > 3), scene->event_count); i++)
        canvas_write(canvas, 0, row + i, i == 0 ? COLOR_NONE : FAINT, scene->events[i]);
    row += event_rows;
    if (scene->help)
        canvas_write(canvas, 0, row++, FAINT, scene->help);
    return write_lines(canvas, row, COLOR_NONE, scene->note);
}

int screen_draw(struct canvas *canvas, const struct scene *scene)
{
    /* Drawn below the canvas, it is only measured. */
    int footer_rows = write_footer(canvas, scene, canvas->height, 0) - canvas->height;
    int event_rows_min = scene->events ? 1 : 0;

    for (size_t i = 0; i < ARRAY_LENGTH(layouts); i++) {
        if (!can_show(canvas, scene, layouts[i].face))
            continue;
        int rows = draw_board(canvas, scene, layouts[i]);
        int spare = canvas->height - rows - footer_rows;
        bool is_bare = layouts[i].detail == DETAIL_DIGITS;
        if (rows >= 0 && (is_bare ? rows <= canvas->height : spare >= event_rows_min)) {
            int gap = spare > 3 && (footer_rows > 0 || scene->events);
            int event_rows = scene->events ? MAX(0, MIN(spare - gap, SCENE_EVENTS_MAX + 1)) : 0;
            return MIN(canvas->height, write_footer(canvas, scene, rows + gap, event_rows));
        }
        canvas_fill(canvas, 0, 0, canvas->width, canvas->height, COLOR_NONE);
    }
    return MIN(canvas->height, write_lines(canvas, 0, ALARM, "The terminal is too small."));
}
