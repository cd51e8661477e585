"""Discovery as the broker sees it. tests/homeassistant shows what Home Assistant makes of it."""

import contextlib
import json
import re
import shutil
import signal
import time

import pytest

from harness.client import Client
from harness.common import ROOT, wait_for
from harness.daemon import LED_KEY
from harness.link import login, start_broker, write_passwords
from harness.relay import Relay

DEVICES = "homeassistant/device/+/config"
DESK = "homeassistant/device/ledkey_test_desk/config"
CHORD = LED_KEY + "    chord.both = s1+s8\n"


def panel(name, board="led-key"):
    return f"\n    [panel {name}]\n    board = {board}\n    gpiochip = sim\n"


def retained(broker):
    """The discovery topics that a new subscriber is given."""
    with contextlib.closing(Client(broker.port)) as late:
        late.publish("end", "end")
        late.expect("end")
        return {message.topic for message in late.messages
                if message.retained and message.topic.endswith("/config")}


def announced(client):
    return {message.topic for message in client.heard(DEVICES)}


def availability(config):
    assert config["avty_mode"] == "all"
    return [entry["t"] for entry in config["avty"]]


def stubs(message):
    return {key: component["p"] for key, component in message.json["cmps"].items()
            if list(component) == ["p"]}


def test_a_panel_is_one_retained_device(broker, client, desk):
    config = client.expect(DESK).json
    assert retained(broker) == {DESK}
    assert set(config) == {"dev", "o", "cmps", "stat_t", "avty", "avty_mode"}
    assert availability(config) == ["ledkey/test/status", "ledkey/test/desk/status"]
    platforms = [component["p"] for component in config["cmps"].values()]
    assert {name: platforms.count(name) for name in platforms} == {
        "text": 1, "notify": 1, "light": 1, "number": 1, "sensor": 5, "switch": 8, "event": 8,
        "binary_sensor": 8, "device_automation": 8 * 5 + 1}


def test_a_display_is_on_the_device_of_its_first_digit(client, start):
    start(LED_KEY + panel("hall") + "    [display banner]\n    digits = hall desk:1-2\n")
    hall = client.expect("homeassistant/device/ledkey_test_hall/config").json["cmps"]
    assert [key for key in hall if hall[key]["p"] == "text"] == ["text_banner"]
    assert availability(hall["text_banner"]) == [
        "ledkey/test/status", "ledkey/test/desk/status", "ledkey/test/hall/status"]
    assert "text_banner" not in client.expect(DESK).json["cmps"]


def test_no_two_panels_share_an_id(broker, client, new_daemon):
    panels = [("ledkey", "a_b", "c"), ("ledkey", "a", "b_c"), ("ledkey", "a-5fb", "c"),
              ("ledkey", "a.b", "c"), ("ledkey", "b", "c"), ("a", "b", "c"), ("a/{{\"ü", "b", "c")]
    for prefix, node, name in panels:
        new_daemon(broker.port, panel(name), node=node, mqtt=f"prefix = {prefix}").start()
    wait_for(lambda: len(announced(client)) == len(panels), lambda: announced(client))
    configs = {message.topic.split("/")[2]: message.json for message in client.heard(DEVICES)}
    assert all(re.fullmatch(r"[\w-]+", name, re.ASCII) for name in configs)
    ids = [component["uniq_id"] for config in configs.values()
           for component in config["cmps"].values() if "uniq_id" in component]
    assert len(set(ids)) == len(ids) == 33 * len(panels)

    [template] = [config["cmps"]["text_c"]["json_attr_tpl"] for config in configs.values()
                  if config["stat_t"].startswith("a/{{")]
    literal = re.sub(r"\{\{'true' if .*?\}\}", "false", template)
    assert "{{" not in literal
    assert json.loads(literal) == {"topic": 'a/{{"ü/b/c/display/set', "timer": False}


# Release 1.0's components, in the order of their bits in the state file. Users' entities and
# automations hang on these names: add to the list, and never change it.
RELEASED = [
    ("text", "text"), ("message", "notify"), ("brightness", "light"), ("bar", "number"),
    ("rejected", "sensor"), ("dropped", "sensor"), ("lateness", "sensor"), ("led", "switch"),
    ("color", "select"), ("key", "event"), ("held", "binary_sensor"),
    *((key, "device_automation")
      for key in ("press", "release", "click", "double", "long", "repeat"))]


