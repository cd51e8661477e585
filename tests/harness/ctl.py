"""The built ledkeyctl: run to its end, as a stream, or in a terminal."""

import contextlib
import json
import os
import shlex
import subprocess
import time
from pathlib import Path

import pytest

from harness.common import LEDKEYCTL, PATIENCE_S, wait_for

# Runs a test once over each carrier. The test itself still watches through the broker.
both_carriers = pytest.mark.parametrize("carrier", ["broker", "socket"])


def children_of(parent):
    children = []
    for status in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError):
            if f"\nPPid:\t{parent}\n" in status.read_text(errors="replace"):
                children.append(int(status.parent.name))
    return children


class Ctl:
    """Always has a port and a daemon's file of the test's own, so it meets no real daemon."""

    def __init__(self, folder, port, cleanup):
        self.folder = folder
        self.cleanup = cleanup
        config = folder / f"ctl-{port}.ini"
        config.write_text(f"[mqtt]\nhost = 127.0.0.1\nport = {port}\nnode = elsewhere\n")
        self.env = {name: value for name, value in os.environ.items()
                    if not name.startswith(("LEDKEY_", "LC_", "TMUX"))
                    and name not in ("NO_COLOR", "COLORTERM", "COLUMNS", "LINES")}
        # A sanitizer's report must not pass for exit status 1.
        self.env.update(LEDKEY_CONFIG=str(config), LEDKEY_TIMEOUT=str(PATIENCE_S), LANG="C.UTF-8",
                        ASAN_OPTIONS="exitcode=99", UBSAN_OPTIONS="exitcode=99")

    def run(self, *arguments, status=0, env=None, **options):
        """Checks the exit status. The output is decoded strictly."""
        if "stdin" not in options:
            options.setdefault("input", b"")
        done = subprocess.run([LEDKEYCTL, *arguments], env={**self.env, **(env or {})},
                              capture_output=True, timeout=2 * PATIENCE_S, **options)
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert status is None or done.returncode == status, done.stderr
        return done

    def __call__(self, *arguments, **options):
        return self.run(*arguments, **options).stdout

    def json(self, *arguments, **options):
        return json.loads(self("--json", *arguments, **options))

    def fails(self, status, *arguments, **options):
        """Returns what it said."""
        return self.run(*arguments, status=status, **options).stderr

    def start(self, *arguments):
        return self.cleanup.enter_context(Stream([LEDKEYCTL, *arguments], self.env))

    def terminal(self, *arguments, size=(80, 24), env=None):
        """In a shell, which shows the exit status as "status N"."""
        terminal = self.cleanup.enter_context(
            Terminal(self.folder, {**self.env, **(env or {})}, size))
        terminal.run(LEDKEYCTL, *arguments)
        return terminal


class Stream:
    """A running program with pipes on all three ends."""

    def __init__(self, command, env):
        self.process = subprocess.Popen(command, env=env, bufsize=0, stdin=subprocess.PIPE,
                                        stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self._heard = {self.process.stdout: b"", self.process.stderr: b""}
        for pipe in self._heard:
            os.set_blocking(pipe.fileno(), False)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self.process:
            self.process.kill()

    def _read(self, pipe):
        self._heard[pipe] += pipe.read() or b""
        return self._heard[pipe].decode()

    @property
    def lines(self):
        return self._read(self.process.stdout).split("\n")[:-1]

    @property
    def said(self):
        return self._read(self.process.stderr)

    def expect_said(self, part, count=1):
        wait_for(lambda: self.said.count(part) >= count, lambda: f"{part!r} in:\n{self.said}")

    def expect_lines(self, count):
        wait_for(lambda: len(self.lines) >= count, lambda: f"{count} lines, not {self.lines}")
        return self.lines

    def write(self, data):
        self.process.stdin.write(data)

    def expect_exit(self, status):
        assert self.process.wait(PATIENCE_S) == status, self.said


class Terminal:
    """An interactive shell in a private tmux. dash, unlike bash, never mends a terminal itself."""

    def __init__(self, folder, env, size):
        self.env = {**env, "PS1": "$ "}
        self.socket = folder / "tmux"
        self.tmux("new-session", "-d", "-x", str(size[0]), "-y", str(size[1]), "env",
                  f"COLORTERM={env.get('COLORTERM', '')}", "dash", "-i")
        self.expect("$")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.tmux("kill-server")

    def tmux(self, *arguments):
        return subprocess.run(["tmux", "-u", "-f", "/dev/null", "-S", self.socket, *arguments],
                              env=self.env, check=True, capture_output=True).stdout.decode()

    def type(self, *keys):
        self.tmux("send-keys", *keys)

    def run(self, *command):
        self.type(f"{shlex.join(map(str, command))}; echo status $?", "Enter")

    def screen(self, colors=False):
        return self.tmux("capture-pane", "-p", *(["-e"] if colors else []))

    def expect(self, wanted, colors=False):
        """Waits for a text on the screen, or until a function likes it. Returns the screen."""
        def look():
            time.sleep(0.03)  # each look costs a process
            screen = self.screen(colors)
            return screen if (wanted(screen) if callable(wanted) else wanted in screen) else None
        return wait_for(look, lambda: f"{wanted!r} in:\n{self.screen()}")

    def resize(self, width, height):
        self.tmux("resize-window", "-x", str(width), "-y", str(height))

    def program_id(self):
        """Of the one program that the shell is running."""
        shell = self.tmux("display-message", "-p", "#{pane_pid}").strip()
        child, = children_of(int(shell))
        return child

    def modes(self):
        """What a program must leave as it found it."""
        device = self.tmux("display-message", "-p", "#{pane_tty}").strip()
        return (self.tmux("display-message", "-p", "#{alternate_on} #{cursor_flag}"),
                subprocess.check_output(["stty", "-g", "-F", device]))
