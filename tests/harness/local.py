"""A client of the daemon's socket, which a Panel can use in place of an MQTT client."""

import contextlib
import itertools
import json
import socket
import threading

from harness.client import Client, Message
from harness.common import PATIENCE_S, wait_for


def connect(path):
    made = socket.socket(socket.AF_UNIX)
    made.connect(str(path))
    made.settimeout(PATIENCE_S)
    return made


class LocalClient(Client):
    """Its messages have whole topics. `others` has the lines that are no messages."""

    def __init__(self, daemon, subscription="#", connected=None):
        self.base = daemon.base
        self.messages = []
        self.others = []
        self.pings = itertools.count(1)
        self.socket = connected or connect(daemon.socket)
        self.socket.settimeout(None)
        self.reader = threading.Thread(target=self._read, daemon=True)
        self.reader.start()
        if subscription:
            self.send(subscribe=subscription)
            self.ping()

    def _read(self):
        with contextlib.suppress(ConnectionResetError), self.socket.makefile("rb") as lines:
            for line in map(json.loads, lines):
                if "topic" not in line:
                    self.others.append(line)
                    continue
                payload = line["payload"]
                text = payload if isinstance(payload, str) else json.dumps(payload)
                self.messages.append(Message(f"{self.base}/{line['topic']}", text.encode(), False))

    def close(self):
        with contextlib.suppress(OSError):
            self.socket.shutdown(socket.SHUT_RDWR)
        self.reader.join(PATIENCE_S)
        self.socket.close()

    def send(self, **fields):
        self.socket.sendall(json.dumps(fields).encode() + b"\n")

    def ping(self):
        """Returns the answer, which follows all that the lines before it bring."""
        number = next(self.pings)
        self.send(ping=number)
        return wait_for(lambda: next((line for line in self.others if line.get("pong") == number),
                                     None), "a pong")

    def publish(self, topic, payload, retain=False):
        assert not retain
        self.send(topic=topic.removeprefix(f"{self.base}/"), payload=payload)
