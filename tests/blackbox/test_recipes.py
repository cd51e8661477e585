"""Runs the recipes of the manual as they are printed. test_controls.py runs a few more."""

import datetime
import re
import time

import pytest

from harness.common import wait_for
from harness.daemon import LED_KEY, run_ledkeyd
from harness.panel import patterns
from harness.recipes import PATH, RECIPES, blocks, recipe, shell

# Each step is a topic, a payload, and what is then shown or lit.
READINGS = {
    "A zigbee2mqtt thermometer": [("zigbee2mqtt/kitchen", {"temperature": 21.46}, "21.5°C")],
    "rtl_433: your sensor, not the neighbour's": [
        ("rtl_433/pi/events", {"model": "Nexus-TH", "channel": 3, "temperature_C": -2.5}, "-2.5°C"),
        ("rtl_433/pi/events", {"model": "Nexus-TH", "channel": 1, "temperature_C": 19}, "-2.5°C")],
    "Tasmota: power, and whether it is online": [
        ("tele/heater/SENSOR", {"ENERGY": {"Total": 3.2, "Power": [0, 1480]}}, "1480"),
        ("tele/heater/LWT", "Online", ["led8"])],
    "Victron: a battery's charge on the bar": [
        ("N/c0619ab1/system/0/Dc/Battery/Soc", {"value": 37}, ["led1", "led2", "led3"]),
        ("N/c0619ab1/system/0/Dc/Battery/Soc", "", [])],
    "Moonraker: a print's progress": [
        ("voron/klipper/status", {"status": {"virtual_sdcard": {"progress": 0.427}}}, "Pr 43"),
        ("voron/klipper/status", {"status": {"extruder": {"temperature": 210.1}}}, "Pr 43")],
    "OctoPrint: the time left": [
        ("octoPrint/progress/printing", {"printer_data": {"progress": {"printTimeLeft": 5130}}},
         "1.25.30")],
    "Telegraf: another host's load": [
        ("telegraf/nas/cpu", "cpu,cpu=cpu-total,host=nas usage_idle=93.5,usage_user=4.1 17",
         "CPU 6.5")],
}


def without_margins(digits):
    return bytes(digits).strip(b"\0")


def shows(desk, picture, digits=8):
    expected = without_margins(patterns(picture))
    wait_for(lambda: without_margins(desk.frame()["digits"][:digits]) == expected,
             lambda: f"{picture}, not {desk.frame()}")


def lights(desk, names):
    desk.expect_frame(leds={led: "on" if led in names else "off" for led in desk.info()["leds"]})


@pytest.mark.parametrize("title", [title for title in RECIPES if blocks(title, "ini")])
def test_a_recipe_is_short_and_has_no_warning(title, tmp_path):
    sections = "".join(blocks(title, "ini"))
    assert len(sections.splitlines()) <= 25
    (tmp_path / "t.ini").write_text(sections if "[panel " in sections else LED_KEY + sections)
    result = run_ledkeyd("--check", "-c", tmp_path / "t.ini")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("title", READINGS)
def test_a_reading(title, start):
    desk = start(LED_KEY + recipe(title))
    for topic, payload, expected in READINGS[title]:
        desk.client.publish(topic, payload)
        desk.command("brightness", {"brightness": 4})  # Its answer comes after the reading.
        (lights if isinstance(expected, list) else shows)(desk, expected)


def test_the_kitchen_timer_pauses_and_rings_until_a_key(start_alone):
    desk = start_alone(recipe("A kitchen timer"))
    desk.expect_status("online")
    desk.tap("s2")
    desk.tap("s3")
    assert "ends_at_ms" not in desk.expect_state(paused=True)
    desk.command("display", {"countdown": "-600"})
    desk.tap("s3")
    desk.expect_state(buzzer="on", text="0:00")
    desk.tap("s8")
    desk.expect_state(buzzer="off", page="time")


def test_the_pomodoro_timer(start_alone):
    cube = start_alone(recipe("A pomodoro timer"), name="cube")
    cube.expect_status("online")
    for key in ("set", "go"):
        cube.tap(key)
    running = cube.expect_state(content="countdown")
    assert running["ends_at_ms"] / 1000 - time.time() == pytest.approx(3000, abs=60)
    cube.tap("go")
    cube.expect_state(paused=True)
    cube.tap("set")
    cube.expect_state(page="long", paused=None)


def test_the_alarm_clock(start_alone):
    bed = start_alone(recipe("An alarm clock"), name="bed")
    bed.expect_status("online")
    bed.tap("snooze")
    assert "ends_at_ms" not in bed.expect_state(page="time", held=[])

    [line] = blocks("An alarm clock", "crontab")
    assert shell(bed, line.split(maxsplit=5)[5]).wait() == 0
    bed.expect_state(page="ring", buzzer="on")
    bed.tap("snooze")
    snoozing = bed.expect_state(content="clock", buzzer="off")
    assert snoozing["ends_at_ms"] / 1000 - time.time() == pytest.approx(540, abs=60)
    bed.tap("stop")
    bed.command("display", {"countdown": "-540"})
    bed.expect_state(page="ring", buzzer="on")
    bed.tap("stop")
    assert "ends_at_ms" not in bed.expect_state(page="time", buzzer="off")


def test_the_menu(start):
    desk = start(recipe("A menu"))
    for key in ("s8", "s8", "s1", "s8", "s8", "s7"):
        desk.tap(key)
    shows(desk, "FAn Lo")
    desk.client.expect_latest("heater/target", lambda message: message.text == "22")
    desk.client.expect_latest("heater/fan", lambda message: message.text == "Lo")
    desk.tap("s1")
    shows(desk, "HEAt 22")


