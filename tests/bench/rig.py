"""A daemon, its broker and the instruments around them."""

import contextlib
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

from harness.broker import Broker
from harness.client import Client
from harness.common import BUILD
from harness.daemon import Daemon
from harness.panel import Panel

TOOLS = BUILD / "tests" / "bench"


def allow_locked_memory():
    """As the service has it. Needs root; without it no memory is locked."""
    with contextlib.suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_MEMLOCK, (resource.RLIM_INFINITY,) * 2)


class Rig:
    """Panels on one shared clock and data line; the first is `desk`."""

    def __init__(self, panels=1, call_ns=0, board="led-key", settings="", broker="",
                 tls_port=None, pages="", clock_read_ns=0, **daemon_options):
        self.names = ["desk"] + [f"p{number}" for number in range(1, panels)]
        self.costs = {"call_ns": call_ns, "clock_read_ns": clock_read_ns}
        self.broker_settings = f"allow_anonymous true\n{broker}"
        self.tls_port = tls_port
        self.daemon_options = daemon_options
        self.sections = "".join(
            f"[panel {name}]\nboard = {board}\ngpiochip = sim\nclk = 0\ndio = 1\n"
            f"stb = {2 + number}\ntext = 8888\n{settings}\n"
            for number, name in enumerate(self.names)) + pages

    def __enter__(self):
        with contextlib.ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            self.broker = Broker(folder, self.broker_settings).start()
            stack.callback(self.broker.stop)
            self.daemon = Daemon(folder, self.tls_port or self.broker.port, self.sections,
                                 **self.daemon_options).start()
            stack.callback(self.daemon.stop)
            with self.watch() as desk:
                for name in self.names:
                    panel = Panel(desk.client, self.daemon, name)
                    panel.expect_status("online")
                    panel.simulate(**self.costs)
            self.stack = stack.pop_all()
        time.sleep(1)
        return self

    def __exit__(self, *exception):
        with self.stack:
            stats = self.stats()
            assert stats["sim"]["breaches"] == 0, f"a timing minimum was broken: {stats}"

    @contextlib.contextmanager
    def watch(self, subscription="ledkey/#"):
        """The Python client is slow, so it is connected only while it is needed."""
        with contextlib.closing(Client(self.broker.port, subscription)) as client:
            yield Panel(client, self.daemon)

    def stats(self):
        with self.watch() as desk:
            desk.client.expect(f"{desk.base}/stats")
            return desk.stats()

    def probe_command(self, mode, count):
        return [TOOLS / "probe", str(self.broker.port), mode, str(count)]

    def probe(self, mode, count):
        return columns(subprocess.check_output(self.probe_command(mode, count)))

    def resident_kb(self):
        """Counted page by page: the figure in /proc/PID/status is only approximate."""
        lines = Path(f"/proc/{self.daemon.process.pid}/smaps_rollup").read_text().splitlines()
        fields = {line.split()[0]: line.split()[1] for line in lines}
        return int(fields["Rss:"]), int(fields["Anonymous:"])


def columns(output):
    return list(zip(*[map(int, line.split()) for line in output.splitlines()]))


@contextlib.contextmanager
def running(*commands, stdout=subprocess.DEVNULL):
    processes = [subprocess.Popen(command, stdout=stdout) for command in commands]
    try:
        yield processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def busy_cores():
    return running(*[["sh", "-c", "while :; do :; done"]] * os.cpu_count())


def _thread_counters(pid):
    counters = {}
    for task in Path(f"/proc/{pid}/task").iterdir():
        cpu_ns, _waited_ns, runs = map(int, (task / "schedstat").read_text().split())
        counters[(task / "comm").read_text().strip()] = (cpu_ns, runs)
    return counters


def thread_costs(pids, seconds):
    """For each thread's name: its percentage of a core, and its wake-ups a second."""
    before = [_thread_counters(pid) for pid in pids]
    time.sleep(seconds)
    after = [_thread_counters(pid) for pid in pids]
    return {name: (100 * (cpu_ns - old[name][0]) / 1e9 / seconds, (runs - old[name][1]) / seconds)
            for old, new in zip(before, after) for name, (cpu_ns, runs) in new.items()}
