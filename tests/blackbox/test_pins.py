"""Naming pins, and learning why they do not work."""


def test_stats_say_why_a_panel_is_offline(desk):
    assert desk.stats()["problem"] is None
    desk.simulate(plugged=False)
    desk.expect_status("offline")
    assert "the chip does not answer" in desk.stats()["problem"]
    desk.simulate(plugged=True)
    desk.expect_status("online")
    assert desk.stats()["problem"] is None
