"""Other devices' payloads, files and this host, as pages and indicators show them."""

import os
import re
import textwrap
from pathlib import Path

import pytest

from harness.common import wait_for
from harness.daemon import LED_KEY
from harness.panel import patterns
from harness.preload import preload

DESK = textwrap.dedent(LED_KEY)
DASHES = "--------"
CELSIUS = "decimals = 1\nsuffix = °C\n"


def page(settings):
    return f"{DESK}[page p]\n{settings}\n"


def digits_of(desk, text):
    """What the text looks like when a command shows it, without the blank digits around it."""
    desk.command("display", {"text": "8" * 8})
    desk.expect_shown("8" * 8)
    desk.command("display", {"text": text})
    digits = wait_for(lambda: (now := desk.frame()["digits"]) != patterns("8" * 8) and now, text)
    desk.command("display", {"clear": True})
    return bytes(digits).strip(b"\0")


def expect_text(desk, text):
    expected = digits_of(desk, text)
    wait_for(lambda: bytes(desk.frame()["digits"]).strip(b"\0") == expected,
             lambda: f"{text}, not {desk.frame()}")


def warnings(desk):
    return [line for line in desk.daemon.log.splitlines() if line.startswith("warning: page")]


# Each payload is followed by what the page then shows.
PAYLOADS = {
    "one device of several": (f"where = idx = 12\nfield = svalue1\n{CELSIUS}", [
        ('{"idx":12,"svalue1":"20.6"}', "20.6°C"), ('{"idx":31,"svalue1":"75"}', "20.6°C")]),
    "an empty payload": ("field = value", [('{"value":57}', "57"), ("", DASHES)]),
    "a field that goes": ("field = zones[0]\nmissing = unknown", [
        ('{"zones":["Home"]}', "Home"), ("{}", DASHES)]),
    "a share": ("field = progress\nscale = 100\ndecimals = 0\nsuffix = %", [
        ('{"progress":0.427}', "43%")]),
    "kilowatts": ("scale = 1000", [("00.245", "245"), ("1.005", "1005")]),
    "seconds": ("field = left\nformat = duration", [('{"left":5130}', "1:25:30")]),
    "a contact": ("field = contact\nmap = false: OPEn, true: Shut", [
        ('{"contact":false}', "OPEn"), ('{"contact":true}', "Shut")]),
    "a number for none": (f"map = 999: unknown\n{CELSIUS}", [("9", "9.0°C"), ("999", DASHES)]),
    "flaws in another field": ("field = power", [
        (r'{"power":17,"maker":"Acme\u0000"}', "17"), (b'{"unit":"\xb0C","power":18}', "18")]),
    "nan in another field": ("field = battery", [('{"battery":63,"temperature":nan}', "63")]),
    "a NUL at the end": ("field = t", [('{"t":21.5}\0', "21.5")]),
    "values in a row": ("pattern = ^[^;]*;([^;]*)", [("37.5;35.0;-;off", "35.0")]),
    "line protocol": (r"pattern = usage_idle=([\d.]+)", [
        ("cpu,host=a usage_idle=93.5 1766188800", "93.5")]),
    "an empty key": ("field = .Pp", [('{"":{"Pp":412}}', "412")]),
    "quotes and commas": (CELSIUS, [('"21.46"', "21.5°C"), ("7", "7.0°C"), ("21,46", "21.5°C")]),
    "words for none": ("", [("1", "1"), ("null", DASHES), ("2", "2"), ("None", DASHES),
                            ("3", "3"), ("-nan", DASHES)]),
    "brackets": ("field = ENERGY.Power[1]", [('{"ENERGY":{"Power":[10,20]}}', "20")]),
    "JSONPath": ("field = $.a.b", [('{"a":{"b":3}}', "3")]),
    "a template's name": ("field = value_json.t", [('{"t":4}', "4")]),
}


@pytest.mark.parametrize("case", PAYLOADS)
def test_a_payload_is_read_right(start, client, case):
    settings, steps = PAYLOADS[case]
    desk = start(page(f"topic = device\n{settings}"))
    for payload, text in steps:
        client.publish("device", payload)
        expect_text(desk, text)
    assert warnings(desk) == []


