"""Keys and blueprints: what must fire an automation, and what must not."""

import pytest

from harness.common import wait_for
from harness.panel import patterns

SENSOR = "sensor.outside"
HELD = "binary_sensor.kitchen_desk_s2_held"


class Counted:
    """An automation that counts its runs in a helper, which outlives a restart."""

    def __init__(self, hass, name, make_config):
        self.hass = hass
        self.counter = f"counter.{name}"
        hass.ask("counter/create", name=name)
        count = [{"action": "counter.increment", "target": {"entity_id": self.counter}}]
        hass.add_automation(name, **make_config(count))

    @property
    def runs(self):
        return int(self.hass.state(self.counter))

    def expect_runs(self, runs):
        self.hass.expect_state(self.counter, str(runs))


def on_blueprint(hass, key, gesture):
    return Counted(hass, f"blueprint_{key}_{gesture}", lambda count: {"use_blueprint": {
        "path": "ledkey/act_on_key.yaml",
        "input": {"key": f"event.kitchen_desk_{key}", "gesture": gesture, "actions": count}}})


def on_trigger(hass, name, trigger):
    return Counted(hass, name, lambda count: {"triggers": [trigger], "actions": count})


def on_device_trigger(hass, key, event_type):
    [trigger] = [trigger for trigger in hass.triggers("kitchen desk")
                 if (trigger["subtype"], trigger["type"]) == (key, event_type)]
    return on_trigger(hass, f"device_{key}_{event_type}", trigger)


def test_each_key_and_chord_has_a_trigger_for_each_event_that_it_sends(hass, kitchen):
    keys = [f"s{n}" for n in range(1, 9)]
    events = ["press", "release", "click", "double_click", "long_press"]
    for panel, subtypes, types, displays in [
            ("hall", keys, events, ["hall", "banner"]),
            ("desk", [*keys, "both"], [*events, "repeat"], ["desk"])]:
        assert {(found["subtype"], found["type"]) for found in hass.triggers(f"kitchen {panel}")} \
            == {(key, event) for key in subtypes for event in types} \
            | {(display, "countdown_finished") for display in displays}


def test_a_key_fires_the_event_entity_a_device_trigger_and_the_blueprint(hass, desk):
    long_presses = [on_device_trigger(hass, "s3", "long_press"),
                    on_blueprint(hass, "s3", "long_press")]
    presses = [on_device_trigger(hass, "s3", "press"), on_blueprint(hass, "s3", "press")]
    other_key = on_blueprint(hass, "s4", "press")
    hass.expect_state("event.kitchen_desk_s3", "unknown")

    since = desk.client.mark()
    desk.key("s3", True)
    desk.expect_event("s3", "repeat", since)
    release = desk.key("s3", False)
    hass.expect_state("event.kitchen_desk_s3", event_type="release", held_ms=release["held_ms"])
    for automation in presses + long_presses:
        automation.expect_runs(1)
    assert other_key.runs == 0


def test_the_blueprint_misses_no_event_of_a_burst(hass, desk):
    """Published here, so that several surely reach Home Assistant in one millisecond."""
    clicks = on_blueprint(hass, "s5", "click")
    for seq in range(20):
        desk.client.paho.publish(f"{desk.base}/key/s5", f'{{"event_type":"click","seq":{seq}}}')
    clicks.expect_runs(20)


def test_a_chord_is_a_key_of_its_own(hass, desk):
    chords = [on_device_trigger(hass, "both", "press"), on_blueprint(hass, "both", "press")]
    member_click = on_blueprint(hass, "s1", "click")
    desk.tap("both")
    for automation in chords:
        automation.expect_runs(1)
    desk.expect_event("s1", "release")
    assert member_click.runs == 0


@pytest.mark.parametrize("value, picture", [("21.54", "21.5°"), ("-0.04", " 0.0°"), ("7", " 7.0°"),
                                            ("oPEn", "oPEn"), ("None", "----")])
def test_the_sensor_blueprint(hall, thermometer, value, picture):
    thermometer(value)
    wait_for(lambda: hall.frame()["digits"][:4] == patterns(picture), hall.frame)


def test_the_sensor_blueprint_shows_a_steady_value_when_it_is_saved(hass, duo, thermometer):
    thermometer("12")
    hass.expect_state(SENSOR, "12")
    triggered = on_trigger(hass, "saved", {
        "trigger": "event", "event_type": "automation_triggered",
        "event_data": {"entity_id": "automation.show_on_duo",
                       "source": "event 'automation_reloaded'"}})
    hass.add_automation("show_on_duo", use_blueprint={"path": "ledkey/show_sensor.yaml", "input": {
        "sensor": SENSOR, "display": "text.kitchen_duo", "decimals": 1}})
    triggered.expect_runs(1)
    duo.expect_state(text="12.0")
    hass.call("automation.show_on_duo", "turn_off")


def test_no_restart_fires_an_automation_and_the_next_press_does(hass, broker, desk, thermometer,
                                                                tolerated):
    thermometer("5")
    hass.expect_state(SENSOR, "5")
    hass.ask("config/entity_registry/update", entity_id=HELD, disabled_by=None)
    hass.reload_mqtt()
    hass.expect_state(HELD, "off")
    hass.expect_state(SENSOR, "5")

    # The key is left down, so that a press is the last event and "held" is retained.
    on_press = [on_blueprint(hass, "s2", "press"), on_device_trigger(hass, "s2", "press")]
    on_held = on_trigger(hass, "held", {"trigger": "state", "entity_id": HELD, "to": "on"})
    on_release = on_blueprint(hass, "s2", "release")
    shown = on_trigger(hass, "shown", {
        "trigger": "event", "event_type": "automation_triggered",
        "event_data": {"entity_id": "automation.show", "source": f"state of {SENSOR}"}})
    desk.key("s2", True)
    hass.expect_state(HELD, "on")

    def crash_daemon():
        desk.daemon.kill()
        hass.expect_state(HELD, "unavailable")
        desk.daemon.start()

    def restart_daemon():
        desk.daemon.stop()
        hass.expect_state(HELD, "unavailable")
        desk.daemon.start()

    def replug():
        desk.simulate(plugged=False)
        hass.expect_state(HELD, "unavailable")
        desk.simulate(plugged=True)

    def restart_broker():
        tolerated.extend(["Error returned from MQTT server", "not currently connected"])
        broker.stop()
        hass.expect_state(HELD, "unavailable")
        broker.start()

    def restart_home_assistant():
        since = desk.client.mark()
        hass.restart()
        desk.client.expect("homeassistant/status", lambda message: message.text == "online", since)
        desk.client.expect("homeassistant/device/+/config", since=since)

    restarts = [crash_daemon, restart_home_assistant, restart_daemon, replug, restart_broker]
    for done, restart in enumerate(restarts):
        restart()
        hass.expect_state(HELD, "off")
        hass.expect_state("event.kitchen_desk_s2", event_type="release" if done else "press")
        assert [counted.runs for counted in (*on_press, on_held, on_release, shown)] \
            == [done + 1] * 3 + [done, 0], restart.__name__

        since = desk.client.mark()
        desk.key("s2", True)
        hass.expect_state(HELD, "on")
        desk.expect_event("s2", "long_press", since)  # so that no click follows the release
        desk.key("s2", False)
        hass.expect_state(HELD, "off")
        on_release.expect_runs(done + 1)
        for counted in (*on_press, on_held):
            counted.expect_runs(done + 2)

    thermometer("6")
    shown.expect_runs(1)
