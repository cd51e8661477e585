"""The demo, as a newcomer meets it."""

import contextlib
import os
import re
import shlex
import signal
import subprocess
from pathlib import Path

import pytest

from harness.broker import free_port
from harness.client import Client
from harness.common import ROOT, wait_for
from harness.ctl import Ctl, Terminal
from harness.panel import patterns

DEMO = ROOT / "scripts" / "demo"


@pytest.fixture
def env(tmp_path, cleanup):
    """With LEDKEY_ variables that would lead the demo astray."""
    (tmp_path / "tmp").mkdir()
    return {**Ctl(tmp_path, free_port(), cleanup).env, "LEDKEY_PANEL": "other", "LEDKEY_TLS": "yes"}


def traces(folder):
    """The files and the processes of a demo that had this TMPDIR."""
    found = list(folder.iterdir())
    for environment in Path("/proc").glob("[0-9]*/environ"):
        with contextlib.suppress(OSError):
            if f"TMPDIR={folder}\0".encode() in environment.read_bytes():
                found.append((environment.parent / "comm").read_text().strip())
    return found


@pytest.fixture
def terminal(tmp_path, env):
    """The demo, once its view is open."""
    with Terminal(tmp_path, env, (80, 24)) as opened:
        opened.run("env", f"TMPDIR={tmp_path / 'tmp'}", DEMO)
        opened.expect("mosquitto_pub")
        yield opened


def test_with_no_terminal(tmp_path, env):
    done = subprocess.run([DEMO], env={**env, "TMPDIR": tmp_path / "tmp"}, text=True, check=True,
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=120)
    for part in ("demo/desk", "█", "(●)led8", "s6 press\ns6 release"):
        assert part in done.stdout
    assert done.stderr.startswith("Building in build/release\n")
    assert all(line.startswith("Compiling: step") for line in done.stderr.splitlines()[1:])
    assert traces(tmp_path / "tmp") == []


def test_pages_keys_and_the_line_to_try(terminal, cleanup):
    line = shlex.split(re.search("^mosquitto_pub.*", terminal.screen(), re.M)[0])
    port = int(line[line.index("-p") + 1])
    client = cleanup.enter_context(contextlib.closing(Client(port)))

    def expect_shown(picture, since):
        client.expect("ledkey/demo/desk/frame",
                      lambda message: message.json["digits"] == patterns(picture), since)

    def expect_state(**fields):
        client.expect_latest("ledkey/demo/desk/state",
                             lambda message: fields.items() <= message.json.items())

    expect_state(content="clear")
    expect_shown("   21.5°C", 0)
    client.expect_latest("ledkey/demo/desk/state",
                         lambda message: message.json["leds"]["led8"] == "on")
    terminal.type("2")
    client.expect("ledkey/demo/desk/frame",
                  lambda message: bytes(patterns("CPU ")) in bytes(message.json["digits"]))
    since = client.mark()
    terminal.type("1")
    expect_shown("   21.5°C", since)
    terminal.type("7")
    expect_state(brightness=6)
    terminal.expect("6/8")

    subprocess.run(line, check=True)
    expect_state(text="HELLO 42")
    terminal.type("6")
    expect_state(dials={"target": 20.5, "fan": "oFF"})
    client.expect("zigbee2mqtt/valve/set")
    terminal.type("3")
    expect_state(text="donE", buzzer="on")
    terminal.expect("((BEEP))")
    expect_state(content="clear")
    terminal.type("3")
    expect_state(content="countdown")
    terminal.type("4")
    expect_state(content="clear")
    screen = terminal.expect("s4 release")
    client.publish("ledkey/demo/desk/action/set", "page fan")
    expect_state(page="fan")
    terminal.type("6")
    expect_state(dials={"target": 20.5, "fan": "Lo"})
    assert "mosquitto_pub" in screen and "warning" not in screen.lower()


@pytest.mark.parametrize("ending", ["q", "C-c", "close", signal.SIGTERM, signal.SIGKILL])
def test_nothing_is_left(terminal, tmp_path, ending):
    assert {"mosquitto", "ledkeyd", "ledkeyctl"} <= set(traces(tmp_path / "tmp"))
    if ending == "close":
        terminal.tmux("respawn-pane", "-k", "cat")
    elif isinstance(ending, str):
        terminal.type(ending)
        terminal.expect("status 0")
        assert traces(tmp_path / "tmp") == []
    else:
        os.kill(terminal.program_id(), ending)
    wait_for(lambda: not traces(tmp_path / "tmp"), lambda: f"{traces(tmp_path / 'tmp')} to go")


def test_the_picture_is_made(tmp_path, env):
    picture = tmp_path / "view.png"
    subprocess.run([ROOT / "scripts" / "picture", picture], env=env, check=True, timeout=180)
    assert picture.read_bytes()[:24] == (ROOT / "docs/pictures/view.png").read_bytes()[:24], \
        "its size"
