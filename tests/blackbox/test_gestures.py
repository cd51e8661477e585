"""Gestures and actions, from the emulated chip's keys to a subscriber.

The thresholds here are far from what the tests do, so that a slow host changes no outcome; the
unit tests go to the millisecond.
"""

import textwrap
import time

from harness.common import wait_for
from harness.daemon import LED_KEY
from harness.link import expect_online
from harness.relay import Relay

NO_LONG_PRESS = "long_press_ms = 60000\n"


def led_key(settings):
    return textwrap.dedent(LED_KEY) + textwrap.dedent(settings)


def heard(desk):
    events = desk.events()
    assert [event["seq"] for event in events] == list(range(1, len(events) + 1))
    return [f"{event['key']} {event['event_type']}" for event in events]


def test_a_click_waits_for_a_second_press(start):
    desk = start(led_key(NO_LONG_PRESS))
    desk.key("s3", True)
    release = desk.key("s3", False)
    click = desk.expect_event("s3", "click")
    assert heard(desk) == ["s3 press", "s3 release", "s3 click"]
    assert abs(click["time_ms"] - release["time_ms"] - 300) < 100


def test_double_click(start):
    desk = start(led_key(NO_LONG_PRESS + "double_click_ms = 5000"))
    desk.tap("s1")
    desk.tap("s1")
    desk.expect_event("s1", "double_click")
    assert heard(desk) == ["s1 press", "s1 release"] * 2 + ["s1 double_click"]


def test_long_press_and_repeats(start):
    desk = start(led_key("long_press_ms = 200\nrepeat_ms = 50\ndouble_click_ms = 0"))
    desk.key("s2", True)
    assert desk.expect_event("s2", "long_press")["held_ms"] == 200
    wait_for(lambda: heard(desk).count("s2 repeat") >= 3, "three repeats")
    assert desk.key("s2", False)["held_ms"] >= 350
    desk.key("s1", True)
    events = [event for event in heard(desk) if event.startswith("s2")]
    assert events == ["s2 press", "s2 long_press", *["s2 repeat"] * (len(events) - 3), "s2 release"]


def test_a_chord_takes_the_gesture_from_its_members(start):
    desk = start(led_key(NO_LONG_PRESS + "double_click_ms = 0\nchord.both = s1+s8"))
    desk.key("s1", True)
    desk.key("s8", True)
    desk.expect_state(held=["s1", "s8", "both"])
    desk.key("s1", False)
    desk.key("s8", False)
    desk.key("s2", True)
    assert heard(desk) == ["s1 press", "s8 press", "both press", "both release", "both click",
                           "s1 release", "s8 release", "s2 press"]


def test_actions(start):
    desk = start(led_key("""
        brightness = 4
        on.s1.press = brightness +1
        on.s2.press = brightness 0
        on.s3.release = toggle led3
        on.s4.press = publish lamp/set {"state": "TOGGLE"}
    """))
    desk.tap("s1")
    desk.expect_frame(brightness=5, state="ON")
    desk.tap("s3")
    assert desk.expect_frame(ram=[0] * 5 + [1] + [0] * 10)["leds"]["led3"] == "on"
    desk.tap("s2")
    desk.expect_state(brightness=5, state="OFF")
    desk.tap("s4")
    assert desk.client.expect("lamp/set").json == {"state": "TOGGLE"}


def test_actions_work_while_the_broker_is_away(broker, client, new_daemon, cleanup):
    """A simulated key is pressed through the broker, which then leaves before the long press."""
    relay = Relay(broker.port).start()
    cleanup.callback(relay.stop)
    desk = expect_online(client, new_daemon(relay.port, led_key(
        "brightness = 1\nlong_press_ms = 1500\non.s1.long_press = brightness 7")).start())
    long_press_at = desk.key("s1", True)["time_ms"] / 1000 + 1.5
    relay.stop()
    left_in_time = time.time() < long_press_at
    wait_for(lambda: time.time() > long_press_at + 0.5, "the long press")
    relay.start()
    desk.expect_state(brightness=7, held=["s1"])
    if left_in_time:
        assert heard(desk) == ["s1 press"]
