"""What sim/set does to a panel's keys. The exact times are in tests/unit/sim."""

import time

import pytest

from harness.common import wait_for
from harness.daemon import LED_KEY


def event_types(panel, since):
    return [event["event_type"] for event in panel.events(since)
            if event["event_type"] in ("press", "release")]


def test_a_long_dropout_is_a_release_and_a_new_press(desk, client):
    desk.key("s2", True)
    since = client.mark()
    desk.simulate(dropout_ms=2000)
    desk.expect_event("s2", "press", since)
    assert event_types(desk, since) == ["release", "press"]


def test_a_false_key_that_a_slow_chip_latches_is_a_tap(desk, client):
    since = client.mark()
    desk.simulate(key_scan_ms=100)
    # Again and again, since a busy machine may not scan once in 100 ms.
    wait_for(lambda: desk.events(since) or desk.simulate(false_key="s3"), "a press")
    desk.expect_event("s3", "release", since)
    assert {event["key"] for event in desk.events(since)} == {"s3"}


def test_min_press_ms_holds_a_press_back(start):
    desk = start(LED_KEY + "    min_press_ms = 500\n")
    began = time.monotonic()
    desk.key("s1", True)
    assert time.monotonic() - began >= 0.5


def test_a_hopeless_line_is_named_as_the_cause(desk):
    desk.simulate(noise_percent=40)
    desk.daemon.expect_log("panel desk is offline: the data line is too noisy to read")
    assert desk.events() == []


def test_noise_spoils_reads_until_it_ends(desk):
    desk.simulate(noise_percent=0.5, seed=7)
    wait_for(lambda: desk.stats()["rejected_reads"] > 0, "a rejected read")
    desk.simulate(noise_percent=0, spare_bits="zeros")
    desk.tap("s1")
    assert desk.stats()["sim"]["breaches"] == 0


@pytest.mark.parametrize("payload, cause", [
    ({"noise_percent": 101}, '"noise_percent" must be a number from 0 to 100'),
    ({"noise_percent": "1%"}, '"noise_percent" must be a number'),
    ({"noise_precent": 1}, "noise_percent"),
    ({"key_scan_ms": 4.5}, '"key_scan_ms" must be a whole number'),
    ({"spare_bits": 1}, "random, zeros or ones"),
    ({"false_key": "s9"}, 'key "s9"'),
])
def test_a_wrong_payload_is_refused_with_its_cause(desk, payload, cause):
    assert cause in desk.refusal("sim", payload)