def test_the_released_ids_stay(client, start):
    start(LED_KEY + "    repeat_ms = 200\n" + panel("my-duo", "lkm1638"))
    duo_id = "ledkey_test_my-2dduo"
    desk, duo = (client.expect(topic).json
                 for topic in (DESK, f"homeassistant/device/{duo_id}/config"))
    assert (desk["dev"]["ids"], duo["dev"]["ids"]) == ("ledkey_test_desk", duo_id)
    assert duo["cmps"]["color_led1"]["uniq_id"] == f"{duo_id}:color_led1"

    for keys, part in [(RELEASED[:7], "desk"), (RELEASED[7:8], "led1"), (RELEASED[9:11], "s1")]:
        for key, platform in keys:
            found = desk["cmps"][f"{key}_{part}"]
            assert (found["p"], found["uniq_id"]) == (platform, f"ledkey_test_desk:{key}_{part}")
    triggers = [desk["cmps"][f"{key}_s1"] for key, _ in RELEASED[11:]]
    assert [(trigger["stype"], trigger["type"]) for trigger in triggers] == [
        ("s1", event)
        for event in ("press", "release", "click", "double_click", "long_press", "repeat")]


def test_the_released_memory_is_understood(client, start, tmp_path):
    parts = "".join(f"n{bit}:{1 << bit:x}:0:0 " for bit in range(len(RELEASED)))
    (tmp_path / "state").write_text(json.dumps({"format": 1, "mqtt": {"discovery": [
        {"prefix": "homeassistant", "id": "ledkey_test_desk", "node": "test", "panel": "desk",
         "parts": parts}]}}))
    start(daemon=f"state_file = {tmp_path}/state")
    assert stubs(client.expect(DESK)) == {
        f"{key}_n{bit}": platform for bit, (key, platform) in enumerate(RELEASED)}


@pytest.mark.parametrize("birth_topic", ["homeassistant/status", "ha/status"])
def test_a_birth_message_is_answered(client, start, birth_topic):
    start(LED_KEY + "    [homeassistant]\n    prefix = ha\n")
    first = client.expect("ha/device/+/config")
    since = client.mark()
    client.publish(birth_topic, "online")
    assert client.expect(first.topic, since=since).payload == first.payload


def test_a_reconnect_announces_again(broker, client, desk):
    client.expect(DESK)
    broker.stop()
    broker.start()
    wait_for(lambda: retained(broker) == {DESK}, "a new announcement")


def test_a_key_leaves_with_stubs_and_then_without(broker, client, start):
    desk = start(CHORD)
    before = client.expect(DESK).json["cmps"]
    since = client.mark()
    desk.daemon.reload(LED_KEY)
    assert stubs(client.expect(DESK, since=since)) == {
        key: component["p"] for key, component in before.items() if key.endswith("_both")}
    client.expect_latest(DESK, lambda message: "both" not in message.text)
    assert retained(broker) == {DESK}


def test_a_removal_waits_while_home_assistant_is_down(client, start):
    desk = start(CHORD + panel("hall"))
    hall = client.expect(DESK.replace("desk", "hall")).topic
    client.publish("homeassistant/status", "offline")
    desk.command("display", {"text": "after the will"})
    since = client.mark()
    desk.daemon.reload(LED_KEY + panel("hall"))
    client.expect(hall, since=since)
    assert not any(stubs(message) for message in client.heard(DESK))
    client.publish("homeassistant/status", "online")
    assert "key_both" in stubs(client.expect(DESK, stubs))


@pytest.mark.parametrize("change, topics", [
    (("[panel desk]", "[panel hall]"), {"homeassistant/device/ledkey_test_hall/config"}),
    (("node = test", "node = new"), {"homeassistant/device/ledkey_new_desk/config"}),
    (("[mqtt]", "[mqtt]\nprefix = new"), {"homeassistant/device/ledkey_new_test_desk/config"}),
    (("[daemon]", "[homeassistant]\nprefix = ha\n[daemon]"), {"ha/device/ledkey_test_desk/config"}),
    (("[daemon]", "[homeassistant]\ndiscovery = no\n[daemon]"), set()),
], ids=["panel", "node", "prefix", "discovery-prefix", "off"])
def test_a_change_across_a_restart_withdraws_the_old_device(broker, client, start, tmp_path, change,
                                                            topics):
    daemon = start(daemon=f"state_file = {tmp_path}/state").daemon
    client.expect(DESK)
    daemon.stop()
    daemon.config.write_text(daemon.config.read_text().replace(*change))
    daemon.start()
    client.expect_latest(DESK, lambda message: not message.payload)
    wait_for(lambda: retained(broker) == topics, lambda: f"not {retained(broker)}")


