"""The measurements. Each returns plain numbers; report.py words them."""

import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from bench.rig import TOOLS, Rig, busy_cores, columns, running, thread_costs
from bench.two_wire import two_wire
from harness.broker import free_port
from harness.certificates import Authority
from harness.common import LEDKEYCTL
from harness.panel import patterns

CALL_COSTS_NS = (0, 1000, 5000)
PANEL_COUNTS = (1, 4, 16, 64)
FLOOD_RATE = 20000
KEY_PRESSES = 1000
SOURCES = 256
SENSOR_RATE = 100


def percentile(samples, share):
    return sorted(samples)[min(len(samples) - 1, int(len(samples) * share))]


def calls_for(desk, texts):
    """The usual count: a scan or the once-a-second refresh falls into a few of the tries."""
    counts = []
    for text in texts * 8:
        before = desk.stats()
        desk.command("display", {"text": text})
        desk.expect_frame(digits=patterns(text))
        counts.append(desk.stats()["gpio_calls"] - before["gpio_calls"])
    return median(counts)


def count_for_a_scan(rig, counter):
    with rig.watch() as desk:
        readings = []
        for _ in range(20):
            time.sleep(0.05)
            readings.append(desk.stats())
    return median((counter(new) - counter(old)) / (new["scans"] - old["scans"])
                  for old, new in zip(readings, readings[1:]))


def calls_for_a_scan(rig):
    return count_for_a_scan(rig, lambda stats: stats["gpio_calls"])


def gpio_calls():
    with Rig(settings="scan_ms = 1000") as rig, rig.watch() as desk:
        eight = calls_for(desk, ["12345678", "87654321"])
        costly = calls_for(desk, ["22222222", "55555555"])
        one = calls_for(desk, ["87654322", "87654321"])
    with Rig() as rig:
        scan = calls_for_a_scan(rig)
    return {"eight": eight, "costly": costly, "one": one, "scan": scan}


def updates():
    results = []
    for call_ns in CALL_COSTS_NS:
        calls, times_ns = columns(subprocess.check_output([TOOLS / "baseline", str(call_ns)]))
        with Rig(call_ns=call_ns) as rig:
            echo_ns, edge_ns, wire_ns = rig.probe("updates", 300)
        results.append({
            "call_ns": call_ns, "baseline_calls": calls[0], "baseline_us": median(times_ns) / 1e3,
            "echo_us": median(echo_ns) / 1e3, "edge_us": median(edge_ns) / 1e3,
            "wire_us": median(wire_ns) / 1e3})
    return results


def key_delays_ms(rig, presses=KEY_PRESSES):
    return [delay_ns / 1e6 for delay_ns in rig.probe("keys", presses)[0]]


