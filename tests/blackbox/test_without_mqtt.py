"""[mqtt] enabled = no."""

import json

from harness.daemon import LED_KEY
from harness.link import expect_online


def test_it_makes_no_attempt_and_gives_no_warning(relay, new_daemon, tmp_path):
    state = tmp_path / "state.json"
    daemon = new_daemon(relay.start().port, mqtt="enabled = no",
                        daemon=f"state_file = {state}\nrealtime_priority = 0").start()
    daemon.expect_log("panel desk is online")
    daemon.reload(LED_KEY + "    [page p]\n    topic = a/b\n")
    daemon.stop()
    assert relay.accepted == []
    assert "warning" not in daemon.log and "broker" not in daemon.log
    assert "desk" in json.loads(state.read_text())["displays"]


def test_a_reload_turns_it_off_and_on(start, client):
    desk = start(mqtt="enabled = yes")
    desk.command("display", {"text": "1"})
    desk.daemon.head = desk.daemon.head.replace("enabled = yes", "enabled = no")
    desk.daemon.reload(LED_KEY)
    client.expect_latest("ledkey/test/status", lambda message: message.text == "offline")

    since = client.mark()
    desk.daemon.head = desk.daemon.head.replace("enabled = no", "enabled = yes")
    desk.daemon.reload(LED_KEY)
    expect_online(client, desk.daemon, since).expect_shown("1")


def test_ledkeyctl_says_why_it_cannot_work(desk, broker, ctl, tmp_path):
    file = tmp_path / "alone.ini"
    file.write_text(f"[mqtt]\nenabled = no\nhost = 127.0.0.1\nport = {broker.port}\n")
    said = ctl.fails(2, "--config", file, "text", "1")
    assert "needs a broker" in said and "enabled = no" in said and str(file) in said
    ctl("--config", file, "--host", "127.0.0.1", "text", "2")
    desk.expect_shown("2")
