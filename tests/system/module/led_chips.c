#include "led_chips.h"

#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/string.h>

#include "ioctls.h"

enum { CHIPS = 5, KEY_SCAN_MS = 8, POSTED_MAX = 512, POSTED_GAP_NS = 50, TRANSFERS_MAX = 4096 };

static const struct {
    const char *name;
    struct sim_pins pins;
} wiring[CHIPS] = {
    {"htm1638", {.stb = 17, .clk = 27, .din = 22, .dout = 22}},
    {"tt1629", {.stb = 5, .clk = 27, .din = 22, .dout = 23}},
    {"htm1638", {.stb = HEADER_LINES, .clk = 27, .din = 22, .dout = 22}},
    {"tm1637", {.clk = 6, .din = 12, .dout = 12}},
    {"tm1650", {.clk = 6, .din = 13, .dout = 13}},
};

static const struct {
    const char *name;
    enum sim_request_type fault;
} faults[] = {
    {"plugged", SIM_REQUEST_PLUGGED},         {"power_loss", SIM_REQUEST_POWER_LOSS},
    {"stuck_low", SIM_REQUEST_STUCK_LOW},     {"rise_ns", SIM_REQUEST_RISE_NS},
    {"key_scan_ms", SIM_REQUEST_KEY_SCAN_MS}, {"noise_ppm", SIM_REQUEST_NOISE_PPM},
    {"capacitors", SIM_REQUEST_CAPACITORS},   {"variants", SIM_REQUEST_VARIANTS},
    {"one_way", SIM_REQUEST_ONE_WAY},
};

struct write {
    unsigned line;
    enum sim_drive drive;
};

/* From one rise of chip 0's STB to the next, so that every call belongs to one. */
struct transfer {
    unsigned ioctls;
    bool read;
    bool changed;
};

static struct {
    struct sim_line lines[LINE_COUNT];
    struct sim_wire wire;
    struct sim_chip chips[CHIPS];
    int64_t now_ns;

    bool posts_writes;
    struct write posted[POSTED_MAX];
    unsigned posted_count;

    uint64_t calls;
    bool selected;
    uint64_t changes;
    struct transfer transfer;
    struct transfer transfers[TRANSFERS_MAX];
    unsigned transfer_count;
} state;

static int64_t now_ns(void)
{
    state.now_ns = max_t(int64_t, state.now_ns, ktime_get_ns());
    return state.now_ns;
}

static bool attach(unsigned number, const char *name)
{
    struct sim_chip *chip = &state.chips[number];
    if (!sim_chip_init(chip, name, number + 1) ||
        !sim_wire_attach(&state.wire, chip, wiring[number].pins))
        return false;
    sim_wire_inject(&state.wire, chip, SIM_REQUEST_KEY_SCAN_MS, KEY_SCAN_MS, now_ns());
    return true;
}

int led_chips_fit(unsigned chip, const char *name)
{
    if (chip >= CHIPS)
        return -EINVAL;
    sim_wire_detach(&state.wire, &state.chips[chip], now_ns());
    if (attach(chip, name))
        return 0;
    WARN_ON(!attach(chip, wiring[chip].name));
    return -EINVAL;
}

void led_chips_reset(void)
{
    ioctls_stop_counting();
    memset(&state, 0, sizeof(state));
    sim_wire_init(&state.wire, state.lines, LINE_COUNT);
    for (unsigned i = 0; i < CHIPS; i++)
        WARN_ON(!attach(i, wiring[i].name));
}

static void end_transfer(void)
{
    uint64_t changes = sim_chip_account(&state.chips[0]).changes;
    state.transfer.changed = changes != state.changes;
    state.changes = changes;
    state.transfer.ioctls = ioctls_take_count();
    if (state.transfer_count < TRANSFERS_MAX)
        state.transfers[state.transfer_count++] = state.transfer;
    state.transfer = (struct transfer){0};
}

static void deliver(struct write write, int64_t at_ns)
{
    sim_wire_drive(&state.wire, write.line, write.drive, at_ns);
    if (write.line != wiring[0].pins.stb)
        return;
    if (state.selected && write.drive != SIM_DRIVE_LOW)
        end_transfer();
    state.selected = write.drive == SIM_DRIVE_LOW;
}

static void flush_posted(void)
{
    now_ns();
    for (unsigned i = 0; i < state.posted_count; i++) {
        deliver(state.posted[i], state.now_ns);
        state.now_ns += POSTED_GAP_NS;
    }
    state.posted_count = 0;
}

void led_chips_post_writes(bool posted)
{
    flush_posted();
    state.posts_writes = posted;
}

void led_chips_count_call(void)
{
    state.calls++;
}

void led_chips_drive(unsigned line, enum sim_drive drive)
{
    struct write write = {line, drive};
    if (!state.posts_writes) {
        deliver(write, now_ns());
        return;
    }
    state.posted[state.posted_count++] = write;
    if (state.posted_count == POSTED_MAX)
        flush_posted();
}

bool led_chips_read(unsigned line)
{
    flush_posted();
    state.transfer.read |= state.selected;
    return sim_wire_read(&state.wire, line, now_ns());
}

int led_chips_set_key(unsigned chip, const char *key, bool down)
{
    int number = chip < CHIPS ? sim_chip_key_find(&state.chips[chip], key) : -1;
    if (number < 0)
        return -EINVAL;
    sim_chip_set_key(&state.chips[chip], number, down, now_ns());
    return 0;
}

int led_chips_inject(unsigned chip, const char *fault, uint32_t value)
{
    for (unsigned i = 0; chip < CHIPS && i < ARRAY_SIZE(faults); i++) {
        if (strcmp(fault, faults[i].name) == 0) {
            sim_wire_inject(&state.wire, &state.chips[chip], faults[i].fault, value, now_ns());
            return 0;
        }
    }
    return -EINVAL;
}

static void print_chip(struct seq_file *file, const struct sim_chip *chip)
{
    struct sim_display display = sim_chip_display(chip);
    struct sim_account account = sim_chip_account(chip);
    seq_printf(file, "{\"ram\":\"%*phN\",\"on\":%d,\"brightness\":%u,", SIM_RAM_BYTES_MAX,
               display.ram, display.on, display.brightness);
    seq_printf(file, "\"changes\":%llu,\"breaches\":%llu,\"last_breach\":\"%s\"}", account.changes,
               account.breaches, account.last_breach ? account.last_breach : "");
}

void led_chips_print(struct seq_file *file)
{
    seq_printf(file, "{\"calls\":%llu,\"chips\":[", state.calls);
    for (unsigned i = 0; i < CHIPS; i++) {
        seq_puts(file, i > 0 ? "," : "");
        print_chip(file, &state.chips[i]);
    }
    seq_puts(file, "]}\n");
}

void led_chips_print_transfers(struct seq_file *file)
{
    seq_puts(file, "[");
    for (unsigned i = 0; i < state.transfer_count; i++) {
        const struct transfer *transfer = &state.transfers[i];
        seq_printf(file, "%s{\"ioctls\":%u,\"read\":%d,\"changed\":%d}", i > 0 ? "," : "",
                   transfer->ioctls, transfer->read, transfer->changed);
    }
    seq_puts(file, "]\n");
}

int led_chips_record(void)
{
    state.transfer_count = 0;
    return ioctls_start_counting();
}
