"""How ledkeyctl finds its broker and its panel, and what it says when it cannot."""

import json
import random
import socket

from harness.broker import free_port
from harness.certificates import Authority
from harness.ctl import Ctl, both_carriers
from harness.daemon import LED_KEY
from harness.link import expect_online, login, start_broker, write_passwords
from harness.panel import Panel

TWO_PANELS = LED_KEY + """
    [panel shelf]
    board = qyf
    gpiochip = sim
    [display banner]
    digits = desk:5-8 shelf
"""


@both_carriers
def test_list_and_status(start, ctl):
    desk = start(TWO_PANELS)
    desk.command("display", {"text": "12"})
    desk.command("brightness", {"brightness": 2})
    desk.key("s3", True)
    desk.expect_state(text="12", brightness=2, held=["s3"])

    assert [line.split()[:5] for line in ctl("list").splitlines()] == [
        ["PANEL", "STATUS", "DIGITS", "LEDS", "KEYS"], ["test/banner", "online", "12", "0", "0"],
        ["test/desk", "online", "4", "8", "8"], ["test/shelf", "online", "0", "0", "16"]]
    assert [(found["name"], found["online"], found["info"]["type"]) for found in ctl.json("list")
            ] == [("banner", True, "display"), ("desk", True, "panel"), ("shelf", True, "panel")]

    rows = dict(line.split(None, 1) for line in ctl("status", "--panel", "desk").splitlines())
    assert (rows["status"], rows["content"], rows["brightness"], rows["held"]) == (
        "online", 'text "12"', "2 of 8", "s3")
    status = ctl.json("status", "--panel", "test/desk")
    assert status["state"]["text"] == "12" and status["stats"]["scans"] > 0


@both_carriers
def test_choosing_among_several(start, client, ctl):
    desk = start(TWO_PANELS)
    assert "several panels; choose one with --panel: test/banner, test/desk" in ctl.fails(
        2, "text", "1")
    assert "test/desk, test/shelf" in ctl.fails(2, "keys")
    assert 'no such panel "dsek"; did you mean "desk"' in ctl.fails(1, "clear", "--panel", "dsek")
    assert 'no such node "attic"' in ctl.fails(1, "clear", "--node", "attic")
    assert "test/desk, test/shelf" in ctl.fails(2, "bar", "1", "--panel", "banner")
    assert "no digits of its own; use --panel with test/banner" in ctl.fails(
        2, "text", "1", "--panel", "shelf")
    assert not client.heard("ledkey/+/+/+/set")

    ctl("text", "123456", "--panel", "banner", env={"LEDKEY_PANEL": "desk"})
    desk.expect_shown("    1234")
    Panel(client, desk.daemon, "shelf").expect_shown("56")


@both_carriers
def test_a_lone_panel_needs_no_name_even_when_split(start, ctl):
    desk = start(LED_KEY + "    [display inside]\n    digits = desk:1-4\n")
    ctl("text", "12")
    desk.expect_shown("    12")


def test_the_daemons_file_gives_defaults_but_not_its_client_id(start, ctl):
    first, second = start(node="first"), start(node="second")
    assert "first/desk, second/desk" in ctl.fails(2, "text", "0", "--panel", "desk")
    own_file = {"LEDKEY_CONFIG": str(second.daemon.config)}
    ctl("text", "2", env=own_file)
    ctl("text", "1", env={**own_file, "LEDKEY_NODE": "first"})
    first.expect_shown("1")
    second.expect_shown("2")
    assert len(ctl.json("list", env=own_file)) == 2
    assert second.stats()["reconnects"] == 0


def test_another_topic_prefix(broker, client, new_daemon, ctl):
    daemon = new_daemon(broker.port, mqtt="prefix = home/panels").start()
    daemon.base = "home/panels/test"
    desk = expect_online(client, daemon)
    assert "no panel under ledkey/" in ctl.fails(1, "list")
    ctl("--topic-prefix", "home/panels", "text", "1")
    desk.expect_shown("1")


