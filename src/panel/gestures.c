/*
 * P press, R release; D is double_click_ms, L long_press_ms, r repeat_ms. A timer that is due at
 * the very moment of a key change comes first.
 *
 *   click          P--R . . . D . . . click
 *   double click   P--R . . P--R double_click
 *   hold           P------- L -------long_press-- r --repeat-- r --repeat--R
 *   tap and hold   P--R . . P------- L -------click long_press-- r --repeat--R
 *   chord          P------------R           a member, muted from the chord's press on
 *                     P--R . . . D . . . click
 */
#include "gestures.h"

#include "base/utf8.h"
#include "timing.h"

void gestures_init(struct gestures *gestures, const struct panel_config *config, size_t panel,
                   void (*emit)(void *userdata, const struct key_event *event, struct moment when),
                   void *userdata)
{
    *gestures = (struct gestures){.config = config,
                                  .panel = panel,
                                  .emit = emit,
                                  .userdata = userdata,
                                  .key_count = config->board->key_count + config->chord_count,
                                  .last_event_ms = INT64_MIN,
                                  .deadline_ms = DEADLINE_NEVER};
    for (size_t i = 0; i < KEYS_MAX; i++)
        gestures->keys[i].deadline_ms = DEADLINE_NEVER;
}

static uint64_t key_bit(size_t index)
{
    return UINT64_C(1) << index;
}

/* The board's keys that make up a key: itself, or a chord's members. */
static uint64_t members_of(const struct gestures *gestures, size_t index)
{
    size_t first_chord = gestures->config->board->key_count;
    return index < first_chord ? key_bit(index)
                               : gestures->config->chords[index - first_chord].members;
}

static struct moment moment_at(struct moment reference, int64_t monotonic_ms)
{
    return (struct moment){monotonic_ms,
                           reference.wall_ms + (monotonic_ms - reference.monotonic_ms)};
}

/* A key may have been read just before a timer's event went out. Keeps events' times in order. */
static struct moment in_order(const struct gestures *gestures, struct moment when)
{
    return moment_at(when, later(when.monotonic_ms, gestures->last_event_ms));
}

static void send_event(struct gestures *gestures, size_t index, enum key_event_type type,
                       struct moment when)
{
    struct key_event event = {
        .panel = gestures->panel, .key = index, .type = type, .wall_ms = when.wall_ms};
    if (!(gestures->config->secret_keys & key_bit(index)))
        event.seq = ++gestures->seq;
    if (type == KEY_EVENT_RELEASE || type == KEY_EVENT_LONG_PRESS || type == KEY_EVENT_REPEAT)
        event.held_ms = when.monotonic_ms - gestures->keys[index].pressed_ms;
    gestures->last_event_ms = when.monotonic_ms;
    gestures->emit(gestures->userdata, &event, when);
}

static void enter(struct key_state *key, enum key_phase phase, int64_t deadline_ms)
{
    key->phase = phase;
    key->deadline_ms = deadline_ms;
}

static void press(struct gestures *gestures, size_t index, struct moment when)
{
    struct key_state *key = &gestures->keys[index];
    key->pressed_ms = when.monotonic_ms;
    enter(key, key->phase == PHASE_TAPPED ? PHASE_DOWN_AGAIN : PHASE_DOWN,
          deadline_after(when.monotonic_ms, gestures->config->long_press_ms));
    gestures->held |= key_bit(index);
    send_event(gestures, index, KEY_EVENT_PRESS, when);
}

static void release(struct gestures *gestures, size_t index, struct moment when)
{
    struct key_state *key = &gestures->keys[index];
    enum key_phase phase = key->phase;
    unsigned double_click_ms = gestures->config->double_click_ms;
    enter(key, PHASE_UP, DEADLINE_NEVER);
    gestures->held &= ~key_bit(index);
    send_event(gestures, index, KEY_EVENT_RELEASE, when);

    if (phase == PHASE_DOWN_AGAIN)
        send_event(gestures, index, KEY_EVENT_DOUBLE_CLICK, when);
    else if (phase == PHASE_DOWN && double_click_ms == 0)
        send_event(gestures, index, KEY_EVENT_CLICK, when);
    else if (phase == PHASE_DOWN)
        enter(key, PHASE_TAPPED, when.monotonic_ms + double_click_ms);
}

