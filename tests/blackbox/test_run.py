"""The `run` action, by itself and through its helper. tests/system has it under the real units."""

import contextlib
import getpass
import socket
import subprocess
import threading

import pytest

from harness.common import LEDKEY_RUN, PATIENCE_S, wait_for
from harness.daemon import LED_KEY, run_ledkeyd

KEYPAD = "[keypad pin]\nkeys = s1:7 s2:4\nlength = 3\nsecret = yes\n"


def lines_of(path, count):
    wait_for(lambda: path.exists() and path.read_text().count("\n") >= count, f"lines in {path}")
    return path.read_text().splitlines()


def run_helper(config, connection):
    return subprocess.Popen([LEDKEY_RUN, config], stdin=connection, env={"LEAK": "1"})


@pytest.fixture(params=["itself", "helper"])
def start_running(request, start_alone, tmp_path, cleanup):
    """With the helper, a thread plays systemd's socket unit."""
    def serve(listener, config):
        with contextlib.suppress(OSError):
            while True:
                with listener.accept()[0] as connection:
                    cleanup.callback(run_helper(config, connection).kill)

    def start_panel(sections):
        if request.param == "itself":
            return start_alone(sections, env={"NOTIFY_SOCKET": str(tmp_path / "nobody")})
        listener = cleanup.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET))
        listener.bind(str(tmp_path / "helper"))
        listener.listen()
        cleanup.callback(listener.shutdown, socket.SHUT_RDWR)
        panel = start_alone(sections, daemon=f"run_as = {getpass.getuser()}",
                            env={"LEDKEY_RUN_HELPER": str(tmp_path / "helper")})
        panel.daemon.config.chmod(0o644)
        threading.Thread(target=serve, args=(listener, panel.daemon.config), daemon=True).start()
        return panel
    return start_panel


def test_a_command_gets_its_variables_and_nothing_of_the_daemon(start_running, tmp_path):
    desk = start_running(LED_KEY + f"""
        on.s3.press = run env >{tmp_path}/env; ls /proc/self/fd; grep ^Sig /proc/self/status
        on.s3.release = run chrt -p $$
    """)
    desk.tap("s3")
    desk.daemon.expect_log("SigCgt")
    desk.daemon.expect_log("SCHED_OTHER")
    variables = dict(line.partition("=")[::2] for line in lines_of(tmp_path / "env", 1))
    assert {name: value for name, value in variables.items() if name.startswith("LEDKEY_")} == {
        "LEDKEY_PANEL": "desk", "LEDKEY_KEY": "s3", "LEDKEY_EVENT": "press",
        "LEDKEY_SOCKET": str(desk.daemon.socket)}
    assert not {"NOTIFY_SOCKET", "LEAK"} & set(variables)
    output = [line.rpartition(": ")[2] for line in desk.daemon.log.splitlines()
              if "run env" in line]
    assert [line for line in output if line.isdigit()] == ["0", "1", "2", "3"]  # 3 is that of ls
    masks = {line[:6]: int(line[-8:], 16) for line in output if line.startswith(("SigB", "SigI"))}
    assert masks["SigBlk"] == masks["SigIgn"] & 0x7FFFFFFF == 0


def test_output_and_failure_are_logged_within_limits(start_running):
    desk = start_running(LED_KEY + "on.s1.press = run seq 100000; exit 3\n")
    desk.tap("s1")
    desk.daemon.expect_log("warning: run seq 100000; exit 3: it failed with exit status 3")
    assert "exit 3: 40\n" in desk.daemon.log and "exit 3: 41\n" not in desk.daemon.log


def test_a_secret_entry_reaches_the_command_and_not_the_log(start_running, tmp_path):
    desk = start_running(
        LED_KEY + KEYPAD + f'on.entry = run echo "$LEDKEY_VALUE" | tee {tmp_path}/pin; false\n')
    for key in ("s1", "s2", "s1"):
        scans = desk.stats()["scans"]
        for down, wait in ((True, 5), (False, 15)):
            desk.simulate(key=key, down=down)
            wait_for(lambda limit=scans + wait: desk.stats()["scans"] > limit, "the key's scans")
            scans = desk.stats()["scans"]
    desk.daemon.expect_log("exit status 1")
    assert lines_of(tmp_path / "pin", 1) == ["747"]
    assert ": 747" not in desk.daemon.log


