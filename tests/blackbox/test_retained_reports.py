"""What the broker retains about a node stays true, whoever or whatever was there before."""

import contextlib

import pytest

from harness.client import Client
from harness.common import wait_for
from harness.daemon import LED_KEY
from harness.link import expect_online

SHELF = LED_KEY.replace("desk", "shelf")


def expect_retained(broker, base, names):
    """Waits until the broker retains just these topics under base."""
    def retained():
        with contextlib.closing(Client(broker.port, f"{base}/#")) as newcomer:
            newcomer.publish(f"{base}/fence", "x")
            newcomer.expect(f"{base}/fence")
            return {message.topic.removeprefix(f"{base}/") for message in newcomer.messages
                    if message.retained}
    wait_for(lambda: retained() == names, lambda: f"{names} under {base}, not {retained()}")


def test_a_removed_panels_topics_are_cleared(start, broker):
    shelf = start(LED_KEY + SHELF, name="shelf")
    shelf.daemon.stop()
    shelf.daemon.configure(LED_KEY)
    shelf.daemon.start()
    expect_retained(broker, shelf.base, set())


def test_a_removed_panels_topics_are_cleared_behind_a_full_socket(broker, client, relay,
                                                                  new_daemon):
    daemon = new_daemon(relay.start().port, LED_KEY + SHELF).start()
    desk = expect_online(client, daemon)
    client.expect(f"{daemon.base}/shelf/status")

    # Requests wait in the relay, ahead of what the broker says to the reload. Their answers are
    # more than the kernel's 4 MB can take.
    relay.stalled = {"down"}
    for _ in range(10_000):
        client.paho.publish(f"{desk.base}/stats/get")
    desk.publish("stats/get", "")
    since = client.mark()
    daemon.reload(LED_KEY)
    client.expect(f"{desk.base}/info", since=since)
    desk.publish("last/get", "")
    relay.stalled = {"up"}
    daemon.expect_log("last/get")

    relay.stalled = set()
    expect_retained(broker, f"{daemon.base}/shelf", set())


def test_a_node_is_online_only_after_each_panels_status(start, client):
    """Otherwise the last run's "online" would stand for a panel that no longer answers."""
    names = [f"p{number}" for number in range(16)]
    start("".join(LED_KEY.replace("desk", name) + "    clock_khz = 10\n" for name in names), "p0")
    topics = [message.topic for message in client.messages]
    before = topics[:topics.index("ledkey/test/status")]
    assert [name for name in names if f"ledkey/test/{name}/status" not in before] == []


def test_a_panel_that_becomes_a_display_keeps_no_status_or_stats(start, broker):
    shelf = start(LED_KEY + SHELF, name="shelf")
    shelf.daemon.reload(LED_KEY + "    [display shelf]\n    digits = desk:1-4\n")
    expect_retained(broker, shelf.base, {"info", "state"})


@pytest.mark.parametrize("second_id", ["", "client_id = other"])
def test_two_daemons_with_one_node_name_say_so(start, second_id):
    first = start()
    start(mqtt=second_id)
    first.daemon.expect_log('another ledkeyd uses the node name "test"')


def test_one_daemon_is_not_its_own_twin(client, relay, new_daemon):
    daemon = new_daemon(relay.start().port).start()
    expect_online(client, daemon).stats()
    daemon.stop()

    # The second run's first link ends before it has seen the first run's token.
    relay.closes_after_connack = True
    daemon.start().expect_log("lost the broker")
    since = client.mark()
    relay.closes_after_connack = False
    expect_online(client, daemon, since).stats()

    since = client.mark()
    relay.drop()
    expect_online(client, daemon, since).stats()
    assert "another ledkeyd" not in daemon.log


def test_the_daemon_that_remains_corrects_its_twins_offline(start, client):
    desk = start()
    desk.command("display", {"text": "1111"})
    twin = start(mqtt="client_id = other")
    twin.expect_state(text="")

    since = client.mark()
    twin.daemon.stop()
    client.expect("ledkey/test/status", lambda message: message.text == "offline", since)
    client.expect_latest("ledkey/test/status", lambda message: message.text == "online")
    desk.expect_state(text="1111")
