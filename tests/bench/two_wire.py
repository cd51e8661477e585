"""A TM1637 with and without 10 nF on its lines, alone and beside an LED&KEY."""

import subprocess
import time
from statistics import median

from bench.rig import TOOLS, Rig, columns
from harness.panel import Panel, patterns

UPDATES = 100
KEY_PRESSES = 300


def with_tm1637(name, board, settings=""):
    """A rig where `desk` is this TM1637, or else an LED&KEY beside it."""
    rig = Rig()
    if name == "desk":
        rig.sections = ""
    rig.sections += f"[panel {name}]\nboard = {board}\ngpiochip = sim\n{settings}\n"
    return rig


def replug(panel, **circuit):
    panel.expect_status("online")
    panel.simulate(plugged=False)
    panel.expect_status("offline")
    panel.simulate(**circuit)
    panel.simulate(plugged=True)
    panel.expect_status("online")


def update_ms(capacitors):
    times_ns = []
    with with_tm1637("desk", "tm1637-4") as rig, rig.watch() as desk:
        replug(desk, capacitors=capacitors)
        for text in ["1234", "4321"] * (UPDATES // 2):
            desk.command("display", {"text": text})
            desk.expect_frame(digits=patterns(text))
            times_ns.append(desk.stats()["update_ns"])
            time.sleep(0.02)
    return median(times_ns) / 1e6


def neighbours_key_delays_ms(level_shifter):
    """The slow module has keys and scrolls all the time, out of step with the scans."""
    with with_tm1637("slow", "tm1637-6-keys", "clock_khz = 2" * level_shifter) as rig:
        with rig.watch() as desk:
            slow = Panel(desk.client, rig.daemon, "slow")
            replug(slow, capacitors=True, level_shifter=level_shifter)
            slow.command("display", {"text": "0123456789", "scroll_ms": 23})
        return key_delays_ms(rig)


def key_delays_ms(rig):
    return [delay_ns / 1e6 for delay_ns in rig.probe("keys", KEY_PRESSES)[0]]


def two_wire():
    baseline_ns, = columns(subprocess.check_output([TOOLS / "baseline_tm1637"]))
    with Rig() as rig:
        alone_ms = key_delays_ms(rig)
    return {"baseline_ms": median(baseline_ns) / 1e6,
            "plain_ms": update_ms(False), "capacitors_ms": update_ms(True),
            "keys_alone_ms": alone_ms, "keys_beside_ms": neighbours_key_delays_ms(False),
            "keys_beside_shifted_ms": neighbours_key_delays_ms(True)}
