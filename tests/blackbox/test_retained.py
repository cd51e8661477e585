"""A retained command is applied once, and never again over newer content."""

import contextlib
import time

import pytest

from harness.client import Client
from harness.common import wait_for
from harness.daemon import LED_KEY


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
        time.sleep(pause_s)  # either side of the daemon's survey; both must work
        interrupt(desk, broker)
        desk.expect_state(text=newer, brightness=8)
        desk.expect_shown(newer)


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


def test_a_removed_panels_topics_are_cleared(start, broker):
    desk = start(LED_KEY + LED_KEY.replace("desk", "shelf"))
    desk.client.expect("ledkey/test/shelf/status")
    desk.daemon.configure(LED_KEY)
    restart(desk, broker)

    def is_gone():
        with contextlib.closing(Client(broker.port, "ledkey/test/shelf/#")) as newcomer:
            newcomer.publish("ledkey/test/shelf/fence", "x")
            newcomer.expect("ledkey/test/shelf/fence")
            return len(newcomer.messages) == 1
    wait_for(is_gone, "the shelf's retained topics to go")


@pytest.mark.parametrize("second_id", ["", "client_id = other"])
def test_two_daemons_with_one_node_name_say_so(start, second_id):
    first = start()
    start(mqtt=second_id)
    first.daemon.expect_log('another ledkeyd uses the node name "test"')


def test_one_daemon_is_not_its_own_twin(desk, broker):
    restart(desk, broker)
    reconnect(desk, broker)
    assert "another ledkeyd" not in desk.daemon.log
