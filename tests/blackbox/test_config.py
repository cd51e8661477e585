"""Configuration and board files, through ledkeyd --check and against the documentation."""

import os
import re
import shutil
import socket
import subprocess

import pytest

from harness.common import BUILD, LEDKEYD, PATIENCE_S, ROOT
from harness.panel import Panel

SAMPLE = (ROOT / "conf" / "ledkeyd.ini").read_text()
GUIDE = (ROOT / "docs" / "configuration.md").read_text()
SOURCES_GUIDE = (ROOT / "docs" / "sources.md").read_text()
BOARDS_GUIDE = (ROOT / "docs" / "boards.md").read_text()
SECTIONS = ["mqtt", "homeassistant", "daemon", "panel NAME", "display NAME", "page NAME",
            "indicator NAME", "dial NAME", "keypad NAME"]
SECTIONS_WITH_A_SOURCE = ["page NAME", "indicator NAME", "dial NAME"]
SHIPPED = ["led-key", "lkm1638", "lkm1638-green-first", "qyf", "qyf-v1", "tanix-tx3-mini",
           "tm1637-4", "tm1637-6", "tm1637-6-keys", "tm1637-clock", "tm1640-16", "tm1650-4",
           "x96-max"]


def check_file(path, program=LEDKEYD):
    return subprocess.run([program, "--check", "-c", path], cwd="/", text=True, timeout=PATIENCE_S,
                          capture_output=True)


@pytest.fixture
def check(tmp_path):
    """Returns the errors in a text, each without the folder."""
    def errors_in(text, program=LEDKEYD):
        path = tmp_path / "ledkeyd.ini"
        path.write_text(text)
        run = check_file(path, program)
        assert run.returncode == (2 if run.stderr else 0), run.stderr
        return run.stderr.replace(f"{tmp_path}/", "").splitlines()
    return errors_in


def simulated(board, name="desk"):
    return f"[panel {name}]\nboard = {board}\ngpiochip = sim\n"


def listed(error):
    return set(re.split(", | or ", error.partition("; expected ")[2]))


def code_blocks(text):
    return re.findall(r"^```\w*\n(\[.*?)^```", text, re.MULTILINE | re.DOTALL)


def test_every_error_has_its_file_and_line(check, tmp_path):
    (tmp_path / "boards").mkdir()
    (tmp_path / "boards" / "oven.ini").write_text("[board]\nchip = tm1638\n[leds]\nhot = 1.11\n")
    assert check("[mqtt]\nprot = 1883\n" + simulated("oven") + "clock_khz = 2000\n") == [
        'ledkeyd.ini:2: unknown setting "prot" in [mqtt]; did you mean "port"?',
        "boards/oven.ini:4: position 1.11: the tm1638 has no SEG11",
        'ledkeyd.ini:6: clock_khz must be a whole number from 1 to 1000, not "2000"',
    ]


def test_check_prints_warnings_and_passes(tmp_path):
    (tmp_path / "oven.ini").write_text("[board]\nchip = tm1638\ntitle = Oven #2\n")
    path = tmp_path / "ledkeyd.ini"
    path.write_text(simulated("oven.ini") + "exit_text = Room #1\n")
    run = check_file(path)
    assert run.returncode == 0
    assert "is valid" in run.stdout
    assert re.findall(r"^warning: (.*:\d+): a comment starts", run.stderr, re.MULTILINE) == [
        f"{tmp_path}/oven.ini:3", f"{path}:4"]


def test_the_daemon_logs_warnings_and_runs(start):
    desk = start(simulated("led-key") + "text = 12 #1\n")
    desk.expect_shown("12")
    desk.daemon.expect_log(f"warning: {desk.daemon.config}:")


def test_check_touches_no_pin_and_no_network(check):
    with socket.create_server(("127.0.0.1", 0)) as server:
        assert check(f"[mqtt]\nhost = 127.0.0.1\nport = {server.getsockname()[1]}\n"
                     "[panel a]\nboard = qyf\ngpiochip = absent\nstb = 1\nclk = 2\ndio = 3\n") == []
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_pipe_that_nobody_writes_to_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    run = check_file(tmp_path / "pipe")
    assert run.returncode == 2
    assert "not a regular file" in run.stderr