def test_a_dial_runs_one_command_at_a_time_and_ends_with_its_last_value(start_running, tmp_path):
    desk = start_running(LED_KEY + f"""
        [dial d]
        live = yes
        publish = d {{value}}
        on.change = run cd {tmp_path}; echo $LEDKEY_VALUE >>seen; until [ -e go ]; do sleep .1; done
        on.change = toggle led1
    """)
    for value, led in ((1, "on"), (2, "off"), (3, "on")):
        desk.command("dials", {"d": value})
        wait_for(lambda led=led: desk.frame()["leds"]["led1"] == led, "the dial's actions")
    (tmp_path / "go").touch()
    assert lines_of(tmp_path / "seen", 2) == ["1", "3"]


def test_commands_that_hang_hold_up_nothing(start_running, tmp_path, cleanup):
    cleanup.callback((tmp_path / "go").touch)
    desk = start_running(LED_KEY + f"""
        on.s1.press = run trap '' TERM; until [ -e {tmp_path}/go ]; do sleep .1; done
        on.s2.press = run echo still here
    """)
    for _ in range(5):
        desk.tap("s1")
    desk.daemon.expect_log("too many are still running")
    desk.tap("s2")
    desk.daemon.expect_log(": still here")
    desk.daemon.stop()


@pytest.mark.parametrize("request_bytes, mode, head, refusal", [
    (b"touch ran; :\0\0\0\0\0\0", 0o644, "run_as = {user}", "no such command"),
    (b"touch cut\0\0\0\0\0\0", 0o644, "run_as = {user}", "no such command"),
    (b"touch ran\0\0\0\0\0\0", 0o644, "", "no run_as"),
    (b"touch ran\0\0\0\0\0\0", 0o644, "run_as = nobody-here", "no user"),
    (b"touch ran\0\0\0\0\0\0", 0o664, "run_as = {user}", "only root may write"),
    (b"touch ran\0\0\0\0\0\0PATH=.\0", 0o644, "run_as = {user}", "malformed"),
    (b"touch ran", 0o644, "run_as = {user}", "malformed"),
    (b"touch ran\0\0\0\0\0" + b"9" * 200 + b"\0", 0o644, "run_as = {user}", "too long"),
])
def test_the_helper_runs_only_what_the_file_says(tmp_path, monkeypatch, request_bytes, mode, head,
                                                 refusal):
    monkeypatch.chdir(tmp_path)
    config = tmp_path / "ledkeyd.ini"
    config.write_text(f"[daemon]\n{head.format(user=getpass.getuser())}\n{LED_KEY}"
                      "on.s1.press = run touch ran\non.s2.press = run touch cut ; echo\n")
    config.chmod(mode)
    ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    with ours, theirs:
        ours.send(request_bytes)
        assert run_helper(config, theirs).wait(PATIENCE_S) == 1
        assert refusal in ours.recv(512).decode()
    assert [path.name for path in tmp_path.iterdir()] == ["ledkeyd.ini"]


def test_run_as_without_a_helper_says_so_and_runs_nothing(start_alone, tmp_path):
    desk = start_alone(LED_KEY + f"on.s1.press = run touch {tmp_path}/ran\n",
                       daemon="run_as = root")
    desk.daemon.expect_log("run_as needs the helper")
    desk.tap("s1")
    desk.daemon.expect_log("cannot reach the helper")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("action, status, said", [
    ("run a ; b", 2, "would cut the command short"),
    ("run echo 'a # b'", 2, "would cut the command short"),
    ('run echo "a ; b"', 2, "would cut the command short"),
    ("run", 2, "needs a command"),
    ("run mpc volume {value}", 0, "$LEDKEY_VALUE"),
    ('"run a ; b"', 0, ""),
    ("run a; clear && show  # a comment", 0, ""),
])
def test_a_command_is_never_changed_in_silence(tmp_path, action, status, said):
    (tmp_path / "t.ini").write_text(f"{LED_KEY}on.s1.press = {action}\n")
    result = run_ledkeyd("--check", "-c", tmp_path / "t.ini")
    assert result.returncode == status
    assert said in result.stderr if said else result.stderr == ""
