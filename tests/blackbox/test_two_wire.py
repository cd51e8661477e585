"""Two-wire modules get all that the others have."""

import pytest

from harness.daemon import run_ledkeyd
from harness.panel import patterns

CHIPS = ("tm1637 tm1651 hbs658 tm1640 tm1650 fd655 fd6551 fd620 pt6961 tm1616 tm1624").split()


def sim(board):
    return f"[panel desk]\nboard = {board}\ngpiochip = sim\n"


@pytest.mark.parametrize("board, text, ram", [
    ("tm1637-clock", "12:34", [0x06, 0x5B | 0x80, 0x4F, 0x66, 0, 0]),
    ("tm1637-4", "1.234", patterns("1.234", 6)),
    ("tm1637-6", "123456", patterns("321654")),
    ("tm1650-4", "21.5C", patterns("21.5C")),
    ("tm1640-16", "0123456789AbCdEF", patterns("0123456789AbCdEF")),
])
def test_text_reaches_the_ram(start, board, text, ram):
    desk = start(sim(board))
    desk.command("display", {"text": text})
    desk.expect_frame(ram=ram, state="ON")
    assert desk.stats()["sim"]["breaches"] == 0


def test_a_slow_module_has_keys_in_the_dark_and_heals(start):
    desk = start(sim("tm1637-6-keys"))
    desk.simulate(plugged=False)
    desk.expect_status("offline")
    assert "check its power, and the clk and dio wires" in desk.stats()["problem"]

    desk.command("display", {"text": "123456"})
    desk.simulate(capacitors=True)
    desk.simulate(plugged=True)
    desk.expect_status("online")
    desk.expect_shown("123456")
    assert desk.stats()["rise_ns"] >= 120000

    desk.command("brightness", {"brightness": 0})
    desk.expect_frame(state="OFF")
    desk.tap("s6")


def test_a_chip_that_cannot_be_read_lights_and_is_online_with_ack_no(start):
    desk = start(sim("tm1637-6-keys"))
    desk.simulate(one_way=True)
    desk.expect_status("offline")
    assert "set ack = no" in desk.stats()["problem"]
    desk.command("display", {"text": "123456"})
    desk.expect_shown("123456")

    desk.daemon.reload(sim("tm1637-6-keys") + "ack = no\n")
    desk.expect_status("online")
    desk.client.expect(f"{desk.base}/info", lambda message: message.json["keys"] == [])
    assert desk.stats()["sim"]["breaches"] == 0

    result = run_ledkeyd("-c", desk.daemon.config, "--self-test")
    assert result.returncode == 0 and "is not read, with ack = no" in result.stdout, result.stdout


def test_view_and_discovery_know_the_board(start, client, ctl):
    desk = start(sim("tm1637-6-keys"))
    desk.command("display", {"text": "888888"})
    desk.key("s3", True)
    desk.expect_shown("888888")

    shown = ctl("view", env={"LANG": "C"})
    assert "[*s3*]" in shown and "[ s6 ]" in shown
    assert shown.count("---") == 6 * 3, shown  # the bars of six eights
    device = client.expect("homeassistant/device/+/config", lambda message: message.payload)
    assert "key/s6" in device.text and "TM1637" in device.text


def test_every_further_chip_passes_its_self_test(tmp_path):
    (tmp_path / "ledkeyd.ini").write_text(
        "".join(f"[panel {chip}]\nchip = {chip}\ngpiochip = sim\n" for chip in CHIPS))
    result = run_ledkeyd("-c", tmp_path / "ledkeyd.ini", "--self-test")
    assert result.returncode == 0, result.stdout + result.stderr
    assert "pressed ki7dig4" in result.stdout and "pressed ks8k2" in result.stdout
    assert result.stdout.count("cannot be read") == len(["tm1640", "tm1616", "tm1624"])
