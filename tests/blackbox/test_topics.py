"""Each topic of the interface, from a client to the emulated chip and back."""

import contextlib
import json
import subprocess
import time

from harness.client import Client
from harness.common import wait_for
from harness.daemon import LED_KEY
from harness.panel import Panel, patterns

TWO_COLOUR = "[panel desk]\nboard = lkm1638\ngpiochip = sim\n"


def test_mosquitto_pub_puts_text_in_the_chips_ram(desk, broker):
    subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", str(broker.port),
                    "-t", f"{desk.base}/display/set", "-m", "0"], check=True)
    desk.expect_frame(ram=[0x3F] + [0] * 15)
    assert desk.stats()["sim"]["breaches"] == 0


def test_plain_text_is_never_taken_for_json(desk):
    for payload, picture in [("12.5C\n", "12.5C"), ("1234\r\n", "1234"), ("\ufeff42", "42")]:
        desk.publish("display/set", payload)
        desk.expect_shown(picture)
        desk.expect_state(text=picture, content="text")


def test_a_number_as_text_keeps_its_digits(desk):
    for number, text in [("21.5", "21.5"), ("0.00001", "0.00001"), ("1e3", "1000"), ("-0", "0"),
                         ("9007199254740991", "9007199254740991")]:
        desk.publish("display/set", f'{{"text":{number}}}')
        desk.expect_state(text=text)


def test_brightness_in_each_of_its_forms(desk):
    for level in range(1, 9):
        desk.publish("brightness/set", str(level))
        desk.expect_frame(state="ON", brightness=level)
    for payload, state, level in [
        ("0", "OFF", 8), ({"state": "ON"}, "ON", 8), ({"brightness": 3}, "ON", 3),
        ("OFF", "OFF", 3), ("on\n", "ON", 3), ({"state": "OFF", "brightness": 2}, "OFF", 2),
        ({"state": "ON", "transition": 0.5, "flash": 2}, "ON", 2), ('"OFF"', "OFF", 2),
        ({"brightness": 5}, "ON", 5), ({"state": "ON", "brightness": 0}, "OFF", 5),
    ]:
        desk.publish("brightness/set", payload)
        desk.expect_state(state=state, brightness=level)
        desk.expect_frame(state=state)


def test_named_leds_win_and_the_others_stay(start):
    desk = start(TWO_COLOUR)
    desk.command("leds", {"led2": "green", "all": True, "led3": False})
    assert desk.expect_frame(ram=[0, 1, 0, 2, 0, 0] + [0, 1] * 5)["leds"]["led2"] == "green"
    desk.command("leds", {"led1": "green-blink", "led8": "blink"})
    desk.expect_state(leds={"led1": "green-blink", "led2": "green", "led3": "off", "led4": "red",
                            "led5": "red", "led6": "red", "led7": "red", "led8": "red-blink"})
    desk.command("leds", {"bar": 25, "led8": "green"})
    desk.expect_frame(ram=[0, 1, 0, 1] + [0, 0] * 5 + [0, 2])


def test_a_key_sends_press_and_release_and_is_held_between(desk):
    press = desk.key("s3", True)
    desk.expect_state(held=["s3"])
    release = desk.key("s3", False)
    desk.expect_state(held=[])
    assert press == {"key": "s3", "event_type": "press", "seq": 1, "time_ms": press["time_ms"]}
    assert abs(press["time_ms"] / 1000 - time.time()) < 120
    assert abs(release["held_ms"] - (release["time_ms"] - press["time_ms"])) < 1000
    assert [event["seq"] for event in desk.events()] == list(range(1, len(desk.events()) + 1))


