/* Whatever the keys, drops, delays and reloads, the events keep their grammar. */
#include "rig.h"

static const char *const configs[] = {
    DESK "repeat_ms = 100\nchord.a = s1+s2\nchord.b = s1+s2+s3\nchord.c = s2+s4\n",
    DESK "long_press_ms = 400\nchord.a = s1+s2\nchord.b = s1+s2+s3\nchord.c = s2+s4\n",
    DESK "double_click_ms = 0\nrepeat_ms = 50\nchord.a = s3+s4\n",
    "[panel desk]\nboard = qyf\ngpiochip = sim\n",
};

struct account {
    uint64_t seq;
    int64_t wall_ms;
    uint64_t held;
    bool is_dropping;
    unsigned counts[KEY_EVENT_TYPE_COUNT];
    struct {
        int64_t pressed_wall_ms;
        bool is_long;
        int taps; /* short presses that no click has answered */
    } keys[64];
};

static void check_event(void *userdata, const struct key_event *event)
{
    struct account *account = userdata;
    uint64_t bit = UINT64_C(1) << event->key;
    bool is_held = account->held & bit;
    bool *is_long = &account->keys[event->key].is_long;
    int *taps = &account->keys[event->key].taps;

    assert_true(event->seq == ++account->seq);
    assert_true(event->wall_ms >= account->wall_ms);
    assert_true(!account->is_dropping || event->type == KEY_EVENT_RELEASE);
    account->wall_ms = event->wall_ms;
    account->counts[event->type]++;

    if (event->type == KEY_EVENT_PRESS) {
        assert_false(is_held);
        account->held |= bit;
        account->keys[event->key].pressed_wall_ms = event->wall_ms;
        *is_long = false;
    } else if (event->type == KEY_EVENT_CLICK || event->type == KEY_EVENT_DOUBLE_CLICK) {
        assert_true(*taps >= (event->type == KEY_EVENT_CLICK ? 1 : 2));
        *taps = 0;
    } else {
        assert_true(is_held);
        assert_true(event->held_ms == event->wall_ms - account->keys[event->key].pressed_wall_ms);
        if (event->type == KEY_EVENT_RELEASE) {
            account->held &= ~bit;
            *taps = *is_long ? 0 : *taps + 1;
        } else {
            assert_int_equal(*is_long, event->type == KEY_EVENT_REPEAT);
            *is_long = true;
        }
    }
}

static void drop_keys(struct rig *rig, struct account *account)
{
    account->is_dropping = true;
    panels_drop_keys(rig->panels, 0, ALL_KEYS, rig->now);
    rig_wait(rig, 2000);
    account->is_dropping = false;
    rig->chip_keys = 0;
    assert_true(account->held == 0);
}

static void every_press_has_one_release_and_seq_has_no_gap(void **state)
{
    struct rig *rig = rig_start(state, configs[0]);
    struct account account = {0};
    rig->watch = check_event;
    rig->userdata = &account;

    uint32_t seed = test_seed(2);
    for (int step = 0; step < 30000; step++) {
        uint32_t choice = test_random(&seed, 200);
        if (choice < 1) {
            rig_reload(rig, configs[test_random(&seed, ARRAY_LENGTH(configs))]);
        } else if (choice < 3) {
            drop_keys(rig, &account);
        } else if (choice < 8) {
            rig_sleep(rig, test_random(&seed, 3000));
        } else if (choice < 15) {
            int64_t ago_ms = test_random(&seed, 20);
            rig->chip_keys = test_random(&seed, 1U << 24);
            panels_set_keys(
                rig->panels, 0, rig->chip_keys,
                (struct moment){rig->now.monotonic_ms - ago_ms, rig->now.wall_ms - ago_ms},
                rig->now.monotonic_ms);
        } else if (choice < 80) {
            rig_wait(rig, test_random(&seed, 350));
        } else {
            rig_key(rig, 1 + test_random(&seed, 4), test_random(&seed, 2));
        }
        rig_advance(rig);
        assert_true(panels_panel_state(rig->panels, 0).held == account.held);
    }

    panels_shut_down(rig->panels, rig->now);
    assert_int_equal(account.counts[KEY_EVENT_PRESS], account.counts[KEY_EVENT_RELEASE]);
    for (size_t type = 0; type < KEY_EVENT_TYPE_COUNT; type++)
        assert_true(account.counts[type] > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(every_press_has_one_release_and_seq_has_no_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
