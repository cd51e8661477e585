"""The measurements as Markdown tables, each figure beside its floor or baseline."""

import os
import platform
import subprocess
from pathlib import Path

from bench.measure import percentile

UPDATE_BYTES = 17  # a data command, an address and the 15 bytes that hold eight digits
UPDATE_BITS_US = UPDATE_BYTES * 8 * 2  # at 500 kHz
EDGES_PER_BYTE = 16
SCAN_MS = 10


def table(head, rows):
    lines = [head, ["---"] * len(head), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def gpio_calls_rows(calls):
    for measure, name, size in [("all eight digits changed", "eight", UPDATE_BYTES),
                                ("the costliest eight, all 2 or all 5", "costly", UPDATE_BYTES),
                                ("one digit changed", "one", 3),
                                ("a key scan with nothing changed", "scan", 5)]:
        yield [f"GPIO calls, {measure}", f"{calls[name]:.0f}",
               f"{size * EDGES_PER_BYTE} for the clock alone"]


def updates_rows(updates):
    plain = updates[0]
    yield ["Eight digits on the wire", f"{plain['wire_us']:.0f} µs",
           f"{UPDATE_BITS_US} µs for their bits at 500 kHz. Our model of the usual driver takes "
           f"{plain['baseline_us'] / 1e3:.1f} ms and {plain['baseline_calls']} calls, "
           f"{plain['baseline_us'] / plain['wire_us']:.0f} times as long"]
    yield ["Publish to last edge, median", f"{plain['edge_us'] / 1e3:.2f} ms",
           f"{(plain['echo_us'] + UPDATE_BITS_US) / 1e3:.2f} ms for the broker's echo and the bits"]


def keys_rows(delays):
    for load, delays_ms in list(delays.items())[:3]:
        yield [f"Key closed to subscriber, 99th percentile, {load}",
               f"{percentile(delays_ms, 0.99):.1f} ms",
               f"{0.99 * SCAN_MS:.1f} ms of waiting for the next scan"]


def two_wire_rows(tm1637):
    for module, name in [("a TM1637", "plain_ms"), ("a TM1637 with 10 nF", "capacitors_ms")]:
        yield [f"Four digits on {module}", f"{tm1637[name]:.2f} ms",
               f"{tm1637['baseline_ms']:.0f} ms for our model of the usual Arduino driver"]
    for neighbour, name in [("with 10 nF", "keys_beside_ms"),
                            ("at 2 kHz", "keys_beside_shifted_ms")]:
        yield [f"Key closed to subscriber, 99th percentile, beside a TM1637 {neighbour}",
               f"{percentile(tm1637[name], 0.99):.1f} ms",
               f"{percentile(tm1637['keys_alone_ms'], 0.99):.1f} ms with no neighbour"]


def idle_rows(idle):
    """The sums are over all of the daemon's threads."""
    costs = dict(idle["with_keys"])
    floor_cpu, floor_wakeups = costs.pop("floor")
    cpu, wakeups = map(sum, zip(*costs.values()))
    yield ["Idle CPU, one panel", f"{cpu:.2f}% of a core, {cpu / floor_cpu:.2f} times the floor",
           f"{floor_cpu:.2f}% for a bare loop that makes the same scan"]
    yield ["Wake-ups a second, one panel", f"{wakeups:.0f}", f"{floor_wakeups:.0f} for that loop"]
    yield ["Wake-ups a second, a panel with no keys",
           f"{sum(wakeups for _, wakeups in idle['without_keys'].values()):.1f}",
           "1 for the refresh"]


def flood_rows(flood):
    yield [f"Flood of {flood['rate']:,.0f} a second: last publish to its last edge",
           f"{flood['last_ms']:.1f} ms", f"{UPDATE_BITS_US / 1e3:.2f} ms for the bits"]
    yield ["Flood: growth over 200,000 commands", f"{flood['growth_kb']} kB"]
    yield ["Flood: `state` messages a second", f"{flood['states_per_s']:.0f}"]


def sources_rows(sources):
    yield ["256 sources on one topic: parses of each payload", sources["parses"], 1]
    yield ["256 sources, 100 payloads of 2 KiB a second: key to subscriber, 99th percentile",
           f"{percentile(sources['delays_ms'], 0.99):.1f} ms",
           f"{0.99 * SCAN_MS:.1f} ms of waiting for the next scan"]
    # A thread that cannot keep up would look better than linear.
    ratio = sources["tenfold_cpu"] / sources["cpu"]
    yield ["256 sources: CPU at 100 and at 1,000 payloads a second",
           f"{sources['cpu']:.1f}% and {sources['tenfold_cpu']:.1f}% of a core, "
           + (f"{ratio:.1f} times" if sources["tenfold_cpu"] < 90 else "**saturated**"),
           "10 times, if it is linear"]
    yield [f"256 sources: growth over {sources['payloads']:,} payloads",
           f"{sources['growth_kb']} kB"]


def resident(measure, resident_kb, own_kb):
    return [measure, f"{resident_kb / 1024:.1f} MB, of which {own_kb / 1024:.1f} MB is its own"]


def tls_memory_rows(sizes_kb):
    yield resident("Resident memory, one panel, with TLS", *sizes_kb)


def scaling_rows(scaling):
    one, *_, most = [row for row in scaling if row["call_ns"] == 0]
    yield ["Memory for each further panel",
           f"{(most['own_kb'] - one['own_kb']) / (most['panels'] - 1):.0f} kB"]
    yield resident("Resident memory, one panel", one["resident_kb"], one["own_kb"])


# A row is a measure, its figure and, where there is one, its floor or baseline.
def command_line_rows(times_ms):
    floor_ms = times_ms["mosquitto_pub"]
    return [(f"`ledkeyctl text` over the {carrier}",
             f"{times_ms[carrier]:.1f} ms, {times_ms[carrier] / floor_ms:.2f} times",
             f"{floor_ms:.1f} ms for `mosquitto_pub`") for carrier in ("socket", "broker")]


ROWS = {"gpio_calls": gpio_calls_rows, "updates": updates_rows, "keys": keys_rows,
        "two_wire": two_wire_rows, "idle": idle_rows, "flood": flood_rows,
        "sources": sources_rows, "scaling": scaling_rows, "tls_memory": tls_memory_rows,
        "command_line": command_line_rows}


def slower_hosts(updates, delays):
    return "### With slower GPIO calls (simulated)\n\n" + table(
        ["Added to each call", "Eight digits on the wire", "Baseline", "Publish to last edge",
         "Key, 99th percentile"],
        [[f"{row['call_ns'] // 1000} µs", f"{row['wire_us'] / 1e3:.2f} ms",
          f"{row['baseline_us'] / 1e3:.1f} ms", f"{row['edge_us'] / 1e3:.2f} ms",
          f"{percentile(delays_ms, 0.99):.1f} ms"]
         for row, delays_ms in zip(updates[1:], list(delays.values())[3:])])


def slow_clock_reads(hosts):
    return "### With 1 µs for each read of the clock (simulated)\n\n" + table(
        ["Added to each call", "Clock reads in a scan of 40 bits", "Eight digits on the wire",
         "Scan thread's share of a core"],
        [[f"{row['call_ns'] // 1000} µs", f"{row['reads']:.0f}", f"{row['wire_us'] / 1e3:.2f} ms",
          f"{row['cpu']:.1f}%"] for row in hosts])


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
    rows = [row for name, rows_of in ROWS.items() if name in results
            for row in rows_of(results[name])]
    parts = [machine()]
    if compared := [row for row in rows if len(row) == 3]:
        parts.append(table(["Measure", "ledkeyd", "Floor or baseline"], compared))
    if alone := [row for row in rows if len(row) == 2]:
        parts.append("### Memory and load\n\n" + table(["Measure", "ledkeyd"], alone))
    if "updates" in results and "keys" in results:
        parts.append(slower_hosts(results["updates"], results["keys"]))
    if "slow_clock" in results:
        parts.append(slow_clock_reads(results["slow_clock"]))
    if "scaling" in results:
        parts.append(many_panels(results["scaling"]))
    if "lateness" in results:
        parts.append(scan_lateness(results["lateness"]))
    return "\n".join(parts)
