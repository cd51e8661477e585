/* The payloads of sim/set. */
#include "command_readers.h"

enum { KEY_BITS_MAX = 40, PPM_PER_PERCENT = 10000 };

static const char *const OTHER_FIELDS[] = {"key", "down",          "false_key", "fault",
                                           "bit", "noise_percent", "spare_bits"};

/* In the order of enum sim_spare_bits. */
static const char *const SPARE_BITS[] = {"random", "zeros", "ones"};

/* max 1 stands for true or false. */
static const struct {
    const char *name;
    enum sim_request_type type;
    int max;
} SETTINGS[] = {
    {"seed", SIM_REQUEST_SEED, INT32_MAX},
    {"key_scan_ms", SIM_REQUEST_KEY_SCAN_MS, 100},
    {"bounce_ms", SIM_REQUEST_BOUNCE_MS, 100},
    {"dropout_ms", SIM_REQUEST_DROPOUT_MS, 10000},
    {"rise_ns", SIM_REQUEST_RISE_NS, 1000000},
    {"call_ns", SIM_REQUEST_CALL_NS, 100000},
    {"gpio_present", SIM_REQUEST_GPIO_PRESENT, 1},
    {"plugged", SIM_REQUEST_PLUGGED, 1},
    {"stuck_low", SIM_REQUEST_STUCK_LOW, 1},
    {"capacitors", SIM_REQUEST_CAPACITORS, 1},
    {"level_shifter", SIM_REQUEST_LEVEL_SHIFTER, 1},
    {"low_threshold", SIM_REQUEST_LOW_THRESHOLD, 1},
    {"one_way", SIM_REQUEST_ONE_WAY, 1},
    {"clock_read_ns", SIM_REQUEST_CLOCK_READ_NS, 100000},
};

static const struct {
    const char *name;
    enum sim_request_type type;
} FAULTS[] = {
    {"power_loss", SIM_REQUEST_POWER_LOSS},
    {"scramble", SIM_REQUEST_SCRAMBLE},
    {"read_ones", SIM_REQUEST_READ_ONES},
    {"read_flip", SIM_REQUEST_READ_FLIP_BIT},
};

static void add(struct sim_change *sim, enum sim_request_type type, int value)
{
    sim->requests[sim->count++] = (struct sim_request){.type = type, .value = (uint32_t)value};
}

static int read_settings(struct sim_change *sim, const cJSON *object, struct error *error)
{
    for (size_t i = 0; i < ARRAY_LENGTH(SETTINGS); i++) {
        const cJSON *field = json_field(object, SETTINGS[i].name);
        bool flag = false;
        int number = 0;
        if (SETTINGS[i].max == 1 ? json_read_bool(field, &flag, error) < 0
                                 : json_read_whole(field, 0, SETTINGS[i].max, &number, error) < 0)
            return -EINVAL;
        if (field)
            add(sim, SETTINGS[i].type, flag ? 1 : number);
    }
    return 0;
}

static int read_noise(struct sim_change *sim, const cJSON *object, struct error *error)
{
    const cJSON *field = json_field(object, "noise_percent");
    double percent = 0;
    if (json_read_number(field, 0, 100, &percent, error) < 0)
        return -EINVAL;
    if (field)
        add(sim, SIM_REQUEST_NOISE_PPM, (int)lround(percent * PPM_PER_PERCENT));
    return 0;
}

static int read_spare_bits(struct sim_change *sim, const cJSON *object, struct error *error)
{
    const cJSON *field = json_field(object, "spare_bits");
    if (!field)
        return 0;
    for (size_t i = 0; i < ARRAY_LENGTH(SPARE_BITS); i++) {
        if (text_equal(cJSON_GetStringValue(field), SPARE_BITS[i])) {
            add(sim, SIM_REQUEST_SPARE_BITS, (int)i);
            return 0;
        }
    }
    return error_set(error, EINVAL, "\"spare_bits\" must be random, zeros or ones");
}

