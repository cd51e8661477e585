#include "sim_buttons.h"

#include "base/clock.h"
#include "base/memory.h"

struct button_line {
    struct line line;
    struct sim_buttons *buttons;
    enum pin pin;
};

static int64_t now_ns(const struct sim_buttons *buttons)
{
    return buttons->timebase->now_ns(buttons->timebase);
}

static int read_button(struct line *line)
{
    struct sim_buttons *buttons = ((struct button_line *)line)->buttons;
    unsigned button = ((struct button_line *)line)->pin - PIN_FIRST_BUTTON;
    int64_t at_ns = now_ns(buttons);
    /* A bouncing contact is open or closed for a whole millisecond, so that a vote can be fooled.
     */
    unsigned bounce = (unsigned)(at_ns / NS_PER_MS);
    bool is_closed = at_ns < buttons->list[button].bounces_until_ns
                         ? rand_r(&bounce) % 2
                         : buttons->list[button].is_down && at_ns >= buttons->open_until_ns;
    bool is_wrong = (uint32_t)rand_r(&buttons->random) % 1000000 < buttons->noise_ppm;
    return is_closed == is_wrong;
}

/* The panel's state tells of the buzzer, so its line leads nowhere. */
static int set_buzzer(struct line *line, bool level)
{
    (void)line;
    (void)level;
    return 0;
}

static void free_line(struct line *line)
{
    free(line);
}

struct line *sim_buttons_request(struct sim_buttons *buttons, enum pin pin)
{
    static const struct line_ops ops = {.set = set_buzzer, .get = read_button, .free = free_line};
    return xmemdup(&(struct button_line){{.ops = &ops}, buttons, pin}, sizeof(struct button_line));
}

void sim_buttons_set(struct sim_buttons *buttons, unsigned button, bool down)
{
    if (buttons->list[button].is_down != down)
        buttons->list[button].bounces_until_ns = now_ns(buttons) + buttons->bounce_ns;
    buttons->list[button].is_down = down;
}

void sim_buttons_inject(struct sim_buttons *buttons, enum sim_fault fault, uint32_t value)
{
    if (fault == SIM_FAULT_BOUNCE_MS)
        buttons->bounce_ns = value * NS_PER_MS;
    else if (fault == SIM_FAULT_DROPOUT_MS)
        buttons->open_until_ns = now_ns(buttons) + value * NS_PER_MS;
    else if (fault == SIM_FAULT_NOISE_PPM)
        buttons->noise_ppm = value;
    else if (fault == SIM_FAULT_SEED)
        buttons->random = value;
}
