"""One Home Assistant, broker and daemon serve all the tests, since starting them takes a while."""

import contextlib
import shutil

import pytest

from harness.broker import Broker
from harness.client import Client
from harness.common import ROOT
from harness.daemon import Daemon
from harness.home_assistant import HomeAssistant
from harness.panel import Panel

PANELS = """
    [panel desk]
    board = led-key
    gpiochip = sim
    repeat_ms = 200
    chord.both = s1+s8

    [panel hall]
    board = led-key
    gpiochip = sim

    [panel duo]
    board = lkm1638
    gpiochip = sim

    [display banner]
    digits = hall:5-8 duo:1-4
"""


@pytest.fixture(scope="session")
def session_cleanup():
    with contextlib.ExitStack() as stack:
        yield stack


@pytest.fixture(scope="session")
def broker(tmp_path_factory, session_cleanup):
    started = Broker(tmp_path_factory.mktemp("broker"))
    session_cleanup.callback(started.stop)
    return started.start()


@pytest.fixture(scope="session")
def client(broker, session_cleanup):
    return session_cleanup.enter_context(contextlib.closing(Client(broker.port)))


@pytest.fixture(scope="session")
def hass(tmp_path_factory, session_cleanup, broker, client):
    folder = tmp_path_factory.mktemp("homeassistant")
    shutil.copytree(ROOT / "conf/homeassistant", folder / "blueprints/automation/ledkey",
                    ignore=shutil.ignore_patterns("card.yaml"))
    shutil.copytree(ROOT / "tests/homeassistant/custom_components", folder / "custom_components")
    started = HomeAssistant(folder)
    started.add_configuration("voice:\n")
    session_cleanup.callback(started.stop)
    started.start().add_mqtt(broker.port)
    client.expect("homeassistant/status")
    return started


@pytest.fixture(scope="session")
def kitchen(tmp_path_factory, session_cleanup, broker, hass):
    """The daemon, once Home Assistant has all its panels."""
    folder = tmp_path_factory.mktemp("kitchen")
    daemon = Daemon(folder, broker.port, PANELS, node="kitchen",
                    daemon=f"state_file = {folder}/state")
    session_cleanup.callback(daemon.stop)
    daemon.start()
    for name in ("desk", "hall", "duo"):
        hass.expect_state(f"light.kitchen_{name}_brightness", "on")
    return daemon


@pytest.fixture
def desk(client, kitchen):
    return Panel(client, kitchen, "desk")


@pytest.fixture
def hall(client, kitchen):
    return Panel(client, kitchen, "hall")


@pytest.fixture
def duo(client, kitchen):
    return Panel(client, kitchen, "duo")


@pytest.fixture(scope="session")
def thermometer(hass, kitchen, client):
    """An MQTT sensor, shown on hall by the blueprint. Returns a function that sets it."""
    def report(value):
        # Each time, since a restarted broker has lost it.
        client.publish("homeassistant/sensor/outside/config",
                       {"name": "outside", "state_topic": "outside"}, retain=True)
        client.publish("outside", value, retain=True)
    report("0")
    hass.expect_state("sensor.outside", "0")
    hass.add_automation("show", use_blueprint={"path": "ledkey/show_sensor.yaml", "input": {
        "sensor": "sensor.outside", "display": "text.kitchen_hall", "decimals": 1, "suffix": "°"}})
    return report


@pytest.fixture(scope="session")
def complaints_seen():
    return []


@pytest.fixture(autouse=True)
def tolerated(hass, complaints_seen):
    """Fails any test during which Home Assistant complains, but for the phrases added to this."""
    phrases = []
    yield phrases
    new = hass.complaints()[len(complaints_seen):]
    complaints_seen += new
    assert [line for line in new if not any(phrase in line for phrase in phrases)] == []