static int read_fault(struct sim_change *sim, const cJSON *object, struct error *error)
{
    const cJSON *fault = json_field(object, "fault");
    const cJSON *bit_field = json_field(object, "bit");
    const char *name = cJSON_IsString(fault) ? fault->valuestring : "";
    int bit = 0;
    if (bit_field && strcmp(name, "read_flip") != 0)
        return error_set(error, EINVAL, "\"bit\" goes with \"fault\":\"read_flip\"");
    if (!fault)
        return 0;
    if (json_read_whole(bit_field, 0, KEY_BITS_MAX - 1, &bit, error) < 0)
        return -EINVAL;

    for (size_t i = 0; i < ARRAY_LENGTH(FAULTS); i++) {
        if (strcmp(name, FAULTS[i].name) == 0) {
            add(sim, FAULTS[i].type, bit);
            return 0;
        }
    }
    return error_set(error, EINVAL,
                     "\"fault\" must be power_loss, scramble, read_ones or read_flip");
}

/* Finds the board's keys that a key's or chord's name stands for. */
static int find_members(const struct panel_config *panel, const char *name, uint64_t *members,
                        struct error *error)
{
    size_t plain_count = panel->board->key_count;
    struct spelling spelling = {.typed = name};
    for (size_t key = 0; key < panel_config_key_count(panel); key++) {
        if (strcasecmp(name, panel_config_key_name(panel, key)) == 0) {
            *members =
                key < plain_count ? UINT64_C(1) << key : panel->chords[key - plain_count].members;
            return 0;
        }
        spelling_consider(&spelling, panel_config_key_name(panel, key));
    }
    return spelling_refuse(&spelling, "key", error);
}

/* Adds a request for the key that the field names, or for each key of a chord. */
static int add_for_keys(struct sim_change *sim, const struct panel_config *panel,
                        const cJSON *field, enum sim_request_type type, struct error *error)
{
    char name[4 * NAME_LENGTH_MAX + 1];
    uint64_t members = 0;
    if (json_read_text(field, NAME_LENGTH_MAX, name, error) < 0 ||
        find_members(panel, name, &members, error) < 0)
        return -EINVAL;
    for (size_t i = 0; i < panel->board->key_count; i++)
        if (members >> i & 1U)
            add(sim, type, panel->board->keys[i].chip_key);
    return 0;
}

static int read_key(struct sim_change *sim, const struct panel_config *panel, const cJSON *object,
                    struct error *error)
{
    const cJSON *key = json_field(object, "key");
    const cJSON *down_field = json_field(object, "down");
    if (!key && !down_field)
        return 0;
    if (!key || !down_field)
        return error_set(error, EINVAL, "\"key\" and \"down\" go together");

    bool down = false;
    if (json_read_bool(down_field, &down, error) < 0)
        return -EINVAL;
    return add_for_keys(sim, panel, key, down ? SIM_REQUEST_KEY_DOWN : SIM_REQUEST_KEY_UP, error);
}

int sim_change_read(struct sim_change *sim, const struct panel_config *panel, const cJSON *object,
                    struct error *error)
{
    const cJSON *false_key = json_field(object, "false_key");
    const char *fields[ARRAY_LENGTH(OTHER_FIELDS) + ARRAY_LENGTH(SETTINGS) + 1] = {0};
    memcpy(fields, OTHER_FIELDS, sizeof(OTHER_FIELDS));
    for (size_t i = 0; i < ARRAY_LENGTH(SETTINGS); i++)
        fields[ARRAY_LENGTH(OTHER_FIELDS) + i] = SETTINGS[i].name;

    if (!panel->wiring.simulated)
        return error_set(error, EPERM,
                         "panel %s is real hardware; only one with gpiochip = sim takes sim/set",
                         panel->name);
    if (json_check_fields(object, fields, error) < 0 || read_settings(sim, object, error) < 0 ||
        read_noise(sim, object, error) < 0 || read_spare_bits(sim, object, error) < 0 ||
        read_fault(sim, object, error) < 0 || read_key(sim, panel, object, error) < 0)
        return -EINVAL;
    if (false_key && add_for_keys(sim, panel, false_key, SIM_REQUEST_FALSE_KEY, error) < 0)
        return -EINVAL;
    if (sim->count == 0)
        return error_set(error, EINVAL, "nothing to do: give \"key\" and \"down\", or a fault");
    return 0;
}
