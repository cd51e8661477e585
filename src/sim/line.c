/* The level on one line, from all that drive it. */
#include "internal.h"

bool sim_line_level(const struct sim_line *line, int64_t now_ns)
{
    return now_ns >= line->settles_at_ns ? line->level : line->earlier_level;
}

void sim_line_update(struct sim_line *line, int64_t now_ns, int64_t delay_ns)
{
    bool level = line->host != SIM_DRIVE_LOW && !line->chips_pulling_low && !line->stuck_low;
    bool pulled_up =
        level && !line->one_way && (line->host == SIM_DRIVE_RELEASED || line->level_shifter);
    int64_t settles_at_ns = now_ns + delay_ns + (pulled_up ? line->rise_ns : line->driven_edge_ns);
    bool let_go_too_soon = pulled_up && !line->pulled_up && now_ns < line->settles_at_ns;

    if (level != line->level) {
        line->earlier_level = sim_line_level(line, now_ns);
        line->level = level;
        line->settles_at_ns = settles_at_ns;
    } else if (settles_at_ns < line->settles_at_ns || let_go_too_soon) {
        line->settles_at_ns = settles_at_ns;
    }
    line->pulled_up = pulled_up;
    if (line->observer)
        line->observer->changed(line->observer, line, now_ns);
}

void sim_wire_check_contention(const struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    if ((chip->pulling_low || now_ns < chip->pulls_until_ns) &&
        wire->lines[chip->pins.dout].host == SIM_DRIVE_HIGH)
        sim_chip_breach(chip, "host drives the data line high while the chip pulls it low");
}

void sim_wire_set_output(struct sim_wire *wire, struct sim_chip *chip, bool level, int64_t now_ns,
                         int64_t delay_ns)
{
    struct sim_line *line = &wire->lines[chip->pins.dout];

    if (chip->pulling_low == !level)
        return;
    chip->pulling_low = !level;
    if (level) {
        line->chips_pulling_low--;
        chip->pulls_until_ns = now_ns + delay_ns;
    } else {
        line->chips_pulling_low++;
        sim_wire_check_contention(wire, chip, now_ns);
    }
    sim_line_update(line, now_ns, delay_ns);
}
