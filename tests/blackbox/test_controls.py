"""Timers, dials and keypads on a real broker. tests/unit/api has their timing."""

import json
import re
import signal
import time

import pytest

from harness.common import wait_for
from harness.daemon import LED_KEY, run_ledkeyd
from harness.link import expect_online
from harness.panel import Panel, patterns
from harness.recipes import recipe


def events(panel):
    return [message.json for message in panel.client.heard(f"{panel.base}/event")]


def test_check_and_reload_name_the_line_of_a_bad_action(desk):
    desk.daemon.configure(LED_KEY + '    on.s1.press = show {"txet":1}\n')
    line = len(desk.daemon.config.read_text().splitlines())
    cause = f'{desk.daemon.config}:{line}: unknown field "txet"'
    done = run_ledkeyd("--check", "-c", desk.daemon.config)
    assert done.returncode == 2 and cause in done.stderr
    desk.daemon.process.send_signal(signal.SIGHUP)
    desk.daemon.expect_log("the old configuration keeps running")
    assert cause in desk.daemon.log


def test_a_timer_outlasts_a_reload_and_a_restart_and_ends_once(start, tmp_path):
    sections = recipe("A kitchen timer")
    state_file = f"state_file = {tmp_path}/state"
    desk = start(sections, daemon=state_file)
    pressed_ms = desk.key("s2", True)["time_ms"]
    ends_at_ms = desk.expect_state(content="countdown")["ends_at_ms"]
    assert ends_at_ms == pytest.approx(pressed_ms + 600_000, abs=500)
    desk.daemon.reload(sections)
    desk.daemon.stop()

    desk = start(sections, daemon=state_file)
    desk.command("display", {"countdown": "+60"})
    desk.expect_state(ends_at_ms=ends_at_ms + 60_000)
    desk.command("display", {"countdown": "-3600"})
    assert "ends_at_ms" not in desk.expect_state(text="0:00")
    desk.daemon.stop()
    start(sections, daemon=state_file).stats()
    [event] = events(desk)
    assert event == {"event_type": "countdown_finished", "time_ms": event["time_ms"]}
    assert pressed_ms < event["time_ms"] <= time.time() * 1000


@pytest.mark.parametrize("command", [{"countdown": "-600"}, {"clear": True}, {"text": "HI"}])
def test_a_timer_that_is_over_early_does_not_return_after_a_crash(start, tmp_path, command):
    path = tmp_path / "state"
    desk = start(LED_KEY, daemon=f"state_file = {path}")
    desk.command("display", {"countdown": 600})
    ends_at_ms = desk.expect_state(content="countdown")["ends_at_ms"]
    desk.daemon.stop()

    desk = start(LED_KEY, daemon=f"state_file = {path}")
    desk.command("brightness", {"brightness": 2})
    wait_for(lambda: "brightness" in path.read_text(), "the one write of this minute")
    desk.command("display", command)
    if "countdown" in command:
        desk.client.expect(f"{desk.base}/event")
    wait_for(lambda: str(ends_at_ms) not in path.read_text(), "the end to be saved", timeout=45)
    desk.daemon.kill()
    assert "ends_at_ms" not in start(LED_KEY, daemon=f"state_file = {path}").expect_state()


def test_an_end_while_the_daemon_was_stopped_is_logged_and_not_sent(start, tmp_path):
    path = tmp_path / "state"
    path.write_text(json.dumps({"format": 1, "displays": {"desk": {"countdowns": [
        {"display": {"countdown": 60}, "ends_at_ms": int(time.time() - 1) * 1000}]}}}))
    desk = start(LED_KEY, daemon=f"state_file = {path}")
    desk.daemon.expect_log("desk did not send a countdown's end")
    desk.expect_state(content="countdown")
    assert events(desk) == []


