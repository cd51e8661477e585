#include "waveform.h"

#include <fcntl.h>
#include <inttypes.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "unit.h"

/* The file shows this much of the idle lines before the first edge and after the last. */
enum { MARGIN_NS = 1000 };

static const char *const channel_names[CHIP_PIN_COUNT] = {
    [PIN_STB] = "stb", [PIN_CLK] = "clk", [PIN_DIN] = "din", [PIN_DOUT] = "dout"};

struct channel {
    struct sim_observer observer;
    bool first_level;
    int64_t *edges_ns; /* each inverts the level */
    size_t count;
    size_t written;
};

struct waveform {
    struct sim_module *module;
    struct channel channels[CHIP_PIN_COUNT];
    enum pin channel_count;
};

static bool level_after(const struct channel *channel, size_t edges)
{
    return channel->first_level != (edges % 2 == 1);
}

static void line_changed(struct sim_observer *observer, const struct sim_line *line, int64_t now_ns)
{
    struct channel *channel = (struct channel *)observer;

    /* An edge that was still on its way has been called off, or moved. */
    if (channel->count > 0 && channel->edges_ns[channel->count - 1] > now_ns)
        channel->count--;
    if (line->level == level_after(channel, channel->count))
        return;
    channel->edges_ns = reallocarray(channel->edges_ns, channel->count + 1, sizeof(int64_t));
    assert_non_null(channel->edges_ns);
    channel->edges_ns[channel->count++] = line->settles_at_ns;
}

struct waveform *waveform_record(struct sim_module *module)
{
    const struct sim_pins *pins = &sim_module_chip(module)->pins;
    struct waveform *waveform = calloc(1, sizeof(*waveform));

    assert_non_null(waveform);
    waveform->module = module;
    waveform->channel_count = pins->din == pins->dout ? PIN_DOUT : CHIP_PIN_COUNT;
    for (enum pin pin = 0; pin < waveform->channel_count; pin++) {
        struct channel *channel = &waveform->channels[pin];
        channel->observer.changed = line_changed;
        channel->first_level = sim_module_observe(module, pin, &channel->observer);
    }
    return waveform;
}

/* The channel whose next edge comes first, or NULL. */
static struct channel *earliest(struct waveform *waveform)
{
    struct channel *first = NULL;
    for (enum pin pin = 0; pin < waveform->channel_count; pin++) {
        struct channel *channel = &waveform->channels[pin];
        if (channel->written < channel->count &&
            (!first || channel->edges_ns[channel->written] < first->edges_ns[first->written]))
            first = channel;
    }
    return first;
}

static void write_vcd(struct waveform *waveform, FILE *file)
{
    fputs("$timescale 1 ns $end\n$scope module chip $end\n", file);
    for (enum pin pin = 0; pin < waveform->channel_count; pin++)
        fprintf(file, "$var wire 1 %c %s $end\n", 'a' + pin, channel_names[pin]);
    fputs("$upscope $end\n$enddefinitions $end\n#0\n", file);
    for (enum pin pin = 0; pin < waveform->channel_count; pin++)
        fprintf(file, "%d%c\n", waveform->channels[pin].first_level, 'a' + pin);

    struct channel *channel = earliest(waveform);
    int64_t zero_ns = channel ? channel->edges_ns[0] - MARGIN_NS : 0;
    int64_t last_ns = 0;
    for (; channel; channel = earliest(waveform)) {
        int64_t at_ns = channel->edges_ns[channel->written++] - zero_ns;
        if (at_ns != last_ns)
            fprintf(file, "#%" PRId64 "\n", at_ns);
        last_ns = at_ns;
        fprintf(file, "%d%c\n", level_after(channel, channel->written),
                'a' + (int)(channel - waveform->channels));
    }
    fprintf(file, "#%" PRId64 "\n", last_ns + MARGIN_NS);
}

void waveform_save(struct waveform *waveform, const char *path)
{
    FILE *file = fopen(path, "we");

    assert_non_null(file);
    write_vcd(waveform, file);
    assert_int_equal(fclose(file), 0);
    for (enum pin pin = 0; pin < waveform->channel_count; pin++) {
        sim_module_observe(waveform->module, pin, NULL);
        free(waveform->channels[pin].edges_ns);
    }
    free(waveform);
}

/* Returns its standard output. */
static FILE *spawn(const char *const arguments[], pid_t *pid)
{
    posix_spawn_file_actions_t actions;
    int ends[2];

    assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    int status = posix_spawnp(pid, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    assert_int_equal(status, 0);
    return fdopen(ends[0], "r");
}

char *waveform_decode(const char *path, const char *decoder, const char *annotations)
{
    /* It makes a sample for each nanosecond, so it is told to shorten the pauses. */
    const char *const arguments[] = {
        "sigrok-cli", "-I", "vcd:compress=2000", "-i", path, "-P", decoder, "-A", annotations, NULL,
    };
    char *text = NULL;
    size_t size = 0;
    char line[256];
    pid_t pid;
    int status;
    FILE *output = spawn(arguments, &pid);
    FILE *kept = open_memstream(&text, &size);

    assert_true(output && kept);
    fputc('\n', kept);
    while (fgets(line, sizeof(line), output)) {
        const char *name_end = strstr(line, ": ");
        fputs(name_end ? name_end + 2 : line, kept);
    }
    fclose(output);
    fclose(kept);
    assert_int_equal(waitpid(pid, &status, 0), pid);
    assert_int_equal(status, 0);
    return text;
}
