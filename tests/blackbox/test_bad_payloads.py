"""A bad payload gets a result that names the cause, and changes nothing."""

import json

from harness.daemon import LED_KEY
from harness.panel import Panel

DISPLAY = [
    ('{"text":"a"} x', "trailing garbage"),
    ('{"text":"a"}{"text":"b"}', "trailing garbage"),
    ('{"text":"a"', "invalid JSON"),
    ('{"text":"a",}', "invalid JSON"),
    ("{text:a}", "double quotes"),
    ("{\u201ctext\u201d:\u201ca\u201d}", "double quotes"),
    ('{"text":"a\nb"}', "control character"),
    ("{}", "nothing to show"),
    ('{"txet":"a"}', 'unknown field "txet"; did you mean "text"?'),
    ('{"Text":"a"}', 'did you mean "text"'),
    ('{"text":"a","text":"b"}', '"text" is repeated'),
    ('{"text":"a","id":1,"id":2}', '"id" is repeated'),
    ('{"text":"a","id":[]}', '"id" must be'),
    ('{"text":"a","id":1e30}', '"id" must be'),
    ('{"text":"a","number":1}', "cannot be shown together"),
    ('{"text":"a","decimals":1}', '"decimals" goes with "number"'),
    ('{"text":null}', '"text" must be a string'),
    ('{"text":1e30}', "too large"),
    (b"21\xb0C", "invalid UTF-8 at byte 3"),
    (b'{"text":"\xc0\x80"}', "invalid UTF-8"),
    (b"a\0b", "NUL"),
    ("12".encode("utf-16"), "UTF-16"),
    ('{"text":"a\\u0000b"}', "\\u0000"),
    ('{"text":"a\\uZZZZb"}', "escape"),
    ('{"text":"\\ud800"}', "invalid JSON"),
    ("°" * 256, "256 characters; the limit is 255"),
    (json.dumps({"text": "x" * 256}), "256 characters; the limit is 255"),
    ('{"text":"a"' + " " * 4085 + "}", "4097 bytes; the limit is 4096"),
    ('{"text":' + "[" * 2000 + "]" * 2000 + "}", "nested"),
    ('{"number":1e999}', "too large"),
    ('{"number":"12 apples"}', "not numeric"),
    ('{"number":"0x10"}', "not numeric"),
    ('{"number":true}', '"number" must be'),
    ('{"number":1,"decimals":1.5}', '"decimals" must be a whole number'),
    ('{"number":1,"decimals":"1"}', "not a string"),
    ('{"number":1,"decimals":1e99}', '"decimals" must be a whole number'),
    ('{"number":1,"suffix":5}', '"suffix" must be a string'),
    ('{"number":1,"zeros":1}', '"zeros" must be true or false'),
    ('{"clock":false}', '"clock" must be true'),
    ('{"clock":"%999999999Y"}', "width"),
    (json.dumps({"clock": "%c" * 100}), "more than 255"),
    ('{"countdown":-1}', '"countdown" must be'),
    ('{"countdown":2.5}', '"countdown" must be a whole number'),
    ('{"segments":"3f"}', "array"),
    ('{"segments":[1,2.5]}', "item 2"),
    ('{"segments":[256]}', "segment"),
    ('{"segments":[1,1,1,1,1,1,1,1,1]}', "digits"),
    ('{"ram":[256]}', "0 to 255"),
    (json.dumps({"ram": [0] * 17}), "more than 16"),
    ('{"clear":false}', '"clear" must be true'),
    ('{"text":"a","align":"middle"}', '"align" must be'),
    ('{"text":"a","blink":"yes"}', '"blink" must be'),
    ('{"text":"a","scroll_ms":0}', '"scroll_ms" must be'),
    ('{"text":"a","duration":-1}', '"duration" must be'),
    ('{"text":"a","expire":1e18}', '"expire" must be'),
]
BRIGHTNESS = [
    ("9", "0 to 8"), ("2.9", "whole"), ("5 please", "0 to 8"), ("ON OFF", "0 to 8"),
    ('{"brightness":255}', "0 to 8"), ('{"state":"dim"}', '"state" must be'),
    ('{"state":"OFF","color":1}', 'unknown field "color"'), ("{}", "nothing to set"),
]
LEDS = [
    ('{"led2":"on","led9":"on"}', 'unknown LED "led9"'),
    ('{"led2":"on","led3":"green"}', 'led3 takes "on", "off", "blink", true or false, not "green"'),
    ('{"led2":"on","LED2":"off"}', "repeated"), ('{"all":"on","all":"off"}', "repeated"),
    ('{"led2":1}', "led2 takes"), ('{"bar":101}', "0 to 100"), ("on", "JSON object"),
    ('{"bar":1,"all":"on"}', "together"), ("{}", "nothing to set"),
]
SIM = [
    ('{"key":"s9","down":true}', 'unknown key "s9"'), ('{"key":"s1"}', "go together"),
    ('{"key":"s1","down":true,"fault":"fire"}', '"fault" must be'),
    ('{"key":"s1","down":"yes"}', "true or false"),
]