/* The second press makes no double click after all, so the tap before it was a click. */
static void click_for_first_tap(struct gestures *gestures, size_t index, struct moment when)
{
    if (gestures->keys[index].phase == PHASE_DOWN_AGAIN)
        send_event(gestures, index, KEY_EVENT_CLICK, when);
}

static void run_timer(struct gestures *gestures, size_t index, struct moment now)
{
    struct key_state *key = &gestures->keys[index];
    struct moment due = moment_at(now, key->deadline_ms);
    if (key->phase == PHASE_TAPPED) {
        enter(key, PHASE_UP, DEADLINE_NEVER);
        send_event(gestures, index, KEY_EVENT_CLICK, due);
        return;
    }

    click_for_first_tap(gestures, index, due);
    send_event(gestures, index, key->phase == PHASE_LONG ? KEY_EVENT_REPEAT : KEY_EVENT_LONG_PRESS,
               due);
    int64_t next_ms = deadline_after(due.monotonic_ms, gestures->config->repeat_ms);
    if (next_ms <= now.monotonic_ms) /* repeats that were missed are not made up for */
        next_ms = now.monotonic_ms + gestures->config->repeat_ms;
    enter(key, PHASE_LONG, next_ms);
}

static size_t first_due(const struct gestures *gestures)
{
    size_t first = 0;
    for (size_t i = 1; i < gestures->key_count; i++)
        if (gestures->keys[i].deadline_ms < gestures->keys[first].deadline_ms)
            first = i;
    return first;
}

static void update_deadline(struct gestures *gestures)
{
    gestures->deadline_ms = gestures->keys[first_due(gestures)].deadline_ms;
}

int64_t gestures_advance(struct gestures *gestures, struct moment now)
{
    while (gestures->deadline_ms <= now.monotonic_ms) {
        run_timer(gestures, first_due(gestures), now);
        update_deadline(gestures);
    }
    return gestures->deadline_ms;
}

static uint64_t keys_down(const struct gestures *gestures, uint64_t chip_keys)
{
    const struct board *board = gestures->config->board;
    uint64_t down = 0;
    for (size_t i = 0; i < gestures->key_count; i++) {
        bool is_down = i < board->key_count ? (chip_keys >> board->keys[i].chip_key & 1) != 0
                                            : (members_of(gestures, i) & ~down) == 0;
        if (is_down)
            down |= key_bit(i);
    }
    return down;
}

/* Mutes the chord's members, and the smaller chords within it. */
static void mute_within(struct gestures *gestures, size_t chord, struct moment when)
{
    uint64_t members = members_of(gestures, chord);
    for (size_t i = 0; i < gestures->key_count; i++) {
        uint64_t own = members_of(gestures, i);
        if (own == members || (own & ~members) != 0)
            continue;
        click_for_first_tap(gestures, i, when);
        enter(&gestures->keys[i], PHASE_MUTED, DEADLINE_NEVER);
    }
}

/* Chords are released before their members and pressed after them. */
static void change_keys(struct gestures *gestures, uint64_t down, struct moment when)
{
    uint64_t released = gestures->held & ~down;
    uint64_t pressed = down & ~gestures->held;
    for (size_t i = gestures->key_count; i-- > 0;)
        if (released & key_bit(i))
            release(gestures, i, when);
    for (size_t i = 0; i < gestures->key_count; i++)
        if (pressed & key_bit(i))
            press(gestures, i, when);
    for (size_t i = gestures->config->board->key_count; i < gestures->key_count; i++)
        if (pressed & key_bit(i))
            mute_within(gestures, i, when);
    update_deadline(gestures);
}

