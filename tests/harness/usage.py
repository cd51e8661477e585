"""What a running process uses, from /proc."""

import os
import time
from pathlib import Path

from harness.common import wait_for


def status(process, field):
    """The first word of a line of the main thread's status."""
    for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
        name, _, value = line.partition(":")
        if name == field:
            return value.split()[0]
    raise KeyError(field)


def private_kb(process):
    """Resident memory without the libraries' pages, which come and go with the page cache."""
    return int(status(process, "RssAnon"))


def descriptors(process):
    return len(os.listdir(f"/proc/{process.pid}/fd"))


def main_thread_cpu_s(process):
    fields = Path(f"/proc/{process.pid}/task/{process.pid}/stat").read_text().rpartition(")")[2]
    return sum(map(int, fields.split()[11:13])) / os.sysconf("SC_CLK_TCK")


def assert_at_rest(process, window_s=0.5):
    """A main thread that spins never sleeps, takes a core or wakes thousands of times."""
    def used():
        return (time.monotonic(), main_thread_cpu_s(process),
                int(status(process, "voluntary_ctxt_switches")))

    before = used()
    time.sleep(window_s)
    elapsed_s, cpu_s, wakeups = (now - then for now, then in zip(used(), before))
    assert cpu_s < elapsed_s / 3
    assert wakeups < 400 * elapsed_s
    wait_for(lambda: status(process, "State") == "S", "the main thread to sleep")
