"""ledkeyd --import. The files are made up; the positions are worked out from OpenVFD's rules."""

import configparser
import re
import subprocess
import time

import pytest

from harness.common import LEDKEYD, PATIENCE_S, ROOT, wait_for
from harness.panel import Panel, patterns

PINS = "vfd_gpio_clk='0,12,0'\nvfd_gpio_dat='3,13,0x10'\nvfd_gpio_stb='1,3,0'\n"
FD628, FD620, TM1618, FD650, HBS658, FD655, FD6551 = range(7)


def conf(kind, controller, chars="0,1,2,3,4", dots="0,1,2,3,4,5,6", flags=0, pins=PINS):
    return (f"vfd_chars='{chars}'\nvfd_dot_bits='{dots}'\n"
            f"vfd_display_type='{kind:#04x},0x00,{flags:#04x},{controller:#04x}'\n{pins}")


def sections(text):
    parser = configparser.ConfigParser()
    parser.read_string(text)
    return {name: dict(parser[name]) for name in parser.sections()}


@pytest.fixture
def ledkeyd(tmp_path):
    def run(*arguments, stdout=subprocess.PIPE):
        return subprocess.run([LEDKEYD, *arguments], cwd=tmp_path, text=True, timeout=PATIENCE_S,
                              stdout=stdout, stderr=subprocess.PIPE)
    return run