void gestures_set_keys(struct gestures *gestures, uint64_t chip_keys, struct moment when)
{
    when = in_order(gestures, when);
    gestures_advance(gestures, when);
    gestures->chip_keys = chip_keys;
    gestures->ignored_chip_keys &= chip_keys;
    change_keys(gestures, keys_down(gestures, chip_keys & ~gestures->ignored_chip_keys), when);
}

void gestures_release_keys(struct gestures *gestures, uint64_t chip_keys, struct moment when)
{
    uint64_t others = keys_down(gestures, ~chip_keys);
    gestures->ignored_chip_keys |= gestures->chip_keys & chip_keys;
    for (size_t i = 0; i < gestures->key_count; i++)
        if (!(others & key_bit(i)))
            enter(&gestures->keys[i], gestures->held & key_bit(i) ? PHASE_MUTED : PHASE_UP,
                  DEADLINE_NEVER);
    change_keys(gestures, gestures->held & others, in_order(gestures, when));
}

void gestures_drop_keys(struct gestures *gestures, uint64_t chip_keys, struct moment when)
{
    gestures->chip_keys &= ~chip_keys;
    gestures->ignored_chip_keys &= ~chip_keys;
    gestures_release_keys(gestures, chip_keys, when);
}

bool gestures_alike(const struct gestures *a, const struct gestures *b)
{
    const struct board *a_board = a->config->board;
    const struct board *b_board = b->config->board;
    if (a_board->chip != b_board->chip || a_board->key_count != b_board->key_count ||
        a->key_count != b->key_count || a->config->secret_keys != b->config->secret_keys)
        return false;
    for (size_t i = 0; i < a->key_count; i++) {
        if (strcmp(panel_config_key_name(a->config, i), panel_config_key_name(b->config, i)) != 0 ||
            members_of(a, i) != members_of(b, i) ||
            (i < a_board->key_count && a_board->keys[i].chip_key != b_board->keys[i].chip_key))
            return false;
    }
    return true;
}

void gestures_save(const struct gestures *gestures, struct keys_snapshot *saved)
{
    *saved = (struct keys_snapshot){.chip = gestures->config->board->chip,
                                    .chip_keys = gestures->chip_keys,
                                    .ignored_chip_keys = gestures->ignored_chip_keys,
                                    .seq = gestures->seq,
                                    .last_event_ms = gestures->last_event_ms,
                                    .count = gestures->key_count};
    for (size_t i = 0; i < gestures->key_count; i++) {
        utf8_copy(saved->list[i].name, NAME_SIZE, panel_config_key_name(gestures->config, i));
        saved->list[i].is_held = (gestures->held & key_bit(i)) != 0;
        saved->list[i].state = gestures->keys[i];
    }
}

void gestures_restore(struct gestures *gestures, const struct keys_snapshot *saved)
{
    if (!saved->chip)
        return;
    gestures->seq = saved->seq;
    gestures->last_event_ms = saved->last_event_ms;
    if (gestures->config->board->chip == saved->chip) {
        gestures->chip_keys = saved->chip_keys;
        gestures->ignored_chip_keys = saved->ignored_chip_keys;
    }
    for (size_t i = 0; i < gestures->key_count; i++) {
        for (size_t j = 0; j < saved->count; j++) {
            if (strcmp(panel_config_key_name(gestures->config, i), saved->list[j].name) != 0)
                continue;
            gestures->keys[i] = saved->list[j].state;
            gestures->held |= saved->list[j].is_held ? key_bit(i) : 0;
        }
        if (gestures->keys[i].phase == PHASE_LONG && gestures->config->repeat_ms == 0)
            gestures->keys[i].deadline_ms = DEADLINE_NEVER;
    }
    update_deadline(gestures);
}