def test_a_comma_that_could_be_either_is_text_and_the_log_says_so_once(start, client):
    desk = start(page("topic = device\nsuffix = H"))
    for payload, text in [("1,234", "1,234"), ("999", "999H"), ("1,235", "1,235")]:
        client.publish("device", payload)
        expect_text(desk, text)
    [warning] = warnings(desk)
    assert '"1,234" is taken as text, since its comma could mark decimals or thousands' in warning


@pytest.mark.parametrize("field", ["field = temp", "", "where = id = 7\nfield = rssi"])
def test_the_log_names_the_fields_that_there_are_once(start, client, field):
    sections = page(f"topic = device\n{field}")
    desk = start(sections)
    for rssi in range(3):
        client.publish("device", {"AM2301": {"Temperature": 21, "Humidity": 40}, "rssi": rssi})
        expect_text(desk, DASHES)
        desk.daemon.reload(sections)
    [warning] = warnings(desk)
    assert warning.endswith(": AM2301.Temperature, AM2301.Humidity, rssi")


def test_partial_updates_leave_the_log_quiet(start, client):
    desk = start(page("topic = device\nfield = power"))
    for power in range(3):
        client.publish("device", {"power": power})
        client.publish("device", {"rssi": -60})
        expect_text(desk, str(power))
    assert warnings(desk) == []


def test_a_payload_far_past_the_limit_is_refused_too(start, client):
    desk = start(page("topic = device\nfield = t"))
    client.publish("device", {"t": 1})
    desk.expect_shown("       1")
    client.publish("device", {"t": 2, "picture": "x" * 250_000})
    desk.expect_shown(DASHES)
    desk.daemon.expect_log("bytes; the limit is 65536")


@pytest.mark.parametrize("target", ["desk", "right"])
def test_status_lists_each_source(start, client, ctl, tmp_path, target):
    start(DESK + "[display right]\ndigits = desk:5-8\n" + "".join(
        f"[page {name}]\ndisplay = desk\n{settings}\n" for name, settings in [
            ("door", "topic = door\nfield = contact\nmap = false: OPEn"),
            ("old", "topic = cellar\nexpire = 1ms"),
            ("wrong", "topic = door\nfield = state"),
            ("silent", "topic = silent")]) + f"[indicator lost]\nled = led1\nfile = {tmp_path}/no")
    client.publish("door", {"contact": False, "\x1b[2J": 1})
    client.publish("cellar", "16.5")

    def listed():
        sources = ctl.json("status", "--panel", target)["sources"]
        return sources and sources[1]["read"] and not sources[1]["value"] and sources
    door, _, _, silent, _ = wait_for(listed, "the value to expire")
    assert 0 <= door.pop("age_ms") < 600_000 and silent["age_ms"] is None
    assert door == {"section": "page", "name": "door", "topic": "door", "read": "false",
                    "value": "OPEn", "problem": None}

    lines = textwrap.dedent(f"""\
        source      page door: "OPEn" (read "false"), N s old, from topic door
        source      page old: unknown (read "16.5"), N s old, from topic cellar
                      the value has expired
        source      page wrong: unknown, from topic door
                      the payload has no field "state"; its fields are: contact, \\x1b[2J
        source      page silent: unknown, from topic silent
                      nothing has arrived yet
        source      indicator lost: unknown, N s old, from file {tmp_path}/no
                      No such file or directory
        """)
    wait_for(lambda: lines in re.sub(r"\d+ s old", "N s old", ctl("status", "--panel", target)),
             lambda: ctl("status", "--panel", target))


def test_a_colon_blinks_and_outlasts_a_restart(start, ctl, tmp_path):
    options = {"daemon": f"state_file = {tmp_path}/state.json"}
    desk = start(page("clock = %C:%C\nalign = left\nblink = colon"), **options)
    for picture in ("20.20", "2020", "20.20"):
        desk.expect_shown(picture)
    assert "goes with \"clock\"" in desk.refusal("display", {"text": "1:2", "blink": "colon"})
    ctl("clock", "%C-%C", "--align", "left", "--blink=colon")
    desk.daemon.stop()
    desk = start(DESK, **options)
    for picture in ("20-20", "20 20", "20-20"):
        desk.expect_shown(picture)


def replace(path, text):
    draft = path.with_suffix(".new")
    draft.write_text(text)
    draft.replace(path)


