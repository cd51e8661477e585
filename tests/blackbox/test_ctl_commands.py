"""ledkeyctl's verbs, as far as the emulated chip."""

import json
import signal

import pytest

from harness.common import wait_for
from harness.ctl import both_carriers
from harness.daemon import LED_KEY
from harness.link import expect_online


def sent(desk):
    """The display commands that the broker has carried, without their ids."""
    desk.frame()  # whatever came before its answer has been heard
    commands = [message.json for message in desk.client.heard(f"{desk.base}/display/set")]
    return [{name: value for name, value in command.items() if name != "id"}
            for command in commands]


@both_carriers
def test_content_reaches_the_chip(desk, ctl):
    for arguments, shown in [
        (["text", "21.5°C"], "21.5°C"),
        (["text", "HELL0", "42"], "HELL0 42"),
        (["--align=right", "text", "12"], "      12"),
        (["text", "-Err-"], "-Err-"),
        (["text", "--", "-"], "-"),
        (["text", "----"], "----"),
        (["number", "-5"], "      -5"),
        (["number", "-.76", "--decimals", "1", "--prefix", "t", "--suffix", "°C"], "  t-0.8°C"),
        (["--zeros", "number", "-12"], "-0000012"),
        (["number", "unknown"], "--------"),
        (["clock", "--align", "left", "%C"], "20"),
        (["number", "null"], "--------"),
        (["clear"], ""),
    ]:
        done = ctl.run(*arguments)
        assert (done.stdout, done.stderr) == ("", "")
        desk.expect_shown(shown)


def test_options_become_the_documented_fields(desk, ctl):
    ctl("text", '{"clear":true}', "--blink", "--scroll-ms", "50", "--duration", "500ms",
        "--expire", "2m")
    ctl("clock")
    ctl("countdown", "1:30")
    assert ctl.json("text", "--", "--json") == {"ok": True}
    assert sent(desk) == [
        {"text": '{"clear":true}', "blink": True, "scroll_ms": 50, "duration": 0.5, "expire": 120},
        {"clock": True}, {"countdown": 90}, {"text": "--json"}]


@both_carriers
def test_brightness_and_leds(desk, ctl):
    ctl("brightness", "3")
    desk.expect_frame(brightness=3, state="ON")
    ctl("brightness", "OFF")
    desk.expect_frame(state="OFF")
    ctl("brightness", "on")
    desk.expect_frame(brightness=3, state="ON")

    def lit(*numbers):
        return {f"led{n}": "on" if n in numbers else "off" for n in range(1, 9)}
    ctl("bar", "50")
    desk.expect_frame(leds=lit(1, 2, 3, 4))
    ctl("led", "all", "off", "led2=on", "led7", "on")
    desk.expect_frame(leds=lit(2, 7))
    ctl("led", "led1", "true", "led2", "false")
    desk.expect_frame(leds=lit(1, 7))


@both_carriers
def test_a_refusal_is_passed_on(desk, ctl):
    done = ctl.run("--json", "led", "led1", "on", "led9", "on", status=1)
    assert "refused" in done.stderr and "led9" in done.stderr
    result = json.loads(done.stdout)
    assert result["ok"] is False and "led9" in result["error"]
    assert desk.frame()["leds"]["led1"] == "off"


def test_wrong_usage_is_named_before_any_connection(broker, ctl):
    for arguments, words in [
        ([], "verb is missing"),
        (["txet", "a"], 'did you mean "text"'),
        (["text"], "usage: ledkeyctl text"),
        (["clear", "now"], "usage: ledkeyctl clear"),
        (["text", "a", "--blnk"], "did you mean --blink"),
        (["text", "-hi-"], "-- -hi-"),
        (["text", "a", "--zeros"], "--zeros does not go with text"),
        (["list", "--prefix", "home"], "--topic-prefix"),
        (["text", "a", "--duration"], "needs a value"),
        (["text", "a", "--duration", "soon"], "must be a time"),
        (["text", "a", "--align", "top"], "left, center or right"),
        (["text", "a" * 256], "over 255 characters"),
        (["text", b"caf\xe9"], "not UTF-8"),
        (["number", "12,5"], "not a number"),
        (["clock", "%Q"], "%Q"),
        (["brightness", "9"], "0 to 8"),
        (["bar", "nan"], "0 to 100"),
        (["led", "led1"], "needs a value"),
        (["press", "s1", "--up", "--down"], "only one of"),
        (["list", "-p", "70000"], "1 to 65535"),
        (["list", "--node", "#"], "node's name"),
        (["list", "--node", "a", "--panel", "b/desk"], "different nodes"),
        (["list", "--config", "/nonexistent"], "/nonexistent"),
    ]:
        assert words in ctl.fails(2, *arguments)
    assert "New connection" not in broker.log