def test_state_is_retained_and_events_are_not(desk, broker):
    desk.command("display", {"text": "1"})
    desk.tap("s1")
    desk.frame()
    with contextlib.closing(Client(broker.port, "ledkey/#")) as newcomer:
        newcomer.publish("ledkey/fence", "x")
        newcomer.expect("ledkey/fence")
        retained = {message.topic for message in newcomer.messages if message.retained}
    assert retained == {f"ledkey/test/{rest}" for rest in [
        "status", "instance", "desk/status", "desk/info", "desk/state", "desk/stats"]}


def test_info_describes_the_board(start):
    desk = start(TWO_COLOUR + "chord.both = s1+s8\n[display left]\ndigits = desk:1-2\n")
    info = desk.info()
    assert (info["chip"], info["board"], info["digits"]) == ("tm1638", "lkm1638", 6)
    assert info["keys"] == [f"s{n}" for n in range(1, 9)]
    assert info["leds"] == [f"led{n}" for n in range(1, 9)]
    assert info["led_colors"]["led1"] == ["red", "green"]
    assert info["chords"] == {"both": ["s1", "s8"]}
    assert info["shapes"] == [{"segments": 7, "dot": True, "colon": False}] * 8
    assert Panel(desk.client, desk.daemon, "left").info()["cells"] == [
        {"panel": "desk", "digit": 1}, {"panel": "desk", "digit": 2}]


def test_success_is_answered_only_with_an_id(desk, client):
    desk.publish("display/set", {"text": "1"})
    desk.publish("display/set", "")
    for identity in ['a"b', 9007199254740991, 0.5]:
        desk.publish("display/set", {"text": "2", "id": identity})
    client.expect(f"{desk.base}/result", lambda message: message.json["id"] == 0.5)
    assert [message.json for message in client.heard(f"{desk.base}/result")] == [
        {"ok": True, "id": identity} for identity in ['a"b', 9007199254740991, 0.5]]


def test_frames_come_only_for_a_while_after_a_request(desk, client):
    desk.command("display", {"text": "1234567890", "scroll_ms": 50})
    desk.stats()
    assert not client.heard(f"{desk.base}/frame")

    asked = time.monotonic()
    desk.publish("frame/get", "")
    client.expect(f"{desk.base}/frame", lambda message: message.json["digits"][0] == 0x5B)

    def has_stopped():
        since = client.mark()
        written = desk.stats()["frames"]
        time.sleep(0.5)
        return desk.stats()["frames"] > written + 2 and not client.heard(f"{desk.base}/frame",
                                                                         since)
    wait_for(has_stopped, "the frames to stop")
    assert time.monotonic() - asked >= 10
    assert len(client.heard(f"{desk.base}/state")) == 2, "scrolling changes no state"


def test_a_flood_ends_on_its_last_command_with_few_states(desk, client, broker):
    began = time.monotonic()
    lines = "".join(json.dumps({"number": n}) + "\n" for n in range(1, 3001))
    subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", str(broker.port), "-l",
                    "-t", f"{desk.base}/display/set"], input=lines, text=True, check=True)
    desk.expect_state(text="3000")
    desk.expect_frame(digits=patterns("    3000"))
    assert len(client.heard(f"{desk.base}/state")) <= 12 + 20 * (time.monotonic() - began)


def test_the_will_says_offline(desk, client):
    desk.daemon.kill()
    client.expect_latest("ledkey/test/status", lambda message: message.text == "offline")


def test_users_text_stays_text_in_json_and_the_log(desk):
    text = '"},"x":\\ \x1b[2J\n<3>%s%n'
    desk.command("display", {"text": text})
    desk.expect_state(text=text)
    assert text in desk.refusal("display", {text: 1})
    desk.daemon.expect_log("\\x1b[2J\\x0a<3>%s%n")
    assert "\x1b" not in desk.daemon.log


def test_the_events_of_keys_named_set_and_get_are_not_taken_for_commands(start, client):
    desk = start(LED_KEY + "    chord.set = s1+s2\n    chord.get = s3+s4\n")
    desk.tap("set")
    desk.tap("get")
    assert desk.stats()["refused_commands"] == 0