def test_offline_panel_and_daemon(desk, client, ctl):
    desk.simulate(plugged=False)
    desk.expect_status("offline")
    assert "accepted, but panel test/desk is offline" in ctl.run("text", "1").stderr
    for verb in (["status"], ["view"], ["press", "s1"]):
        assert "panel test/desk is offline" in ctl.fails(1, *verb)

    desk.daemon.kill()
    client.expect_latest("ledkey/test/status", lambda message: message.text == "offline")
    assert "the daemon on node test is offline" in ctl.fails(1, "text", "2")
    assert "daemon offline" in ctl("list")
    assert ctl.json("status", status=1)["online"] is False


def announce(client, info):
    """What a daemon leaves on the broker, with no daemon behind it."""
    client.publish("ledkey/test/status", "online", retain=True)
    client.publish("ledkey/test/desk/info", info, retain=True)


def test_no_broker_a_silent_broker_and_a_deaf_daemon(client, ctl):
    port = free_port()
    assert f"cannot connect to the broker at 127.0.0.1:{port}" in ctl.fails(1, "list", f"-p{port}")
    with socket.create_server(("127.0.0.1", port)):
        assert "no answer from the broker" in ctl.fails(
            1, "list", "--timeout", "0.2", env={"LEDKEY_PORT": str(port)})

    announce(client, {"type": "panel", "digits": 8, "keys": ["s1"], "simulated": False})
    assert "no answer from the daemon" in ctl.fails(1, "text", "1", "--timeout", "3")
    assert "real hardware" in ctl.fails(1, "press", "s1")

    since = client.mark()
    waiting = ctl.start("text", "1")
    client.expect("ledkey/test/desk/display/set", since=since)
    client.publish("ledkey/test/status", "offline")
    waiting.expect_exit(1)
    assert "went offline before it answered" in waiting.said


def test_logins_and_a_narrow_acl(tmp_path, cleanup, new_daemon):
    passwords = write_passwords(tmp_path / "passwords",
                                {"daemon": "d-secret", "user": "a#b ;c", "reader": "r-secret"})
    acl = tmp_path / "acl"
    acl.write_text("user daemon\ntopic readwrite #\nuser reader\ntopic read ledkey/test/#\n"
                   "user user\ntopic read ledkey/test/#\ntopic write ledkey/test/+/+/set\n"
                   "topic write ledkey/test/+/+/get\n")
    broker, client = start_broker(tmp_path, cleanup, f"password_file {passwords}\nacl_file {acl}",
                                  prepare=login("daemon", "d-secret"))
    daemon = new_daemon(broker.port, mqtt="username = daemon\npassword = d-secret").start()
    desk = expect_online(client, daemon)
    ctl = Ctl(tmp_path, broker.port, cleanup)

    file = tmp_path / "password"
    file.write_bytes(b"a#b ;c\r\n")
    for verb in (["text", "1"], ["status"], ["view"], ["press", "s1"]):
        ctl("-u", "user", "--password-file", file, *verb)
    desk.expect_shown("1")
    assert "broker does not let this user write to ledkey/test/desk/display/set\n" in ctl.fails(
        1, "text", "2", env={"LEDKEY_USERNAME": "reader", "LEDKEY_PASSWORD": "r-secret"})

    said = ctl.fails(1, "-u", "user", "list", env={"LEDKEY_PASSWORD": "x-secret"})
    assert "password" in said and "secret" not in said
    for arguments in (["--password", "x-secret"], ["--password=x-secret"], ["-Px-secret"],
                      ["--pass=x-secret"], ["--password-file", "x-secret"],
                      ["-h", "mqtt://user:x-secret@127.0.0.1"]):
        assert "secret" not in ctl.fails(2, "-u", "user", "list", *arguments)

    ctl("--config", daemon.config, "text", "3")
    desk.expect_shown("3")


