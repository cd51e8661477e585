"""A reload, a reconnect and a restart keep what is shown, and bring back nothing that is stale."""

import signal
import textwrap
import time

import pytest

from harness.common import ROOT, wait_for
from harness.daemon import LED_KEY
from harness.link import expect_online, start_broker
from harness.panel import Panel, patterns
from harness.relay import CONNACK_WRONG_VERSION

DASHES = "--------"
DESK = textwrap.dedent(LED_KEY)
SETTLE_S = 1.5  # longer than a round of replays, for tests that something does not happen


def page(topic, more=""):
    return f"{DESK}[page p]\ntopic = {topic}\nalign = left\n{more}\n"


class Rig:
    """A daemon with a state file, behind a relay that decides the version of MQTT."""

    def __init__(self, client, relay, new_daemon, state_file):
        self.client, self.relay = client, relay
        self._new_daemon = lambda sections: new_daemon(relay.port, sections,
                                                       daemon=f"state_file = {state_file}")
        self.daemon = self.sections = None

    def start(self, sections):
        self.sections = sections
        self.daemon = self._new_daemon(sections)
        return self._come_back(self.daemon.start)

    def reload(self, sections=None):
        self.sections = sections or self.sections
        self._come_back(lambda: self.daemon.reload(self.sections))

    def reconnect(self):
        self._come_back(self.relay.drop)

    def restart(self, sections=None, while_away=lambda: None):
        self.daemon.stop()
        self.client.expect_latest("ledkey/test/status", lambda message: message.text == "offline")
        while_away()
        self.sections = sections or self.sections
        self.daemon.configure(self.sections)
        self._come_back(self.daemon.start)

    def _come_back(self, action):
        since = self.client.mark()
        action()
        self.client.expect("ledkey/test/status", lambda message: message.text == "online", since)
        return Panel(self.client, self.daemon)


@pytest.fixture(params=["5", "3.1.1"])
def rig(request, client, relay, new_daemon, tmp_path):
    if request.param == "3.1.1":
        relay.mqtt5_answer = CONNACK_WRONG_VERSION
    return Rig(client, relay.start(), new_daemon, tmp_path / "state.json")


def assert_shows(panel, picture):
    """Now, and not only in the end. The request follows the replays through the broker."""
    panel.stats()
    scans = panel.stats()["scans"]
    wait_for(lambda: panel.stats()["scans"] > scans + 1, "the chip to be written")
    assert panel.frame()["digits"] == patterns(picture, 8)


def test_a_lost_link_a_reload_and_discoverys_timer_in_one_turn(client, relay, new_daemon):
    desk = expect_online(client, new_daemon(relay.start().port).start())
    client.expect("homeassistant/device/+/config")
    client.publish("homeassistant/status", "online")  # sets the timer, for within 3 s
    # With a later timer due as well, sd-event runs the link's end, the reload and then discovery.
    desk.command("display", {"text": "1", "duration": 3.5})

    desk.daemon.process.send_signal(signal.SIGSTOP)
    since = client.mark()
    relay.drop()
    client.expect("ledkey/test/status", lambda message: message.text == "offline", since)
    time.sleep(3.7)
    desk.daemon.process.send_signal(signal.SIGHUP)
    desk.daemon.process.send_signal(signal.SIGCONT)

    expect_online(client, desk.daemon, since)
    client.expect("homeassistant/device/+/config", since=since)
    desk.daemon.stop()


def test_a_renamed_panels_page_keeps_its_value(rig, client):
    client.publish("s/1", "21", retain=True)
    rig.start(page("s/1")).expect_shown("21")
    rig.reload(page("s/1").replace("desk", "shelf"))
    Panel(client, rig.daemon, "shelf").expect_shown("21")


@pytest.mark.parametrize("interrupt", [Rig.reload, Rig.reconnect])
@pytest.mark.parametrize("pause_s", [0, SETTLE_S])
def test_a_live_value_outlasts_an_older_retained_one(rig, client, interrupt, pause_s):
    desk = rig.start(page("s/1"))
    client.publish("s/1", "11", retain=True)
    client.publish("s/1", "77")
    desk.expect_shown("77")
    time.sleep(pause_s)
    interrupt(rig)
    assert_shows(desk, "77")


def test_a_new_page_on_an_old_filter_gets_the_retained_value(rig, client):
    client.publish("s/1", {"a": 1, "b": 2}, retain=True)
    desk = rig.start(page("s/1", "field = a"))
    desk.expect_shown("1")
    rig.reload(page("s/1", "field = b"))
    desk.expect_shown("2")


@pytest.mark.parametrize("interrupt", [Rig.reload, Rig.reconnect, Rig.restart])
@pytest.mark.parametrize("topic", ["s/1", "s/+"])
def test_expired_retained_values_stay_expired(rig, client, interrupt, topic):
    client.publish("s/1", "16.5", retain=True)
    client.publish("s/2", "18", retain=True)
    desk = rig.start(page(topic, "expire = 2"))
    desk.stats()
    desk.expect_shown(DASHES)
    interrupt(rig)
    assert_shows(desk, DASHES)


