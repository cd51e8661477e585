"""The owner of an unknown panel, who answers `ledkeyd --learn` from what the emulated chip lights.

A wiring maps "GRID.SEG" to what that lights: "2a", "2dot", "2:", "led play" or "led led1 red".
"""

import configparser
import os
import re
import select
import subprocess

from harness.common import LEDKEYD, PATIENCE_S

SEVEN = "a b c d e f g".split()
FOURTEEN = "a b c d e f g1 g2 h j k l m n".split()

# Where a drawn digit has each segment: row, column.
STROKES = {"a": (0, 2), "b": (1, 4), "c": (3, 4), "d": (4, 2), "e": (3, 0), "f": (1, 0),
           "g": (2, 2), "g1": (2, 1), "g2": (2, 3), "h": (1, 1), "j": (1, 2), "k": (1, 3),
           "l": (3, 1), "m": (3, 2), "n": (3, 3), "dot": (4, 5)}


def read_board(text):
    """Returns a board file's chip, wiring, and keys as a list of (name, place)."""
    board = configparser.ConfigParser(inline_comment_prefixes="#", delimiters="=")
    board.read_dict({"digits": {}, "colons": {}, "leds": {}, "keys": {}})
    board.read_string(text)
    wiring = {}
    for digit, value in board["digits"].items():
        parts = [*(SEVEN if len(value.split()) <= 8 else FOURTEEN), "dot"]
        wiring.update({at: digit + part for at, part in zip(value.split(), parts) if at != "-"})
    wiring.update({at: f"{digit}:" for digit, at in board["colons"].items()})
    for name, value in board["leds"].items():
        for color, _, at in (word.rpartition(":") for word in value.split()):
            wiring[at] = f"led {name} {color}".strip()
    return board["board"]["chip"], wiring, list(board["keys"].items())


def read_picture(question):
    """Returns the strokes of each drawn digit, and the LEDs that it lists as lit."""
    lines = question.splitlines()
    digits = {}
    for number, line in enumerate(lines):
        if re.fullmatch(r"( +\(\d+\))+", line):
            for index, digit in enumerate(re.findall(r"\d+", line)):
                digits[digit] = {part for part, (row, column) in STROKES.items()
                                 if lines[number - 5 + row][4 + 8 * index + column] != " "}
    leds = re.search(r"LEDs: (.*)", question)
    return digits, set(leds[1].split(", ")) - {"all dark"} if leds else None


class Session:
    """A running `ledkeyd --learn`. `question` is what it printed since the last answer."""

    def __init__(self, config, *arguments, **options):
        self.process = subprocess.Popen(
            [LEDKEYD, "-c", config, "--learn", "desk", *arguments], bufsize=0,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
        self.answers = 0
        self.question = ""

    def listen(self):
        heard = b""
        while not heard.endswith(b"\n> "):
            assert select.select([self.process.stdout], [], [], PATIENCE_S)[0], heard
            more = os.read(self.process.stdout.fileno(), 65536)
            if not more:
                break
            heard += more
        self.question = heard.decode()
        return self.question

    def say(self, answer):
        self.answers += 1
        self.process.stdin.write((answer if isinstance(answer, bytes) else answer.encode()) + b"\n")
        return self.listen()

    def take(self, answer):
        assert "Not taken" not in self.say(answer), self.question

    def exit_status(self):
        return self.process.wait(PATIENCE_S)

    def close(self):
        self.process.kill()
        self.process.wait()
        self.process.stdin.close()
        self.process.stdout.close()


class Owner:
    def __init__(self, session, wiring, keys=()):
        self.session = session
        self.wiring = wiring
        self.keys = keys

    def lit(self):
        line = re.findall(r"chip lights:(.*)", self.session.question)[-1]
        return [self.wiring[at] for at in re.findall(r"\d+\.\d+", line) if at in self.wiring]

    def differences(self):
        digits, leds = read_picture(self.session.question)
        seen = {digit: set() for digit in digits}
        for thing in self.lit():
            if (match := re.fullmatch(r"(\d+)(\w+)", thing)) and match[1] in seen:
                # A whole middle bar covers both halves.
                seen[match[1]] |= {"g", "g1", "g2"} if match[2] == "g" else {match[2]}
        wrong = [digit for digit in digits if seen[digit] != digits[digit]]
        if leds is not None:
            seen_leds = {thing[4:] for thing in self.lit() if re.match(r"led \D+\d", thing)}
            wrong += {led.split()[0] for led in leds ^ seen_leds}
        return wrong

    def answer(self):
        """The true answer to the present question about lights, or None if there is none."""
        if "What is lit?" in self.session.question:
            return (self.lit() or ["-"])[0]
        if "anything at all" in self.session.question:
            return "y" if self.lit() else "n"
        if "Is this just what is lit?" in self.session.question:
            return " ".join(self.differences()) or "y"
        return None

    def answer_lights(self):
        while answer := self.answer():
            self.session.take(answer)

    def press_keys(self):
        if "first key" not in self.session.question:
            return
        for name, place in self.keys:
            self.session.take(f"press {place}")
            if f"now called {name}." not in self.session.question:
                self.session.take(f"name {name}")
        self.session.take("")

    def finish(self):
        self.answer_lights()
        self.press_keys()
        assert "Wrote" in self.session.say("y"), self.session.question
        assert self.session.exit_status() == 0, self.session.question
