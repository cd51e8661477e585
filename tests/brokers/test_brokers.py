"""The daemon and ledkeyctl on each make of broker. The limits are those in docs/mqtt.md."""

import contextlib
import itertools
import signal
import time

import pytest

from harness.broker import Broker
from harness.client import Client
from harness.common import wait_for
from harness.ctl import Ctl
from harness.daemon import LED_KEY
from harness.link import assert_serves, expect_online
from harness.other_brokers import ActiveMQ, Amqtt, Nats, RabbitMQ
from harness.panel import Panel
from harness.relay import Relay

MAKES = {"mosquitto": Broker, "rabbitmq": RabbitMQ, "nats": Nats, "activemq": ActiveMQ,
         "amqtt": Amqtt}
SHELF = LED_KEY.replace("desk", "shelf")
ROUND_S = 2  # longer than the daemon's round of replays, for tests that nothing happens

_numbers = itertools.count(1)


@pytest.fixture(scope="session")
def slow_starters():
    """They are shared by the tests; every other broker is started afresh for each."""
    started = {}
    yield started
    for each in started.values():
        each.stop()


@pytest.fixture(params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in MAKES])
def broker(request, slow_starters, tmp_path_factory, cleanup):
    make = request.param
    if make in slow_starters:
        return slow_starters[make]
    made = MAKES[make](tmp_path_factory.mktemp(make))
    made.make = make
    made.replays_to_wildcards = make != "rabbitmq"
    if make in ("rabbitmq", "activemq"):
        slow_starters[make] = made
    else:
        cleanup.callback(made.stop)
    return made.start()


class Site:
    """One test's part of a broker: a prefix of its own."""

    def __init__(self, broker, folder, cleanup, new_daemon):
        self.broker, self.folder, self.new_daemon = broker, folder, new_daemon
        self.prefix = f"site{next(_numbers)}"
        self.client = cleanup.enter_context(contextlib.closing(self.connect(f"{self.prefix}/#")))
        self.relay = Relay(broker.port).start()
        cleanup.callback(self.relay.stop)
        self.ctl = Ctl(folder, broker.port, cleanup)
        self.ctl.env["LEDKEY_TOPIC_PREFIX"] = self.prefix
        # The fallback takes 2.5 s on amqtt, so only one test waits for it.
        self.protocol = "protocol = 3.1.1\n" if broker.make == "amqtt" else ""
        with open(self.ctl.env["LEDKEY_CONFIG"], "a") as file:
            file.write(self.protocol)

    def connect(self, subscription):
        return Client(self.broker.port, subscription, client_id=f"client{next(_numbers)}")

    def daemon(self, sections=LED_KEY, node="kitchen"):
        daemon = self.new_daemon(
            self.relay.port, sections, node=node, mqtt=f"prefix = {self.prefix}\n{self.protocol}",
            daemon=f"state_file = {self.folder}/{node}.json")
        daemon.base = f"{self.prefix}/{node}"
        return daemon

    def start(self, *arguments, **options):
        daemon = self.daemon(*arguments, **options)
        return self.come_back(daemon, daemon.start)

    def come_back(self, daemon, action):
        since = self.client.mark()
        action()
        return expect_online(self.client, daemon, since)

    def reconnect(self, daemon):
        self.come_back(daemon, self.relay.drop)

    def reload(self, daemon):
        since = self.client.mark()
        daemon.process.send_signal(signal.SIGHUP)
        self.client.expect(f"{daemon.base}/desk/info", since=since)

    def restart(self, daemon, while_away=lambda: None):
        daemon.stop()
        self.client.expect_latest(f"{daemon.base}/status", lambda message: message.text != "online")
        while_away()
        self.come_back(daemon, daemon.start)

    def retains(self, topic):
        with contextlib.closing(self.connect(topic)) as newcomer:
            time.sleep(0.5)
            return any(message.payload for message in newcomer.heard(topic))


@pytest.fixture
def site(broker, tmp_path, cleanup, new_daemon):
    return Site(broker, tmp_path, cleanup, new_daemon)


def test_with_no_setting_it_connects_serves_and_leaves_its_will(site):
    site.protocol = ""
    desk = site.start()
    assert_serves(desk)
    assert 'did you mean "desk"' in Panel(site.client, desk.daemon, "dsek").refusal(
        "display", "1")
    assert site.retains(f"{desk.base}/info")
    assert "broker" not in desk.daemon.log
    site.ctl("--config", desk.daemon.config, "--timeout", "5", "--panel", "desk", "text", "2")
    desk.expect_shown("2")

    desk.daemon.kill()
    site.client.expect_latest(f"{desk.daemon.base}/status",
                              lambda message: message.text == "offline")


