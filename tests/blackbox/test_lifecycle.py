"""Flags, reloading, stopping, and what the daemon tells systemd."""

import signal
import socket

import pytest

from harness.common import PATIENCE_S
from harness.broker import free_port
from harness.daemon import LED_KEY, run_ledkeyd
from harness.panel import Panel, patterns

SHELF = LED_KEY.replace("desk", "shelf")


@pytest.mark.parametrize("arguments, status, words", [
    (["--help"], 0, "--self-test"), (["--version"], 0, "ledkeyd "),
    (["--frobnicate"], 2, "--frobnicate"), (["my.ini"], 2, "-c"), (["--learn"], 2, "--learn"),
    (["--check", "--list"], 2, "only one"), (["--check", "-o", "x"], 2, "--learn"),
    (["-c", "/no/such.ini"], 2, "/no/such.ini"),
])
def test_flags_and_exit_statuses(arguments, status, words):
    run = run_ledkeyd(*arguments)
    assert run.returncode == status
    assert words in (run.stderr if status else run.stdout)


def test_a_reload_leaves_an_unchanged_panel_alone(desk, client):
    desk.command("display", {"text": "1234"})
    desk.command("brightness", {"brightness": 7})
    desk.command("leds", {"led1": "on"})
    frame = desk.expect_frame(brightness=7, ram=[0x06, 1, 0x5B, 0, 0x4F, 0, 0x66] + [0] * 9)
    desk.key("s1", True)
    changes = desk.stats()["sim"]["changes"]

    desk.daemon.reload(SHELF + "    text = 42\n" + LED_KEY)
    Panel(client, desk.daemon, "shelf").expect_shown("42")
    assert desk.frame() == frame
    assert desk.stats()["sim"]["changes"] == changes
    assert "release" not in [event["event_type"] for event in desk.events()]
    assert desk.key("s1", False)["seq"] == len(desk.events())
    assert [message.text for message in client.heard("ledkey/test/status")].count("offline") == 0


def test_a_removed_panel_releases_its_keys_and_is_withdrawn(start, client):
    shelf = start(LED_KEY + SHELF, name="shelf")
    shelf.key("s2", True)
    shelf.daemon.reload(LED_KEY)
    shelf.expect_event("s2", "release")
    for rest in ["info", "state", "status", "stats"]:
        client.expect_latest(f"{shelf.base}/{rest}", lambda message: not message.payload)
    assert "unknown panel" in shelf.refusal("display", "1")


def test_a_broken_file_leaves_the_old_one_running(desk):
    desk.daemon.configure("[panel desk]\nbord = led-key\n")
    desk.daemon.process.send_signal(signal.SIGHUP)
    desk.daemon.expect_log("the old configuration keeps running")
    line = desk.daemon.config.read_text().splitlines().index("bord = led-key") + 1
    assert f"{desk.daemon.config}:{line}: " in desk.daemon.log
    desk.command("display", {"text": "1"})
    desk.expect_shown("1")


def test_a_reload_can_rename_the_node(desk, client):
    desk.command("display", {"text": "1"})
    desk.daemon.head = desk.daemon.head.replace("node = test", "node = moved")
    desk.daemon.reload(LED_KEY)
    assert client.expect("ledkey/moved/desk/state").json["text"] == "1"
    client.expect_latest("ledkey/test/status", lambda message: message.text == "offline")
    client.expect_latest("ledkey/test/desk/info", lambda message: not message.payload)


@pytest.mark.parametrize("setting, picture", [("", ""), ("    exit_text = byE\n", "byE")])
def test_sigterm_leaves_the_last_text_releases_keys_and_says_offline(start, client, setting,
                                                                     picture):
    desk = start(LED_KEY + setting)
    desk.command("display", {"text": "8888"})
    desk.command("leds", {"all": "on"})
    desk.key("s1", True)
    desk.expect_shown("8888")
    desk.daemon.stop()
    client.expect_latest("ledkey/test/status", lambda message: message.text == "offline")
    last = client.heard(f"{desk.base}/frame")[-1].json
    assert last["digits"] == patterns(picture, 8)
    assert set(last["leds"].values()) == {"off"}
    assert desk.events()[-1]["event_type"] == "release"


def test_systemd_hears_ready_status_watchdog_and_reloading_with_no_broker(new_daemon, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        address = f"ledkey-test-{tmp_path.parent.name}-{free_port()}"
        manager.bind("\0" + address)
        manager.settimeout(PATIENCE_S)

        def hear(*parts):
            for _ in range(2 * PATIENCE_S):
                message = manager.recv(4096).decode()
                if all(part in message for part in parts):
                    return
            pytest.fail(f"systemd never heard {parts}")

        port = free_port()
        daemon = new_daemon(port, env={"NOTIFY_SOCKET": "@" + address}).start()
        hear("READY=1")
        hear("STATUS=1 panel online", f"127.0.0.1:{port}", "refused")
        hear("WATCHDOG=1")
        daemon.configure("[panel desk]\nbord = led-key\n")
        daemon.process.send_signal(signal.SIGHUP)
        hear("RELOADING=1\nMONOTONIC_USEC=")
        hear("STATUS=", "reload failed", "ledkeyd.ini:")
        hear("READY=1")
        daemon.stop()
        hear("STOPPING=1")
