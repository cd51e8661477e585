#include "key_presses.h"

/*
 * A press or a release lasts long enough to be seen on screen, and until the daemon has reported
 * it: on a busy host both halves of a tap could otherwise fall between two scans.
 */
enum { DOWN_MS = 100, UP_MS = 40, UNREPORTED_MS = 2000, TAPS_AHEAD_MAX = 3 };

void key_presses_tap(struct key_presses *presses, int key)
{
    struct key_press *press = &presses->keys[key];
    if (press->holds)
        press->holds = false;
    else if (press->taps < TAPS_AHEAD_MAX)
        press->taps++;
}

void key_presses_hold(struct key_presses *presses, int key)
{
    presses->keys[key].holds = !presses->keys[key].holds;
}

void key_presses_release_all(struct key_presses *presses)
{
    for (int key = 0; key < SCENE_KEYS_MAX; key++) {
        presses->keys[key].holds = false;
        presses->keys[key].taps = 0;
    }
}

void key_presses_confirm(struct key_presses *presses, int key, bool down)
{
    presses->keys[key].seen |= presses->keys[key].down == down;
}

int64_t key_presses_due_ms(const struct key_presses *presses, int key)
{
    const struct key_press *press = &presses->keys[key];
    bool must_move =
        press->down ? !press->holds || press->taps > 0 : press->holds || press->taps > 0;
    if (!must_move)
        return INT64_MAX;
    if (press->changed_ms == 0)
        return 0;
    return press->changed_ms + (!press->seen ? UNREPORTED_MS : press->down ? DOWN_MS : UP_MS);
}

void key_presses_note_sent(struct key_presses *presses, int key, int64_t now_ms)
{
    struct key_press *press = &presses->keys[key];
    press->down = !press->down;
    press->seen = false;
    press->changed_ms = now_ms;
    if (press->down && press->taps > 0)
        press->taps--;
}
