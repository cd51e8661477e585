"""What comes back after a restart, and what a bad disk may cost."""

import json
import shutil

import pytest

from harness.common import ROOT, wait_for
from harness.daemon import LED_KEY
from harness.preload import preload

FIRST_VALUES = LED_KEY + "    text = 8888\n    brightness = 2\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "state.json"


@pytest.fixture
def run(start, path):
    return lambda sections=FIRST_VALUES: start(sections, daemon=f"state_file = {path}")


def test_brightness_leds_and_lasting_content_return(run, path):
    desk = run()
    desk.command("display", {"number": -7.25, "decimals": 1, "suffix": "°C", "align": "left"})
    desk.command("display", {"text": "PASS", "duration": 600})
    desk.command("brightness", {"brightness": 6, "state": "OFF"})
    desk.command("leds", {"led2": "on", "led3": "blink"})
    desk.daemon.stop()
    assert json.loads(path.read_text())["format"] == 1

    desk = run()
    leds = desk.expect_state(text="-7.3°C", state="OFF", brightness=6)["leds"]
    assert (leds["led1"], leds["led2"], leds["led3"]) == ("off", "on", "blink")
    desk.expect_shown("-7.3°C")


@pytest.mark.parametrize("content, picture", [
    ({"text": "12", "align": "right"}, "      12"), ({"segments": [0x3F, 0x86]}, "01."),
    ({"ram": [0x06]}, "1"), ({"clock": "4"}, "       4"), ({"number": None}, "--------"),
    ({"clear": True}, ""), ({"text": "1", "expire": 600}, ""),
])
def test_each_kind_of_content_returns_or_does_not(run, content, picture):
    desk = run()
    desk.command("display", {"text": "5555"})
    desk.command("display", content)
    desk.daemon.stop()
    desk = run()
    desk.expect_frame(state="ON")
    desk.expect_shown(picture)


def test_a_countdown_goes_on(run, path):
    desk = run()
    desk.command("display", {"countdown": 600})
    desk.daemon.stop()
    saved = json.loads(path.read_text())["displays"]["desk"]["countdowns"]
    desk = run()
    desk.expect_state(content="countdown")
    desk.daemon.stop()
    assert json.loads(path.read_text())["displays"]["desk"]["countdowns"] == saved


@pytest.mark.parametrize("then, bar, lit", [({}, 40, "123"), ({"led1": "off"}, 25, "23")])
def test_the_bar_returns_as_it_was_set(run, then, bar, lit):
    desk = run()
    desk.command("leds", {"bar": 40, **then})
    desk.daemon.stop()
    desk = run()
    leds = desk.expect_state(bar=bar)["leds"]
    assert "".join(name[-1] for name, value in leds.items() if value == "on") == lit


@pytest.mark.parametrize("level", [0, 2])
def test_first_values_that_no_command_replaced_can_still_be_edited(run, level):
    run(LED_KEY + f"    text = 8888\n    brightness = {level}\n").daemon.stop()
    run(LED_KEY + "    text = 1\n    brightness = 7\n").expect_state(
        text="1", state="ON", brightness=7)


def test_the_released_format_opens_whole(run, path):
    shutil.copy(ROOT / "tests" / "released" / "state-format-1.json", path)
    desk = run()
    desk.expect_shown("21.50°")
    leds = desk.expect_state(state="ON", brightness=7)["leds"]
    assert (leds["led1"], leds["led8"]) == ("on", "blink")
    assert "state file" not in desk.daemon.log


def test_it_is_written_once_a_minute_and_replaced_whole(run, path):
    desk = run()
    desk.command("display", {"text": "1"})
    wait_for(path.exists, "the first write")
    first = path.stat()
    with path.open() as old_file:
        scans = desk.stats()["scans"]
        desk.command("display", {"text": "2"})
        wait_for(lambda: desk.stats()["scans"] > scans + 250, "a few of the daemon's seconds")
        assert path.stat().st_mtime_ns == first.st_mtime_ns
        desk.daemon.stop()
        assert json.load(old_file)["displays"]["desk"]["display"] == {"text": "1"}
    assert json.loads(path.read_text())["displays"]["desk"]["display"] == {"text": "2"}


def test_a_kill_while_saving_leaves_the_last_whole_state(run, path, start):
    desk = run()
    desk.command("display", {"text": "1111"})
    desk.daemon.stop()

    desk = start(FIRST_VALUES, daemon=f"state_file = {path}",
                 env=preload("faulty_fsync", path.parent))
    desk.publish("display/set", "2222")
    assert wait_for(desk.daemon.process.poll, "the kill") == -9
    desk.daemon.kill()

    desk = run()
    desk.expect_shown("1111")
    desk.command("display", {"text": "3333"})
    desk.daemon.stop()
    run().expect_shown("3333")


@pytest.mark.parametrize("damage, cause", [
    (b"", "empty"), (b'{"format":1,"displ', "invalid JSON"), (b"\0" * 512, "NUL"),
    (b'{"format":2}', "format 2"), (b"[]", "no format"), (b" " * (2 << 20), "larger"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_damaged_file_is_a_warning_and_is_kept_aside(run, path, damage, cause):
    path.write_bytes(damage)
    desk = run()
    desk.expect_shown("8888")
    assert "warning: cannot use the state file" in desk.daemon.log and cause in desk.daemon.log
    assert path.with_name("state.json.bad").read_bytes() == damage


def test_what_no_longer_fits_costs_only_itself(run, path):
    path.write_text(json.dumps({"format": 1, "displays": {
        "gone": {"display": {"text": "1"}},
        "desk": {"display": {"text": "2"}, "leds": {"led99": "on"}}}}))
    desk = run()
    desk.expect_shown("2")
    desk.daemon.expect_log('unknown LED "led99"')


@pytest.mark.parametrize("errno, cause", [("28", "No space left"), ("30", "Read-only")])
def test_a_full_or_read_only_disk_is_a_warning(run, path, start, errno, cause):
    run().daemon.stop()
    before = path.read_bytes()
    desk = start(daemon=f"state_file = {path}",
                 env={**preload("faulty_fsync", path.parent), "FSYNC_ERRNO": errno})
    desk.command("display", {"text": "1"})
    desk.daemon.expect_log(f"cannot write the state file {path}: {cause}")
    desk.command("display", {"text": "2"})
    desk.expect_shown("2")
    desk.daemon.stop()
    assert path.read_bytes() == before
    assert not path.with_name("state.json.new").exists()


def test_a_missing_folder_is_a_warning(start, tmp_path):
    desk = start(daemon=f"state_file = {tmp_path}/missing/state.json")
    desk.command("display", {"text": "1"})
    desk.daemon.expect_log("cannot write the state file")
    desk.expect_shown("1")


def test_a_countdown_that_is_cleared_after_its_panel_moved_up_stays_cleared(start, path):
    first, second = (f"[panel {name}]\nboard = led-key\ngpiochip = sim\n" for name in "ab")
    panel = start(first + second, name="b", daemon=f"state_file = {path}")
    panel.command("display", {"countdown": 3000})
    wait_for(lambda: path.exists() and "ends_at_ms" in path.read_text(), "it to be saved", 90)
    panel.daemon.reload(second)
    panel.command("display", {"clear": True})
    wait_for(lambda: "ends_at_ms" not in path.read_text(), "its end to be saved", 20)
    panel.daemon.kill()

    panel = start(second, name="b", daemon=f"state_file = {path}")
    panel.command("leds", {"bar": 50})
    assert "ends_at_ms" not in panel.expect_state(content="clear", bar=50)