@pytest.mark.parametrize("original_runs", [True, False], ids=["running", "started-later"])
def test_a_renamed_clone_leaves_the_original_its_device(broker, client, new_daemon, tmp_path,
                                                        original_runs):
    """A copied SD card has the state file of a node that is still in use."""
    state_file, copy = tmp_path / "state", tmp_path / "copy"
    original = new_daemon(broker.port, daemon=f"state_file = {state_file}").start()
    client.expect(DESK)
    original.stop()
    shutil.copy(state_file, copy)

    def start_original():
        since = client.mark()
        original.start()
        client.expect(DESK, lambda message: message.payload, since)

    if original_runs:
        start_original()
    clone = new_daemon(broker.port, node="clone", daemon=f"state_file = {copy}").start()
    clones_desk = client.expect(DESK.replace("test", "clone")).topic
    if not original_runs:
        client.expect(DESK, lambda message: not message.payload)
        start_original()

    clone.expect_log('the node "test" is online')
    clone.stop()
    assert retained(broker) == {DESK, clones_desk}
    assert "ledkey_test" not in copy.read_text(), "it would be removed at the next birth message"


def test_a_node_renamed_by_a_reload_is_not_taken_for_another_host(client, desk):
    client.expect(DESK)
    desk.daemon.config.write_text(
        desk.daemon.config.read_text().replace("node = test", "node = new"))
    desk.daemon.process.send_signal(signal.SIGHUP)
    client.expect_latest(DESK, lambda message: not message.payload)


@pytest.fixture
def behind_acl(tmp_path, cleanup, new_daemon):
    """Home Assistant's client, and a maker of daemons, with the logins of conf/mosquitto."""
    folder = tmp_path / "guarded"
    folder.mkdir()
    acl = folder / "acl"
    acl.write_text((ROOT / "conf/mosquitto/ledkey.acl").read_text()
                   + "user hall\ntopic readwrite #\n")
    passwords = write_passwords(folder / "passwords",
                                dict.fromkeys(("kitchen", "hall", "homeassistant"), "secret"))
    broker, hass = start_broker(folder, cleanup, f"password_file {passwords}\nacl_file {acl}",
                                prepare=login("homeassistant", "secret"))
    return hass, lambda node, sections, **options: new_daemon(
        broker.port, sections, node=node, mqtt=f"username = {node}\npassword = secret", **options)


def test_the_shipped_acl_lets_every_step_of_a_removal_through(behind_acl):
    hass, make_daemon = behind_acl
    daemon = make_daemon("kitchen", CHORD + panel("hall")).start()
    hall = hass.expect("homeassistant/device/ledkey_kitchen_hall/config").topic
    daemon.reload(LED_KEY)
    hass.expect("homeassistant/device/ledkey_kitchen_desk/config", stubs)
    hass.expect_latest(hall, lambda message: not message.payload)


def test_the_shipped_acl_lets_a_clone_see_its_original(behind_acl, tmp_path):
    hass, make_daemon = behind_acl
    (tmp_path / "copy").write_text(json.dumps({"format": 1, "mqtt": {"discovery": [
        {"prefix": "homeassistant", "id": "ledkey_hall_desk", "node": "hall", "panel": "desk",
         "parts": "desk:1:0:0"}]}}))
    make_daemon("hall", LED_KEY).start()
    hass.expect("homeassistant/device/ledkey_hall_desk/config")
    clone = make_daemon("kitchen", LED_KEY, daemon=f"state_file = {tmp_path}/copy").start()
    clone.expect_log('the node "hall" is online')


def test_a_damaged_memory_is_skipped_and_the_rest_is_used(client, start, tmp_path):
    state_file = tmp_path / "state"
    daemon = start(daemon=f"state_file = {state_file}").daemon
    client.expect(DESK)
    daemon.stop()
    state = json.loads(state_file.read_text())
    [good] = memory = state["mqtt"]["discovery"]
    memory[:] = [None, 7, [good], {}, *({**good, "id": "bad", **damage} for damage in [
        {"prefix": "a/#"}, {"id": "a/b"}, {"id": "a" * 5000}, {"node": 1}, {"panel": ""},
        {"parts": "s1"}, {"parts": "s1:1"}, {"parts": "x" * 99 + ":1:0:0"}, {"parts": '":1:0:0'},
    ]), {**good, "id": "gone", "node": "\x01", "parts": "s1:ffffffffffffffffff:-1:0"}]
    state_file.write_text(json.dumps(state))
    daemon.start()
    assert client.expect("homeassistant/device/gone/config").payload == b""
    assert announced(client) == {DESK, "homeassistant/device/gone/config"}


def test_sixty_four_panels_are_all_announced_through_a_stall(broker, client, new_daemon, cleanup):
    relay = Relay(broker.port).start()
    cleanup.callback(relay.stop)
    relay.stalls_after_bytes = 200_000
    new_daemon(relay.port, "".join(panel(f"p{n}", "qyf") for n in range(64))).start()
    wait_for(lambda: relay.stalled, "the stall")
    time.sleep(1)
    assert len(announced(client)) < 64
    relay.stalled = set()
    wait_for(lambda: len(announced(client)) == 64, lambda: announced(client))
    assert len(client.heard(DEVICES)) == 64
