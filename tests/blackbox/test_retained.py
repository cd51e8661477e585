"""A retained command is applied once, and never again over newer content."""

import re
import socket
import time

import pytest

from harness.client import Client
from harness.daemon import LED_KEY
from harness.link import expect_online
from harness.panel import Panel
from harness.relay import CONNACK_WRONG_VERSION, Relay


@pytest.fixture
def desk(start, client, tmp_path):
    client.publish("ledkey/test/desk/display/set", "1111", retain=True)
    panel = start(mqtt="client_id = the-daemon", daemon=f"state_file = {tmp_path}/state.json")
    panel.expect_shown("1111")
    return panel


def come_back(desk, action):
    """Runs the action, and returns once the daemon has seen the broker's replays."""
    since = desk.client.mark()
    action()
    desk.client.expect("ledkey/test/status", lambda message: message.text == "online", since)
    desk.stats()


def reconnect(desk, broker):
    """The broker drops a client when another takes its id."""
    def take_the_id():
        Client(broker.port, "none", client_id="the-daemon").close()
    come_back(desk, take_the_id)


def restart(desk, _broker, while_away=lambda: None):
    desk.daemon.stop()
    while_away()
    come_back(desk, desk.daemon.start)


@pytest.mark.parametrize("interrupt", [reconnect, restart])
def test_newer_content_stays(desk, broker, interrupt):
    desk.command("display", {"text": "2222"})
    interrupt(desk, broker)
    desk.expect_state(text="2222")

    for pause_s, retained, newer in [(0, "3333", "4444"), (1, "5555", "6666")]:
        desk.publish("display/set", retained, retain=True)
        desk.publish("brightness/set", retained[0], retain=True)
        desk.command("display", {"text": newer})
        desk.command("brightness", {"brightness": 8})
        time.sleep(pause_s)  # either side of a round of replays; both must work
        interrupt(desk, broker)
        desk.expect_state(text=newer, brightness=8)
        desk.expect_shown(newer)


class CutsTheFirstReplay(Relay):
    """Ends the link just short of the first retained display command that the broker sends."""

    REPLAY = re.compile(rb"\x31.\x00.ledkey/test/desk/display/set", re.DOTALL)
    has_cut = False

    def _poll(self, client, broker):
        events = super()._poll(client, broker)
        if broker.fileno() in events and not self.has_cut:
            data = broker.recv(65536, socket.MSG_PEEK)
            replay = self.REPLAY.search(data)
            client.sendall(broker.recv(replay.start() if replay else len(data)))
            if replay or not data:
                self.has_cut = bool(replay)
                raise ConnectionAbortedError
            del events[broker.fileno()]
        return events


def test_on_3_1_1_newer_content_stays_when_the_link_ends_before_a_replay(broker, client,
                                                                         new_daemon, cleanup):
    relay = CutsTheFirstReplay(broker.port)
    relay.mqtt5_answer = CONNACK_WRONG_VERSION
    cleanup.callback(relay.stop)
    desk = expect_online(client, new_daemon(relay.start().port).start())

    relay.stalled = {"down"}  # so that both commands come before the daemon subscribes again
    since = client.mark()
    desk.publish("display/set", "1111", retain=True)
    desk.publish("display/set", "2222")
    relay.stalled = set()
    expect_online(client, desk.daemon, since).stats()
    assert relay.has_cut
    desk.expect_shown("2222")


def test_a_command_retained_while_the_daemon_was_away_is_applied(desk, broker):
    desk.command("display", {"text": "2222"})
    restart(desk, broker, lambda: desk.publish("display/set", "3333", retain=True))
    desk.expect_shown("3333")


def test_the_same_command_sent_again_live_is_applied(desk):
    desk.command("display", {"text": "2222"})
    desk.publish("display/set", "1111", retain=True)
    desk.expect_shown("1111")


def test_a_panel_added_by_a_reload_gets_its_retained_command(desk, client):
    client.publish("ledkey/test/shelf/display/set", "7777", retain=True)
    client.expect("ledkey/test/shelf/result")
    desk.command("display", {"text": "2222"})
    desk.daemon.reload(LED_KEY + LED_KEY.replace("desk", "shelf"))
    client.expect("ledkey/test/shelf/state", lambda message: message.json["text"] == "7777")
    desk.expect_shown("2222")


@pytest.mark.parametrize("change", ["reload", "restart"])
@pytest.mark.parametrize("meanwhile", [None, "8888"])
def test_a_panel_that_leaves_and_returns_gets_its_retained_command(desk, broker, client, change,
                                                                   meanwhile):
    def change_to(sections):
        if change == "reload":
            desk.daemon.reload(sections)
        else:
            restart(desk, broker, lambda: desk.daemon.configure(sections))

    change_to(LED_KEY.replace("desk", "shelf") + LED_KEY)
    shelf = Panel(client, desk.daemon, "shelf")
    shelf.publish("display/set", "7777", retain=True)
    shelf.expect_shown("7777")
    desk.command("display", {"text": "2222"})

    change_to(LED_KEY)
    if meanwhile:
        shelf.publish("display/set", meanwhile, retain=True)
        client.expect(f"{shelf.base}/result")
    change_to(LED_KEY.replace("desk", "shelf") + LED_KEY)
    shelf.expect_shown(meanwhile or "7777")
    desk.expect_shown("2222")