def test_an_end_has_the_time_of_zero(desk):
    desk.command("display", {"countdown": 2})
    ends_at_ms = desk.expect_state(content="countdown")["ends_at_ms"]
    assert desk.client.expect(f"{desk.base}/event").json["time_ms"] == ends_at_ms


def test_an_event_is_not_retained(desk):
    desk.command("display", {"countdown": 1})
    desk.client.expect(f"{desk.base}/event")
    since = desk.client.mark()
    desk.client.paho.subscribe(f"{desk.base}/+")
    desk.client.expect(f"{desk.base}/state", lambda message: message.retained, since)
    desk.stats()
    assert len(events(desk)) == 1


def test_the_thermostat_sends_once_and_follows_the_valve(start, client):
    client.publish("zigbee2mqtt/valve", {"occupied_heating_setpoint": 28}, retain=True)
    desk = start(recipe("A thermostat"))
    desk.expect_state(dials={"target": 28})
    desk.key("s8", True)
    desk.expect_state(dials={"target": 30})
    desk.key("s8", False)
    client.expect("zigbee2mqtt/valve/set")

    since = client.mark()
    for value in (28, 30, 12.5):
        client.publish("zigbee2mqtt/valve", {"occupied_heating_setpoint": value})
    desk.expect_state(dials={"target": 12.5})
    assert {message.json["dials"]["target"]
            for message in client.heard(f"{desk.base}/state", since)} <= {30, 12.5}
    assert [message.text for message in client.heard("zigbee2mqtt/valve/set")] == [
        '{"occupied_heating_setpoint":30}']


def test_a_displays_dial_is_set_on_that_display(start, ctl):
    desk = start(LED_KEY + """
    [display right]
    digits = desk:5-8
    [dial fan]
    display = right
    min = -3
    max = 3
    """)
    right = Panel(desk.client, desk.daemon, "right")
    assert right.info()["dials"] == {"fan": {"min": -3, "max": 3, "step": 1}}
    right.command("dials", {"fan": 2})
    right.expect_state(dials={"fan": 2})
    assert "belongs to right" in desk.refusal("dials", {"fan": 1})
    assert "dials" not in desk.expect_state()

    ctl.run("dial", "fan", "-1")
    right.expect_state(dials={"fan": -1})
    assert "fan=-1" in ctl.run("status", "--panel", "right").stdout
    assert "from -3 to 3" in ctl.run("dial", "fan", "4", status=1).stderr
    assert 'did you mean "fan"' in ctl.run("dial", "fun", "1", status=1).stderr
    assert "its new value" in ctl.run("dial", "fan", "+1", status=2).stderr


def test_ledkeyctl_finds_a_dial_among_several_panels(start, ctl):
    desk = start(LED_KEY + """
    [panel pad]
    board = qyf
    gpiochip = sim
    [dial fan]
    display = desk
    """)
    ctl.run("dial", "fan", "7")
    desk.expect_state(dials={"fan": 7})


def type_overlapping(pad, keys):
    """Each key goes down before the one before it comes up, unless they are the same."""
    def scanned():
        scans = pad.stats()["scans"]
        wait_for(lambda: pad.stats()["scans"] > scans + 5, "the keys to be read")

    down = None
    for key in [*keys, None]:
        moves = [(down, False), (key, True)] if key == down else [(key, True), (down, False)]
        for moved, is_down in moves:
            if moved:
                pad.simulate(key=moved, down=is_down)
                scanned()
        down = key


def test_a_pin_is_in_its_event_and_nowhere_else(start, client, tmp_path):
    pad = start(recipe("A PIN pad"), name="pad", daemon=f"state_file = {tmp_path}/state")
    pad.expect_state(text="Pin")
    since = client.mark()
    type_overlapping(pad, ["s1", "s1", "s2", "s3"])
    pad.expect_shown("----")
    type_overlapping(pad, ["s16"])
    entry = client.expect(f"{pad.base}/event").json
    assert entry == {"event_type": "entry", "keypad": "door", "text": "1123",
                     "time_ms": entry["time_ms"]}
    assert pad.key("s4", True)["seq"] == 1
    pad.daemon.stop()

    assert {event["key"] for event in pad.events()} == {"s4"}
    for message in client.heard(f"{pad.base}/state", since):
        assert message.json["text"] == "Pin" and message.json["held"] in ([], ["s4"])
    assert not re.search(r"\b1123\b", pad.daemon.log.replace(str(tmp_path), ""))
    assert json.loads((tmp_path / "state").read_text())["displays"] == {"pad": {}}