def test_the_sample_names_no_pin_and_its_suggestions_are_valid(check):
    assert not re.search(r"^\s*\[panel", SAMPLE, re.MULTILINE)
    assert check(SAMPLE) == []
    assert check(re.sub("^;", "", SAMPLE, flags=re.MULTILINE)) == []


def test_the_shipped_boards_are_those_documented(check):
    assert sorted(file.stem for file in (ROOT / "conf" / "boards").glob("*.ini")) == SHIPPED
    assert re.findall(r"^\| `([\w-]+)` \|", BOARDS_GUIDE.split("## Learning")[0], re.M) == SHIPPED
    assert check("".join(simulated(board, board) for board in SHIPPED)) == []


def test_shipped_boards_move_with_their_prefix(check, tmp_path):
    program = tmp_path / "moved" / "bin" / "ledkeyd"
    boards = tmp_path / "moved" / "share" / "ledkey" / "boards"
    program.parent.mkdir(parents=True)
    boards.mkdir(parents=True)
    shutil.copy(LEDKEYD, program)
    shutil.copy(BUILD / "conf" / "boards" / "qyf.ini", boards / "only-here.ini")
    assert check(simulated("only-here"), program) == []
    assert "unknown board" in check(simulated("only-here"))[0]


def test_the_documented_sections_are_the_parsers(check):
    [error] = check("[zzzzzzzz]\n")
    assert listed(error) == {section.split()[0] for section in SECTIONS}
    assert sorted(re.findall(r"^#+ \[(.*)\]$", GUIDE + SOURCES_GUIDE, re.M)) == sorted(SECTIONS)


@pytest.mark.parametrize("section", SECTIONS)
def test_the_documented_settings_are_the_parsers(check, section):
    def documented(heading):
        body = re.search(rf"^#+ {re.escape(heading)}\n(.*?)^#", GUIDE + SOURCES_GUIDE,
                         re.MULTILINE | re.DOTALL)[1]
        return set(re.findall(r"`(.*?)`", " ".join(re.findall(r"^\| (`.*?) \|", body, re.M))))

    names = documented(f"[{section}]")
    if section in SECTIONS_WITH_A_SOURCE:
        names |= documented("Source settings")

    # The one error for an unknown setting lists those that the parser has, and takes.
    errors = check(f"[{section}]\nzzzzzzzz = 1\n" + "".join(f"{name} = 1\n" for name in names))
    [error] = [error for error in errors if "unknown setting" in error]
    assert listed(error) == names


def test_the_documented_examples_are_valid(check, tmp_path):
    examples = [block for text in (GUIDE, BOARDS_GUIDE) for block in code_blocks(text)]
    examples += [simulated("led-key") + block for block in code_blocks(SOURCES_GUIDE)]
    assert len(examples) >= 5
    for example in examples:
        if example.startswith("[board]"):
            (tmp_path / "example.ini").write_text(example)
            example = simulated("example.ini")
        assert check(example) == []


def test_files_saved_on_windows_run(broker, client, new_daemon):
    daemon = new_daemon(broker.port, simulated("Mine") + "\ttext\u00a0= “21°C”  ; at first")
    boards = daemon.config.parent / "boards"
    boards.mkdir()
    (boards / "mine.ini").write_text((ROOT / "conf" / "boards" / "qyf.ini").read_text().upper(),
                                     encoding="utf-8-sig", newline="\r\n")
    daemon.config.write_text(daemon.config.read_text(), encoding="utf-16", newline="\r\n")
    desk = Panel(client, daemon.start())
    client.expect(f"{daemon.base}/status", lambda message: message.text == "online")
    desk.expect_status("online")
    desk.expect_shown("21°C")
    desk.tap("s16")


def test_an_upside_down_panel_lights_the_opposite_segments(start):
    desk = start(simulated("led-key") + "upside_down = yes\ntext = 7.L\n")
    # On the last grid d e f for the 7; on the one before, a b c for the L, and the dot between.
    desk.expect_frame(ram=[0] * 12 + [0x87, 0, 0x38, 0])
