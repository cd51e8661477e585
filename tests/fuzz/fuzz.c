#include "fuzz.h"

#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

enum { DEADLINES = 6 };

void require(bool holds, const char *promise)
{
    if (holds)
        return;
    fprintf(stderr, "broken promise: %s\n", promise);
    abort();
}

static void count_error(void *userdata, const char *line)
{
    size_t *count = userdata;
    (*count)++;
    require(utf8_is_valid(line) && strstr(line, ": "), "an error is FILE:LINE: cause, in UTF-8");
    for (; *line; line++)
        require((unsigned char)*line >= ' ', "an error has no control character");
}

struct config_reporter counting_reporter(size_t *count)
{
    *count = 0;
    return (struct config_reporter){.report = count_error, .userdata = count};
}

static void light_once(struct frame *frame, const struct board *board, struct position position)
{
    require(position.grid <= CHIP_GRIDS_MAX && position.segment <= CHIP_SEGMENTS_MAX,
            "positions are in range");
    struct chip_mode mode = board->chip->modes[board->mode];
    require(!position_is_wired(position) ||
                (mode.grids >> (position.grid - 1) & mode.segments >> (position.segment - 1) & 1),
            "the chip's mode has every output that is used");
    require(!frame_is_lit(frame, board->chip, position), "no position is used twice");
    frame_light(frame, board->chip, position);
}

void require_sound_board(const struct board *board)
{
    require(board->mode < board->chip->mode_count, "the chip has the mode");
    require(utf8_is_valid(board->title), "the title is UTF-8");
    require(board->digit_count <= BOARD_DIGITS_MAX && board->led_count <= BOARD_LEDS_MAX,
            "the board is within the limits");
    struct frame frame = {0};
    for (size_t i = 0; i < board->digit_count; i++)
        for (size_t part = 0; part < PART_COUNT; part++)
            light_once(&frame, board, board->digits[i].parts[part]);
    for (size_t i = 0; i < board->led_count; i++) {
        const struct board_led *led = &board->leds[i];
        require(board_find_led(board, led->name) == (int)i, "LEDs' names differ");
        require(led->color_count >= 1 && led->color_count <= LED_COLORS_MAX, "an LED has colours");
        for (size_t color = 0; color < led->color_count; color++) {
            require(position_is_wired(led->colors[color].position), "a colour has a position");
            light_once(&frame, board, led->colors[color].position);
        }
    }
    uint64_t keys = 0;
    for (size_t i = 0; i < board->key_count; i++) {
        unsigned key = board->keys[i].chip_key;
        require(key < chip_key_count(board->chip) || (key >= CHIP_KEYS_MAX && key < BOARD_KEYS_MAX),
                "each key is the chip's, or a button");
        require(!(keys >> key & 1), "no key is used twice");
        keys |= UINT64_C(1) << key;
    }
}

static void check_frame(void *userdata, size_t panel, const struct frame *frame)
{
    const struct config *config = userdata;
    require(frame->brightness >= BRIGHTNESS_MIN && frame->brightness <= BRIGHTNESS_MAX,
            "brightness is from 1 to 8");
    const struct board *board = config->panels[panel].board;
    for (unsigned address = 0; address < CHIP_RAM_BYTES_MAX; address++)
        require(!(frame->ram[address] & ~chip_ram_mask(board->chip, board->mode, address)),
                "the chip's mode has every output that is lit");
}

static void check_display(void *userdata, size_t display)
{
    const struct config *config = userdata;
    require(display < config->display_count, "a change names a display");
}

static void check_event(void *userdata, const struct key_event *event)
{
    const struct config *config = userdata;
    require(event->key < panel_config_key_count(&config->panels[event->panel]),
            "an event names a key");
}

static void check_publish(void *userdata, struct sender sender, const char *topic,
                          const char *payload)
{
    (void)userdata;
    (void)sender;
    require(*topic && !strpbrk(topic, "+#") && utf8_is_valid(payload), "an action can be sent");
}

static void check_display_event(void *userdata, struct sender sender,
                                const struct display_event *event)
{
    const struct config *config = userdata;
    require(sender.panel < config->panel_count && event->display < config->display_count,
            "an event names a panel and a display");
}

static void check_beeps(void *userdata, size_t panel, const struct beeps *beeps)
{
    (void)beeps;
    const struct config *config = userdata;
    require(config->panels[panel].wiring.buzzer != BUZZER_NONE, "only a buzzer beeps");
}

/* Runs nothing. */
static void check_run(void *userdata, const struct run_request *request)
{
    (void)userdata;
    require(*request->command && strlen(request->command) <= CONFIG_VALUE_BYTES_MAX,
            "a command fits a request to the helper");
}

struct panels *checked_panels_new(const struct config *config)
{
    const struct panels_listener listener = {.frame = check_frame,
                                             .beeps = check_beeps,
                                             .state_changed = check_display,
                                             .key_event = check_event,
                                             .publish = check_publish,
                                             .display_event = check_display_event,
                                             .run = check_run,
                                             .userdata = (void *)config};
    struct panels *panels = panels_new(config, &listener, START);
    sources_advance(panels_sources(panels), START); /* so that they know the wall clock */
    return panels;
}

void checked_panels_run(struct panels *panels, struct moment now)
{
    const struct config *config = panels_config(panels);
    for (int i = 0; i < DEADLINES; i++) {
        int64_t next_ms = panels_advance(panels, now);
        require(next_ms > now.monotonic_ms, "the next deadline lies ahead, so nothing spins");
        for (size_t display = 0; display < config->display_count; display++) {
            struct display_state state;
            panels_display_state(panels, display, &state);
            require(utf8_is_valid(state.text), "a display's text is UTF-8");
        }
        if (next_ms == DEADLINE_NEVER)
            break;
        now = (struct moment){next_ms, now.wall_ms + next_ms - now.monotonic_ms};
    }
    panels_shut_down(panels, now);
}

static void add_fourteen_segment_digit(struct board *board)
{
    board->digits[0].fourteen_segments = true;
    for (unsigned part = PART_G2; part < PART_COUNT; part++)
        board->digits[0].parts[part] = (struct position){1, (uint8_t)(part + 1)};
}

const struct config *mixed_config(void)
{
    static const char text[] =
        "[panel desk]\nboard = lkm1638\ngpiochip = sim\nchord.both = s1+s8\n"
        "key.snooze = GPIO5\nbuzzer = GPIO13\n"
        "[panel box]\nboard = x96-max\ngpiochip = sim\nupside_down = yes\n"
        "[panel bare]\nchip = tm1629\ngpiochip = sim\n"
        "[panel small]\nchip = tm1618\ngpiochip = sim\n"
        "[display joined]\ndigits = small bare:8\n"
        "[dial target]\ndisplay = desk\nmin = -5\nstep = 0.3\npublish = t {value}\n"
        "[dial fan]\ndisplay = desk\nchoices = oFF, Lo, HI\nwrap = yes\nlive = yes\n"
        "publish = t [{value}]\non.change = beep\non.change = run true\n"
        "[page fan]\ndial = fan\nskip = always\nseconds = 0\n"
        "[page value]\ndisplay = desk\ntopic = t\nsuffix = °C\n";
    static struct config *config;
    if (!config) {
        require(config_parse(&config, "fuzz.ini", text, strlen(text), NULL) == 0,
                "the fuzzers' own configuration loads");
        add_fourteen_segment_digit(config->panels[2].board);
    }
    return config;
}

char *terminated(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1);
    if (!text)
        abort();
    memcpy(text, data, size);
    return text;
}
