"""Paths, and waiting on conditions."""

import os
import shutil
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LEDKEY_BUILD", ROOT / "build" / "asan"))
LEDKEYD = BUILD / "src" / "daemon" / "ledkeyd"
LEDKEY_RUN = BUILD / "src" / "ledkey-run"
LEDKEYCTL = BUILD / "src" / "ctl" / "ledkeyctl"
MOSQUITTO = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")

# Generous: no test passes or fails on speed.
PATIENCE_S = 30


def wait_for(condition, what, timeout=PATIENCE_S):
    """Returns the condition's first true value. `what` is a text, or a function that gives one."""
    deadline = time.monotonic() + timeout
    while True:
        value = condition()
        if value:
            return value
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what() if callable(what) else what}")
        time.sleep(0.005)
