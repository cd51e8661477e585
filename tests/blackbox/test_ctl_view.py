"""ledkeyctl view, printed once and live in tmux."""

import os
import re
import signal

import pytest

from harness.common import LEDKEYCTL, wait_for
from harness.ctl import both_carriers
from harness.daemon import LED_KEY
from harness.panel import Panel

ASCII = {"LANG": "C"}
NO_COLOR = {"NO_COLOR": "1"}

TEXT_42 = [
    "       --- ",
    "|   |     |",
    " ---   --- ",
    "    | |    ",
    "     . --- ",
]
TINY_42 = [
    "     _ ",
    "|_|  _|",
    "  |.|_ ",
]
BLOCKS_42 = [
    "          ▄▄▄▄▄ ",
    "█     █        █",
    "█     █        █",
    "▀▄▄▄▄▄▀   ▄▄▄▄▄▀",
    "      █  █      ",
    "      █  █      ",
    "      ▀▄ ▀▄▄▄▄▄ ",
]


def has(picture):
    """Makes a test for a screen that holds the picture anywhere."""
    def check(screen):
        rows = [row.ljust(300) for row in screen.split("\n")]
        return any(all(row.startswith(part, x) for row, part in zip(rows[y:], picture))
                   for y in range(len(rows) - len(picture) + 1)
                   for x in range(max(len(row.rstrip()) for row in rows[y:y + 2])))
    return check


@both_carriers
def test_with_no_terminal_it_prints_once(desk, ctl):
    desk.command("display", {"text": "4.2"})
    desk.command("leds", {"led2": "on"})
    desk.command("brightness", {"brightness": 3})
    desk.key("s3", True)
    desk.expect_frame(brightness=3)
    desk.expect_state(held=["s3"])

    shown = ctl("view", env=ASCII)
    assert shown.isascii() and "\x1b" not in shown and has(TEXT_42)(shown)
    for part in ("test/desk", "online", "brightness 3/8", "( )led1", "(*)led2", "[ s2 ]", "[*s3*]"):
        assert part in shown
    assert has(TINY_42)(ctl("view", env={**ASCII, "COLUMNS": "34"}))
    assert "█" in ctl("view", env={"LANG": "xx_XX.UTF-8"})
    assert ctl.json("view") == {"desk": desk.frame()}

    desk.command("brightness", {"state": "OFF"})
    desk.expect_frame(state="OFF")
    shown = ctl("view", env=ASCII)
    assert "display off" in shown and "|" not in shown and "(*)" not in shown


@both_carriers
def test_other_boards_and_displays(start, client, ctl, tmp_path):
    star = tmp_path / "star.ini"
    star.write_text("[board]\ntitle = Star\nchip = tm1629\n[digits]\n1 = "
                    + " ".join(f"1.{segment}" for segment in range(1, 16)))
    boards = {"box": "board = tanix-tx3-mini", "duo": "board = lkm1638", "star": f"board = {star}",
              "bare": "chip = tt1629", "turned": "board = led-key\nupside_down = yes"}
    first = start("".join(f"[panel {name}]\ngpiochip = sim\n{lines}\n"
                          for name, lines in boards.items())
                  + "[display joined]\ndigits = duo:8 bare:1\n", name="box")

    def view(name, what="display", **fields):
        Panel(client, first.daemon, name).command(what, fields)
        return lambda: ctl("view", "--panel", name, env=ASCII)

    def expect(picture, look):
        wait_for(lambda: has(picture)(look()), look)

    expect(["| o     |",
            "         ",
            "| o     |"], view("box", text="11:11"))
    expect([" \\|/ ",
            " --- ",
            " /|\\ "], view("star", segments=[0x7F40]))
    expect(["     ' --- ",
            "|   |     |"], view("turned", text="4.2"))
    expect(TEXT_42, view("joined", text="4.2"))
    look = view("duo", "leds", led1="red", led2="green")
    wait_for(lambda: re.search(r"\(r\)led1 +\(g\)led2 +\( \)led3", look()), look)

    terminal = ctl.terminal("view", "--panel", "bare")
    keys = Panel(client, first.daemon, "bare").info()["keys"]
    assert len(keys) == 32
    terminal.expect(lambda screen: all(key in screen for key in keys))
    terminal.type("Space", "w")
    first.client.expect(f"ledkey/test/bare/key/{keys[31]}")


