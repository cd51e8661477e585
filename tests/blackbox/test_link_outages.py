"""The broker is missing, restarts, goes silent or cannot be found; the daemon carries on."""

import contextlib
import signal
import socket
import time

import pytest

from harness.broker import Broker, free_port
from harness.common import wait_for
from harness.daemon import LED_KEY
from harness.link import assert_serves, expect_online, listen, start_broker
from harness.preload import Resolver
from harness.usage import assert_at_rest, status

# Scrolls from the start, so `frames` counts how often the main loop has run.
SCROLLING = LED_KEY + "    text = 0123456789 0123456789\n"
NAME = "broker.invalid"


def assert_panel_ran_while_down(panel):
    """The first stats are sent on connecting, so they tell of the time before."""
    stats = panel.client.expect(f"{panel.base}/stats").json
    assert stats["frames"] >= 3
    assert stats["scans"] >= 20


def test_no_broker_at_start(client, relay, new_daemon):
    daemon = new_daemon(relay.port, SCROLLING).start()
    daemon.expect_log(f"127.0.0.1:{relay.port}: connection refused")
    assert_at_rest(daemon.process, 2)

    relay.start()
    panel = expect_online(client, daemon)
    assert_panel_ran_while_down(panel)
    assert_serves(panel)


def test_after_a_broker_restart_all_is_announced_and_subscribed_again(broker, desk, cleanup):
    desk.command("display", {"text": "42"})
    desk.client.close()
    broker.stop()
    desk.daemon.expect_log("lost the broker")

    client = listen(broker.start(), cleanup)
    panel = expect_online(client, desk.daemon)
    panel.expect_state(text="42")
    assert panel.info()["digits"] == 8
    client.expect("homeassistant/device/+/config")
    assert_serves(panel)
    assert panel.stats()["reconnects"] == 1


def test_a_broker_that_accepts_and_drops_gets_no_tight_loop(relay, new_daemon):
    relay.closes_after_connack = True
    daemon = new_daemon(relay.start().port).start()
    daemon.expect_log("lost the broker")
    assert_at_rest(daemon.process, 1.5)
    wait_for(lambda: len(relay.accepted) >= 3, "more attempts")
    assert len(relay.accepted) < 20


def test_a_silent_peer_is_given_up_and_tried_again(client, relay, new_daemon):
    relay.stalled = {"up", "down"}
    daemon = new_daemon(relay.start().port, SCROLLING).start()
    wait_for(lambda: relay.accepted, "an attempt")
    assert_at_rest(daemon.process)
    daemon.expect_log("the port is open, but no answer came")

    relay.stalled = set()
    assert_panel_ran_while_down(expect_online(client, daemon))


def test_tls_to_a_closed_port_does_not_spin(new_daemon):
    daemon = new_daemon(free_port(), mqtt="tls = yes").start()
    daemon.expect_log("connection refused")
    assert_at_rest(daemon.process)


def test_tls_to_a_silent_peer_does_not_spin(relay, new_daemon):
    relay.stalled = {"up", "down"}
    daemon = new_daemon(relay.start().port, mqtt="tls = yes").start()
    wait_for(lambda: relay.accepted, "an attempt")
    assert_at_rest(daemon.process)


def test_a_failing_lookup_is_retried(tmp_path, broker, client, new_daemon):
    resolver = Resolver(tmp_path)
    daemon = new_daemon(broker.port, host=NAME, env=resolver.env).start()
    daemon.expect_log(f"{NAME}:{broker.port}: the name lookup failed")
    assert_at_rest(daemon.process)

    resolver.answer("127.0.0.1")
    assert_serves(expect_online(client, daemon))


def test_a_hanging_lookup_stalls_nothing_and_its_late_answer_is_used(tmp_path, broker, client,
                                                                     new_daemon):
    resolver = Resolver(tmp_path)
    resolver.hang()
    daemon = new_daemon(broker.port, SCROLLING, host=NAME, env=resolver.env).start()
    wait_for(lambda: resolver.questions, "a lookup")
    threads = status(daemon.process, "Threads")
    daemon.expect_log("no answer from the name server")
    assert_at_rest(daemon.process)  # the next round begins meanwhile
    assert status(daemon.process, "Threads") == threads

    resolver.answer("127.0.0.1")
    assert_panel_ran_while_down(expect_online(client, daemon))
    assert resolver.questions == [NAME]


