"""The built ledkeyd, as a child process."""

import os
import signal
import subprocess
import textwrap

from harness.common import LEDKEYD, PATIENCE_S, wait_for

LED_KEY = """
    [panel desk]
    board = led-key
    gpiochip = sim
"""


def run_ledkeyd(*arguments, typed=""):
    """For the flags with which it ends by itself."""
    return subprocess.run([LEDKEYD, *arguments], input=typed, capture_output=True, text=True,
                          timeout=PATIENCE_S)


class Daemon:
    """`sections` follow [mqtt] and [daemon], to which `mqtt` and `daemon` add lines."""

    def __init__(self, folder, port, sections=LED_KEY, *, node="test", host="127.0.0.1", mqtt="",
                 daemon="", env=None, socket=None):
        folder.mkdir(exist_ok=True)
        self.config = folder / "ledkeyd.ini"
        self.log_file = folder / "ledkeyd.log"
        self.base = f"ledkey/{node}"
        self.socket = socket
        if socket:
            daemon += f"\nsocket = {socket}"
        self.head = (f"[mqtt]\nhost = {host}\nport = {port}\nnode = {node}\n{mqtt}\n"
                     f"[daemon]\n{daemon}\n")
        self.env = {**os.environ, **(env or {})}
        self.process = None
        self.configure(sections)

    def configure(self, sections):
        self.config.write_text(self.head + textwrap.dedent(sections))

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    def expect_log(self, part, count=1):
        wait_for(lambda: self.log.count(part) >= count, lambda: f"{part!r} in:\n{self.log}")

    def start(self, wrapper=()):
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen([*wrapper, LEDKEYD, "-c", self.config], env=self.env,
                                            stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        return self

    def reload(self, sections):
        done = self.log.count("reloaded")
        self.configure(sections)
        self.process.send_signal(signal.SIGHUP)
        self.expect_log("reloaded", done + 1)

    def stop(self):
        """A sanitizer's report changes the exit status, so every test checks for one here."""
        if not self.process:
            return
        process, self.process = self.process, None
        process.terminate()
        try:
            assert process.wait(PATIENCE_S) == 0, self.log
        finally:
            process.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process = None
