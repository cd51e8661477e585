#include "unit.h"

#include "../../../src/mqtt/connection/backlog.h"

static void test_full_of_messages_still_takes_events(void **state)
{
    (void)state;
    struct backlog backlog = {0};
    int taken = 0;

    for (; taken < 64 && backlog_admits_message(&backlog); taken++)
        backlog_note_packet(&backlog, 100000);
    assert_in_range(taken, 1, 5);
    assert_true(backlog_admits_event(&backlog));
}

static void test_drained_is_told_once_and_only_after_a_refusal(void **state)
{
    (void)state;
    struct backlog backlog = {0};

    backlog_note_packet(&backlog, BACKLOG_BYTES);
    backlog_note_flushed(&backlog);
    assert_false(backlog_take_drained(&backlog));

    backlog_note_packet(&backlog, BACKLOG_BYTES);
    assert_false(backlog_admits_message(&backlog));
    assert_false(backlog_take_drained(&backlog));
    backlog_note_flushed(&backlog);
    assert_true(backlog_take_drained(&backlog));
    assert_false(backlog_take_drained(&backlog));
}

static void test_events_are_bounded_and_settle_in_any_order(void **state)
{
    (void)state;
    struct backlog backlog = {0};
    unsigned tag = 0;

    for (int id = 1; id <= BACKLOG_EVENTS; id++) {
        assert_true(backlog_admits_event(&backlog));
        backlog_await(&backlog, id, 1000 + (unsigned)id, id);
    }
    assert_false(backlog_admits_event(&backlog));

    assert_true(backlog_settle(&backlog, 2, &tag));
    assert_int_equal(tag, 1002);
    assert_false(backlog_settle(&backlog, 2, &tag));
    assert_true(backlog_take_drained(&backlog));
    assert_int_equal(backlog.events[0].deadline_ms, 1 + 5000);

    assert_true(backlog_settle(&backlog, 1, &tag));
    assert_int_equal(backlog.events[0].deadline_ms, 3 + 5000);
}

static void test_a_flood_cannot_reuse_an_awaited_packet_id(void **state)
{
    (void)state;
    struct backlog backlog = {.packets = UINT32_MAX - 5};
    unsigned tag;
    int taken = 0;

    backlog_await(&backlog, 1, 0, 0);
    for (; taken < UINT16_MAX && backlog_admits_message(&backlog); taken++) {
        backlog_note_packet(&backlog, 10);
        backlog_note_flushed(&backlog);
    }
    assert_in_range(taken, 20000, UINT16_MAX - BACKLOG_EVENTS);

    assert_true(backlog_settle(&backlog, 1, &tag));
    assert_true(backlog_take_drained(&backlog));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_full_of_messages_still_takes_events),
        cmocka_unit_test(test_drained_is_told_once_and_only_after_a_refusal),
        cmocka_unit_test(test_events_are_bounded_and_settle_in_any_order),
        cmocka_unit_test(test_a_flood_cannot_reuse_an_awaited_packet_id),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