@both_carriers
def test_colors_follow_leds_and_brightness(start, ctl):
    desk = start("[panel desk]\nboard = lkm1638\ngpiochip = sim\nbrightness = 8\n")
    terminal = ctl.terminal("view", env={"COLORTERM": "truecolor"})

    def strongest(screen, channel):
        colors = [list(map(int, color)) for color in re.findall(r"8;2;(\d+);(\d+);(\d+)", screen)]
        return max([color[channel] for color in colors if sum(color) < 1.5 * color[channel]],
                   default=0)

    screen = terminal.expect("8/8", colors=True)
    assert strongest(screen, 0) < 64 and strongest(screen, 1) < 64
    desk.command("leds", {"led1": "green"})
    terminal.expect(lambda screen: strongest(screen, 1) > 200, colors=True)
    desk.command("display", {"text": "8"})
    terminal.expect(lambda screen: strongest(screen, 0) > 240, colors=True)
    desk.command("brightness", {"brightness": 1})
    terminal.expect(lambda screen: 100 < strongest(screen, 0) < 160, colors=True)


@both_carriers
def test_the_keyboard_taps_and_holds(start, ctl):
    desk = start(LED_KEY + "    chord.both = s1+s8\n")
    terminal = ctl.terminal("view", env=NO_COLOR)
    terminal.expect("online")
    terminal.type("C-Up", "F5", "2", "2")  # the sequences of these keys hold a 1 and a 5
    terminal.expect("s2 release")
    wait_for(lambda: [event["event_type"] for event in desk.events()].count("release") == 2,
             "two taps")
    assert {event["key"] for event in desk.events()} == {"s2"}

    terminal.type("Space", "3")
    terminal.expect("s3 long_press")
    terminal.expect("[*s3*]")
    terminal.type("3")
    desk.expect_event("s3", "release")

    terminal.type("Space", "1", "Space", "8")
    desk.expect_event("both", "press")
    terminal.type("Escape")
    desk.expect_event("s1", "release")
    desk.expect_event("s8", "release")

    terminal.type("Space", "4")
    desk.expect_event("s4", "press")
    terminal.type("q")
    terminal.expect("status 0")
    desk.expect_event("s4", "release")


def test_it_fits_any_size(desk, ctl):
    desk.command("display", {"text": "4.2"})
    terminal = ctl.terminal("view", "--note", "A note", env=NO_COLOR)
    terminal.expect(has(BLOCKS_42))
    assert "\x1b" not in terminal.screen(colors=True)
    terminal.resize(36, 14)
    terminal.expect(lambda screen: has(TINY_42)(screen) and "A note" in screen)
    terminal.resize(14, 2)
    terminal.expect("The terminal")
    terminal.resize(1, 1)
    terminal.resize(80, 24)
    terminal.expect(lambda screen: has(BLOCKS_42)(screen) and "A note" in screen)


def test_it_outlasts_outages_and_renews_its_frames(desk, broker, client, ctl):
    terminal = ctl.terminal("view", env=ASCII)
    terminal.expect("online")
    desk.simulate(plugged=False)
    terminal.expect("panel offline")
    desk.daemon.stop()
    terminal.expect("daemon offline")
    broker.stop()
    terminal.expect("no broker")
    wait_for(lambda: not client.subscribed, "the test client to notice")
    broker.start()
    desk.daemon.start()
    terminal.expect("online")
    desk.command("display", {"text": "4.2"})
    terminal.expect(has(TEXT_42))
    client.expect(f"{desk.base}/frame/get", since=client.mark())


@pytest.mark.parametrize("ending", ["q", "C-c", signal.SIGTERM, signal.SIGHUP])
def test_the_terminal_is_restored(desk, ctl, ending):
    terminal = ctl.terminal("--version")
    terminal.expect("status 0")
    before = terminal.modes()
    terminal.type(f"{LEDKEYCTL} view", "Enter")
    terminal.expect("online")
    taken = terminal.modes()
    assert taken[0] != before[0] and taken[1] != before[1]

    terminal.type("C-z")
    terminal.expect("Stopped")
    assert terminal.modes() == before
    terminal.run("fg")
    terminal.expect("online")
    assert terminal.modes() == taken

    if isinstance(ending, str):
        terminal.type(ending)
    else:
        os.kill(terminal.program_id(), ending)
    terminal.expect(lambda screen: screen.count("status 0") == 2)
    assert terminal.modes() == before


def test_suspending_a_script_that_runs_it(desk, ctl):
    """The script stops at once, so the shell has the terminal before the view can hand it back."""
    terminal = ctl.terminal("--version")
    terminal.expect("status 0")
    before = terminal.modes()
    terminal.type(f"sh -c '{LEDKEYCTL} view; true'", "Enter")
    for _ in range(3):
        terminal.expect("online")
        terminal.type("C-z")
        wait_for(lambda: terminal.modes() == before, "the terminal to be restored")
        terminal.type("fg", "Enter")
    terminal.expect("online")
