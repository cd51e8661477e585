/* press: works the keys of a simulated panel. */
#include "base/clock.h"
#include "output.h"
#include "verbs.h"

enum { TAP_MS = 60, UNLIKELY_EVENT_WAIT_MS = 300 };

struct pressing {
    struct remote *remote;
    const struct entry *panel;
    char *const *keys;
    size_t key_count;
    size_t pressed_count;
    const char *awaited_key;
    const char *awaited_type;
    bool has_event;
};

static void on_key(void *userdata, const struct entry *panel, const cJSON *event)
{
    (void)panel;
    struct pressing *pressing = userdata;
    if (strcasecmp(json_text(event, "key"), pressing->awaited_key) == 0 &&
        strcmp(json_text(event, "event_type"), pressing->awaited_type) == 0)
        pressing->has_event = true;
}

/* Also waits for the key's event, so that a busy host cannot miss a tap between two scans. */
static int move_key(struct pressing *pressing, const char *key, bool down, struct error *error)
{
    bool held = json_find_text(json_array(pressing->panel->state, "held"), key);
    bool is_there_already = down ? held : !held && pressing->pressed_count == 0;
    bool is_secret = json_find_text(json_array(pressing->panel->info, "secret_keys"), key);
    pressing->awaited_key = key;
    pressing->awaited_type = down ? "press" : "release";
    pressing->has_event = false;

    AUTO_DELETE cJSON *command = json_with("key", cJSON_CreateString(key));
    cJSON_AddBoolToObject(command, "down", down);
    int result = remote_command(pressing->remote, pressing->panel, "sim/set", command, error);
    if (result < 0)
        return result;
    result =
        remote_wait(pressing->remote, flag_is_set, &pressing->has_event,
                    is_there_already || is_secret ? clock_monotonic_ms() + UNLIKELY_EVENT_WAIT_MS
                                                  : remote_deadline_ms(pressing->remote));
    return result == -ETIMEDOUT ? 0 : result;
}

static int release_keys(struct pressing *pressing, size_t count, struct error *error)
{
    int result = 0;
    for (size_t i = 0; i < count && result >= 0; i++)
        result = move_key(pressing, pressing->keys[i], false, error);
    return result;
}

/* hold_ms is negative to leave the keys down. After a failure or a signal none stays down. */
static int press_keys(struct pressing *pressing, int64_t hold_ms, struct error *error)
{
    int result = remote_catch_signals(pressing->remote);
    while (result >= 0 && pressing->pressed_count < pressing->key_count)
        result = move_key(pressing, pressing->keys[pressing->pressed_count++], true, error);
    if (result >= 0 && hold_ms < 0)
        return 0;
    if (result >= 0 &&
        remote_wait(pressing->remote, NULL, NULL, clock_monotonic_ms() + hold_ms) == -EINTR)
        result = -EINTR;

    int released = release_keys(pressing, pressing->pressed_count, result < 0 ? NULL : error);
    return result < 0 ? result : released;
}

static int check_keys(const struct pressing *pressing, struct error *error)
{
    const struct entry *panel = pressing->panel;
    if (!json_is_true(panel->info, "simulated"))
        return error_set(error, ENOTSUP,
                         "panel %s/%s is real hardware: only a simulated panel can be pressed",
                         panel->node, panel->name);

    const cJSON *keys = json_array(panel->info, "keys");
    for (size_t i = 0; i < pressing->key_count; i++) {
        if (json_find_text(keys, pressing->keys[i]) ||
            cJSON_HasObjectItem(json_object(panel->info, "chords"), pressing->keys[i]))
            continue;
        struct word_list names = {""};
        for (const cJSON *key = json_first(keys); key; key = key->next)
            word_list_add(&names, " ", "%s", json_as_text(key));
        return error_set(error, ENOENT, "no such key \"%s\"; %s/%s has %s", pressing->keys[i],
                         panel->node, panel->name, *names.text ? names.text : "none");
    }
    return 0;
}

int verb_press(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const char *const *options = arguments->options;
    int64_t hold_ms = options[OPTION_DOWN] ? -1 : TAP_MS;
    if (!!options[OPTION_HOLD] + !!options[OPTION_DOWN] + !!options[OPTION_UP] > 1)
        return error_set(error, EINVAL, "give only one of --hold, --down and --up");
    if (options[OPTION_HOLD] && value_time("--hold", options[OPTION_HOLD], 1, &hold_ms, error) < 0)
        return -EINVAL;

    struct pressing pressing = {
        .remote = remote, .keys = arguments->operands, .key_count = arguments->operand_count};
    int result = target_open_for_commands(remote, TARGET_PANEL, &pressing.panel, error);
    if (result >= 0)
        result = check_keys(&pressing, error);
    if (result >= 0)
        result = remote_follow(remote, pressing.panel, "state", error);
    if (result >= 0)
        result = remote_follow(remote, pressing.panel, "key/+", error);
    if (result >= 0 && !options[OPTION_UP])
        result = target_check(remote, pressing.panel, error);
    if (result < 0)
        return result;

    remote_listen(remote, &(struct remote_listener){.key = on_key, .userdata = &pressing});
    result = options[OPTION_UP] ? release_keys(&pressing, pressing.key_count, error)
                                : press_keys(&pressing, hold_ms, error);
    return result < 0 ? result : output_accepted(arguments);
}
