"""The examples and the advice of docs/home-assistant.md, taken from the page itself."""

import json
import re

import pytest
import yaml

from harness.common import ROOT, wait_for
from harness.daemon import LED_KEY, Daemon
from harness.panel import Panel

PAGE = (ROOT / "docs/home-assistant.md").read_text()
CODE = "C4FE1A2"
KEYPAD = f"""
    [keypad door]
    keys = s1:C s2:4 s3:F s4:E s5:1 s6:A s7:2
    length = {len(CODE)}
    secret = yes
"""
ALARM = """
alarm_control_panel:
  - platform: manual
    name: house
    code: !env_var ALARM_CODE
    code_arm_required: false
    arming_time: 0
"""
WEATHER = """
input_number:
  outside: {min: -50, max: 50, step: 0.1}
template:
  - weather:
      - name: home
        condition_template: sunny
        temperature_template: "{{ states('input_number.outside') }}"
        humidity_template: "50"
"""


def examples(heading):
    """The code blocks under that heading, for a node that no other test uses."""
    section = PAGE.split(f"# {heading}\n")[1].split("\n#")[0].replace("kitchen", "lobby")
    return re.findall(r"^```\w+\n(.*?)^```", section, re.MULTILINE | re.DOTALL)


@pytest.fixture
def lobby(tmp_path, broker, client, hass, cleanup):
    daemon = Daemon(tmp_path, broker.port, LED_KEY + KEYPAD, node="lobby").start()
    cleanup.callback(daemon.stop)
    hass.expect_state("light.lobby_desk_brightness", "on")
    return Panel(client, daemon)


def test_after_a_reload_only_the_device_trigger_fires_twice(hass, client, lobby, tolerated):
    [example] = examples("Your own automations")
    [device_trigger] = wait_for(lambda: [found for found in hass.triggers("lobby desk")
                                         if found["type"] == "countdown_finished"], "the trigger")
    for name, triggers in [("device", [device_trigger]),
                           ("mqtt", yaml.safe_load(example)["triggers"])]:
        hass.add_automation(f"ring_{name}", triggers=triggers, mode="queued", actions=[
            {"action": "mqtt.publish", "data": {"topic": f"ring/{name}", "payload": "ring"}}])
    hass.add_automation("ring_key", use_blueprint={"path": "ledkey/act_on_key.yaml", "input": {
        "key": "event.lobby_desk_s8", "gesture": "press",
        "actions": [{"action": "mqtt.publish", "data": {"topic": "ring/key", "payload": "ring"}}]}})

    tolerated.append("not currently connected")
    hass.reload_mqtt()
    hass.expect_state("light.lobby_desk_brightness", "on")
    hass.expect_state("event.lobby_desk_s8", "unknown")
    lobby.tap("s8")
    lobby.command("display", {"countdown": 1})
    wait_for(lambda: len(client.heard("ring/device")) >= 2, "Home Assistant's known fault")
    client.expect("ring/mqtt")
    # Whatever Home Assistant has published by now arrives before this does.
    hass.call("text.lobby_desk", "set_value", value="End")
    lobby.expect_state(text="End")
    assert [len(client.heard(f"ring/{name}")) for name in ("mqtt", "key")] == [1, 1]


def test_a_code_is_recorded_unless_the_advice_is_followed(hass, lobby):
    automation, recorder = examples("Disarming an alarm with a keypad")
    alarm = "alarm_control_panel.house"
    hass.env["ALARM_CODE"] = CODE

    def disarm():
        hass.expect_state("light.lobby_desk_brightness", "on")
        hass.call(alarm, "alarm_arm_away")
        hass.expect_state(alarm, "armed_away")
        for typed in range(len(CODE)):
            lobby.expect_shown("-" * typed)
            lobby.simulate(key=f"s{typed + 1}", down=True)
        hass.expect_state(alarm, "disarmed")
        for typed in range(len(CODE)):
            lobby.simulate(key=f"s{typed + 1}", down=False)
        hass.stop()
        return [path.name for path in hass.folder.rglob("*")
                if path.is_file() and CODE.encode() in path.read_bytes()]

    hass.add_automation("disarm", **yaml.safe_load(automation))
    hass.restart(ALARM + recorder)
    assert disarm() == []

    configuration = hass.folder / "configuration.yaml"
    configuration.write_text(configuration.read_text().replace(recorder, "recorder:\n"))
    hass.start()
    holders = disarm()
    hass.start()
    assert holders == ["home-assistant_v2.db"]


def test_statestream_feeds_a_page_and_an_indicator_through_an_outage(hass, client, lobby):
    configuration, sections = examples("Any entity on pages and LEDs")
    hass.restart(WEATHER + configuration)
    lobby.daemon.reload(LED_KEY + sections)
    hass.call("input_number.outside", "set_value", value=21.5)
    hass.set_state("binary_sensor.front_door", "on")
    lobby.expect_shown("   21.5°C")
    wait_for(lambda: lobby.frame()["leds"]["led1"] == "on", lobby.frame)

    lobby.daemon.kill()
    hass.expect_state("light.lobby_desk_brightness", "unavailable")
    hass.call("input_number.outside", "set_value", value=-3.5)
    client.expect("ha/weather/home/temperature", lambda message: message.text == "-3.5")
    lobby.daemon.start()
    hass.expect_state("light.lobby_desk_brightness", "on")
    lobby.expect_shown("   -3.5°C")
    assert lobby.frame()["leds"]["led1"] == "on"
    hass.set_state("binary_sensor.front_door", "off")
    wait_for(lambda: lobby.frame()["leds"]["led1"] == "off", lobby.frame)


def test_the_steps_after_an_upgrade_from_1_0(hass, client, broker, new_daemon):
    """The test passes the announcement on, at first with no category, as 1.0 made it."""
    light = "light.attic_desk_brightness"
    daemon = new_daemon(broker.port, LED_KEY + "[homeassistant]\nprefix = held", node="attic")
    desk = Panel(client, daemon.start())
    announced = client.expect("held/device/+/config")
    topic = announced.topic.replace("held", "homeassistant", 1)
    old = announced.json
    del old["cmps"]["brightness_desk"]["ent_cat"]
    client.publish(topic, old, retain=True)
    hass.expect_state(light, "on")
    area = hass.ask("config/area_registry/create", name="Loft")["area_id"]
    hass.ask("config/device_registry/update", device_id=hass.devices("attic desk")[0]["id"],
             area_id=area)

    def blanks(turn_off):
        since = client.mark()
        turn_off()
        hass.call(light, "turn_on")
        client.expect(f"{desk.base}/brightness/set", lambda message: message.text == "ON", since)
        return client.heard(f"{desk.base}/brightness/set", since)[0].text == "OFF"

    def by_action():
        hass.ask("call_service", domain="light", service="turn_off", target={"area_id": area})

    def by_voice():
        hass.ask("call_service", domain="voice", service="turn_off_lights",
                 service_data={"area": "Loft"})

    assert blanks(by_action) and blanks(by_voice)
    new = announced.json
    new["cmps"]["brightness_desk"]["name"] = "Upgraded"
    client.publish(topic, json.dumps(new), retain=True)
    hass.expect_state(light, friendly_name="attic desk Upgraded")
    assert blanks(by_action)

    hass.restart()
    hass.expect_state(light, "on")
    assert not blanks(by_action) and blanks(by_voice)
    hass.ask("homeassistant/expose_entity", assistants=["conversation"], entity_ids=[light],
             should_expose=False)
    assert not blanks(by_voice)
