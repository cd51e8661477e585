"""Pages that follow other devices' topics."""

import json
import textwrap

from harness.common import wait_for
from harness.daemon import LED_KEY

DASHES = "--------"
ZIGBEE = "topic = zigbee2mqtt/kitchen\nfield = temperature\ndecimals = 1\nsuffix = °C\n"


def with_pages(*pages, panel=""):
    return textwrap.dedent(LED_KEY) + panel + "".join(
        f"\n[page p{number}]\n{page}" for number, page in enumerate(pages))


def test_a_zigbee2mqtt_thermometer(start, client):
    desk = start(with_pages(ZIGBEE))
    desk.expect_shown(DASHES)
    for payload, picture in [
        ({"battery": 97, "humidity": 48.3, "linkquality": 120, "temperature": 21.46}, "   21.5°C"),
        ({"temperature": None}, DASHES),
        ({"temperature": -0.04}, "    0.0°C"),
        ("offline", DASHES),
    ]:
        client.publish("zigbee2mqtt/kitchen", payload)
        desk.expect_shown(picture)
    desk.daemon.expect_log("page p0: zigbee2mqtt/kitchen")


def test_a_tasmota_sensor_whose_value_was_retained(start, client):
    client.publish("tele/attic/SENSOR", {
        "Time": "2025-12-20T10:00:00", "TempUnit": "C",
        "AM2301": {"Temperature": -3.5, "Humidity": 61.0, "DewPoint": -9.9}}, retain=True)
    desk = start(with_pages("topic = tele/+/SENSOR\nfield = AM2301.Temperature\n"))
    desk.expect_shown("     -3.5")


def test_a_whole_payload_is_a_number_or_a_text(start, client):
    desk = start(with_pages("topic = boiler\nprefix = t\n"))
    for payload, picture in [("55.0\n", "    t55.0"), ("unavailable", DASHES), ("oFF", "oFF")]:
        client.publish("boiler", payload)
        desk.expect_shown(picture)


def test_a_payload_may_have_64_kib(start, client):
    def padded(size):
        bare = json.dumps({"padding": "", "temperature": 7})
        return bare.replace('""', '"' + "x" * (size - len(bare)) + '"')

    desk = start(with_pages(ZIGBEE))
    client.publish("zigbee2mqtt/kitchen", padded(65536))
    desk.expect_shown("    7.0°C")
    client.publish("zigbee2mqtt/kitchen", padded(65537))
    desk.expect_shown(DASHES)
    desk.daemon.expect_log("the limit is 65536")


def test_a_silent_sensor_turns_to_dashes(start, client):
    desk = start(with_pages("topic = sensor\nexpire = 0.5\n"))

    def shows_a_fresh_value():
        client.publish("sensor", "7")
        return desk.frame()["digits"][7] == 0x07
    wait_for(shows_a_fresh_value, "the value")
    desk.expect_shown(DASHES)


def test_pages_take_turns_while_there_is_no_other_content(start):
    desk = start(with_pages("text = A\nseconds = 0.3\n",
                            "clock = %C\nalign = left\nseconds = 0.3\n"))
    for picture in ("A", "20", "A"):
        desk.expect_shown(picture)
    desk.command("display", {"text": "1"})
    desk.expect_shown("1")
    desk.command("display", {"clear": True})
    desk.expect_shown("20")
    desk.expect_state(content="clear", text="")


def test_keys_turn_the_pages(start):
    desk = start(with_pages(*(f"text = {letter}\nseconds = 0\n" for letter in "AbC"),
                            panel="on.s1.press = previous_page\non.s2.press = next_page desk\n"))
    for key, picture in [("s2", "b"), ("s1", "A"), ("s1", "C")]:
        desk.tap(key)
        desk.expect_shown(picture)
