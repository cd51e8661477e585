"""One panel or display of a running daemon, as an MQTT user sees it."""

import itertools

from harness.common import wait_for

# The usual seven-segment shapes: bit 0 is a, bit 6 is g.
SHAPES = {
    "0": 0x3F, "1": 0x06, "2": 0x5B, "3": 0x4F, "4": 0x66, "5": 0x6D, "6": 0x7D, "7": 0x07,
    "8": 0x7F, "9": 0x6F, " ": 0x00, "-": 0x40, "°": 0x63, "A": 0x77, "b": 0x7C, "C": 0x39,
    "d": 0x5E, "E": 0x79, "F": 0x71, "H": 0x76, "L": 0x38, "n": 0x54, "o": 0x5C, "P": 0x73,
    "r": 0x50, "t": 0x78, "U": 0x3E, "y": 0x6E, "S": 0x6D, "h": 0x74, "u": 0x1C,
}

_ids = itertools.count(1)


def patterns(picture, width=0):
    """The digits for a picture such as "21.5°C", padded on the right."""
    digits = []
    for character in picture:
        if character == ".":
            digits[-1] |= 0x80
        else:
            digits.append(SHAPES[character])
    return digits + [0] * (width - len(digits))


class Panel:
    def __init__(self, client, daemon, name="desk"):
        self.client = client
        self.daemon = daemon
        self.base = f"{daemon.base}/{name}"

    def publish(self, rest, payload, retain=False):
        self.client.publish(f"{self.base}/{rest}", payload, retain)

    def _ask(self, rest, payload, answer, accept=lambda _: True):
        since = self.client.mark()
        self.publish(rest, payload)
        return self.client.expect(f"{self.base}/{answer}", accept, since).json

    def command(self, what, fields):
        """Sends to WHAT/set, and checks that it was accepted."""
        number = next(_ids)
        result = self._ask(f"{what}/set", {**fields, "id": number}, "result",
                           lambda message: message.json.get("id") == number)
        assert result == {"ok": True, "id": number}

    def refusal(self, what, payload):
        """Sends to WHAT/set, and returns the error that refuses it."""
        result = self._ask(f"{what}/set", payload, "result")
        assert result["ok"] is False
        return result["error"]

    def simulate(self, **fields):
        self.command("sim", fields)

    def key(self, key, down):
        """Works the key and returns its press or release."""
        since = self.client.mark()
        self.simulate(key=key, down=down)
        return self.expect_event(key, "press" if down else "release", since)

    def tap(self, key):
        self.key(key, True)
        self.key(key, False)

    def events(self, since=0):
        return [message.json for message in self.client.heard(f"{self.base}/key/+", since)]

    def expect_event(self, key, event_type, since=0):
        return self.client.expect(f"{self.base}/key/{key}",
                                  lambda message: message.json["event_type"] == event_type,
                                  since).json

    def stats(self):
        return self._ask("stats/get", "", "stats")

    def frame(self):
        return self._ask("frame/get", "", "frame")

    def info(self):
        return self.client.expect(f"{self.base}/info").json

    def expect_frame(self, **fields):
        """Waits until the emulated chip shows a frame with these fields."""
        return wait_for(lambda: _having(self.frame(), fields),
                        lambda: f"a frame with {fields}, not {self.frame()}")

    def expect_shown(self, picture):
        return self.expect_frame(digits=patterns(picture, len(self.frame()["digits"])))

    def expect_state(self, **fields):
        return self.client.expect_latest(
            f"{self.base}/state",
            lambda message: message.payload and _having(message.json, fields)).json

    def expect_status(self, status):
        self.client.expect_latest(f"{self.base}/status", lambda message: message.text == status)


def _having(found, fields):
    return found if all(found.get(name) == value for name, value in fields.items()) else None
