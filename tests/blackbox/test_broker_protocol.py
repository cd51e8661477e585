"""MQTT 5, the fallback to 3.1.1, and brokers with limits."""

import pytest

from harness.broker import free_port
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