def test_each_bad_payload_is_refused_by_name_and_changes_nothing(desk, client):
    desk.command("display", {"text": "1234"})
    desk.command("leds", {"led1": "on"})
    frame = desk.expect_frame(ram=[0x06, 1, 0x5B, 0, 0x4F, 0, 0x66] + [0] * 9)
    since = client.mark()
    cases = {"display": DISPLAY, "brightness": BRIGHTNESS, "leds": LEDS, "sim": SIM}
    for what, refusals in cases.items():
        for payload, cause in refusals:
            assert cause in desk.refusal(what, payload), payload
    assert desk.stats()["refused_commands"] == sum(map(len, cases.values()))
    assert desk.frame() == frame
    assert not client.heard(f"{desk.base}/state", since)
    assert not desk.events()


def test_payloads_at_the_limits_are_accepted(desk):
    desk.publish("display/set", '{"text":"a"' + " " * 4084 + "}")
    desk.expect_state(text="a")
    desk.publish("display/set", "\U0001F600" * 255 + "\n")
    desk.expect_state(text="\U0001F600" * 255)


def test_a_refusal_carries_the_id(desk, client):
    desk.publish("display/set", {"colour": "red", "id": "field"})
    desk.publish("display/set", {"text": "x" * 5000, "id": "size"})
    client.publish("ledkey/test/dsek/display/set", {"text": "a", "id": "panel"})
    assert 'did you mean "desk"' in client.expect("ledkey/test/dsek/result").json["error"]
    assert [(message.json["ok"], message.json["id"]) for message in client.heard("+/+/+/result")
            ] == [(False, "field"), (False, "size"), (False, "panel")]


def test_wrong_topics_are_refused_by_name(start, client):
    desk = start(LED_KEY + "    [display left]\n    digits = desk:1-4\n")
    assert '"volume"' in desk.refusal("volume", "1")
    assert "not a panel" in Panel(client, desk.daemon, "left").refusal("brightness", "1")
    assert 'did you mean "desk"' in Panel(client, desk.daemon, "DESK").refusal("display", "1")


def test_real_hardware_refuses_sim(broker, client, new_daemon):
    daemon = new_daemon(broker.port, """
        [panel desk]
        board = led-key
        gpiochip = no-such-chip
        stb = 1
        clk = 2
        dio = 3
    """).start()
    desk = Panel(client, daemon)
    desk.expect_status("offline")
    assert "real hardware" in desk.refusal("sim", {"key": "s1", "down": True})


def test_the_log_is_rate_limited_and_the_results_are_not(desk):
    for _ in range(300):
        desk.refusal("brightness", "9")
    assert 0 < desk.daemon.log.count("refused a command") < 120
