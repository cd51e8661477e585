"""The measurements as Markdown tables, beside their targets."""

import os
import platform
import subprocess
from pathlib import Path

from bench.measure import percentile

# A data command, an address and the 15 bytes that hold eight digits, at 500 kHz.
UPDATE_BITS_US = 17 * 8 * 2
SCAN_MS = 10


def table(head, rows):
    lines = [head, ["---"] * len(head), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def at_most(measure, value, limit, unit="", digits=0, beside=""):
    return [measure, f"{value:.{digits}f}{unit}{beside}", f"≤ {limit:g}{unit}",
            "met" if value <= limit else "**missed**"]


def gpio_calls_targets(calls):
    yield at_most("GPIO calls, all eight digits changed", calls["eight"], 320)
    yield at_most("The same with the costliest figures, all 2 or all 5", calls["costly"], 320)
    yield at_most("GPIO calls, one digit changed", calls["one"], 70)
    yield at_most("GPIO calls, a key scan with nothing changed", calls["scan"], 100)


def updates_targets(updates):
    plain = updates[0]
    ratio = plain["baseline_us"] / plain["wire_us"]
    yield at_most("Eight digits on the wire, over their bits at 500 kHz",
                  plain["wire_us"] / UPDATE_BITS_US, 1.2, " ×", 2,
                  f" ({plain['wire_us']:.0f} µs over {UPDATE_BITS_US})")
    yield ["The baseline's time over ours",
           f"{ratio:.0f} × ({plain['baseline_us'] / 1e3:.1f} ms, {plain['baseline_calls']} calls)",
           "≥ 50 ×", "met" if ratio >= 50 else "**missed**"]
    yield at_most("Publish to last edge, median, less the broker's echo",
                  (plain["edge_us"] - plain["echo_us"]) / 1e3, 0.6, " ms", 2,
                  f" (echo {plain['echo_us'] / 1e3:.2f} ms)")


def keys_targets(delays):
    for load, delays_ms in list(delays.items())[:3]:
        yield at_most(f"Key closed to subscriber, 99th percentile, {load}",
                      percentile(delays_ms, 0.99), SCAN_MS + 2, " ms", 1)


def idle_targets(idle):
    costs = idle["with_keys"]
    floor = costs["sleeper"][0]
    yield at_most("Idle CPU above the bare wake-ups",
                  costs["ledkeyd"][0] + costs["ledkey-scan"][0] - floor, 1.5, "%", 2,
                  f" (those take {floor:.2f}%)")
    for thread, name in [("ledkeyd", "main"), ("ledkey-scan", "scan")]:
        yield at_most(f"Wake-ups a second with no keys, {name} thread",
                      idle["without_keys"][thread][1], 1.5, digits=2)


def flood_targets(flood):
    yield at_most(f"Flood of {flood['rate']:,.0f} a second: last publish to its last edge",
                  flood["last_ms"], 100, " ms", 1)
    yield at_most("Flood: growth over 200,000 commands", flood["growth_kb"], 64, " kB")
    yield at_most("Flood: `state` messages a second", flood["states_per_s"], 25)


def resident(measure, resident_kb, own_kb):
    return at_most(measure, resident_kb / 1024, 8, " MB", 1, f" ({own_kb / 1024:.1f} MB its own)")


def tls_memory_targets(sizes_kb):
    yield resident("Resident memory, one panel, with TLS", *sizes_kb)


def scaling_targets(scaling):
    one, *_, most = [row for row in scaling if row["call_ns"] == 0]
    yield at_most("The scan thread's largest share of a core",
                  max(row["cpu"] for row in scaling), 50, "%")
    yield at_most("Memory for each further panel",
                  (most["own_kb"] - one["own_kb"]) / (most["panels"] - 1), 32, " kB")
    yield resident("Resident memory, one panel", one["resident_kb"], one["own_kb"])


TARGETS = {"gpio_calls": gpio_calls_targets, "updates": updates_targets, "keys": keys_targets,
           "idle": idle_targets, "flood": flood_targets, "scaling": scaling_targets,
           "tls_memory": tls_memory_targets}


def slower_hosts(updates, delays):
    return "### With slower GPIO calls (simulated)\n\n" + table(
        ["Added to each call", "Eight digits on the wire", "Baseline", "Publish to last edge",
         "Key, 99th percentile"],
        [[f"{row['call_ns'] // 1000} µs", f"{row['wire_us'] / 1e3:.2f} ms",
          f"{row['baseline_us'] / 1e3:.1f} ms", f"{row['edge_us'] / 1e3:.2f} ms",
          f"{percentile(delays_ms, 0.99):.1f} ms"]
         for row, delays_ms in zip(updates[1:], list(delays.values())[3:])])


def many_panels(scaling):
    def cell(row):
        stretch = f", stretched to {row['period_ms']:.0f} ms" if row["stretched"] else ""
        return f"{row['cpu']:.1f}%{stretch}"

    counts = sorted({row["panels"] for row in scaling})
    return "### The scan thread's share of a core\n\n" + table(
        ["Panels", "As measured", "1 µs a call (simulated)", "5 µs a call (simulated)"],
        [[count, *[cell(row) for row in scaling if row["panels"] == count]] for count in counts])


def scan_lateness(lateness):
    def cell(figures):
        return " / ".join(f"{figure:.0f}" for figure in figures) if figures else "needs root"

    return "### Scan lateness with all cores busy\n\n" + table(
        ["Median / 99th percentile / worst, in µs", "ledkeyd", "cyclictest"],
        [["SCHED_FIFO 20" if row["realtime"] else "Ordinary scheduling", cell(row["ledkey"]),
          cell(row["cyclictest"])] for row in lateness])


def machine():
    processor = next((line.split(":")[1].strip()
                      for line in Path("/proc/cpuinfo").read_text().splitlines()
                      if line.startswith(("model name", "Model"))), "unknown processor")
    virtual = " in a virtual machine" if "hypervisor" in Path("/proc/cpuinfo").read_text() else ""
    broker = subprocess.run(["mosquitto", "-h"], capture_output=True, text=True).stdout.split()[2]
    return (f"Measured on {os.cpu_count()} cores ({processor}, {platform.machine()}){virtual},\n"
            f"{platform.freedesktop_os_release()['PRETTY_NAME']}, "
            f"Linux {'.'.join(platform.release().split('.')[:2])}, mosquitto {broker}.\n")


def render(results):
    """Takes any subset of the measurements."""
    rows = [row for name, targets in TARGETS.items() if name in results
            for row in targets(results[name])]
    parts = [machine(), table(["Measure", "Result", "Target", ""], rows)]
    if "updates" in results and "keys" in results:
        parts.append(slower_hosts(results["updates"], results["keys"]))
    if "scaling" in results:
        parts.append(many_panels(results["scaling"]))
    if "lateness" in results:
        parts.append(scan_lateness(results["lateness"]))
    return "\n".join(parts)
