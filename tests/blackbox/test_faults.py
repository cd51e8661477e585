"""Faults of the chip and its wires, seen over MQTT. Their deadlines are in tests/unit/scan."""

import pytest

from harness.common import wait_for
from harness.panel import Panel

TWO_ON_ONE_BUS = """
    [panel desk]
    board = led-key
    gpiochip = sim
    stb = 1
    clk = 10
    dio = 11
    long_press_ms = 60000
    [panel door]
    board = led-key
    gpiochip = sim
    stb = 2
    clk = 10
    dio = 11
    long_press_ms = 60000
"""


def event_types(panel, since):
    return [event["event_type"] for event in panel.events(since)]


def show(panel, text):
    panel.command("display", {"text": text})
    return panel.expect_shown(text)


@pytest.fixture
def pair(start, client):
    desk = start(TWO_ON_ONE_BUS)
    door = Panel(client, desk.daemon, "door")
    door.expect_status("online")
    return desk, door


@pytest.mark.parametrize("fault", ["power_loss", "scramble"])
def test_a_disturbed_chip_is_put_right_with_no_command(start, fault):
    panel = start("[panel desk]\nboard = tanix-tx3-mini\ngpiochip = sim\n")
    panel.command("brightness", {"brightness": 6})
    frame = show(panel, "1234")
    changes = panel.stats()["sim"]["changes"]

    panel.simulate(fault=fault)
    wait_for(lambda: panel.stats()["sim"]["changes"] >= changes + 2, "the fault and its repair")
    panel.expect_frame(**frame)
    assert panel.stats()["sim"]["breaches"] == 0


def test_refreshing_does_not_flicker(desk):
    show(desk, "12345678")
    before = desk.stats()
    wait_for(lambda: desk.stats()["scans"] > before["scans"] + 120, "a refresh")
    assert desk.stats()["sim"]["changes"] == before["sim"]["changes"]


def test_corrupt_reads_are_counted_and_make_no_event(pair, client):
    desk, _ = pair
    desk.key("s3", True)
    since = client.mark()

    # Bit 0 would press s1, and bit 16 would release s3.
    faults = [{"fault": "read_ones"}, {"fault": "read_flip", "bit": 0},
              {"fault": "read_flip", "bit": 16}]
    scans = desk.stats()["scans"]
    wait_for(lambda: desk.stats()["scans"] > scans + 3, "the press to be debounced")
    for count, fault in enumerate(faults, 1):
        desk.simulate(**fault)
        wait_for(lambda: desk.stats()["rejected_reads"] == count, f"{fault} to be counted")
    assert event_types(desk, since) == []
    desk.key("s3", False)


def test_an_unplugged_module_releases_its_key_and_returns(pair, client):
    desk, door = pair
    show(desk, "12")
    since = client.mark()
    desk.key("s1", True)

    desk.simulate(plugged=False)
    desk.expect_status("offline")
    desk.daemon.expect_log("panel desk is offline: the chip does not answer")
    desk.expect_state(held=[])
    show(door, "34")
    door.tap("s2")
    door.expect_event("s2", "click", since)  # by which time the other would have come too

    desk.simulate(plugged=True)
    desk.expect_status("online")
    desk.expect_shown("12")
    desk.key("s2", True)
    assert [(event["key"], event["event_type"]) for event in desk.events(since)] == [
        ("s1", "press"), ("s1", "release"), ("s2", "press")]


def test_a_slow_line_is_measured_and_keys_still_read_right(pair, client):
    desk, _ = pair
    since = client.mark()
    desk.key("s8", True)

    desk.simulate(rise_ns=20000)
    desk.key("s1", True)
    assert event_types(desk, since) == ["press", "press"]
    assert desk.stats()["rise_ns"] >= 20000
    show(desk, "20")
    assert desk.stats()["sim"]["breaches"] == 0


@pytest.mark.parametrize("fault, broken, message", [
    ("stuck_low", True, "the data line is stuck low"),
    ("gpio_present", False, "the GPIO chip has gone"),
])
def test_a_fault_of_the_bus_is_reported_and_outlived(pair, client, fault, broken, message):
    desk, door = pair
    since = client.mark()

    desk.simulate(**{fault: broken})
    for name, panel in (("desk", desk), ("door", door)):
        panel.expect_status("offline")
        panel.daemon.expect_log(f"panel {name} is offline: {message}")
    door.command("display", {"text": "56"})

    desk.simulate(**{fault: not broken})
    desk.expect_status("online")
    door.expect_status("online")
    door.expect_shown("56")
    assert event_types(desk, since) + event_types(door, since) == []
    desk.tap("s1")
    assert door.stats()["sim"]["breaches"] == 0


def test_a_slow_host_stretches_the_period_and_says_so(desk):
    desk.simulate(call_ns=100000)
    stats = wait_for(lambda: (found := desk.stats())["stretched"] and found, "stretching")
    assert stats["scan_period_us"] > 10000
    desk.tap("s1")
