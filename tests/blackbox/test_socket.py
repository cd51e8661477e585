"""The local socket, as a program that speaks its lines sees it."""

import contextlib
import json
import socket
import stat
import threading

import pytest

from harness.broker import free_port
from harness.common import wait_for
from harness.daemon import LED_KEY
from harness.local import LocalClient, connect
from harness.panel import Panel
from harness.usage import assert_at_rest, descriptors

KEYPAD = "    [keypad k]\n    keys = s1:1\n    length = 1\n    publish = door/code {value}\n"


def exchange(daemon, data):
    """Sends the bytes as socat would, and returns the lines that answer them."""
    with connect(daemon.socket) as raw, raw.makefile("rb") as lines:
        raw.sendall(data)
        raw.shutdown(socket.SHUT_WR)
        return [json.loads(line) for line in lines]


def test_the_lines_are_the_topics(start_alone):
    desk = start_alone()
    assert stat.S_IMODE(desk.daemon.socket.stat().st_mode) == 0o660
    with connect(desk.daemon.socket) as raw, raw.makefile("rb") as lines:
        raw.sendall(b'{"subscribe":"desk/key/#"}\n{"subscribe":"+/result"}\n'
                    b'{"subscribe":"status"}\n{"topic":"desk/display/set",'
                    b'"payload":{"number":21.5,"id":9007199254740991}}\n'
                    b'{"payload":"OFF","topic":"desk/brightness/set"}\r\n')
        assert lines.readline() == b'{"topic":"status","payload":"online"}\n'
        assert lines.readline() == (
            b'{"topic":"desk/result","payload":{"ok":true,"id":9007199254740991}}\n')
        desk.expect_state(text="21.5", state="OFF")
        desk.client.send(topic="desk/sim/set", payload={"key": "s1", "down": True})
        event = json.loads(lines.readline())
    assert event["topic"] == "desk/key/s1"
    assert (event["payload"]["event_type"], event["payload"]["seq"]) == ("press", 1)


def test_a_subscription_brings_what_the_broker_retains(start, client, cleanup, tmp_path):
    desk = start(LED_KEY + "    [display inside]\n    digits = desk:1-4\n",
                 socket=tmp_path / "socket")
    local = cleanup.enter_context(contextlib.closing(LocalClient(desk.daemon, "+/info")))
    assert {message.topic: message.json for message in local.messages} == {
        message.topic: message.json for message in client.heard("ledkey/test/+/info")}
    since = local.mark()
    local.send(subscribe="desk/#")
    assert local.ping() == {"pong": 2, "node": "test", "mqtt": True}
    assert [message.topic.rpartition("/")[2] for message in local.messages[since:]] == [
        "info", "state", "stats", "status"]

    # Both carriers have the same events and the same results.
    event = Panel(local, desk.daemon).key("s2", True)
    assert desk.expect_event("s2", "press") == event
    assert desk.refusal("leds", {"led9": "on"}) == local.expect(
        f"{desk.base}/result", lambda message: not message.json["ok"]).json["error"]


def test_a_bad_line_is_answered_and_the_next_is_read(start_alone):
    desk = start_alone()
    cases = [
        (b"hello", "invalid JSON"),
        (b"[1]", "must be a JSON object"),
        (b'{"topic":"desk/display/set","payload":"caf\xe9"}', "invalid UTF-8"),
        (b'{"ping":1}\0', "a NUL"),
        (b'{"subscibe":"#"}', 'did you mean "subscribe"'),
        (b'{"subscribe":"#","topic":"desk/frame/get"}', '"subscribe" alone'),
        (b'{"subscribe":"desk/#/x"}', "such as"),
        (b'{"subscribe":"' + b"a" * 129 + b'"}', "limit of 128 bytes"),
        (b'{"topic":"+/display/set","payload":"1"}', "such as"),
        (b'{"topic":"desk/display/set"}', 'needs a "payload"'),
        (b'{"topic":"ledkey/test/desk/display/set","payload":"1"}', "without PREFIX/NODE/"),
        (b'{"topic":"desk/state","payload":"1"}', "nothing can be sent"),
        (b" " * 16375 + b'{"ping":1}', "limit of 16384 bytes"),
    ]
    answers = exchange(desk.daemon, b"".join(line + b"\n\n" for line, _ in cases)
                       + b" " * 16374 + b'{"ping":2}\n'
                       + b'\xef\xbb\xbf{ "topic" : "desk/display/set" , "payload" : 42 }')
    assert answers.pop()["pong"] == 2
    for answer, (_, words) in zip(answers, cases, strict=True):
        assert list(answer) == ["error"] and words in answer["error"]
    desk.expect_shown("42")


def test_the_limits_on_clients_and_subscriptions(start_alone):
    desk = start_alone()
    before = descriptors(desk.daemon.process)
    with contextlib.ExitStack() as stack:
        for _ in range(31):
            stack.enter_context(connect(desk.daemon.socket))
        with connect(desk.daemon.socket) as extra, extra.makefile("rb") as lines:
            assert json.loads(lines.read()) == {"error": "too many clients: the limit is 32"}
    wait_for(lambda: descriptors(desk.daemon.process) == before, "the clients to be let go")

    for number in range(128):
        desk.client.send(subscribe=f"panel{number}/state")
    desk.client.ping()
    assert [line["error"] for line in desk.client.others if "error" in line] == [
        "a client may have at most 128 subscriptions"]


