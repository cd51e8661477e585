"""One hundred daemons on one broker all return after it restarts."""

import time

from harness.common import wait_for
from harness.daemon import LED_KEY
from harness.link import listen

NODES = 100


def expect_all(client, rest, accept):
    def count():
        return len({message.topic for message in client.heard(f"ledkey/+/{rest}")
                    if accept(message)})
    wait_for(lambda: count() == NODES, lambda: f"every {rest}, not {count()}", timeout=120)


def test_all_return_after_a_broker_restart(broker, new_daemon, cleanup):
    daemons = [new_daemon(broker.port, LED_KEY + "    scan_ms = 100\n", node=f"node{number}",
                          daemon="realtime_priority = 0").start() for number in range(NODES)]
    client = listen(broker, cleanup, subscription="ledkey/+/status")
    expect_all(client, "status", lambda message: message.text == "online")
    client.close()

    broker.stop()
    for daemon in daemons:
        daemon.expect_log("connection refused")
    time.sleep(10)  # until the delays have grown to their longest
    restarted = time.monotonic()
    client = listen(broker.start(), cleanup,
                    subscription=[("ledkey/+/status", 0), ("ledkey/+/desk/state", 0)])
    expect_all(client, "status", lambda message: message.text == "online")
    print(f"{NODES} nodes were back {time.monotonic() - restarted:.1f} s after the broker")

    for daemon in daemons:
        client.publish(f"{daemon.base}/desk/display/set", "back")
    expect_all(client, "desk/state", lambda message: message.json["text"] == "back")
