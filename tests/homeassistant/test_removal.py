"""What leaves the configuration leaves Home Assistant's registries, and nothing else does."""

import pytest

from harness.common import wait_for
from harness.panel import Panel

BOARD = """
[board]
chip = tm1638
[digits]
1 = 1.1 1.2 1.3 1.4 1.5 1.6 1.7
[leds]
power = 1.9
{leds}
[keys]
play = ks1k3
{keys}
"""
PANEL = "[panel {}]\nboard = {}\ngpiochip = sim\n"
COMMON = ["text.", "notify._message", "light._brightness", "number._bar", "sensor._rejected_reads",
          "sensor._dropped_events", "sensor._scan_lateness", "switch._power", "event._play",
          "binary_sensor._play_held", "sensor._problem", "sensor._countdown_end"]
EXTRA = ["switch._alarm", "select._mood", "event._eject", "binary_sensor._eject_held"]


class Site:
    """A node with the panels "main" and "side", which can lose side, a key and two LEDs."""

    def __init__(self, hass, client, daemon, node):
        self.hass, self.client, self.daemon, self.node = hass, client, daemon, node
        full, reduced = daemon.config.with_name("full.ini"), daemon.config.with_name("reduced.ini")
        full.write_text(BOARD.format(leds="alarm = 2.9\nmood = red:3.9 green:3.10",
                                     keys="eject = ks2k3"))
        reduced.write_text(BOARD.format(leds="", keys=""))
        self.full = PANEL.format("main", full) + PANEL.format("side", full)
        self.reduced = PANEL.format("main", reduced)
        daemon.configure(self.full)
        daemon.start()

    def named(self, panel, entities):
        return {entity.replace(".", f".{self.node}_{panel}") for entity in entities}

    def found(self):
        return ({entity for entity in {*self.hass.entities(), *self.hass.states()}
                 if f".{self.node}_" in entity},
                [len(self.hass.devices(f"{self.node} {panel}")) for panel in ("main", "side")],
                {trigger["subtype"] for trigger in self.hass.triggers(f"{self.node} main")})

    def expect(self, *expected):
        wait_for(lambda: self.found() == expected, lambda: f"{expected}, not {self.found()}", 60)

    def expect_full(self):
        self.expect(self.named("main", COMMON + EXTRA) | self.named("side", COMMON + EXTRA), [1, 1],
                    {"main", "play", "eject"})
        self.expect_working("alarm")

    def expect_reduced(self):
        # Before 2026.12.2, Home Assistant keeps a disabled entity while its device remains.
        self.expect(self.named("main", [*COMMON, "binary_sensor._eject_held"]), [1, 0],
                    {"main", "play"})
        self.expect_working("power")
        assert all(message.payload for message in
                   self.client.heard(f"homeassistant/device/ledkey_{self.node}_main/config"))

    def expect_working(self, led):
        switch = f"switch.{self.node}_main_{led}"
        for state in ("on", "off"):
            Panel(self.client, self.daemon, "main").command("leds", {led: state})
            self.hass.expect_state(switch, state)


@pytest.fixture
def new_site(hass, broker, client, new_daemon, tmp_path, tolerated):
    # Home Assistant clears a removed device's topic itself, once for each disabled entity, and
    # then hears that.
    tolerated.append("No device components to cleanup")

    def make(node):
        daemon = new_daemon(broker.port, node=node, daemon=f"state_file = {tmp_path}/{node}.state")
        site = Site(hass, client, daemon, node)
        site.expect_full()
        return site
    return make


def test_removal_on_reload_across_a_restart_and_with_discovery_off(new_site):
    reloaded, restarted, silenced = map(new_site, ("reloaded", "restarted", "silenced"))
    reloaded.daemon.reload(reloaded.reduced)
    restarted.daemon.stop()
    restarted.daemon.configure(restarted.reduced)
    restarted.daemon.start()
    silenced.daemon.reload(silenced.full + "[homeassistant]\ndiscovery = no\n")
    reloaded.expect_reduced()
    restarted.expect_reduced()
    silenced.expect(set(), [0, 0], set())

    for site in (reloaded, silenced):
        site.daemon.reload(site.full)
    for site in (reloaded, silenced):
        site.expect_full()


def test_removal_before_and_while_home_assistant_is_down(hass, client, new_site):
    heard, unheard, rebooted = map(new_site, ("heard", "unheard", "rebooted"))
    heard.daemon.reload(heard.reduced)
    heard.expect_reduced()

    hass.stop()
    try:
        client.expect_latest("homeassistant/status", lambda message: message.text == "offline")
        Panel(client, unheard.daemon, "main").command("display", {"text": "after the will"})
        unheard.daemon.reload(unheard.reduced)
        Panel(client, rebooted.daemon, "main").command("display", {"text": "after the will"})
        rebooted.daemon.stop()
        rebooted.daemon.configure(rebooted.reduced)
        rebooted.daemon.start().expect_log("waits until Home Assistant starts")
    finally:
        hass.start()
    for site in (heard, unheard, rebooted):
        site.expect_reduced()


def test_a_key_that_returns_in_the_middle_of_its_removal_stays(client, new_site):
    site = new_site("undecided")
    since = client.mark()
    site.daemon.reload(site.reduced)
    client.expect("homeassistant/device/ledkey_undecided_main/config", since=since)
    site.daemon.reload(site.full)
    site.expect_full()