def test_a_client_that_stalls_is_told_what_it_missed(start_alone, cleanup):
    desk = start_alone(LED_KEY + "    long_press_ms = 60000\n")
    stalled = connect(desk.daemon.socket)
    # Far more answers than the kernel and the daemon hold for a client.
    stalled.sendall(b'{"subscribe":"desk/key/#"}\n{"subscribe":"desk/state"}\n' + b"x\n" * 20000
                    + b'{"topic":"desk/display/set","payload":"1"}\n')
    desk.expect_shown("1")
    desk.key("s1", True)
    desk.command("display", {"text": "2"})
    assert_at_rest(desk.daemon.process)

    woken = cleanup.enter_context(contextlib.closing(LocalClient(desk.daemon, None, stalled)))
    woken.ping()
    missed = sum(line.get("missed", 0) for line in woken.others)
    answered = sum("JSON" in line.get("error", "") for line in woken.others)
    assert answered < 10000 and missed == 20000 - answered + 1
    late = Panel(woken, desk.daemon)
    assert late.events() == []
    assert [message.json["text"] for message in woken.heard(f"{desk.base}/state")] == ["", "2"]
    desk.key("s1", False)
    late.expect_event("s1", "release")


def test_a_flood_keeps_nobody_else_waiting(start_alone):
    desk = start_alone()
    done = threading.Event()

    def flood():
        with connect(desk.daemon.socket) as raw:
            while not done.is_set():
                raw.sendall(b'{"topic":"desk/leds/set","payload":{"bar":50}}\n' * 100)
    thread = threading.Thread(target=flood)
    thread.start()
    try:
        desk.expect_state(bar=50)
        desk.tap("s1")
        desk.command("display", {"text": "12"})
        desk.expect_shown("12")
    finally:
        done.set()
        thread.join()


def test_many_panels_reach_a_client_whole(start_alone):
    names = [f"p{number}" for number in range(64)]
    first = start_alone("".join(f"[panel {name}]\nchip = tt1629\ngpiochip = sim\nscan_ms = 100\n"
                                for name in names), name="p0")
    for leaf in ("info", "state", "stats"):
        assert len({message.topic for message in first.client.heard(f"ledkey/test/+/{leaf}")}) == 64


def test_with_no_broker_in_use_nothing_is_lost(start_alone):
    desk = start_alone(LED_KEY + "    on.s2.press = publish a/b c\n" + KEYPAD)
    desk.tap("s1")
    desk.tap("s2")
    desk.command("display", {"countdown": 1})
    for kind in ("entry", "countdown_finished"):
        desk.client.expect(f"{desk.base}/event", lambda message: message.json["event_type"] == kind)
    stats = desk.stats()
    assert (stats["dropped_events"], stats["reconnects"]) == (0, 0)
    assert "not send" not in desk.daemon.log


def test_it_works_while_the_broker_is_away(start_alone):
    desk = start_alone(mqtt="")
    desk.tap("s1")
    desk.expect_event("s1", "click")
    assert desk.stats()["dropped_events"] == 3


def test_a_client_outlasts_a_reload_that_moves_the_socket(start_alone, tmp_path):
    desk = start_alone(LED_KEY + LED_KEY.replace("desk", "shelf"))
    old, moved = desk.daemon.socket, tmp_path / "moved"
    desk.daemon.head = desk.daemon.head.replace(str(old), str(moved))
    desk.daemon.reload(LED_KEY + "    chord.both = s1+s8\n")
    desk.client.expect_latest("ledkey/test/shelf/info", lambda message: message.text == "")
    desk.client.expect_latest(f"{desk.base}/info", lambda message: message.json["chords"])
    desk.tap("both")
    assert moved.is_socket() and not old.exists()

    desk.daemon.stop()
    desk.client.expect_latest("ledkey/test/status", lambda message: message.text == "offline")
    assert not moved.exists()


def test_a_stale_socket_is_replaced_and_a_live_one_is_not(start_alone, new_daemon):
    first = start_alone().daemon
    second = new_daemon(free_port(), mqtt="enabled = no", node="second",
                        socket=first.socket).start()
    second.expect_log(f"cannot make the socket {first.socket}: another program is listening")
    second.stop()
    assert exchange(first, b'{"ping":1}')[0]["node"] == "test"

    first.kill()
    assert first.socket.is_socket()
    second.start().expect_log("listening on")
    assert exchange(second, b'{"ping":1}')[0]["node"] == "second"


def test_another_file_is_never_replaced(new_daemon, tmp_path):
    file = tmp_path / "notes"
    file.write_text("mine")
    daemon = new_daemon(free_port(), mqtt="enabled = no", socket=file).start()
    daemon.expect_log("a file that is not a socket has that name")
    daemon.stop()
    assert file.read_text() == "mine"


@pytest.mark.parametrize("setting, is_there", [("", True), ("socket = no", False)])
def test_the_default_is_in_the_runtime_directory(new_daemon, tmp_path, setting, is_there):
    new_daemon(free_port(), mqtt="enabled = no", daemon=setting,
               env={"RUNTIME_DIRECTORY": str(tmp_path)}).start().expect_log("desk is online")
    assert (tmp_path / "socket").is_socket() == is_there
