"""Content, from an MQTT payload to the RAM of the emulated chip."""

import json
import re
import time

from harness.common import ROOT, wait_for
from harness.panel import Panel, patterns

DASHES = "--------"


def sim(name, board, more=""):
    return f"[panel {name}]\nboard = {board}\ngpiochip = sim\n{more}\n"


def show(panel, **content):
    panel.command("display", content)


def test_the_cases_that_other_drivers_get_wrong(desk):
    for payload, picture in [
        ("12.0 -33.5", "12.0 -33.5"),
        ("1.2..3", "1.2. .3"),
        ("23.5°C", "23.5°C"),
        ("É −5\u00a0℃\n", "E -5 °C"),
        ({"text": 12.5, "align": "center"}, "  12.5"),
        ({"number": -0.7, "decimals": 1}, "     -0.7"),
        ({"number": -0.04, "decimals": 1}, "      0.0"),
        ({"number": 123456789}, DASHES),
        ({"number": 99.97, "decimals": 1}, "    100.0"),
        ({"number": "unknown"}, DASHES),
        ({"number": -12, "zeros": True}, "-0000012"),
        ({"number": None}, DASHES),
        ({"segments": [0x76, 0x86]}, "H1."),
        ({"clear": True}, ""),
    ]:
        desk.publish("display/set", payload)
        desk.expect_shown(picture)


def test_the_documented_numbers(desk):
    page = (ROOT / "docs" / "content.md").read_text()
    examples = re.findall(r'^\| `(\{"number".*)` \| `(.*)` \|$', page, re.MULTILINE)
    assert len(examples) > 3
    for payload, picture in examples:
        show(desk, **json.loads(payload))
        desk.expect_state(text=picture)
        desk.expect_shown(" " * (8 - len(patterns(picture))) + picture)


def test_the_same_long_text_again_and_again_keeps_scrolling(desk):
    def has_reached_its_end():
        show(desk, text="0123456789AbCdEF", scroll_ms=40)
        return desk.frame()["digits"][0] in patterns("89AbCdEF")
    wait_for(has_reached_its_end, "the text's second half")
    assert len(desk.client.heard(f"{desk.base}/state")) <= 3


def test_a_clock_shows_the_daemons_local_time(start):
    desk = start(env={"TZ": "XYZ-5:45"})
    show(desk, clock=True)
    wait_for(lambda: desk.frame()["digits"] == patterns(
        time.strftime("    %H.%M", time.gmtime(time.time() + 5.75 * 3600))), "the time")


def test_a_countdown_ends_at_zero(desk):
    show(desk, countdown=1)
    desk.expect_shown("     0.00")
    desk.expect_state(content="countdown", text="")


def test_digits_and_leds_blink(desk):
    show(desk, text="8", blink=True)
    desk.command("leds", {"bar": 25, "led8": "blink"})
    for digit, led in [("8", "on"), (" ", "off"), ("8", "on")]:
        desk.expect_shown(digit)
        wait_for(lambda: desk.frame()["leds"]["led8"] == led, f"led8 to be {led}")
    assert desk.frame()["ram"][1:14:2] == [1, 1, 0, 0, 0, 0, 0]


def test_a_passing_message_gives_way_to_the_newest_content(desk):
    show(desk, text="1")
    show(desk, text="door", duration=3600)
    show(desk, text="2")
    desk.expect_state(text="door")
    desk.expect_shown("door")
    show(desk, text="door", duration=0.1)
    desk.expect_shown("2")
    desk.expect_state(text="2")


def test_content_expires_and_comes_back(desk):
    show(desk, number=21, expire=0.1)
    desk.expect_shown(DASHES)
    desk.expect_state(text=DASHES)
    show(desk, number=21, expire=3600)
    desk.expect_shown("      21")


# "1." on the leftmost digit, or "1" where it has no dot: segments b and c, by each board's wiring.
ONE_IN_RAM = {
    "led-key": {0: 0x86},
    "lkm1638": {0: 0x86},
    "lkm1638-green-first": {0: 0x86},
    "qyf": {2: 0x80, 4: 0x80, 14: 0x80},
    "qyf-v1": {2: 0x08, 4: 0x08, 14: 0x08},
    "tanix-tx3-mini": {6: 0x30},
    "x96-max": {2: 0x80, 4: 0x80},
}


def test_shipped_boards(start):
    first = start("".join(sim(board, board) for board in ONE_IN_RAM), "led-key")
    for board, ram in ONE_IN_RAM.items():
        panel = Panel(first.client, first.daemon, board)
        panel.publish("display/set", "1." if panel.info()["shapes"][0]["dot"] else "1")
        wait_for(lambda: ram == {address: byte for address, byte
                                 in enumerate(panel.frame()["ram"]) if byte}, f"{ram} on {board}")


def test_a_tv_box_has_a_colon_and_no_dots(start):
    box = start(sim("desk", "x96-max"))
    show(box, text="12:30")
    box.expect_frame(digits=patterns("1230"), colons=[2])
    show(box, number=21.5)
    box.expect_frame(digits=[*patterns("21"), 0x08, *patterns("5")], colons=[])
    show(box, segments=[0xFF])
    box.expect_shown("8")


def test_two_colour_leds(start):
    desk = start(sim("desk", "lkm1638"))
    desk.command("leds", {"led1": "red", "led2": "green", "led3": "on"})
    desk.expect_frame(ram=[0, 1, 0, 2, 0, 1] + [0] * 10)


def test_ram_reaches_a_bare_chip_without_its_unwired_bits(start):
    desk = start("[panel desk]\nchip = tm1638\ngpiochip = sim\n")
    show(desk, ram=[0x12, 0xFF, 0x34])
    desk.expect_frame(ram=[0x12, 0x03, 0x34] + [0] * 13)


def test_split_and_joined_displays(start):
    left = start(sim("left", "led-key") + sim("right", "qyf")
                 + "[display middle]\ndigits = left:7-8 right:1-2\n", "left")
    right, middle = (Panel(left.client, left.daemon, name) for name in ("right", "middle"))
    show(left, number=1)
    show(middle, text="23.45")
    show(right, text="6")
    left.expect_shown("     123.")
    right.expect_shown("456")
    middle.expect_state(text="23.45")


def test_upside_down(start):
    desk = start(sim("desk", "led-key", "upside_down = yes"))
    show(desk, text="17")
    # From the far end: b and c have become e and f, and a has become d.
    desk.expect_frame(ram=[0] * 12 + [0x38, 0, 0x30, 0])
