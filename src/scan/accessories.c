#include "accessories.h"

#include "base/clock.h"
#include "bus/timebase.h"

/* A button's wire has only the SoC's weak pull-up, so it picks up noise easily. A change must win a
 * vote, and a press must do so in two scans. */
enum { VOTES = 15 };
static const int64_t least_press_ns = 3 * NS_PER_MS;
static const int64_t settling_period_ns = 4 * NS_PER_MS;

void accessories_attach(struct accessories *accessories, const struct pins *pins)
{
    accessories->pins = pins;
    accessories->has_read = false;
    accessories->sounds = false;
    accessories->scan_due_ns = pins->lines[PIN_FIRST_BUTTON] ? 0 : INT64_MAX;
    debouncer_reset(&accessories->debouncer, UINT32_MAX, 0);
}

/* Returns 1 if most reads find the button closed, else 0 or a negative errno. */
static int read_button(struct line *line, unsigned reads)
{
    unsigned closed = 0;
    for (unsigned i = 0; i < reads; i++) {
        int level = line->ops->get(line);
        if (level < 0)
            return level;
        closed += level == 0;
    }
    return 2 * closed > reads;
}

static int scan_buttons(struct accessories *accessories, int64_t now_ns)
{
    struct debouncer *debouncer = &accessories->debouncer;
    struct line *const *lines = &accessories->pins->lines[PIN_FIRST_BUTTON];
    struct key_read read = {.began_ns = now_ns, .ended_ns = now_ns};
    for (unsigned i = 0; i < BUTTONS_MAX && lines[i]; i++) {
        int closed = read_button(lines[i], 1);
        if (closed != (int)(debouncer->closed >> i & 1) || (debouncer->settling >> i & 1))
            closed = read_button(lines[i], VOTES);
        if (closed < 0)
            return closed;
        read.keys |= (uint32_t)closed << i;
    }
    if (!accessories->has_read)
        debouncer_reset(debouncer, UINT32_MAX, read.keys);
    accessories->has_read = true;
    debouncer_accept(debouncer, &read, later(accessories->min_press_ns, least_press_ns));

    accessories->scan_due_ns = time_next_tick(now_ns, accessories->scan_period_ns);
    if (debouncer->settling)
        accessories->scan_due_ns = earlier(accessories->scan_due_ns, now_ns + settling_period_ns);
    return 0;
}

static int sound_buzzer(struct accessories *accessories, struct line *line, int64_t now_ms)
{
    const struct beeps *beeps = &accessories->beeps;
    bool sounds = false;
    if (now_ms < beeps->ends_ms) {
        int64_t slot = later(now_ms - beeps->started_ms, 0) / BEEP_SLOT_MS;
        int64_t next_ms = earlier(beeps->started_ms + (slot + 1) * BEEP_SLOT_MS, beeps->ends_ms);
        accessories->due_ns = earlier(accessories->due_ns, next_ms * NS_PER_MS);
        sounds = slot % 2 == 0 && (!beeps->is_ring || slot % RING_SLOTS / 2 < RING_BEEPS);
    }
    if (sounds == accessories->sounds)
        return 0;
    accessories->sounds = sounds;
    return line->ops->set(line, sounds != (line->role == LINE_BUZZER_ACTIVE_LOW));
}

int accessories_step(struct accessories *accessories, int64_t now_ns)
{
    struct line *buzzer = accessories->pins->lines[PIN_BUZZER];
    int result = now_ns >= accessories->scan_due_ns ? scan_buttons(accessories, now_ns) : 0;
    accessories->due_ns = accessories->scan_due_ns;
    return result < 0 || !buzzer ? result : sound_buzzer(accessories, buzzer, now_ns / NS_PER_MS);
}
