"""ledkeyd --self-test and --list."""

import os
import re
import subprocess

import pytest

from harness.common import LEDKEYD, PATIENCE_S
from harness.ctl import Terminal
from harness.daemon import run_ledkeyd

CHIPS = ("tt1629 ttr380a1f ct1628 htm1638 htm1639 htm1629a htm1629b htm1629c htm1629d htm1629e "
         "htm1629f tm1618 tm1620 fd620 pt6961 tm1616 tm1624 tm1637 tm1651 hbs658 tm1640 tm1650 "
         "fd655 fd6551").split()
BOARDS = ("led-key qyf qyf-v1 lkm1638 lkm1638-green-first tanix-tx3-mini x96-max tm1637-clock "
          "tm1637-4 tm1637-6 tm1637-6-keys tm1650-4 tm1640-16").split()
DESK = "[panel desk]\nboard = led-key\ngpiochip = sim\n"
ABSENT = "[panel door]\nboard = led-key\ngpiochip = no-such-label\nstb = 1\nclk = 2\ndio = 3\n"


@pytest.fixture
def self_test(tmp_path):
    def run(sections, *panel):
        (tmp_path / "ledkeyd.ini").write_text(sections)
        return run_ledkeyd("-c", tmp_path / "ledkeyd.ini", "--self-test", *panel)
    return run


def test_list():
    result = run_ledkeyd("--list")
    assert result.returncode == 0, result.stderr
    rows = {line.split()[0]: line.split()[1:] for line in result.stdout.splitlines() if line}
    assert {*CHIPS, *BOARDS, "GPIO"} <= rows.keys()
    assert rows["htm1638"][:4] == ["8x10", "24", "3", "tm1638"]
    assert rows["ct1628"][:4] == ["7x10", "to", "4x13", "20"]
    assert rows["tm1650"] == ["4x8", "28", "2", "fd650,", "aip650"]
    assert rows["qyf"][:4] == ["tm1638", "8", "0", "16"]


def test_list_has_the_boards_beside_the_configuration(tmp_path):
    (tmp_path / "boards").mkdir()
    (tmp_path / "boards" / "oven.ini").write_text(
        "[board]\ntitle = Salvaged\nchip = tm1628\n[leds]\nheat = 1.1\n")
    result = run_ledkeyd("-c", tmp_path / "ledkeyd.ini", "--list")
    assert re.search(r"oven +tm1628 +0 +1 +0 +Salvaged", result.stdout)


def test_led_key(self_test):
    result = self_test(DESK)
    assert result.returncode == 0, result.stdout + result.stderr

    def figure(pattern):
        return float(re.search(pattern + r" +([\d.]+) us", result.stdout)[1])

    # A slow machine can only make these larger: the line's RC, and the bits at 500 kHz.
    assert figure("rises in") >= 1.0
    assert figure("key scan") >= 2 * (8 + 29)
    assert figure("update") >= 2 * 8 * 16
    assert figure("GPIO call") < figure("key scan")
    for line in ("digits +1 2 3 4 5 6 7 8", "segments +a b c d e f g dot", "chip +answers",
                 "LEDs +led1 led2 led3 led4 led5 led6 led7 led8"):
        assert re.search(f"^  {line}$", result.stdout, re.MULTILINE), result.stdout
    assert re.findall(r"pressed ks(\d)k3 \(s(\d)\)", result.stdout) == list(
        zip("13572468", "12345678"))


def closing_block(output):
    return dict(line.split(None, 1) for line in output.strip().split("\n\n")[-1].splitlines())


def test_it_ends_with_a_block_for_a_report(self_test):
    block = closing_block(self_test(DESK).stdout)
    assert list(block) == ["ledkey", "host", "kernel", "libgpiod", "chip", "board", "pins",
                           "timings", "lights", "keys", "result"]
    assert block["kernel"] == f"{os.uname().release} {os.uname().machine}"
    assert block["libgpiod"] == subprocess.check_output(
        ["pkgconf", "--modversion", "libgpiod"], text=True).strip()
    assert (block["chip"], block["board"], block["result"]) == (
        "tm1638, simulated", "led-key", "passed")
    assert block["keys"].startswith("8 of 8 seen, and 0 others")
    assert re.search(r"500 kHz.* rise .* update .* key scan ", block["timings"])
    assert re.match("FAILED: .*no-such-label", closing_block(self_test(ABSENT).stdout)["result"])


def test_on_a_terminal_the_report_has_what_the_user_saw(tmp_path, cleanup):
    (tmp_path / "ledkeyd.ini").write_text(DESK)
    terminal = cleanup.enter_context(Terminal(tmp_path, os.environ, (120, 60)))
    terminal.run(LEDKEYD, "-c", tmp_path / "ledkeyd.ini", "--self-test")
    terminal.expect("Did they match")
    terminal.type("Digit 3 is dark", "Enter")
    assert "\nlights    Digit 3 is dark\n" in terminal.expect("status 0")


@pytest.mark.parametrize("chip", ["htm1629a", "tm1620", "tm1618", "ttr380a1f", "htm1639"])
def test_bare_chips(self_test, chip):
    result = self_test(f"[panel bare]\nchip = {chip}\ngpiochip = sim\n")
    assert result.returncode == 0, result.stdout + result.stderr
    assert ("cannot be read" in result.stdout) == (chip in ("htm1629a", "tm1620"))


def test_a_failed_panel_does_not_hide_the_others(self_test):
    result = self_test(ABSENT + DESK)
    assert result.returncode == 1
    assert re.search("Panel door FAILED: .*no-such-label", result.stdout)
    assert "ledkeyd --list" in result.stdout
    assert "Panel desk passed" in result.stdout


def test_one_panel_by_name(self_test):
    result = self_test(ABSENT + DESK, "desk")
    assert result.returncode == 0
    assert "door" not in result.stdout


@pytest.mark.parametrize("sections, panel, cause", [
    (DESK, ["door"], "no [panel door]"), ("", [], "nothing to test")])
def test_no_such_panel(self_test, sections, panel, cause):
    result = self_test(sections, *panel)
    assert result.returncode == 2
    assert cause in result.stderr


@pytest.mark.parametrize("mode, stops", [(["--self-test"], True), (["--learn", "desk"], True),
                                         (["--check"], False)])
def test_an_ordinary_user_is_told_to_use_sudo(tmp_path, mode, stops):
    config = tmp_path / "ledkeyd.ini"
    config.write_text(DESK)
    config.chmod(0)
    unprivileged = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] * (os.getuid() == 0)
    result = subprocess.run([*unprivileged, LEDKEYD, "-c", config, *mode], capture_output=True,
                            text=True, timeout=PATIENCE_S)
    assert result.returncode == 2
    assert "Permission denied" in result.stderr and "Run it with sudo" in result.stdout
    assert ("sudo systemctl stop ledkeyd" in result.stdout) == stops
