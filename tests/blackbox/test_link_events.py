"""Key events on a link that is down or stalled: dropped and counted, never late."""

import time

from harness.common import wait_for
from harness.daemon import LED_KEY
from harness.link import expect_online
from harness.panel import Panel


def kinds(events):
    return [(event["key"], event["event_type"]) for event in events]


def test_unacknowledged_events_reset_the_link_and_never_arrive(client, relay, new_daemon):
    desk = expect_online(client, new_daemon(relay.start().port).start())
    desk.stats()

    # Commands still reach the daemon, and that is how its keys are worked.
    relay.stalled = {"up"}
    since = client.mark()
    pressed = time.monotonic()
    desk.publish("sim/set", {"key": "s2", "down": True})
    desk.daemon.expect_log("not acknowledged within 5 s")
    assert time.monotonic() - pressed >= 4.9
    wait_for(lambda: relay.resets == 1, "a reset, which discards what is still on its way")

    relay.stalled = set()
    expect_online(client, desk.daemon, since)
    assert client.expect(f"{desk.base}/state", since=since).json["held"] == ["s2"]
    assert desk.stats()["dropped_events"] == 2  # press and long_press

    # A release with no press before it would be a phantom.
    desk.simulate(key="s2", down=False)
    desk.expect_state(held=[])
    desk.key("s1", True)
    assert kinds(desk.events()) == [("s1", "press")]
    assert desk.events()[0]["seq"] == 4
    assert desk.stats()["dropped_events"] == 3


def test_keys_work_while_down_and_their_events_are_counted(client, relay, new_daemon):
    sections = LED_KEY + """\
    long_press_ms = 100
    repeat_ms = 50
    """
    desk = expect_online(client, new_daemon(relay.start().port, sections).start())
    desk.key("s3", True)
    desk.expect_event("s3", "repeat")

    relay.stop()
    client.expect_latest(f"{desk.daemon.base}/status", lambda message: message.text == "offline")
    desk.daemon.expect_log("lost the broker")
    time.sleep(1)
    since = client.mark()
    back_ms = time.time() * 1000
    relay.start()

    expect_online(client, desk.daemon, since)
    assert client.expect(f"{desk.base}/state", since=since).json["held"] == ["s3"]
    desk.simulate(key="s3", down=False)
    desk.expect_state(held=[])
    last = desk.key("s1", True)

    assert all(event["time_ms"] >= back_ms - 1 for event in desk.events(since))
    missing = last["seq"] - len([event for event in desk.events() if event["seq"] <= last["seq"]])
    assert missing >= 2
    # Repeats that arrived just as the link went, with no acknowledgement, count as well.
    repeats = [event for event in desk.events() if event["event_type"] == "repeat"]
    assert missing <= desk.stats()["dropped_events"] <= missing + len(repeats) + 2


def test_a_loss_is_its_own_panels_after_a_reload_swaps_them(client, relay, new_daemon):
    first, second = (LED_KEY.replace("desk", name) for name in "ab")
    daemon = new_daemon(relay.start().port, first + second).start()
    a, b = Panel(client, daemon, "a"), Panel(client, daemon, "b")
    client.expect(f"{daemon.base}/status", lambda message: message.text == "online")

    a.command("display", {"countdown": 2})
    relay.stalled = {"up"}
    time.sleep(2.5)  # the countdown ends, and the broker has 5 s to acknowledge that
    daemon.reload(second + first)
    daemon.expect_log("could not send")
    since = client.mark()
    relay.stalled = set()
    client.expect(f"{daemon.base}/status", lambda message: message.text == "online", since)
    assert "warning: a could not send" in daemon.log and "b could not" not in daemon.log
    assert (a.stats()["dropped_events"], b.stats()["dropped_events"]) == (1, 0)


def test_a_large_announcement_passes_a_full_socket_whole(client, relay, new_daemon):
    names = [f"p{number}" for number in range(64)]
    sections = "".join(f"[panel {name}]\nchip = tt1629\ngpiochip = sim\nscan_ms = 100\n"
                       for name in names)
    relay.stalls_after_bytes = 1000
    daemon = new_daemon(relay.start().port, sections).start()
    wait_for(lambda: relay.stalled, "the announcement to begin")
    time.sleep(0.5)
    relay.stalled = set()

    def announced(pattern):
        return len({message.topic for message in client.heard(pattern)})
    for pattern in (f"{daemon.base}/+/info", f"{daemon.base}/+/state", f"{daemon.base}/+/status",
                    "homeassistant/device/+/config"):
        wait_for(lambda: announced(pattern) == len(names),
                 lambda: f"all of {pattern}, not {announced(pattern)}")
    assert sum(len(message.payload) for message in client.messages) > 1_000_000
    assert len(relay.accepted) == 1
