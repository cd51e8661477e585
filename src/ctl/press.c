/* press: works the keys of a simulated panel. */
#include <errno.h>
#include <string.h>

#include "base/clock.h"
#include "output.h"
#include "values.h"
#include "verbs.h"

enum { TAP_MS = 60, UNLIKELY_EVENT_WAIT_MS = 300 };

struct hand {
    struct remote *remote;
    const struct entry *panel;
    char *const *keys;
    size_t key_count;
    size_t pressed_count;
    const char *awaited_key;
    const char *awaited_type; /* NULL once it has come */
};

static void on_key(void *userdata, const struct entry *panel, const cJSON *event)
{
    (void)panel;
    struct hand *hand = userdata;
    if (hand->awaited_type && strcasecmp(json_text(event, "key"), hand->awaited_key) == 0 &&
        strcmp(json_text(event, "event_type"), hand->awaited_type) == 0)
        hand->awaited_type = NULL;
}

static bool has_event(void *userdata)
{
    return !((struct hand *)userdata)->awaited_type;
}

/* Also waits for the daemon to notice, so that a busy host cannot miss a tap between two scans. */
static int move_key(struct hand *hand, const char *key, bool down, struct error *error)
{
    bool held = json_find_text(json_array(hand->panel->state, "held"), key);
    bool is_there_already = down ? held : !held && hand->pressed_count == 0;
    hand->awaited_key = key;
    hand->awaited_type = down ? "press" : "release";

    AUTO_DELETE cJSON *command = cJSON_CreateObject();
    if (!cJSON_AddStringToObject(command, "key", key) ||
        !cJSON_AddBoolToObject(command, "down", down))
        return -ENOMEM;
    int result = remote_command(hand->remote, hand->panel, "sim/set", command, error);
    if (result < 0)
        return result;
    result = remote_wait(hand->remote, has_event, hand,
                         is_there_already ? clock_monotonic_ms() + UNLIKELY_EVENT_WAIT_MS
                                          : remote_deadline_ms(hand->remote));
    return result == -ETIMEDOUT ? 0 : result;
}

static int release_keys(struct hand *hand, size_t count, struct error *error)
{
    int result = 0;
    for (size_t i = 0; i < count && result >= 0; i++)
        result = move_key(hand, hand->keys[i], false, error);
    return result;
}

/* hold_ms is negative to leave the keys down. After a failure or a signal none stays down. */
static int press_keys(struct hand *hand, int64_t hold_ms, struct error *error)
{
    int result = remote_catch_signals(hand->remote);
    while (result >= 0 && hand->pressed_count < hand->key_count)
        result = move_key(hand, hand->keys[hand->pressed_count++], true, error);
    if (result >= 0 && hold_ms < 0)
        return 0;
    if (result >= 0 &&
        remote_wait(hand->remote, NULL, NULL, clock_monotonic_ms() + hold_ms) == -EINTR)
        result = -EINTR;

    int released = release_keys(hand, hand->pressed_count, result < 0 ? NULL : error);
    return result < 0 ? result : released;
}

static int check_keys(const struct hand *hand, struct error *error)
{
    const struct entry *panel = hand->panel;
    if (!json_is_true(panel->info, "simulated"))
        return error_set(error, ENOTSUP,
                         "panel %s/%s is real hardware: only a simulated panel can be pressed",
                         panel->node, panel->name);

    const cJSON *keys = json_array(panel->info, "keys");
    for (size_t i = 0; i < hand->key_count; i++) {
        if (json_find_text(keys, hand->keys[i]) ||
            cJSON_HasObjectItem(json_object(panel->info, "chords"), hand->keys[i]))
            continue;
        struct word_list names = {""};
        for (const cJSON *key = keys ? keys->child : NULL; key; key = key->next)
            word_list_add(&names, " ", "%s", json_as_text(key));
        return error_set(error, ENOENT, "no such key \"%s\"; %s/%s has %s", hand->keys[i],
                         panel->node, panel->name, *names.text ? names.text : "none");
    }
    return 0;
}

static int open_panel(struct hand *hand, struct error *error)
{
    int result = target_open_for_commands(hand->remote, TARGET_PANEL, &hand->panel, error);
    if (result >= 0)
        result = check_keys(hand, error);
    if (result >= 0)
        result = remote_follow(hand->remote, hand->panel, "state", error);
    return result < 0 ? result : remote_follow(hand->remote, hand->panel, "key/+", error);
}

int verb_press(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const char *const *options = arguments->options;
    int64_t hold_ms = options[OPTION_DOWN] ? -1 : TAP_MS;
    if (!!options[OPTION_HOLD] + !!options[OPTION_DOWN] + !!options[OPTION_UP] > 1)
        return error_set(error, EINVAL, "give only one of --hold, --down and --up");
    if (options[OPTION_HOLD] && value_time("--hold", options[OPTION_HOLD], 1, &hold_ms, error) < 0)
        return -EINVAL;

    struct hand hand = {
        .remote = remote, .keys = arguments->operands, .key_count = arguments->operand_count};
    int result = open_panel(&hand, error);
    if (result >= 0 && !options[OPTION_UP])
        result = target_check(remote, hand.panel, error);
    if (result < 0)
        return result;

    remote_listen(remote, &(struct remote_listener){.key = on_key, .userdata = &hand});
    result = options[OPTION_UP] ? release_keys(&hand, hand.key_count, error)
                                : press_keys(&hand, hold_ms, error);
    remote_listen(remote, NULL);
    return result < 0 ? result : verb_accepted(arguments);
}