@pytest.fixture
def imported(ledkeyd, tmp_path):
    """Returns the board file's text, after --check has passed it."""
    def convert(text, name="vfd.conf", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        run = ledkeyd("--import", name)
        assert (run.returncode, run.stderr) == (0, "")
        (tmp_path / "box.ini").write_text(run.stdout)
        (tmp_path / "try.ini").write_text("[panel box]\nboard = box.ini\ngpiochip = sim\n")
        check = ledkeyd("--check", "-c", "try.ini")
        assert (check.returncode, check.stderr) == (0, "")
        return run.stdout
    return convert


@pytest.mark.parametrize("name, text", [
    ("x96-max", conf(2, FD628, "4,0,1,2,3", flags=1)),
    ("tanix-tx3-mini", conf(1, FD628, "4,3,2,1,0")),
])
def test_the_shipped_boxes_come_out_the_same(imported, name, text):
    board = sections(imported(text))
    shipped = sections((ROOT / "conf" / "boards" / f"{name}.ini").read_text())
    for section in "digits", "colons", "leds":
        assert board[section] == shipped[section]


@pytest.mark.parametrize("text, chip, first_digit, colon, leds", [
    (conf(3, FD628, "6,5,0,1,2"), "fd628", "6.1 6.2 6.3 6.4 6.5 6.6 6.7", "7.5",
     {"power": "7.3", "lan": "7.4", "wlan-high": "7.6", "wlan-low": "7.7"}),
    (conf(10, FD628, dots="6,5,4,3,2,1,0,0", flags=1), "fd628", "1.7 2.7 3.7 4.7 5.7 6.7 7.7",
     "3.8", {"apps": "7.8", "lan": "6.8", "usb": "5.8", "sd": "4.8", "wlan-high": "2.8",
             "wlan-low": "1.8"}),
    (conf(8, FD628), "fd628", "2.1 2.2 2.3 2.4 2.5 2.6 2.7", "1.5", {}),
    (conf(9, TM1618, dots="0,1,2,3,5,4,6"), "tm1618", "2.1 2.2 2.3 2.13 2.12 2.5 2.4", "1.12", {}),
    (conf(7, FD620, dots="0,0,0,0,4,1,4"), "fd620", "2.2 2.5 2.3 2.1 2.4 2.6 2.7", "1.5",
     {"alarm": "1.1", "lan": "1.2"}),
    (conf(4, FD620, "4,3,2,1,0"), "fd620", "4.1 4.2 4.3 4.4 4.5 4.6 4.7", "3.8",
     {"dot1": "4.8", "dot3": "2.8", "dot4": "1.8"}),
    (conf(6, HBS658), "hbs658", "2.1 2.2 2.3 2.4 2.5 2.6 2.7", "1.5",
     {"bluetooth": "1.1", "lan": "1.2", "wlan": "1.3", "spdif": "1.4", "hdmi": "1.6",
      "video": "1.7"}),
    (conf(9, FD655, "4,0,1,2,3"), "fd655", "1.1 1.2 1.3 1.4 1.5 1.6 1.7", "5.5", {}),
    (conf(5, FD6551, flags=1), "fd6551", "2.1 2.2 2.3 2.4 2.5 2.6 2.7", "1.5", {}),
    (conf(1, FD650, "2,1,2,3,4", "0,5,0,6,5,0,0"), "fd650", "1.4 1.5 1.6 1.1 1.2 1.3 1.7", "2.8",
     {"lan": "1.8", "wlan": "3.8", "dot4": "4.8"}),
    (conf(0, FD650), "fd650", "1.1 1.2 1.3 1.4 1.5 1.6 1.7", "4.8",
     {"usb": "1.8", "play": "2.8", "pause": "3.8"}),
    (conf(8, FD650, "3,4,3,2,1"), "fd650", "4.1 4.7 4.5 4.3 4.2 4.8 4.6", "3.4",
     {"dot1": "4.4", "dot3": "2.4", "dot4": "1.4"}),
], ids=lambda value: value if str(value).isalnum() else "")
def test_each_controller_and_type(imported, text, chip, first_digit, colon, leds):
    board = sections(imported(text))
    assert board["board"]["chip"] == chip
    assert board["digits"]["1"] == first_digit
    assert board["colons"] == {"2": colon}
    assert board["leds"] == leds


def suggested(text):
    return [line[4:] for line in text.splitlines() if line.startswith("#   ")]


def test_pins_are_only_suggested(imported):
    text = imported(conf(0, FD628), name="My Box #2-vfd.conf")
    assert suggested(text) == ["clk = periphs-banks:12", "dio = gpio1:13", "stb = aobus-banks:3"]
    assert "a wrong offset drives some other pin" in text
    assert sections(text)["board"] == {"title": "My Box 2", "chip": "fd628"}

    odd = "vfd_gpio_clk='9,1,0'\nvfd_gpio_stb='0,0,0xFF'\n"
    assert suggested(imported(conf(0, FD628, pins=odd))) == [
        "clk is line 1 of bank 9, whose label is unknown", "dio is not in the file",
        "stb is not in the file"]


def test_a_two_wire_chip_gets_no_stb(imported):
    text = imported(conf(0, FD6551, flags=0x40) + "vfd_gpio_chip_name='abc.pinctrl'\n")
    assert suggested(text) == ["clk = abc.pinctrl:12", "dio = abc.pinctrl:13", "clock_khz = 20"]


def test_the_way_that_it_was_saved_does_not_matter(imported):
    plain = conf(1, FD628)
    expected = imported(plain)
    assert imported(plain.replace("\n", "\r\n"), encoding="utf-16") == expected
    assert imported(plain.replace("='", " = “").replace("'", "” # 1,2")) == expected
    assert imported(plain.replace("vfd_", "export vfd_").replace(",", ",\u00a0")) == expected
    assert imported(conf(2, FD628, "4,3,2,1,0") + plain + "#vfd_chars='4,3,2,1,0'") == expected
    assert imported(plain.replace("vfd_dot_bits", "functions")) == expected


def test_nothing_in_the_file_is_run(imported, ledkeyd, tmp_path):
    imported(conf(0, FD628) + "touch ran\nfunctions=`touch ran`\n")
    (tmp_path / "vfd.conf").write_text(conf(0, FD628, "$(touch ran)"))
    assert ledkeyd("--import", "vfd.conf").returncode == 2
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("text, error", [
    ("", "vfd.conf: it lacks vfd_display_type"),
    ("<!DOCTYPE html>\n<html>", "vfd.conf: this is a web page"),
    ("ab\0c", "vfd.conf: it has a NUL byte"),
    ("vfd_display_type='0,0,0,0'", "vfd.conf: it lacks vfd_chars"),
    (conf(0, 0xFD), "vfd.conf:3: controller 0xFD is no LED chip"),
    (conf(11, FD628), "vfd.conf:3: display type 0x0B is unknown"),
    (conf(0, FD628, "0,1,2,3"), "vfd.conf:1: vfd_chars needs 5 numbers, not 4"),
    (conf(0, FD628, "0,1,2,3,-4"), 'vfd.conf:1: vfd_chars: "-4" is not a number'),
    (conf(0, FD628, "0,1,2,3,4294967300"), 'vfd.conf:1: vfd_chars: "4294967300" is not a number'),
    (conf(0, FD628, "0,1,2,3,7"), "vfd.conf:1: vfd_chars: the fd628 has no slot 7"),
    (conf(0, FD628, "0,1,2,1,4"), "vfd.conf:1: vfd_chars puts digits 1 and 3 in one slot"),
    (conf(0, FD650, "1,3,2,1,0"), "vfd.conf:1: vfd_chars puts digit 4 in slot 0"),
    (conf(0, FD628, dots="0,1,2,3,4,5,8"), "vfd.conf:2: vfd_dot_bits: bits go from 0 to 7"),
    (conf(0, TM1618, "6,1,2,3,4"), "vfd.conf: its layout does not fit the chip: positions"),
    (conf(0, FD628) + "vfd_gpio_chip_name=$CHIP", "vfd.conf:7: vfd_gpio_chip_name is not"),
], ids=lambda value: value[9:40] if value.startswith("vfd.conf") else "")
def test_a_file_that_gives_no_board_gets_its_cause(ledkeyd, tmp_path, text, error):
    (tmp_path / "vfd.conf").write_text(text)
    run = ledkeyd("--import", "vfd.conf", "--output", "box.ini")
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.startswith(error)
    assert not (tmp_path / "box.ini").exists()


def test_output_writes_a_new_file_only(imported, ledkeyd, tmp_path):
    expected = imported(conf(1, FD628))
    assert ledkeyd("--import", "vfd.conf", "-o", "new.ini").returncode == 0
    assert (tmp_path / "new.ini").read_text() == expected

    again = ledkeyd("--import", "vfd.conf", "-o", "vfd.conf")
    assert again.returncode == 1
    assert "never replaced" in again.stderr
    assert (tmp_path / "vfd.conf").read_text() == conf(1, FD628)
    with open("/dev/full", "w") as full:
        assert ledkeyd("--import", "vfd.conf", stdout=full).returncode == 1
    assert "No such file" in ledkeyd("--import", "absent.conf").stderr


def test_the_guide_gives_a_clock_with_a_network_icon(broker, client, new_daemon, ledkeyd, tmp_path):
    [ini] = re.findall(r"^```ini\n(.*?)^```", (ROOT / "docs" / "tv-box.md").read_text(),
                       re.MULTILINE | re.DOTALL)
    link = tmp_path / "operstate"
    link.write_text("up\n")
    # On the emulator, and with a broker through which to see it.
    simulated = re.sub(r"^(clk|dio|stb|enabled) = .*\n", "", ini, flags=re.MULTILINE)
    simulated = simulated.replace("[panel box]", "[panel box]\ngpiochip = sim")
    daemon = new_daemon(broker.port, simulated.replace("/sys/class/net/eth0/operstate", str(link)))

    folder = daemon.config.parent
    (folder / "boards").mkdir()
    (tmp_path / "vfd.conf").write_text(conf(1, FD628))
    assert ledkeyd("--import", "vfd.conf", "--output", folder / "boards/box.ini").returncode == 0
    (folder / "as-typed.ini").write_text((ROOT / "conf" / "ledkeyd.ini").read_text() + ini)
    check = ledkeyd("--check", "-c", folder / "as-typed.ini")
    assert (check.returncode, check.stderr) == (0, "")

    box = Panel(client, daemon.start(), "box")
    client.expect(f"{daemon.base}/status", lambda message: message.text == "online")
    box.expect_status("online")
    wait_for(lambda: [digit & 0x7F for digit in box.frame()["digits"]]
             == patterns(time.strftime("%H%M")), "the time")
    dark = dict.fromkeys(["alarm", "usb", "play", "pause", "lan", "wlan"], "off")
    box.expect_frame(leds={**dark, "lan": "on"})
    link.write_text("down\n")
    box.expect_frame(leds=dark)
