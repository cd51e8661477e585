#include "bench.h"

#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/string.h>

#include "ioctls.h"

enum { CHIPS = 2, POSTED_MAX = 512, POSTED_GAP_NS = 50, TRANSFERS_MAX = 4096 };

static const struct {
    const char *name;
    struct sim_pins pins;
} fitted[CHIPS] = {
    {"htm1638", {.stb = 17, .clk = 27, .din = 22, .dout = 22}},
    {"tt1629", {.stb = 5, .clk = 27, .din = 22, .dout = 23}},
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
    struct sim_line lines[BENCH_LINES];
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
} bench;

static int64_t now_ns(void)
{
    bench.now_ns = max_t(int64_t, bench.now_ns, ktime_get_ns());
    return bench.now_ns;
}

void bench_reset(void)
{
    ioctls_stop_counting();
    memset(&bench, 0, sizeof(bench));
    sim_wire_init(&bench.wire, bench.lines, BENCH_LINES);
    for (unsigned i = 0; i < CHIPS; i++)
        WARN_ON(!sim_chip_init(&bench.chips[i], fitted[i].name, i + 1) ||
                !sim_wire_attach(&bench.wire, &bench.chips[i], fitted[i].pins));
}

static void end_transfer(void)
{
    uint64_t changes = sim_chip_account(&bench.chips[0]).changes;
    bench.transfer.changed = changes != bench.changes;
    bench.changes = changes;
    bench.transfer.ioctls = ioctls_take_count();
    if (bench.transfer_count < TRANSFERS_MAX)
        bench.transfers[bench.transfer_count++] = bench.transfer;
    bench.transfer = (struct transfer){0};
}

static void deliver(struct write write, int64_t at_ns)
{
    sim_wire_drive(&bench.wire, write.line, write.drive, at_ns);
    if (write.line != fitted[0].pins.stb)
        return;
    if (bench.selected && write.drive != SIM_DRIVE_LOW)
        end_transfer();
    bench.selected = write.drive == SIM_DRIVE_LOW;
}

static void flush_posted(void)
{
    now_ns();
    for (unsigned i = 0; i < bench.posted_count; i++) {
        deliver(bench.posted[i], bench.now_ns);
        bench.now_ns += POSTED_GAP_NS;
    }
    bench.posted_count = 0;
}

void bench_post_writes(bool posted)
{
    flush_posted();
    bench.posts_writes = posted;
}

void bench_count_call(void)
{
    bench.calls++;
}

void bench_drive(unsigned line, enum sim_drive drive)
{
    struct write write = {line, drive};
    if (!bench.posts_writes) {
        deliver(write, now_ns());
        return;
    }
    bench.posted[bench.posted_count++] = write;
    if (bench.posted_count == POSTED_MAX)
        flush_posted();
}

bool bench_read(unsigned line)
{
    flush_posted();
    bench.transfer.read |= bench.selected;
    return sim_wire_read(&bench.wire, line, now_ns());
}

int bench_set_key(unsigned chip, const char *key, bool down)
{
    int number = chip < CHIPS ? sim_chip_key_find(&bench.chips[chip], key) : -1;
    if (number < 0)
        return -EINVAL;
    sim_chip_set_key(&bench.chips[chip], number, down, now_ns());
    return 0;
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

void bench_print_chips(struct seq_file *file)
{
    seq_printf(file, "{\"calls\":%llu,\"chips\":[", bench.calls);
    for (unsigned i = 0; i < CHIPS; i++) {
        seq_puts(file, i > 0 ? "," : "");
        print_chip(file, &bench.chips[i]);
    }
    seq_puts(file, "]}\n");
}

void bench_print_transfers(struct seq_file *file)
{
    seq_puts(file, "[");
    for (unsigned i = 0; i < bench.transfer_count; i++) {
        const struct transfer *transfer = &bench.transfers[i];
        seq_printf(file, "%s{\"ioctls\":%u,\"read\":%d,\"changed\":%d}", i > 0 ? "," : "",
                   transfer->ioctls, transfer->read, transfer->changed);
    }
    seq_puts(file, "]\n");
}

int bench_record(void)
{
    bench.transfer_count = 0;
    return ioctls_start_counting();
}
