"""Deadlines of the link that take too long to wait out among the black-box tests."""

import subprocess
import time

from harness.common import PATIENCE_S, wait_for
from harness.link import expect_online


def test_an_idle_link_that_goes_silent_is_noticed_by_keepalive(client, relay, new_daemon):
    daemon = new_daemon(relay.start().port, mqtt="keepalive = 5").start()
    expect_online(client, daemon)
    relay.stalled = {"down"}
    daemon.expect_log("no answer to a keepalive ping")

    relay.stalled = set()
    wait_for(lambda: len(client.heard(f"{daemon.base}/desk/info")) > 1, "a new announcement")


def test_the_broker_keeps_no_event_for_a_subscriber_that_is_away(broker, desk):
    def visit(*options):
        return subprocess.run(
            ["mosquitto_sub", "-h", "127.0.0.1", "-p", str(broker.port), "-c", "-i", "away",
             "-q", "1", "-t", f"{desk.base}/key/+", "-t", "marker", *options],
            check=True, capture_output=True, text=True, timeout=PATIENCE_S).stdout

    visit("-E")
    desk.tap("s1")
    desk.expect_event("s1", "click")
    time.sleep(6.1)  # 5 s, in mosquitto's whole seconds
    desk.client.publish("marker", "after the events")
    assert visit("-C", "1") == "after the events\n"
