#include "fingers.h"

/*
 * A move lasts long enough to be seen on screen, and until the daemon has reported it: on a busy
 * host both halves of a tap could else fall between two scans.
 */
enum { DOWN_MS = 100, UP_MS = 40, UNREPORTED_MS = 2000, TAPS_AHEAD_MAX = 3 };

void fingers_tap(struct fingers *fingers, int key)
{
    struct finger *finger = &fingers->on[key];
    if (finger->holds)
        finger->holds = false;
    else if (finger->taps < TAPS_AHEAD_MAX)
        finger->taps++;
}

void fingers_hold(struct fingers *fingers, int key)
{
    fingers->on[key].holds = !fingers->on[key].holds;
}

void fingers_let_go(struct fingers *fingers)
{
    for (int key = 0; key < SCENE_KEYS_MAX; key++) {
        fingers->on[key].holds = false;
        fingers->on[key].taps = 0;
    }
}

void fingers_confirm(struct fingers *fingers, int key, bool down)
{
    fingers->on[key].seen |= fingers->on[key].down == down;
}

int64_t fingers_due_ms(const struct fingers *fingers, int key)
{
    const struct finger *finger = &fingers->on[key];
    bool must_move =
        finger->down ? !finger->holds || finger->taps > 0 : finger->holds || finger->taps > 0;
    if (!must_move)
        return INT64_MAX;
    if (finger->moved_ms == 0)
        return 0;
    return finger->moved_ms + (!finger->seen ? UNREPORTED_MS : finger->down ? DOWN_MS : UP_MS);
}

void fingers_move(struct fingers *fingers, int key, int64_t now_ms)
{
    struct finger *finger = &fingers->on[key];
    finger->down = !finger->down;
    finger->seen = false;
    finger->moved_ms = now_ms;
    if (finger->down && finger->taps > 0)
        finger->taps--;
}