def test_a_value_retained_while_away_is_shown_though_it_came_before(rig, client):
    desk = rig.start(page("s/1", "expire = 1h"))
    for value in ("1", "2"):
        client.publish("s/1", value, retain=True)
        desk.expect_shown(value)
    rig.restart(while_away=lambda: client.publish("s/1", "1", retain=True))
    desk.expect_shown("1")


def test_an_edited_brightness_of_0_takes_effect_after_a_restart(rig):
    desk = rig.start(DESK + "brightness = 0\n")
    desk.expect_state(state="OFF")
    rig.restart(DESK + "brightness = 7\n")
    desk.expect_frame(state="ON", brightness=7)


@pytest.mark.parametrize("interrupt", [Rig.reload, Rig.restart])
@pytest.mark.parametrize("is_early", [True, False])
def test_a_refused_retained_command_is_applied_once_the_board_is_right(rig, client, tmp_path,
                                                                       interrupt, is_early):
    board = tmp_path / "mine.ini"
    original = (ROOT / "conf" / "boards" / "led-key.ini").read_text()
    board.write_text(original)

    def retain():
        client.publish("ledkey/test/desk/leds/set", {"alarm": "on"}, retain=True)
    if is_early:
        retain()
    desk = rig.start(DESK.replace("led-key", str(board)))
    if not is_early:
        retain()
    assert "unknown LED" in client.expect(f"{desk.base}/result").json["error"]
    rig.reconnect()
    assert desk.stats()["refused_commands"] == 1

    board.write_text(original.replace("led1", "alarm"))
    interrupt(rig)
    wait_for(lambda: desk.frame()["leds"]["alarm"] == "on", "the LED")


def test_a_key_held_while_its_pins_change_is_only_released(start):
    sections = DESK + "long_press_ms = 60000\ndouble_click_ms = 0\non.s1.click = publish a/b c\n"
    desk = start(sections + "stb = 17\nclk = 27\ndio = 22\n")
    desk.key("s1", True)
    desk.daemon.reload(sections + "stb = 18\nclk = 27\ndio = 22\n")
    desk.expect_event("s1", "release")
    desk.daemon.expect_log("is online", 2)
    desk.key("s2", True)
    assert [(event["key"], event["event_type"]) for event in desk.events()] == [
        ("s1", "press"), ("s1", "release"), ("s2", "press")]
    assert not desk.client.heard("a/b")


def test_a_page_may_follow_the_daemons_own_stats(rig):
    desk = rig.start(page("ledkey/test/+/stats", "field = refused_commands"))
    desk.expect_shown("0")
    desk.refusal("brightness", "99")
    desk.stats()
    desk.expect_shown("1")


@pytest.mark.parametrize("topic", ["ledkey/test/desk/display/#", "ledkey/+/desk/+/set",
                                   "+/+/+/display/#"])
def test_a_command_runs_once_though_a_page_follows_its_topic(rig, client, topic):
    desk = rig.start(page(topic, "field = id"))
    desk.publish("display/set", {"clear": True, "id": 1111}, retain=True)
    desk.publish("display/set", {"clear": True, "id": 2222})
    desk.expect_shown("2222")
    time.sleep(SETTLE_S)
    rig.reload()
    assert_shows(desk, "2222")
    assert [message.json["id"] for message in client.heard(f"{desk.base}/result")] == [1111, 2222]


def test_commands_cause_no_subscribing_on_mqtt_5(tmp_path, new_daemon, cleanup):
    broker, client = start_broker(tmp_path, cleanup, "allow_anonymous true\nlog_type all")
    desk = expect_online(client, new_daemon(broker.port).start())
    desk.stats()
    before = broker.log.count("Received SUBSCRIBE from ledkey-test")
    for number in range(20):
        desk.publish("display/set", str(number), retain=number % 2 == 0)
        time.sleep(0.5 if number < 4 else 0.05)
    desk.expect_shown("19")
    time.sleep(SETTLE_S)
    assert broker.log.count("Received SUBSCRIBE from ledkey-test") == before > 0


def test_a_panel_is_online_only_once_commands_can_reach_it(tmp_path, new_daemon, cleanup):
    broker, client = start_broker(tmp_path, cleanup, "allow_anonymous true\nlog_type all")
    expect_online(client, new_daemon(broker.port).start())
    broker.stop()
    broker.start()
    online = "'ledkey/test/desk/status'"
    wait_for(lambda: online in broker.log, "the panel's status")
    assert "ledkey/test/+/+/set" in broker.log.partition(online)[0]


def test_a_countdown_goes_on_after_a_restart(rig):
    desk = rig.start(DESK)
    desk.command("display", {"countdown": 600})
    rig.restart(while_away=lambda: time.sleep(1))
    desk.expect_state(content="countdown")
    nine_minutes = patterns("9.")[0]
    wait_for(lambda: nine_minutes in desk.frame()["digits"], "9 minutes and some seconds")
