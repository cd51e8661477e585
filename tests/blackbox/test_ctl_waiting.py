"""ledkeyctl with daemons that are not there yet, or are gone."""

import contextlib

from harness.client import Client
from harness.ctl import Ctl, both_carriers
from harness.daemon import LED_KEY
from harness.link import expect_online, login, start_broker, write_passwords


def retained(broker):
    with contextlib.closing(Client(broker.port)) as late:
        late.publish("end", "end")
        late.expect("end")
        return {message.topic for message in late.messages if message.retained}


def stop(panel):
    panel.daemon.stop()
    panel.client.expect_latest(f"{panel.daemon.base}/status",
                               lambda message: message.text == "offline")


def test_wait_outlasts_a_missing_broker_and_a_missing_daemon(broker, client, new_daemon, ctl):
    broker.stop()
    waiting = ctl.start("text", "12", "--wait")
    waiting.expect_said("waiting: cannot connect to the broker")
    broker.start()
    waiting.expect_said("waiting: no panel under ledkey/")
    daemon = new_daemon(broker.port).start()
    waiting.expect_exit(0)
    assert waiting.said.count("no panel under") == 1
    assert ctl.json("status")["state"]["text"] == "12"
    daemon.stop()


@both_carriers
def test_wait_outlasts_a_stopped_daemon_and_an_unplugged_panel(desk, client, ctl, carrier):
    stop(desk)
    waiting = ctl.start("--wait=10m", "number", "5")
    waiting.expect_said("waiting: the daemon on node test is offline" if carrier == "broker"
                        else "waiting: no daemon listens")
    expect_online(client, desk.daemon.start())
    waiting.expect_exit(0)

    desk.simulate(plugged=False)
    desk.expect_status("offline")
    waiting = ctl.start("status", "--wait")
    waiting.expect_said("waiting: panel test/desk is offline")
    desk.simulate(plugged=True)
    waiting.expect_exit(0)


def test_wait_ends_with_its_time_and_never_waits_for_wrong_usage(start, ctl):
    assert ctl.fails(1, "list", "--wait=1s").splitlines()[-1].startswith("ledkeyctl: no panel")
    for words in (["--wait", "5", "clear"], ["text", "HI", "--wait", "5"]):
        assert "write --wait=5" in ctl.fails(2, *words)
    assert "--wait must be a time" in ctl.fails(2, "clear", "--wait=soon")
    start(node="first"), start(node="second")
    assert "several panels" in ctl.fails(2, "number", "--wait", "5")


def test_an_online_panel_goes_before_those_of_an_offline_node(start, ctl):
    stop(start(node="old"))
    desk = start(node="new")
    ctl("text", "12")
    desk.expect_shown("12")
    stop(desk)
    assert "new/desk (offline), old/desk (offline)" in ctl.fails(2, "text", "1")


def test_the_files_own_node_is_never_swapped_for_another(start, ctl):
    own = start(node="own")
    stop(own)
    start(node="neighbour")
    assert "node own is offline" in ctl.fails(1, "text", "1",
                                              env={"LEDKEY_CONFIG": str(own.daemon.config)})


def test_forget_clears_an_offline_node_and_nothing_else(broker, client, start, ctl):
    old = start(LED_KEY + "    [display inside]\n    digits = desk:1-4\n", node="old")
    start(node="older")
    client.publish("ledkey/old/desk/display/set", "HI", retain=True)
    client.publish("homeassistant/device/other/config", {"stat_t": "ledkey/old/desk/state"},
                   retain=True)
    for node in ("old", "older"):
        client.expect(f"homeassistant/device/ledkey_{node}_desk/config")
    assert "the node old is online" in ctl.fails(1, "forget", "old")

    stop(old)
    before = retained(broker)
    gone = {topic for topic in before if "/old/" in topic or "_old_" in topic}
    assert len(gone) >= 8
    assert ctl.json("forget", "old") == {"ok": True}
    after = retained(broker)
    assert not after & gone and before - gone <= after
    assert 'no such node "old"' in ctl.fails(1, "forget", "old")
    assert "cannot be" in ctl.fails(2, "forget", "#")


def test_forget_says_when_the_acl_forbids_it(tmp_path, cleanup):
    passwords = write_passwords(tmp_path / "passwords", {"admin": "a", "reader": "r"})
    acl = tmp_path / "acl"
    acl.write_text("user admin\ntopic readwrite #\nuser reader\ntopic read #\n")
    broker, admin = start_broker(tmp_path, cleanup, f"password_file {passwords}\nacl_file {acl}",
                                 prepare=login("admin", "a"))
    admin.publish("ledkey/old/status", "offline", retain=True)
    assert "did not clear ledkey/old/status" in Ctl(tmp_path, broker.port, cleanup).fails(
        1, "forget", "old", "-u", "reader", "--timeout", "5", env={"LEDKEY_PASSWORD": "r"})


@both_carriers
def test_status_gives_the_cause_that_the_log_has(start, ctl):
    desk = start(LED_KEY + "    [display inside]\n    digits = desk:1-4\n")
    desk.simulate(plugged=False)
    desk.expect_status("offline")
    done = ctl.run("status", status=1)
    problem = dict(line.split(None, 1) for line in done.stdout.splitlines())["problem"]
    assert "does not answer" in problem
    desk.daemon.expect_log(f"panel desk is offline: {problem}\n")
    assert problem in ctl.fails(1, "status", "--panel", "inside")
