"""Dials, countdowns and keypads, on a node of their own."""

import datetime
import json

import pytest

from harness.common import wait_for
from harness.daemon import Daemon
from harness.panel import Panel

SECTIONS = """
    [panel pad]
    board = qyf
    gpiochip = sim
    on.s4.press = dial target +1
    buzzer = GPIO13
    key.stop = GPIO5

    [dial fan]
    choices = oFF, Lo, HI

    [dial target]
    min = 5
    max = 30
    step = 0.5
    suffix = °C
    topic = valve
    publish = valve/set {value}

    [keypad door]
    keys = s1:0 s2:7 s3:A
    length = 3
    secret = yes

    [keypad other]
    keys = s5:5
    length = 1
"""


@pytest.fixture(scope="module")
def pad(tmp_path_factory, broker, client, hass):
    daemon = Daemon(tmp_path_factory.mktemp("porch"), broker.port, SECTIONS, node="porch").start()
    try:
        hass.expect_state("light.porch_pad_brightness", "on")
        yield Panel(client, daemon, "pad")
    finally:
        daemon.stop()


def forward(hass, subtype, kind, payload):
    """An automation on that device trigger, which publishes to the returned topic."""
    [trigger] = wait_for(lambda: [found for found in hass.triggers("porch pad")
                                  if (found["subtype"], found["type"]) == (subtype, kind)], kind)
    topic = f"forwarded/{subtype}"
    hass.add_automation(f"{subtype}_{kind}", triggers=[trigger], trace={"stored_traces": 0},
                        actions=[{"action": "mqtt.publish",
                                  "data": {"topic": topic, "payload": payload}}])
    return topic


def test_a_dial_is_a_number(hass, client, pad):
    number = "number.porch_pad_target"
    hass.expect_state(number, "5", min=5, max=30, step=0.5, unit_of_measurement="°C")
    hass.call(number, "set_value", value=21.5)
    assert client.expect("valve/set").text == "21.5"
    hass.expect_state(number, "21.5")
    pad.tap("s4")
    client.expect("valve/set", lambda message: message.text == "22")
    hass.expect_state(number, "22")
    client.publish("valve", "40")
    hass.expect_state(number, "unknown")
    client.publish("valve", "30")
    hass.expect_state(number, "30")
    client.publish("valve", "unavailable")
    hass.expect_state(number, "unknown")


def test_a_countdown_has_a_sensor_for_its_end_and_a_trigger(hass, client, pad):
    sensor = "sensor.porch_pad_countdown_end"
    rung = forward(hass, "pad", "countdown_finished", "ring")
    hass.expect_state(sensor, "unknown", device_class="timestamp")
    pad.command("display", {"countdown": 600})
    ends_at_s = pad.expect_state(content="countdown")["ends_at_ms"] // 1000
    end = datetime.datetime.fromtimestamp(ends_at_s, datetime.timezone.utc)
    hass.expect_state(sensor, end.isoformat())
    pad.command("display", {"countdown": "-600"})
    client.expect(rung)
    hass.expect_state(sensor, "unknown")
    assert len(client.heard(rung)) == 1


def test_a_keypads_trigger_carries_the_text_and_no_entity_has_it(hass, client, pad):
    entered = forward(hass, "door", "entry", "got {{ trigger.payload_json.text }}")
    pad.tap("s5")
    for typed, key in enumerate(["s1", "s2", "s3"], 1):
        pad.simulate(key=key, down=True)
        if typed < 3:
            pad.expect_shown("-" * typed)
    assert client.expect(entered).text == "got 07A"
    assert len(client.heard(entered)) == 1

    ours = {name: (state["state"], state["attributes"]) for name, state in hass.states().items()
            if "porch" in name or "door" in name}
    assert "event.porch_pad_s5" in ours and "event.porch_pad_s1" not in ours
    assert "07A" not in json.dumps(ours)


def test_a_dial_with_choices_is_a_select(hass, pad):
    hass.expect_state("select.porch_pad_fan", "oFF", options=["oFF", "Lo", "HI"])
    hass.call("select.porch_pad_fan", "select_option", option="HI")
    pad.client.expect_latest(f"{pad.base}/state",
                             lambda message: message.json["dials"]["fan"] == "HI")
    pad.command("action", {"action": "dial fan -1"})
    hass.expect_state("select.porch_pad_fan", "Lo")


def test_the_buzzer_is_a_siren(hass, pad):
    siren = "siren.porch_pad_buzzer"
    hass.expect_state(siren, "off")
    for data, action in (({}, "beep 3600s"), ({"duration": 90}, "beep 90s"),
                         ({"duration": 99999}, "beep 3600s")):
        since = pad.client.mark()
        hass.call(siren, "turn_on", **data)
        assert pad.client.expect(f"{pad.base}/action/set", since=since).text == action
        hass.expect_state(siren, "on")
        hass.call(siren, "turn_off")
        hass.expect_state(siren, "off")

    hass.call(siren, "turn_on")
    hass.expect_state(siren, "on")
    pad.tap("stop")
    hass.expect_state(siren, "off")
    hass.expect_state("event.porch_pad_stop", event_type="click")