def test_a_file_is_followed_while_it_can_be_read(start, tmp_path):
    sensor = tmp_path / "w1_slave"
    desk = start(page(f"file = {sensor}\npoll = 100ms\npattern = t=(-?\\d+)\nscale = 0.001\n"
                      + CELSIUS))
    desk.daemon.expect_log(f"page p: {sensor}: No such file or directory")
    replace(sensor, "57 01 4b 46 : crc=c7 YES\n57 01 4b 46 t=21437\n")
    desk.expect_shown("   21.4°C")
    sensor.unlink()
    desk.expect_shown(DASHES)
    replace(sensor, "t=-1250\n")
    desk.expect_shown("   -1.3°C")
    sensor.write_text("t=5000\r\n", encoding="utf-16")
    desk.expect_shown("    5.0°C")


def test_a_reload_reads_a_file_at_once_and_lets_go_of_the_old_one(start, tmp_path):
    def threads():
        return len(os.listdir(f"/proc/{desk.daemon.process.pid}/task"))

    (tmp_path / "values").write_text("a=1 b=2\n")
    desk = start(page(f"file = {tmp_path}/values\npoll = 1h\npattern = a=(.)"))
    desk.expect_shown("       1")
    before = threads()
    desk.daemon.reload(page(f"file = {tmp_path}/values\npoll = 1h\npattern = b=(.)"))
    desk.expect_shown("       2")
    desk.daemon.reload(DESK)
    wait_for(lambda: threads() < before, "the file's thread to end")


def test_no_file_holds_up_the_keys_the_other_files_or_the_exit(start, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "zero").symlink_to("/dev/zero")
    with open(tmp_path / "huge", "wb") as huge:
        huge.truncate(1 << 33)
    names = ["good", "slow", "dead", "pipe", "zero", "huge"]
    for name in names[:3]:
        (tmp_path / name).write_text("1\n")
    sections = DESK + "".join(
        f"[indicator {name}]\nled = desk:led{number}\nfile = {tmp_path / name}\npoll = 100ms\n"
        for number, name in enumerate(names, 1))
    desk = start(sections, env=preload("slow_files", tmp_path))
    opens = tmp_path / "dead.opens"
    wait_for(opens.exists, "the read that never ends")

    expect_lit(desk, "led1", "led2")
    desk.tap("s1")
    replace(tmp_path / "good", "0\n")
    expect_lit(desk, "led2")
    for name, cause in [("pipe", "it is a device or a pipe"), ("zero", "it is a device or a pipe"),
                        ("huge", "it is larger than the limit of 64 KiB"),
                        ("dead", "reading it takes more than 10 seconds")]:
        desk.daemon.expect_log(f"indicator {name}: {tmp_path / name}: {cause}")
    desk.daemon.reload(sections)
    desk.daemon.stop()
    assert opens.read_text() == "open\n"


def test_a_system_value_needs_no_broker(new_daemon, relay):
    """The relay stays shut, so only the log can say what was read."""
    daemon = new_daemon(relay.port, page("system = uptime\npattern = x")).start()
    before = float(Path("/proc/uptime").read_text().split()[0])
    daemon.expect_log('page p: uptime: the pattern finds nothing in "')
    uptime = int(daemon.log.split('finds nothing in "')[1].split('"')[0])
    assert before - 60 <= uptime <= float(Path("/proc/uptime").read_text().split()[0])


def expect_lit(desk, *names):
    desk.expect_frame(leds={led: "on" if led in names else "off" for led in desk.info()["leds"]})


def test_an_indicator_acts_as_a_command_would(start, client):
    sections = DESK + ("[indicator door]\nled = desk:led1\ntopic = door\nfield = contact\n"
                       "map = false: on, true: off, unknown: blink\n"
                       "[indicator light]\nbrightness = desk\ntopic = lux\nscale = 0.01\n")
    desk = start(sections)

    def expect_led(word):
        desk.client.expect_latest(f"{desk.base}/state",
                                  lambda message: message.json["leds"]["led1"] == word)
    expect_led("blink")
    client.publish("door", {"contact": False}, retain=True)
    expect_led("on")
    desk.command("leds", {"led1": "off"})
    client.publish("door", {"contact": False})
    desk.daemon.reload(sections)
    client.publish("lux", "690")
    desk.expect_frame(brightness=7)
    expect_lit(desk)
    client.publish("door", "")
    expect_led("blink")
