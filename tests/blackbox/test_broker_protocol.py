"""MQTT 5, the fallback to 3.1.1, and brokers with limits."""

import pytest

from harness.broker import free_port
from harness.common import wait_for
from harness.daemon import run_ledkeyd
from harness.link import assert_serves, expect_online, start_broker
from harness.relay import CONNACK_WRONG_VERSION, MQTT_3_1_1, MQTT_5


@pytest.mark.parametrize("answer", [CONNACK_WRONG_VERSION, b""], ids=["refusal", "hang-up"])
def test_falls_back_to_3_1_1_and_later_tries_5_again(client, relay, new_daemon, answer):
    relay.mqtt5_answer = answer
    daemon = new_daemon(relay.start().port).start()
    assert_serves(expect_online(client, daemon))
    assert relay.versions == [MQTT_5, MQTT_3_1_1]
    assert "MQTT 3.1.1" in daemon.log
    assert "cannot connect" not in daemon.log

    relay.mqtt5_answer = None
    relay.drop()
    daemon.expect_log("MQTT 5")
    assert relay.versions == [MQTT_5, MQTT_3_1_1, MQTT_5]


def test_on_3_1_1_a_megabyte_is_refused_by_its_size(client, relay, new_daemon):
    relay.mqtt5_answer = CONNACK_WRONG_VERSION
    desk = expect_online(client, new_daemon(relay.start().port).start())
    assert "4096" in desk.refusal("display", "8" * 1_000_000)
    assert_serves(desk)


def test_on_mqtt_5_megabytes_never_reach_the_daemon_nor_block_it(client, relay, new_daemon):
    desk = expect_online(client, new_daemon(relay.start().port).start())
    # More than 20, after which mosquitto 2.0.11 would deliver no more at QoS 1.
    for _ in range(25):
        desk.publish("display/set", "8" * 1_000_000)
    assert_serves(desk)
    assert relay.bytes_down < 100_000
    assert len(relay.accepted) == 1


def test_events_pass_a_broker_that_allows_only_qos_0(tmp_path, new_daemon, cleanup):
    port = free_port()
    _, client = start_broker(tmp_path, cleanup,
                             f"allow_anonymous true\nlistener {port} 127.0.0.1\nmax_qos 0")
    assert_serves(expect_online(client, new_daemon(port).start()))


def test_a_report_over_the_brokers_size_limit_is_logged_and_blocks_no_other(tmp_path, new_daemon,
                                                                            cleanup):
    broker, client = start_broker(tmp_path, cleanup, "allow_anonymous true\nmax_packet_size 700")
    daemon = new_daemon(broker.port).start()
    assert_serves(expect_online(client, daemon))
    daemon.expect_log("ledkey/test/desk/info: it is larger than the broker allows")


def test_falls_back_to_3_1_1_after_silence(client, relay, new_daemon):
    relay.ignores_mqtt5 = True
    daemon = new_daemon(relay.start().port).start()
    assert_serves(expect_online(client, daemon))
    assert relay.versions == [MQTT_5, MQTT_3_1_1]
    assert "cannot connect" not in daemon.log


def test_protocol_3_1_1_is_the_only_one_tried(client, relay, new_daemon, ctl):
    daemon = new_daemon(relay.start().port, mqtt="protocol = 3.1.1").start()
    assert_serves(expect_online(client, daemon))
    ctl("--config", daemon.config, "clear")
    ctl("--port", str(relay.port), "--protocol", "3.1.1", "clear")
    assert relay.versions == [MQTT_3_1_1] * 3
    assert "auto, 3.1.1 or 5" in ctl.fails(2, "--protocol", "4", "clear")


@pytest.mark.parametrize("answer", [CONNACK_WRONG_VERSION, b""], ids=["refusal", "hang-up"])
def test_protocol_5_does_not_fall_back_and_says_so(relay, new_daemon, answer):
    relay.mqtt5_answer = answer
    daemon = new_daemon(relay.start().port, mqtt="protocol = 5").start()
    daemon.expect_log("try protocol = auto")
    wait_for(lambda: len(relay.versions) >= 3, "more attempts")
    assert set(relay.versions) == {MQTT_5}


@pytest.mark.parametrize("setting, words", [
    ("node = pi.lan", "node has a dot"), ("prefix = my home", "prefix has a blank")])
def test_a_name_that_other_brokers_cannot_carry_is_a_warning(tmp_path, setting, words):
    file = tmp_path / "ledkeyd.ini"
    file.write_text(f"[mqtt]\n{setting}\n")
    run = run_ledkeyd("-c", file, "--check")
    assert run.returncode == 0 and f"warning: {file}:2: {words}" in run.stderr


def test_ledkeyctl_waits_for_retained_messages_that_come_after_the_subacks(start, relay, ctl):
    first = start(node="first")
    start(node="second")
    first.command("display", {"text": "12"})
    relay.retained_apart_s = 0.003
    late = ["--port", str(relay.start().port)]
    assert [(found["node"], found["online"]) for found in ctl.json(*late, "list")] == [
        ("first", True), ("second", True)]
    assert "several panels" in ctl.fails(2, *late, "clear")
    assert ctl.json(*late, "--panel", "first/desk", "status")["state"]["text"] == "12"


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
def test_the_daemon_knows_retained_messages_that_come_after_the_subacks(client, relay, new_daemon,
                                                                        protocol):
    client.publish("ledkey/test/desk/display/set", {"text": "1111", "id": "old"}, retain=True)
    relay.retained_apart_s = 0.003
    daemon = new_daemon(relay.start().port, mqtt=f"protocol = {protocol}").start()
    desk = expect_online(client, daemon)
    desk.expect_shown("1111")
    desk.command("display", {"text": "2222"})
    since = client.mark()
    relay.drop()
    expect_online(client, daemon, since).command("brightness", {"brightness": 2})
    desk.expect_state(text="2222", brightness=2)
