"""An MQTT client that records all that it hears."""

import json
import socket
from dataclasses import dataclass

import paho.mqtt.client as mqtt

from harness.common import wait_for


@dataclass
class Message:
    topic: str
    payload: bytes
    retained: bool

    @property
    def text(self):
        return self.payload.decode()

    @property
    def json(self):
        return json.loads(self.payload)


def new_paho_client(client_id=""):
    """With the same callbacks on paho 1 (Debian 12) and paho 2 (Debian 13)."""
    if hasattr(mqtt, "CallbackAPIVersion"):
        return mqtt.Client(mqtt.CallbackAPIVersion.VERSION2, client_id)
    return mqtt.Client(client_id)


class Client:
    """`prepare` gets the paho client before it connects, to set a login or TLS."""

    def __init__(self, port, subscription="#", prepare=None, host="127.0.0.1", client_id=""):
        self.messages = []
        self.subscribed = False
        self.paho = new_paho_client(client_id)
        self.paho.on_connect = lambda *_: self._on_connect(subscription)
        self.paho.on_subscribe = lambda *_: setattr(self, "subscribed", True)
        self.paho.on_disconnect = lambda *_: setattr(self, "subscribed", False)
        self.paho.on_message = lambda _client, _userdata, message: self.messages.append(
            Message(message.topic, message.payload, bool(message.retain)))
        self.paho.reconnect_delay_set(1, 1)
        if prepare:
            prepare(self.paho)
        self.paho.connect(host, port)
        self.paho.loop_start()
        wait_for(lambda: self.subscribed, "the test client's subscription")

    def _on_connect(self, subscription):
        self.paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.paho.subscribe(subscription)

    def close(self):
        self.paho.disconnect()
        self.paho.loop_stop()

    def publish(self, topic, payload, retain=False):
        """Returns once the broker has it. A dict is sent as JSON."""
        if isinstance(payload, dict):
            payload = json.dumps(payload)
        wait_for(lambda: self.subscribed, "the test client's connection")
        sent = self.paho.publish(topic, payload, qos=1, retain=retain)
        wait_for(sent.is_published, f"the broker to take {topic}")

    def mark(self):
        """Pass it as `since` to look at later messages only."""
        return len(self.messages)

    def heard(self, pattern, since=0):
        return [message for message in self.messages[since:]
                if mqtt.topic_matches_sub(pattern, message.topic)]

    def expect(self, pattern, accept=lambda _: True, since=0):
        """Waits for the first message on the pattern that `accept` takes."""
        return wait_for(
            lambda: next(filter(accept, self.heard(pattern, since)), None),
            lambda: f"a message on {pattern}; the last were {self.heard(pattern, since)[-5:]}")

    def expect_latest(self, topic, accept):
        """Waits until the newest message on the topic is one that `accept` takes."""
        return wait_for(
            lambda: next(filter(accept, self.heard(topic)[-1:]), None),
            lambda: f"another message on {topic} than {self.heard(topic)[-1:]}")
