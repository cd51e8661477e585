"""Buttons, the buzzer and `ledkeyctl do`, as a user meets them."""

import pytest

from harness.ctl import both_carriers
from harness.daemon import LED_KEY, run_ledkeyd

EXTRAS = LED_KEY + "key.stop = GPIO5\nbuzzer = GPIO13\nchord.both = s1+stop\n"


def test_a_button_is_a_key_and_outlasts_its_chip(start):
    desk = start(EXTRAS)
    assert desk.info()["keys"][-2:] == ["s8", "stop"]
    desk.key("both", True)
    desk.simulate(plugged=False)
    desk.expect_status("offline")
    desk.expect_state(held=["stop"])
    desk.daemon.reload(EXTRAS)
    assert desk.key("stop", False)["held_ms"] > 0
    since = desk.client.mark()
    desk.tap("stop")
    desk.expect_event("stop", "click", since)


def test_all_32_keys_of_a_chip_leave_room_for_eight_buttons_on_a_keypad(start):
    buttons = "".join(f"key.b{number} = GPIO{number}\n" for number in range(8))
    desk = start(f"[panel desk]\nchip = tm1629\ngpiochip = sim\n{buttons}"
                 "[keypad k]\nkeys = b7:7 b0:1\nlength = 2\n")
    assert len(desk.info()["keys"]) == 40
    desk.tap("b7")
    desk.tap("b0")
    assert desk.client.expect(f"{desk.base}/event").json["text"] == "71"


@both_carriers
def test_do_sends_each_argument_as_an_action(start, ctl):
    desk = start(EXTRAS + "[dial fan]\nchoices = oFF, Lo\n")
    ctl("do", "stopwatch", "pause", "beep 1h")
    desk.expect_state(content="stopwatch", paused=True, buzzer="on")
    assert "((BEEP))" in ctl("view", "--once")
    assert "paused" in ctl("status")
    ctl("press", "stop")
    assert "buzzer" in ctl("view", "--once")
    ctl("dial", "fan", "lo")
    desk.expect_state(dials={"fan": "Lo"}, buzzer="off")
    assert "only be written in the configuration" in ctl.fails(1, "do", "run true")
    assert "needs quotes" in ctl.fails(1, "do", "countdown", "5m")
    assert "needs quotes" not in ctl.fails(1, "--panel", "absent", "do", "stopwatch", "pause")


def test_the_self_test_tries_them(tmp_path):
    (tmp_path / "t.ini").write_text("[panel bed]\nboard = tm1637-clock\ngpiochip = sim\nack = no\n"
                                    "key.snooze = 5\nbuzzer = 13\n")
    result = run_ledkeyd("--self-test", "-c", tmp_path / "t.ini")
    assert result.returncode == 0
    assert "two short beeps" in result.stdout and "pressed button (snooze)" in result.stdout


PINS = "[panel p]\nboard = led-key\nstb = GPIO17\nclk = GPIO27\ndio = GPIO22\n"


@pytest.mark.parametrize("lines, status, said", [
    ("key.a = GPIO27", 2, "t.ini:6: key.a = GPIO27 clashes with clk"),
    ("key.a = GPIO5\nbuzzer = GPIO5", 2, "needs a line of its own"),
    ("key.s1 = GPIO5", 2, 'already has a key called "s1"'),
    ("key.a = 5", 2, "needs gpiochip"),
    ("".join(f"key.b{n} = GPIO{n}\n" for n in range(9)), 2, "at most 8 buttons"),
    ("buzzer_active = low", 2, "needs the buzzer's line"),
    ("on.s1.click = beep", 2, "has no buzzer"),
    ("[dial d]\nchoices = oFF Lo HI", 2, "with commas"),
    ("[dial d]\nchoices = a, b, A", 2, "twice"),
    ("[dial d]\nchoices = a, b\nmax = 3", 2, "has no max"),
    ("[dial d]\nchoices = a, b\nstart = c", 2, "start"),
    ("[page a]\ntext = A\non.s9.click = clear", 2, 'no key "s9"'),
    ("text = 語", 0, "t.ini:6: the digits cannot show"),
    ("[page a]\ntopic = t\nsuffix = 語", 0, "t.ini:8: the digits cannot show"),
    ('[dial d]\nmin = 5\nmax = 30\nstep = 0.5\nprefix = "SEt "\nsuffix = °C', 0, "look the same"),
    ("[daemon]\nlocale = xx_YY.UTF-8", 2, "t.ini:7:"),
])
def test_check_names_the_cause(tmp_path, lines, status, said):
    (tmp_path / "t.ini").write_text(f"{PINS}{lines}\n")
    result = run_ledkeyd("--check", "-c", tmp_path / "t.ini")
    assert result.returncode == status
    assert said in result.stderr