@both_carriers
def test_each_line_shows_as_it_arrives(desk, ctl):
    feed = ctl.start("text", "-")
    feed.write(b"\xef\xbb\xbf12\r\n3\xc2")
    desk.expect_shown("12")
    feed.write(b"\xb0\n")
    desk.expect_shown("3°")
    feed.write(b"4")
    feed.process.stdin.close()
    feed.expect_exit(0)
    desk.expect_shown("4")


def test_awkward_lines_from_a_file(desk, ctl, tmp_path):
    file = tmp_path / "lines"
    file.write_bytes(b"{a\n\ncaf\xe9\n" + "é".encode() * 50000 + b"\nlast\n")
    with file.open() as lines:
        said = ctl.run("text", "-", stdin=lines).stderr
    assert [command["text"] for command in sent(desk)] == ["{a", "", "caf?", "é" * 255, "last"]
    assert "line 3: bytes that are not UTF-8" in said and "line 4: cut to 255" in said
    assert "UTF-16" in ctl.fails(1, "text", "-", input="12\n".encode("utf-16"))


@both_carriers
def test_a_bad_number_does_not_end_the_feed(desk, ctl):
    said = ctl.fails(1, "number", "-", "--decimals", "1", input=b"1\nmany\n2\n")
    assert "line 2: refused" in said
    desk.expect_shown("      2.0")


@both_carriers
def test_null_in_a_feed_is_no_reading(desk, ctl):
    ctl.run("number", "-", input=b"21.5\nnull\n")
    desk.expect_shown("--------")


@both_carriers
def test_the_newest_line_waits_for_the_daemon(desk, client, ctl):
    feed = ctl.start("text", "-")
    feed.write(b"1\n")
    desk.expect_shown("1")
    desk.daemon.stop()
    client.expect_latest("ledkey/test/status", lambda message: message.text == "offline")
    feed.write(b"2\n3\n")
    feed.expect_said("offline")
    since = client.mark()
    expect_online(client, desk.daemon.start(), since).expect_shown("3")


def moves(panel):
    return [(event["key"], event["event_type"]) for event in panel.events()
            if event["event_type"] in ("press", "release")]


@both_carriers
def test_press_taps_holds_and_latches(start, ctl):
    desk = start(LED_KEY + "    long_press_ms = 200\n    chord.both = s1+s8\n")
    ctl("press", "S2")
    desk.expect_event("s2", "release")
    ctl("press", "s3", "--hold", "0.3")
    assert desk.expect_event("s3", "release")["held_ms"] >= 300
    desk.expect_event("s3", "long_press")
    ctl("press", "s4", "--down")
    desk.expect_state(held=["s4"])
    ctl("press", "--up", "s4")
    desk.expect_event("s4", "release")
    assert moves(desk) == [(key, move) for key in ("s2", "s3", "s4")
                           for move in ("press", "release")]
    for keys in (["s1", "s8"], ["both"]):
        since = desk.client.mark()
        ctl("press", *keys)
        desk.expect_event("both", "press", since)
    assert "has s1 s2" in ctl.fails(1, "press", "s9")


@both_carriers
def test_an_interrupted_press_lets_go(desk, ctl):
    press = ctl.start("press", "s1", "--hold", "1h")
    desk.expect_event("s1", "press")
    press.process.send_signal(signal.SIGINT)
    press.expect_exit(1)
    desk.expect_event("s1", "release")


def test_keys_streams_across_a_broker_restart(broker, client, start, ctl):
    desk = start(LED_KEY + "    double_click_ms = 0\n    long_press_ms = 60000\n")
    keys = ctl.start("keys")
    keys.expect_said("listening")
    desk.key("s1", True)
    assert keys.expect_lines(1) == ["s1 press"]
    held_ms = desk.key("s1", False)["held_ms"]
    assert keys.expect_lines(3)[1:] == [f"s1 release {held_ms}", "s1 click"]

    broker.stop()
    keys.expect_said("lost the broker")
    wait_for(lambda: not client.subscribed, "the test client to notice")
    broker.start()
    keys.expect_said("listening", 2)
    desk.key("s2", True)
    assert keys.expect_lines(4)[3:] == ["s2 press"]
    keys.process.send_signal(signal.SIGINT)
    keys.expect_exit(0)


@pytest.mark.parametrize("ending", ["count", "reader"])
@both_carriers
def test_keys_ends_by_itself(desk, ctl, ending):
    desk.publish("key/s3", {"key": "s3", "event_type": "press"}, retain=True)
    keys = ctl.start("keys", "--json", *(["--count", "1"] if ending == "count" else []))
    keys.expect_said("listening")
    event = desk.key("s1", True)
    assert json.loads(keys.expect_lines(1)[0]) == event
    if ending == "reader":
        keys.process.stdout.close()
    keys.expect_exit(0)
