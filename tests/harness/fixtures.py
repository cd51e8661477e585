"""The fixtures of every pytest suite."""

import contextlib
import itertools

import pytest

from harness.broker import Broker, free_port
from harness.client import Client
from harness.ctl import Ctl
from harness.daemon import LED_KEY, Daemon
from harness.local import LocalClient
from harness.panel import Panel
from harness.relay import Relay


@pytest.fixture
def cleanup():
    with contextlib.ExitStack() as stack:
        yield stack


@pytest.fixture
def broker(tmp_path, cleanup):
    started = Broker(tmp_path)
    cleanup.callback(started.stop)
    return started.start()


@pytest.fixture
def client(broker, cleanup):
    """Hears everything on `broker`."""
    return cleanup.enter_context(contextlib.closing(Client(broker.port)))


@pytest.fixture
def relay(broker, cleanup):
    """In front of `broker`, and not yet started."""
    made = Relay(broker.port)
    cleanup.callback(made.stop)
    return made


@pytest.fixture
def new_daemon(tmp_path, cleanup):
    """Makes daemons, with Daemon's arguments after the folder. They are stopped and checked."""
    numbers = itertools.count(1)

    def make(*arguments, **options):
        daemon = Daemon(tmp_path / f"daemon{next(numbers)}", *arguments, **options)
        cleanup.callback(daemon.stop)
        return daemon
    return make


@pytest.fixture
def carrier():
    """What `ctl` uses to reach the daemon of `start`; see both_carriers."""
    return "broker"


@pytest.fixture
def start(broker, client, new_daemon, carrier, tmp_path):
    """Starts a daemon on `broker` and returns its panel `name`, once that is online."""
    def start_panel(sections=LED_KEY, name="desk", **options):
        if carrier == "socket":
            options["socket"] = tmp_path / "socket"
        since = client.mark()
        daemon = new_daemon(broker.port, sections, **options).start()
        panel = Panel(client, daemon, name)
        for topic in (f"{daemon.base}/status", f"{panel.base}/status"):
            client.expect(topic, lambda message: message.text == "online", since)
        return panel
    return start_panel


@pytest.fixture
def start_alone(new_daemon, cleanup, tmp_path):
    """Like `start`, with no broker: the panel is seen through the socket."""
    def start_panel(sections=LED_KEY, name="desk", mqtt="enabled = no", **options):
        daemon = new_daemon(free_port(), sections, mqtt=mqtt, socket=tmp_path / "socket", **options)
        daemon.start().expect_log("listening on")
        return Panel(cleanup.enter_context(contextlib.closing(LocalClient(daemon))), daemon, name)
    return start_panel


@pytest.fixture
def desk(start):
    """A simulated LED&KEY."""
    return start()


@pytest.fixture
def ctl(tmp_path, broker, cleanup, carrier):
    """ledkeyctl, on `broker` or on the socket."""
    made = Ctl(tmp_path, broker.port, cleanup)
    if carrier == "socket":
        made.env["LEDKEY_SOCKET"] = str(tmp_path / "socket")
    return made
