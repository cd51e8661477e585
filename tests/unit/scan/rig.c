#include "rig.h"

#include "chip/chip.h"

struct scan_panel bare_chip(const char *name)
{
    const struct chip *chip = chip_find(name);
    assert_non_null(chip);
    return (struct scan_panel){
        .name = name,
        .chip = chip,
        .mode = (uint8_t)(chip->mode_count - 1),
        .keys = (uint32_t)((UINT64_C(1) << chip_key_count(chip)) - 1),
        .wiring = {.simulated = true,
                   .two_wire = chip_is_two_wire(chip),
                   .clock_khz = chip_is_two_wire(chip) ? 100 : 500,
                   .scan_ms = 10},
    };
}

uint32_t key_set(const struct chip *chip, const char *name)
{
    int key = chip_key_find(chip, name);
    assert_in_range(key, 0, CHIP_KEYS_MAX - 1);
    return UINT32_C(1) << ((unsigned)key % CHIP_KEYS_MAX);
}

struct scan_panel led_key(void)
{
    struct scan_panel panel = bare_chip("tm1638");
    panel.keys = 0;
    for (char name[] = "ks1k3"; name[2] <= '8'; name[2]++)
        panel.keys |= key_set(panel.chip, name);
    return panel;
}

struct frame digits_frame(const uint8_t digits[8])
{
    struct frame frame = {.brightness = 4, .on = true};
    for (size_t i = 0; i < 8; i++)
        frame.ram[2 * i] = digits[i];
    return frame;
}

struct frame rig_first_frame(void)
{
    /* Outputs that every chip has in every mode. */
    return digits_frame((const uint8_t[8]){0x0F, 0x06});
}

static void hear(struct heard *heard, const struct scan_event *event)
{
    if (event->type == SCAN_EVENT_SHOWN) {
        heard->shown++;
        return;
    }
    if (event->type == SCAN_EVENT_KEYS) {
        assert_true(heard->online || !(event->keys & ~BUTTON_KEYS));
        heard->key_events++;
    } else {
        heard->online = event->type == SCAN_EVENT_ONLINE;
        *(heard->online ? &heard->onlines : &heard->offlines) += 1;
        if (heard->online)
            return;
    }
    uint64_t keys = event->type == SCAN_EVENT_KEYS ? event->keys : heard->keys & event->keys;
    heard->presses += (unsigned)__builtin_popcountll(keys & ~heard->keys);
    heard->releases += (unsigned)__builtin_popcountll(heard->keys & ~keys);
    heard->keys = keys;
}

static void play_main_thread(struct rig *rig)
{
    struct scan_event event;
    while (!rig->main_thread_stalled && scanner_next_event(rig->scanner, &event))
        hear(&rig->heard[event.panel], &event);
    if (rig->time.now_ns >= rig->maintain_at_ns) {
        rig->maintain_at_ns = time_next_tick(rig->time.now_ns, NS_PER_SECOND);
        scanner_maintain(rig->scanner);
    }
}

void rig_run_us(struct rig *rig, int64_t duration_us)
{
    int64_t end_ns = rig->time.now_ns + duration_us * NS_PER_US;

    while (rig->time.now_ns < end_ns) {
        if (rig->time.now_ns >= rig->maintain_at_ns)
            play_main_thread(rig);
        int64_t wake_ns = scanner_step(rig->scanner);
        if (wake_ns > rig->time.now_ns) {
            rig->wakeups += wake_ns < end_ns;
            rig->time.now_ns = later(rig->time.now_ns, earlier(wake_ns, end_ns));
        }
    }
    play_main_thread(rig);
}

void rig_run_ms(struct rig *rig, int64_t duration_ms)
{
    rig_run_us(rig, duration_ms * 1000);
}

void rig_run_to_ms_past_second(struct rig *rig, int64_t ms)
{
    int64_t left_ns = time_next_tick(rig->time.now_ns, NS_PER_SECOND) - rig->time.now_ns;
    rig_run_us(rig, left_ns / NS_PER_US + ms * 1000);
}

void rig_configure(struct rig *rig, const struct scan_panel *panels, size_t count)
{
    struct scan_options options = {.cpu = -1};
    assert_int_equal(scanner_configure(rig->scanner, panels, count, &options), 0);
}

void rig_new(struct rig *rig, const struct scan_panel *panels, size_t count)
{
    *rig = (struct rig){.time = made_up_time()};
    assert_int_equal(scanner_new_stepped(&rig->scanner, &rig->time.timebase), 0);
    rig_configure(rig, panels, count);
}

void rig_start(struct rig *rig, const struct scan_panel *panels, size_t count)
{
    struct frame frame = rig_first_frame();

    rig_new(rig, panels, count);
    for (size_t i = 0; i < count; i++)
        scanner_submit(rig->scanner, i, &frame);
    bool is_slow = count > 8;
    for (size_t i = 0; i < count; i++)
        is_slow |= chip_key_delay_ms(panels[i].chip) > 100;
    rig_run_ms(rig, is_slow ? 305 : 105);
    for (size_t i = 0; i < count; i++) {
        assert_true(rig->heard[i].online);
        assert_shows(rig, i, &frame);
    }
}

void rig_finish(struct rig *rig, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct scan_stats stats = scanner_stats(rig->scanner, i);
        if (stats.sim_breaches)
            fail_msg("panel %zu: %s", i, stats.sim_last_breach);
    }
    scanner_free(rig->scanner);
}

void rig_inject(struct rig *rig, size_t panel, enum sim_request_type type, uint32_t value)
{
    struct sim_request request = {type, value};
    assert_int_equal(scanner_simulate(rig->scanner, panel, &request, 1), 0);
}

void rig_set_keys(struct rig *rig, size_t panel, uint32_t keys, bool down)
{
    for (uint32_t key = 0; key < CHIP_KEYS_MAX; key++)
        if (keys >> key & 1)
            rig_inject(rig, panel, down ? SIM_REQUEST_KEY_DOWN : SIM_REQUEST_KEY_UP, key);
}

void assert_shows(struct rig *rig, size_t panel, const struct frame *frame)
{
    struct frame shown = scanner_shown(rig->scanner, panel);
    assert_memory_equal(&shown, frame, sizeof(shown));
}