def test_the_stopwatch(start):
    desk = start(recipe("A stopwatch"))
    desk.tap("s1")
    wait_for(lambda: desk.frame()["digits"][-1] != patterns("0")[0] != 0, "it to count")
    desk.tap("s2")
    desk.expect_state(content="stopwatch", paused=True)
    desk.tap("s8")
    shows(desk, "")


def test_the_scoreboard(start):
    desk = start(recipe("A scoreboard"))
    for key in ("s1", "s8", "s1"):
        desk.tap(key)
    desk.expect_shown("   2   1")
    desk.key("s4", True)
    desk.expect_shown("   0   0")


def test_the_pin_pad_says_whether_the_code_was_right(start_alone, tmp_path):
    (tmp_path / "pin").write_text("15\n")
    sections = "".join(blocks("A PIN pad", "ini")).replace("/etc/ledkey", str(tmp_path))
    pad = start_alone(sections, name="pad", env={"PATH": PATH})
    pad.expect_status("online")
    for keys, answer in ((["s2", "s3"], "Err"), (["s1", "s6"], "OPEn")):
        for count, key in enumerate(keys, 1):
            pad.simulate(key=key, down=True)
            pad.expect_shown("-" * count)
        since = pad.client.mark()
        pad.simulate(key="s16", down=True)
        pad.client.expect(f"{pad.base}/state", lambda got, said=answer: got.json["text"] == said,
                          since)
        pad.simulate(key="s16", down=False)
        released = pad.stats()["scans"] + 10
        wait_for(lambda scans=released: pad.stats()["scans"] > scans, "the release")


def test_the_servers_shutdown_key_and_message(start_alone, tmp_path):
    """With no run_as, so that the command can only find the stand-in."""
    stand_in = tmp_path / "systemctl"
    stand_in.write_text('#!/bin/sh\necho "asked to $1"\n')
    stand_in.chmod(0o755)
    desk = start_alone(recipe("A server's front panel"), mqtt="", env={"PATH": str(tmp_path)})
    desk.expect_status("online")
    assert shell(desk, *blocks("A server's front panel", "sh")).wait() == 0
    shows(desk, "donE")
    desk.key("s8", True)
    desk.daemon.expect_log("asked to poweroff")


def test_keys_in_a_shell_script(start_alone, cleanup):
    desk = start_alone()
    desk.expect_status("online")
    script = cleanup.enter_context(shell(desk, *blocks("Keys in a shell script", "sh")))
    assert "listening" in script.stderr.readline()
    desk.tap("s1")
    shows(desk, "HELLo")
    desk.tap("s2")
    shows(desk, "")


def test_the_backup_key(start_alone, tmp_path):
    (tmp_path / "backup").write_text("#!/bin/sh\necho copied\n")
    (tmp_path / "backup").chmod(0o755)
    sections = recipe("A key that starts a backup").replace("/usr/local/bin", str(tmp_path))
    desk = start_alone(LED_KEY + sections, env={"PATH": f"{tmp_path}:{PATH}"})
    desk.expect_status("online")
    desk.key("s4", True)
    desk.daemon.expect_log(": copied")
    shows(desk, "donE")


def test_the_light_switch(start):
    desk = start(LED_KEY + recipe("A light switch"))
    desk.tap("s1")
    assert desk.client.expect("zigbee2mqtt/lamp/set").json == {"state": "TOGGLE"}


def in_seconds(seconds):
    return datetime.datetime.fromtimestamp(time.time() + seconds, datetime.UTC).isoformat()


def test_the_next_bus(start):
    desk = start(LED_KEY + recipe("Minutes to the next bus"))
    desk.client.publish("transit/stop", {"departures": [{"time": in_seconds(7 * 60 + 59)}]})
    shows(desk, "buS 7.", digits=6)
    desk.client.publish("transit/stop", {"departures": []})
    shows(desk, "")


def test_the_washing_machine(start):
    desk = start(LED_KEY + recipe("A washing machine's end, only while it runs"))
    desk.command("action", {"action": "next_page"})
    desk.expect_state(page="time")
    desk.client.publish("washer/state", {"ends_at": in_seconds(3000)})
    desk.expect_state(page="washer")
    desk.client.publish("washer/state", {"ends_at": None})
    desk.expect_state(page="time")


def test_the_second_time_zone(start):
    desk = start(LED_KEY + recipe("A clock for a second time zone"), env={"TZ": "UTC"})

    def shows_tokyo():
        desk.command("action", {"action": "page tokyo"})
        there = time.strftime("%H.%M", time.gmtime(time.time() + 9 * 3600))
        return desk.frame()["digits"] == patterns(f"tyo {there}")
    wait_for(shows_tokyo, "the time in Tokyo")


def follow_file(start, title, path):
    return start(LED_KEY + re.sub(r"/sys/\S+", str(path), recipe(title)))


def replace(path, text):
    path.with_suffix(".new").write_text(text)
    path.with_suffix(".new").rename(path)


def test_network_throughput(start, tmp_path):
    desk = follow_file(start, "Network throughput", tmp_path / "rx_bytes")

    def shows_about_450():
        replace(tmp_path / "rx_bytes", f"{2**60 + int(time.monotonic() * 450e6 / 8)}\n")
        return desk.frame()["digits"][:5] == patterns("    4")
    wait_for(shows_about_450, "400 to 499 megabits a second")


def test_the_activity_light(start, tmp_path):
    desk = follow_file(start, "A disk's activity light", tmp_path / "stat")

    def is_lit_while_reading():
        replace(tmp_path / "stat", f"  {time.monotonic_ns()}     3402  5093290\n")
        return desk.frame()["leds"]["led1"] == "on"
    wait_for(is_lit_while_reading, "led1")
    lights(desk, [])