def test_a_command_retained_while_away_is_applied_once(site):
    desk = site.start()
    site.restart(desk.daemon,
                 lambda: desk.publish("display/set", {"text": "1111", "id": "old"}, retain=True))
    desk.expect_shown("1111")
    desk.command("display", {"text": "2222"})
    for interrupt in (site.reconnect, site.reload, site.restart):
        interrupt(desk.daemon)
        time.sleep(ROUND_S)
    desk.expect_shown("2222")
    assert [result.json["id"] for result in site.client.heard(f"{desk.base}/result")
            ].count("old") == 1


def test_a_command_retained_live_is_known_again_and_only_that_one(site):
    desk = site.start()
    desk.publish("display/set", "1111", retain=True)
    desk.publish("display/set", "2222")
    desk.expect_shown("2222")
    time.sleep(2 * ROUND_S)
    site.reconnect(desk.daemon)
    time.sleep(ROUND_S)
    desk.expect_state(text="2222")

    desk.command("display", {"text": "3333"})
    site.restart(desk.daemon, lambda: desk.publish("display/set", "2222", retain=True))
    desk.expect_shown("2222")


def test_a_page_takes_a_retained_value_and_keeps_a_newer_one(site):
    topic = f"{site.prefix}/sensor"
    site.client.publish(topic, "11", retain=True)
    desk = site.start(LED_KEY + f"    [page p]\n    topic = {topic}\n    align = left\n")
    desk.expect_shown("11")
    site.client.publish(topic, "77")
    desk.expect_shown("77")
    site.reconnect(desk.daemon)
    time.sleep(ROUND_S)
    desk.expect_shown("77")


def test_each_command_runs_once_where_filters_overlap(site):
    desk = site.start(LED_KEY + f"    [page p]\n    topic = {site.prefix}/+/desk/display/set\n")
    for number in range(20):
        desk.publish("display/set", {"number": number, "id": number})
        time.sleep(0.1)
    desk.command("display", {"text": "End"})
    assert [result.json["id"] for result in site.client.heard(f"{desk.base}/result")
            ][:-1] == list(range(20))


@pytest.mark.parametrize("change", ["reload", "restart"])
def test_a_removed_display_is_cleared(site, change):
    daemon = site.start(LED_KEY + SHELF).daemon
    site.client.expect(f"{daemon.base}/shelf/status")
    if change == "reload":
        daemon.reload(LED_KEY)
    else:
        site.restart(daemon, lambda: daemon.configure(LED_KEY))
    for leaf in ("info", "state", "status", "stats"):
        wait_for(lambda: not site.retains(f"{daemon.base}/shelf/{leaf}"), f"shelf/{leaf} to go")


def test_ledkeyctl_with_the_names(site):
    desk = site.start(LED_KEY + "    [display inside]\n    digits = desk:5-8\n")
    names = ["--node", "kitchen", "--panel", "desk"]
    site.ctl(*names, "text", "H1")
    site.ctl("--panel", "kitchen/inside", "number", "42")
    desk.expect_shown("H1    42")
    status = site.ctl.json(*names, "status")
    assert status["online"] and status["state"]["text"] == "H1" and status["stats"]["scans"] > 0
    assert site.ctl.json("--panel", "kitchen/inside", "status")["online"]
    assert "kitchen/inside" in site.ctl("--panel", "kitchen/inside", "view")

    keys = site.ctl.start(*names, "keys", "--count", "1")
    keys.expect_said("listening")
    site.ctl(*names, "press", "s3")
    keys.expect_exit(0)
    assert "s3" in keys.lines[0]

    desk.simulate(plugged=False)
    desk.expect_status("offline")
    assert "panel kitchen/desk is offline: " in site.ctl.fails(1, "--panel", "kitchen/inside",
                                                               "status")


def test_ledkeyctl_without_the_names(site, broker):
    attic, desk = site.start(node="attic"), site.start()
    if not broker.replays_to_wildcards:
        for arguments in (["list"], ["text", "1"], ["--node", "kitchen", "text", "1"]):
            said = site.ctl.fails(1, *arguments)
            assert "no retained messages to wildcards" in said and "--node and --panel" in said
        attic.daemon.stop()
        assert "no retained messages to wildcards" in site.ctl.fails(1, "forget", "attic")
        return

    assert [(found["node"], found["online"]) for found in site.ctl.json("list")] == [
        ("attic", True), ("kitchen", True)]
    assert "several panels" in site.ctl.fails(2, "text", "1")
    site.ctl("--node", "attic", "text", "3")
    attic.expect_shown("3")
    attic.daemon.stop()
    site.ctl("forget", "attic")
    assert not site.retains(f"{attic.base}/info")
    site.ctl("text", "1")
    desk.expect_shown("1")


def test_a_dot_in_the_node_is_named(site, broker):
    daemon = site.daemon(node="pi.lan").start()
    daemon.expect_log("node has a dot, which RabbitMQ and NATS cannot carry")
    wait_for(lambda: "connected to" in daemon.log or "cannot connect" in daemon.log, "an attempt")
    assert "does it need TLS" not in daemon.log
    if broker.make in ("mosquitto", "amqtt"):
        assert_serves(expect_online(site.client, daemon))
