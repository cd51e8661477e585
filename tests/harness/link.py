"""What the tests of the link between daemon and broker share."""

import contextlib
import subprocess

from harness.broker import Broker
from harness.client import Client
from harness.panel import Panel


def start_broker(folder, cleanup, settings, **client_options):
    """Returns a broker with these settings, and a client that hears everything on it."""
    broker = Broker(folder, settings)
    cleanup.callback(broker.stop)
    return broker, listen(broker.start(), cleanup, **client_options)


def listen(broker, cleanup, **client_options):
    return cleanup.enter_context(contextlib.closing(Client(broker.port, **client_options)))


def expect_online(client, daemon, since=0):
    """Waits until the daemon has announced itself and takes commands, and returns its panel."""
    panel = Panel(client, daemon)
    for topic in (f"{daemon.base}/status", f"{panel.base}/status"):
        client.expect(topic, lambda message: message.text == "online", since)
    return panel


def login(username, password):
    """A Client's `prepare`."""
    return lambda paho: paho.username_pw_set(username, password)


def write_passwords(file, passwords):
    """A mosquitto password file for a dict of users."""
    file.write_text("".join(f"{user}:{password}\n" for user, password in passwords.items()))
    file.chmod(0o600)
    subprocess.run(["mosquitto_passwd", "-U", file], check=True)
    return file


def assert_serves(panel, text="HELL0"):
    panel.command("display", {"text": text})
    panel.expect_shown(text)
    panel.tap("s1")