def test_the_last_address_serves_while_lookups_fail(tmp_path, client, relay, new_daemon):
    resolver = Resolver(tmp_path)
    resolver.answer("127.0.0.1")
    daemon = new_daemon(relay.start().port, host=NAME, env=resolver.env).start()
    expect_online(client, daemon).stats()

    resolver.fail()
    since = client.mark()
    relay.drop()
    expect_online(client, daemon, since)
    assert resolver.questions == [NAME, NAME]


def test_closed_and_black_holed_addresses_are_passed_over_quietly(tmp_path, broker, client,
                                                                  new_daemon, cleanup):
    # Linux drops the SYNs that a full backlog has no room for.
    black_hole = ("127.0.0.3", broker.port)
    cleanup.enter_context(socket.create_server(black_hole, backlog=0))
    cleanup.enter_context(socket.create_connection(black_hole))
    resolver = Resolver(tmp_path)
    resolver.answer("127.0.0.2", "127.0.0.3", "127.0.0.1")

    daemon = new_daemon(broker.port, host=NAME, env=resolver.env).start()
    expect_online(client, daemon)
    assert "cannot connect" not in daemon.log


def test_of_several_addresses_the_most_telling_failure_is_told(tmp_path, new_daemon, cleanup):
    broker = Broker(tmp_path, "allow_anonymous false")
    cleanup.callback(broker.stop)
    resolver = Resolver(tmp_path)
    resolver.answer("127.0.0.2", "127.0.0.1", "127.0.0.3")

    daemon = new_daemon(broker.start().port, host=NAME, env=resolver.env).start()
    daemon.expect_log("wants a username and password")
    assert "connection refused" not in daemon.log


@pytest.mark.parametrize("address", ["127.0.0.1", "::1"])
def test_localhost_finds_a_broker_on_either_family(tmp_path, new_daemon, cleanup, address):
    try:
        socket.create_server((address, 0), family=socket.getaddrinfo(address, 0)[0][0]).close()
    except OSError:
        pytest.skip(f"this host has no {address}")
    port = free_port()
    _, client = start_broker(tmp_path, cleanup, f"allow_anonymous true\nlistener {port} {address}")

    daemon = new_daemon(port, host="localhost").start()
    expect_online(client, daemon)
    assert "cannot connect" not in daemon.log


def assert_stops_promptly(daemon):
    """The promise is 2 s. This limit suits a busy machine, and is below any network timeout."""
    started = time.monotonic()
    daemon.stop()
    assert time.monotonic() - started < 7


def test_sigterm_with_no_broker(new_daemon):
    daemon = new_daemon(free_port()).start()
    daemon.expect_log("connection refused")
    assert_stops_promptly(daemon)


def test_sigterm_during_a_hanging_lookup(tmp_path, new_daemon):
    resolver = Resolver(tmp_path)
    resolver.hang()
    daemon = new_daemon(free_port(), host=NAME, env=resolver.env).start()
    wait_for(lambda: resolver.questions, "a lookup")
    assert_stops_promptly(daemon)


def test_sigterm_with_a_stalled_link_still_ends_offline(client, relay, new_daemon):
    daemon = new_daemon(relay.start().port).start()
    expect_online(client, daemon)
    relay.stalled = {"up", "down"}
    assert_stops_promptly(daemon)
    client.expect_latest(f"{daemon.base}/status", lambda message: message.text == "offline")


def test_sigterm_with_a_frozen_broker(broker, desk):
    with contextlib.ExitStack() as thaw:
        broker.process.send_signal(signal.SIGSTOP)
        thaw.callback(broker.process.send_signal, signal.SIGCONT)
        assert_stops_promptly(desk.daemon)
    desk.client.expect_latest(f"{desk.daemon.base}/status",
                              lambda message: message.text == "offline")
