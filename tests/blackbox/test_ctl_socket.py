"""How ledkeyctl chooses between the socket and the broker. The other test_ctl files run its verbs
over both."""

import contextlib
import ctypes
import signal

import pytest

from harness.common import wait_for
from harness.daemon import LED_KEY
from harness.local import LocalClient, connect
from harness.panel import Panel


def own_file(panel):
    return {"LEDKEY_CONFIG": str(panel.daemon.config)}


def test_the_socket_goes_first_for_its_own_panels(start, client, broker, ctl, tmp_path):
    desk = start(socket=tmp_path / "socket")
    shelf = start(LED_KEY.replace("desk", "shelf"), name="shelf", node="attic")

    def went_by_broker(*arguments, **variables):
        since = client.mark()
        ctl("text", "1", *arguments, env={**own_file(desk), **variables})
        for panel in (desk, shelf):
            panel.frame()  # whatever came before its answer has been heard
        return bool(client.heard("ledkey/+/+/display/set", since))
    assert not went_by_broker()
    assert not went_by_broker("--panel", "test/desk")
    assert went_by_broker("--panel", "shelf")
    assert went_by_broker("--node", "attic")
    assert went_by_broker("--host", "127.0.0.1")
    assert went_by_broker(LEDKEY_PORT=str(broker.port))
    assert not went_by_broker("--socket", desk.daemon.socket, LEDKEY_PORT=str(broker.port))

    assert len(ctl.json("list", env=own_file(desk))) == 2
    assert len(ctl.json("list", "--socket", desk.daemon.socket)) == 1
    assert 'no such panel "shelf"' in ctl.fails(
        1, "clear", "--panel", "shelf", env={"LEDKEY_SOCKET": str(desk.daemon.socket)})
    assert "no daemon listens on" in ctl.fails(1, "clear", "--socket", tmp_path / "none")


def test_both_carriers_print_the_same(start, ctl, tmp_path):
    desk = start(LED_KEY + "    [page p]\n    topic = a/b\n", socket=tmp_path / "socket")
    desk.command("display", {"text": "4.2"})
    desk.expect_shown("4.2")
    for words in (["list"], ["list", "--json"], ["view"], ["view", "--json"], ["led", "led9", "on"],
                  ["press", "s9"], ["dial", "x", "1"], ["clear", "--panel", "dsek"]):
        by_broker, by_socket = (ctl.run(*words, *more, status=None)
                                for more in ([], ["--socket", desk.daemon.socket]))
        assert (by_socket.returncode, by_socket.stdout, by_socket.stderr) == (
            by_broker.returncode, by_broker.stdout, by_broker.stderr)


def test_with_no_broker_every_verb_takes_the_socket(start_alone, ctl):
    desk = start_alone()
    assert "test/desk  online" in ctl("list", env=own_file(desk))
    assert "the node test is online" in ctl.fails(1, "forget", "test", env=own_file(desk))
    assert 'no such node "old"' in ctl.fails(1, "forget", "old", env=own_file(desk))
    desk.daemon.stop()
    assert "is ledkeyd running" in ctl.fails(1, "status", env=own_file(desk))

    waiting = ctl.start("-c", desk.daemon.config, "text", "12", "--wait")
    waiting.expect_said("waiting: no daemon listens")
    desk.daemon.start()
    waiting.expect_exit(0)


def test_while_the_broker_is_away_both_causes_are_named(start_alone, ctl):
    desk = start_alone(mqtt="")
    ctl("text", "12", env=own_file(desk))
    desk.expect_shown("12")
    said = ctl.fails(1, "clear", "--panel", "dsek", env=own_file(desk))
    assert "cannot connect to the broker" in said and "test, has no such panel" in said


def obey_file_modes():
    """For root: prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE)."""
    ctypes.CDLL(None).prctl(24, 1, 0, 0, 0)


@pytest.mark.parametrize("mqtt", ["enabled = no", ""])
def test_whoever_may_not_open_it_is_told_how_to_join(start_alone, ctl, mqtt):
    desk = start_alone(mqtt=mqtt)
    desk.daemon.socket.chmod(0)
    assert "sudo adduser $USER gpio" in ctl.fails(1, "clear", env=own_file(desk),
                                                  preexec_fn=obey_file_modes)


def test_a_stuck_or_full_daemon_is_named(start_alone, ctl, cleanup):
    desk = start_alone()
    desk.daemon.process.send_signal(signal.SIGSTOP)
    cleanup.callback(desk.daemon.process.send_signal, signal.SIGCONT)
    assert "it is stuck" in ctl.fails(1, "status", "--timeout", "0.2", env=own_file(desk))
    desk.daemon.process.send_signal(signal.SIGCONT)
    for _ in range(32):
        cleanup.enter_context(connect(desk.daemon.socket))
    assert "the limit is 32" in ctl.fails(1, "status", env=own_file(desk))


def test_keys_and_view_outlast_a_reload_and_a_restart(start_alone, ctl, cleanup):
    sections = LED_KEY + "    long_press_ms = 60000\n"
    desk = start_alone(sections)
    keys = ctl.start("keys", "--socket", desk.daemon.socket)
    view = ctl.terminal("view", "--socket", desk.daemon.socket, env={"LANG": "C"})
    keys.expect_said("listening")
    view.expect("online")
    desk.daemon.reload(sections)
    desk.key("s1", True)
    assert keys.expect_lines(1) == ["s1 press"]

    desk.daemon.kill()
    keys.expect_said("the daemon on node test is offline")
    view.expect("daemon offline")
    desk.daemon.start()
    keys.expect_said("listening", 2)
    view.expect("online")
    wait_for(desk.daemon.socket.exists, "the socket")
    client = cleanup.enter_context(contextlib.closing(LocalClient(desk.daemon)))
    Panel(client, desk.daemon).key("s2", True)
    assert keys.expect_lines(2)[1] == "s2 press"
    view.expect("s2 press")