def test_tls_with_a_client_certificate(tmp_path, cleanup, new_daemon):
    ours, theirs = Authority(tmp_path, "ours"), Authority(tmp_path, "theirs")
    certificate, key = ours.issue("localhost")
    tls_port = free_port()
    broker, client = start_broker(
        tmp_path, cleanup,
        f"allow_anonymous true\nlistener {tls_port} 127.0.0.1\ncafile {ours.file}\n"
        f"certfile {certificate}\nkeyfile {key}\nrequire_certificate true")
    desk = expect_online(client, new_daemon(broker.port).start())
    ctl = Ctl(tmp_path, broker.port, cleanup)

    certificate, key = ours.issue("user")
    options = ["-p", str(tls_port), "--cert-file", certificate, "--key-file", key]
    ctl(*options, "-h", "localhost", "--ca-file", ours.file, "text", "1")
    desk.expect_shown("1")
    assert "CA" in ctl.fails(1, *options, "-h", "localhost", "--ca-file", theirs.file, "list")
    assert "name" in ctl.fails(1, *options, "-h", "127.0.0.1", "--ca-file", ours.file, "list")


NASTY = "\x1b]0;x\x07\x9b2J\u202e\n%n"


def is_plain(text):
    return text.replace("\n", "").isprintable()


def test_text_from_the_broker_stays_text(client, ctl):
    announce(client, {"type": "panel", "board": NASTY, "title": NASTY, "keys": [NASTY],
                      "leds": [NASTY], "version": NASTY})
    client.publish("ledkey/test/desk/state", {"text": NASTY, "leds": {NASTY: NASTY}}, retain=True)
    client.publish("ledkey/test/desk/frame", {}, retain=True)
    for verb in ("list", "status", "view"):
        shown = ctl(verb)
        assert is_plain(shown) and "]0;x" in shown
    shown = ctl("status", "--json")
    assert is_plain(shown) and json.loads(shown)["state"]["text"] == NASTY

    keys = ctl.start("keys")
    keys.expect_said("listening")
    for event in ("[]", "{", {"key": 1}, {"key": NASTY, "event_type": NASTY, "held_ms": -1e300}):
        client.publish("ledkey/test/desk/key/s1", event)
    line, = keys.expect_lines(1)
    assert is_plain(line)


def test_json_of_any_shape_is_survived(desk, client, ctl):
    """The real payloads, with parts replaced at random, under a running view."""
    junk = [None, True, -1, 1e300, 0.5, "", NASTY, "é" * 300, [], {}, [[None]] * 600, {"a": {}},
            ["x"] * 200, [{"panel": "desk", "digit": 99}] * 600, "panel", "display"]
    chance = random.Random(1)

    def spoil(value):
        if isinstance(value, dict) and chance.random() < 0.95:
            return {name: spoil(part) for name, part in value.items()}
        if isinstance(value, list) and chance.random() < 0.7:
            return [spoil(part) for part in value]
        return chance.choice(junk) if chance.random() < 0.3 else value

    real = {"info": desk.info(), "state": desk.expect_state(brightness=desk.frame()["brightness"]),
            "stats": desk.stats(), "frame": desk.frame(), "key/s1": desk.key("s1", True)}
    desk.daemon.stop()
    announce(client, real["info"])
    desk.publish("status", "online", retain=True)
    terminal = ctl.terminal("view")
    terminal.expect("test/desk")
    for turn in range(40):
        for leaf, payload in real.items():
            desk.publish(leaf, json.dumps(spoil(payload)), retain=True)
        terminal.type("1")
        if turn % 20 == 0:
            for verb in ("list", "status"):
                assert ctl.run(verb, status=None).returncode in (0, 1)
    for payload in (b"\xff\x00", "[" * 5000, "", real["info"]):
        desk.publish("info", payload)
    desk.publish("key/s1", {"key": "the", "event_type": "end"})
    terminal.expect("the end")
    terminal.type("q")
    terminal.expect("status 0")
