"""Users' files from each release, in the real daemon. Unit tests pin each setting of 1.0."""

import re
import shutil

import pytest

from harness.common import ROOT
from harness.daemon import run_ledkeyd
from harness.panel import Panel

RELEASED = ROOT / "tests" / "released"


@pytest.mark.parametrize("sample", sorted(RELEASED.glob("ledkeyd-*.ini")), ids=lambda s: s.name)
def test_each_configuration_is_valid_with_its_board(sample):
    result = run_ledkeyd("--check", "-c", sample)
    assert result.returncode == 0, result.stderr
    assert any(board.name in sample.read_text() for board in RELEASED.glob("board-*.ini"))


@pytest.fixture
def start_1_1(start, tmp_path):
    """The sample of 1.1, on the test's broker and with no real pin."""
    sections = re.sub(r"(?m)^(node|stb|clk) = .*", "", (RELEASED / "ledkeyd-1.1.ini").read_text())
    sections = re.sub(r"(?m)^dio = .*", "gpiochip = sim", sections)
    sections = sections.replace("./board", f"{RELEASED}/board")
    return lambda: start(sections, daemon=f"state_file = {tmp_path}/state")


def test_the_settings_of_1_1_keep_their_meaning(client, start_1_1):
    desk = start_1_1()
    kettle, pad = (Panel(client, desk.daemon, name) for name in ("kettle", "pad"))
    desk.daemon.expect_log("MQTT 3.1.1")
    desk.tap("s1")
    assert client.expect("zigbee2mqtt/valve/set").json == {"occupied_heating_setpoint": 21}

    client.publish("domoticz/out", {"idx": 42, "values": ["", "1.005 kW"]})
    client.publish("domoticz/out", {"idx": 43, "values": ["", "2 kW"]})
    desk.tap("s2")
    desk.expect_shown("    1000")
    client.publish("tank", "50")
    desk.expect_state(bar=50)
    client.publish("lux", "3")
    pad.expect_state(brightness=1)

    kettle.tap("warm")
    kettle.expect_state(text="1234", leds={"heat": "on"})
    for key, typed in [("s1", 1), ("s3", 2), ("s2", 3)]:
        pad.simulate(key=key, down=True)
        pad.expect_frame(digits=[0x40] * typed + [0] * (8 - typed))
    pad.simulate(key="s16", down=True)
    assert client.expect("door/code").json == {"code": "1A2"}


def test_the_state_of_1_1_opens_whole(client, start_1_1, tmp_path):
    shutil.copy(RELEASED / "state-format-1-from-1.1.json", tmp_path / "state")
    client.publish("ledkey/test/desk/brightness/set", "2", retain=True)
    desk = start_1_1()
    kettle, clock = (Panel(client, desk.daemon, name) for name in ("kettle", "clock"))
    kettle.expect_state(text="1234", leds={"heat": "on"})
    clock.expect_state(content="countdown")

    # The retained 2 was applied before the 7 that the file holds, and is known again.
    desk.command("leds", {"led1": "on"})
    desk.expect_state(brightness=7, dials={"target": 22.5})
    desk.expect_shown("--")
    assert "state file" not in desk.daemon.log


def test_the_settings_and_the_state_of_1_2_open_whole(client, start, tmp_path):
    shutil.copy(RELEASED / "state-format-1-from-1.2.json", tmp_path / "state")
    desk = start((RELEASED / "ledkeyd-1.2.ini").read_text(),
                 daemon=f"state_file = {tmp_path}/state")
    bed = Panel(client, desk.daemon, "bed")
    desk.expect_state(content="stopwatch", dials={"fan": "Lo"})
    bed.expect_state(paused=True, buzzer="off")
    bed.expect_shown(" 448")
    assert "state file" not in desk.daemon.log

    bed.expect_status("online")
    bed.tap("snooze")
    bed.expect_state(content="countdown", paused=None)
    desk.tap("s1")
    desk.tap("s1")
    desk.expect_state(dials={"fan": "HI"})
    bed.expect_state(text="FAn")