def keys():
    delays = {}
    with Rig() as rig:
        delays["idle"] = key_delays_ms(rig)
        with busy_cores():
            delays["all cores busy"] = key_delays_ms(rig)
        with running(rig.probe_command("flood", 120 * FLOOD_RATE)) as (flooder,):
            delays["during a flood"] = key_delays_ms(rig)
            assert flooder.poll() is None, "the flood ended before the keys did"
    for call_ns in CALL_COSTS_NS[1:]:
        with Rig(call_ns=call_ns) as rig:
            delays[f"{call_ns // 1000} µs a call"] = key_delays_ms(rig, KEY_PRESSES // 2)
    return delays


def idle():
    with Rig() as rig, running([TOOLS / "floor"], stdout=subprocess.PIPE) as (floor,):
        assert int(floor.stdout.readline()) == calls_for_a_scan(rig), "the floor's scan differs"
        with_keys = thread_costs([rig.daemon.process.pid, floor.pid], 20)
    with Rig(board="tanix-tx3-mini") as rig:
        without_keys = thread_costs([rig.daemon.process.pid], 10)
    return {"with_keys": with_keys, "without_keys": without_keys}


def slow_clock():
    """A host like a Pi Zero, where reading the clock is a system call."""
    results = []
    for call_ns in CALL_COSTS_NS[1:]:
        with Rig(call_ns=call_ns, clock_read_ns=1000) as rig:
            cpu = thread_costs([rig.daemon.process.pid], 3)["ledkey-scan"][0]
            reads = count_for_a_scan(rig, lambda stats: stats["sim"]["clock_reads"])
            wire_ns = rig.probe("updates", 300)[2]
        results.append({"call_ns": call_ns, "cpu": cpu, "reads": reads,
                        "wire_us": median(wire_ns) / 1e3})
    return results


def flood():
    seconds = 10
    with Rig() as rig, rig.watch("ledkey/test/desk/state") as desk:
        rig.probe("flood", FLOOD_RATE)
        before_kb, _ = rig.resident_kb()
        since = desk.client.mark()
        (took_ns,), (last_ns,) = rig.probe("flood", seconds * FLOOD_RATE)
        desk.expect_state(text="End")
        return {"rate": seconds * FLOOD_RATE / (took_ns / 1e9), "last_ms": last_ns / 1e6,
                "growth_kb": rig.resident_kb()[0] - before_kb,
                "states_per_s": len(desk.client.messages[since:]) / (took_ns / 1e9)}


def sources(presses=KEY_PRESSES // 2, seconds=6):
    pages = "".join(f"[page p{number}]\ntopic = bench/sensor\nfield = {number:02x}\nscale = 0.1\n"
                    for number in range(SOURCES))
    with Rig(pages=pages) as rig:
        def main_cpu():
            return thread_costs([rig.daemon.process.pid], seconds)["ledkeyd"][0]

        (parses,), (fed,) = columns(subprocess.check_output([TOOLS / "parses", rig.daemon.config]))
        assert fed == SOURCES, f"only {fed} sources found their field"
        with running(rig.probe_command("sensor", SENSOR_RATE)):
            cpu = main_cpu()
            delays_ms = key_delays_ms(rig, presses)
        before_kb, _ = rig.resident_kb()
        with running(rig.probe_command("sensor", 10 * SENSOR_RATE)):
            tenfold_cpu = main_cpu()
            growth_kb = rig.resident_kb()[0] - before_kb
    return {"parses": parses, "delays_ms": delays_ms, "cpu": cpu, "tenfold_cpu": tenfold_cpu,
            "growth_kb": growth_kb, "payloads": 10 * SENSOR_RATE * seconds}


def scaling():
    results = []
    for call_ns in CALL_COSTS_NS:
        for panels in PANEL_COUNTS:
            with Rig(panels, call_ns) as rig:
                began, before = time.monotonic(), rig.stats()
                costs = thread_costs([rig.daemon.process.pid], 3)
                took, stats = time.monotonic() - began, rig.stats()
                resident_kb, own_kb = rig.resident_kb()
            results.append({
                "call_ns": call_ns, "panels": panels, "cpu": costs["ledkey-scan"][0],
                "period_ms": 1e3 * took / (stats["scans"] - before["scans"]),
                "stretched": stats["stretched"], "resident_kb": resident_kb, "own_kb": own_kb})
    return results


def tls_memory():
    with tempfile.TemporaryDirectory() as folder:
        authority = Authority(Path(folder), "bench")
        certificate, key = authority.issue("broker", "IP:127.0.0.1")
        port = free_port()
        with Rig(tls_port=port, mqtt=f"tls = yes\nca_file = {authority.file}",
                 broker=f"listener {port} 127.0.0.1\ncertfile {certificate}\nkeyfile {key}") as rig:
            return rig.resident_kb()


def cyclictest(priority, seconds):
    policy = [f"--priority={priority}"] if priority else ["--policy=other"]
    run = subprocess.run(["cyclictest", *policy, "--interval=10000", f"--duration={seconds}",
                          "--default-system", "--verbose"], capture_output=True, text=True)
    rows = [line.split(":") for line in run.stdout.splitlines()]
    late_us = [int(row[2]) for row in rows if len(row) == 3 and row[0].strip() == "0"]
    if not late_us:
        return None  # it needs the right to real-time priority, whatever the policy
    return [median(late_us), percentile(late_us, 0.99), max(late_us)]


def lateness():
    seconds = 15
    results = []
    with busy_cores():
        for priority in (20, 0):
            with Rig(daemon=f"realtime_priority = {priority}") as rig:
                time.sleep(seconds)
                stats = rig.stats()
            results.append({
                "realtime": stats["realtime"],
                "ledkey": [stats[f"late_{name}_us"] for name in ("median", "p99", "max")],
                "cyclictest": cyclictest(priority, seconds)})
    return results


def command_line(runs=200):
    """The time from start to exit, in ms. The three commands take turns."""
    with tempfile.TemporaryDirectory() as folder, Rig(socket=f"{folder}/socket") as rig:
        broker = ["-h", "127.0.0.1", "-p", str(rig.broker.port)]
        commands = {
            "socket": [LEDKEYCTL, "--socket", f"{folder}/socket", "text"],
            "broker": [LEDKEYCTL, *broker, "text"],
            "mosquitto_pub": ["mosquitto_pub", *broker, "-t", "ledkey/test/desk/display/set", "-m"]}
        samples = {name: [] for name in commands}
        for number in range(runs):
            for name, command in commands.items():
                began = time.perf_counter()
                subprocess.run([*command, str(number)], check=True)
                samples[name].append((time.perf_counter() - began) * 1000)
                time.sleep(0.06)  # Past 20 commands a second, the daemon spaces out its reports.
    return {name: median(times) for name, times in samples.items()}


MEASUREMENTS = {function.__name__: function for function in
                (gpio_calls, updates, keys, two_wire, idle, slow_clock, flood, sources, scaling,
                 tls_memory, lateness, command_line)}