@pytest.mark.parametrize("fault", ["stalled", "away"])
def test_what_could_not_be_sent_is_shown_and_never_comes(client, relay, new_daemon, fault):
    sections = LED_KEY + "    [keypad k]\n    keys = s1:1\n    length = 1\n"
    desk = expect_online(client, new_daemon(relay.start().port, sections).start())
    since = client.mark()
    if fault == "stalled":
        relay.stalled = {"up"}
        desk.publish("sim/set", {"key": "s1", "down": True})
        wait_for(lambda: relay.resets == 1, "a reset")
        relay.stalled = set()
    else:
        desk.command("display", {"countdown": 3})
        relay.stop()
        desk.daemon.expect_log("lost the broker")
    desk.daemon.expect_log("desk could not send")
    if fault == "away":
        relay.start()
    expect_online(client, desk.daemon, since)
    assert desk.stats()["dropped_events"] >= 1
    assert events(desk) == []


def test_the_servers_panel_needs_no_broker(relay, new_daemon):
    daemon = new_daemon(relay.start().port, recipe("A server's front panel")).start()
    daemon.expect_log("panel desk is online")
    daemon.stop()
    assert not relay.accepted and "broker" not in daemon.log.partition("warning")[2]


def test_the_servers_keys_turn_through_its_values(start):
    """Only a broker can work the simulated keys."""
    desk = start(recipe("A server's front panel").replace("enabled = no", ""))

    def shows_load():
        digits = bytes(desk.frame()["digits"]).strip(b"\0")
        return digits.startswith(bytes(patterns("CPU ")))
    for key, is_load in [("s1", True), ("s2", False), ("s2", False), ("s2", True)]:
        desk.tap(key)
        wait_for(lambda: shows_load() == is_load, desk.frame)


def test_night_begins_with_the_daemon_in_its_time_zone(start):
    hours_west = time.gmtime().tm_hour - 2  # where it is 02:xx
    desk = start(recipe("A bedside clock"), env={"TZ": f"XXX{hours_west}"})
    desk.expect_frame(brightness=1)
    states = desk.client.heard(f"{desk.base}/state")
    assert {message.json["brightness"] for message in states} == {1}


def test_ledkeyctl_changes_a_countdown_and_prints_all_events(start, ctl):
    desk = start(LED_KEY + """
    [display egg]
    digits = desk:5-8
    [keypad k]
    keys = s1:7
    length = 1
    secret = yes
    """)
    plain, everything = ctl.start("keys"), ctl.start("keys", "--all")
    plain.expect_said("listening")
    everything.expect_said("listening")
    egg = Panel(desk.client, desk.daemon, "egg")
    ctl.run("countdown", "+10m", "--panel", "egg")
    ends_at_ms = egg.expect_state(content="countdown")["ends_at_ms"]
    ctl.run("countdown", "+90", "--panel", "egg")
    egg.expect_state(ends_at_ms=ends_at_ms + 90_000)
    ctl.run("countdown", "-1h", "--panel", "egg")
    everything.expect_lines(1)
    ctl.run("press", "s1", "--down", "--timeout", "1h")  # it must not wait for a key event
    everything.expect_lines(2)
    desk.key("s2", True)
    assert everything.expect_lines(3)[:3] == ["egg countdown_finished", "k entry 7", "s2 press"]
    assert plain.expect_lines(1)[0] == "s2 press"
