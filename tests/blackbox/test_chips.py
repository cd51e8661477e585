"""Every chip through the daemon, and the scan thread as the system sees it."""

import os
import re
from pathlib import Path

from harness.common import ROOT, wait_for
from harness.daemon import LED_KEY
from harness.panel import Panel

# From the datasheets: the other names, the RAM when all is lit in the mode with the most grids,
# the number of keys, and the last of them.
CHIPS = {
    "tt1629": (["tm1629"], [0xFF, 0xFF] * 8, 32, "ks8k0"),
    "htm1629a": (["tm1629a"], [0xFF, 0xFF] * 8, 0, None),
    "htm1629b": (["tm1629b"], [0xFF, 0x3F] * 8, 16, "ks8k0"),
    "htm1629c": (["tm1629c"], [0xFF, 0x7F] * 8, 8, "ks8k0"),
    "htm1629d": (["tm1629d"], [0xFF, 0x0F] * 8, 32, "ks8k0"),
    "htm1629e": ([], [0xFF, 0xFF] * 8, 32, "ks8k0"),
    "htm1629f": ([], [0xFF, 0xFF] * 8, 32, "ks8k0"),
    "htm1638": (["tm1638"], [0xFF, 0x03] * 8, 24, "ks8k1"),
    "htm1639": (["tm1639"], [0x0F, 0x0F] * 8, 8, "ks4k0"),
    "ct1628": (["tm1628", "pt6964", "fd628", "aip1628", "tm1668"], [0xFF, 0x03] * 7, 20, "ks10k2"),
    "ttr380a1f": ([], [0xFF, 0] * 3 + [0, 0] + [0xFF, 0] * 3, 7, "tp6"),
    "tm1618": (["aip1618"], [0x1F, 0] * 7, 5, "ks5k2"),
    "tm1620": ([], [0xFF, 0] * 6, 0, None),
}
STROBED = list(CHIPS)  # these share a bus in a test below
CHIPS |= {
    "fd620": ([], [0x7F, 0] * 5, 7, "ks7k1"),
    "pt6961": ([], [0xFF, 0x07] * 7, 30, "ks10k3"),
    "tm1616": ([], [0x7F, 0] * 4, 0, None),
    "tm1624": ([], [0xFF, 0x07] * 7, 0, None),
    "tm1637": ([], [0xFF] * 6, 16, "ks8k2"),
    "tm1651": ([], [0x7F] * 4, 7, "ks7k1"),
    "hbs658": ([], [0xFF] * 5, 0, None),
    "tm1640": ([], [0xFF] * 16, 0, None),
    "tm1650": (["fd650", "aip650"], [0xFF] * 4, 28, "ki7dig4"),
    "fd655": ([], [0x7F] * 5, 0, None),
    "fd6551": ([], [0x7F] * 5, 0, None),
}
NAMES = {name: chip for chip, (others, *_) in CHIPS.items() for name in [chip, *others]}


def start_all(start, client, sections, names):
    daemon = start(sections, names[0]).daemon
    panels = [Panel(client, daemon, name) for name in names]
    for panel in panels:
        panel.expect_status("online")
    return panels


def expect_ram(panel, ram):
    return panel.expect_frame(ram=ram, state="ON")


def test_every_chip_works_under_each_of_its_names(start, client):
    sections = "".join(f"[panel {name}]\nchip = {name.upper()}\ngpiochip = sim\nscan_ms = 50\n"
                       f"addressing = {'fixed' if number % 2 else 'auto'}\n"
                       for number, name in enumerate(NAMES))

    for panel, chip in zip(start_all(start, client, sections, list(NAMES)), NAMES.values()):
        _, ram, key_count, last_key = CHIPS[chip]
        assert len(panel.info()["keys"]) == key_count
        panel.command("display", {"ram": [0xFF] * len(ram)})
        expect_ram(panel, ram)
        if last_key:
            panel.key(last_key, True)
        assert panel.stats()["sim"]["breaches"] == 0


def test_64_mixed_panels_share_their_lines(start, client):
    chips = (STROBED * 5)[:64]
    names = [f"p{number}" for number in range(64)]
    sections = "".join(
        f"[panel p{number}]\nchip = {chip}\ngpiochip = sim\nscan_ms = 50\nstb = {number}\n"
        + ("clk = 100\n" if number % 2 else "clk = GPIO100\n")
        + ("din = 101\ndout = 102\n" if chip in ("tt1629", "htm1629f") else "dio = 101\n")
        for number, chip in enumerate(chips))
    panels = start_all(start, client, sections, names)
    rams = [[number % 16, 0, number // 16] + [0] * (len(CHIPS[chip][1]) - 3)
            for number, chip in enumerate(chips)]

    for panel, ram in zip(panels, rams):
        panel.publish("display/set", {"ram": ram})
    since = client.mark()
    panels[59].key("ks1k3", True)
    for panel, ram in zip(panels, rams):
        expect_ram(panel, ram)
        stats = panel.stats()
        assert (stats["sim"]["breaches"], stats["rejected_reads"]) == (0, 0)
    assert [panel for panel in panels if panel.events(since)] == [panels[59]]


def test_a_missing_gpio_chip_is_named_once_and_stops_no_other_panel(start, client):
    desk = start(LED_KEY + """
    [panel wall]
    board = led-key
    gpiochip = no-such-label
    stb = 17
    clk = 27
    dio = 22
    """)
    wall = Panel(client, desk.daemon, "wall")
    wall.expect_status("offline")
    desk.tap("s1")
    scans = desk.stats()["scans"]
    wait_for(lambda: desk.stats()["scans"] > scans + 120, "another try for the pins")

    said = re.findall(r"panel wall is offline: (.*)", desk.daemon.log)
    assert len(said) == 1 and 'GPIO chip "no-such-label"' in said[0]
    existing = [path.name for path in Path("/dev").glob("gpiochip*") if not path.is_symlink()]
    assert all(name in said[0].partition("this host has ")[2] for name in existing or ["none"])


def limited(*limits):
    """A wrapper under which the limits bind root too."""
    drop = ["setpriv", "--bounding-set=-sys_nice,-ipc_lock"] if os.geteuid() == 0 else []
    return [*drop, "prlimit", *limits]


def test_denied_real_time_gives_one_warning_and_all_still_works(broker, client, new_daemon):
    daemon = new_daemon(broker.port).start(limited("--rtprio=0", "--memlock=0"))
    desk = Panel(client, daemon)
    desk.expect_status("online")
    daemon.reload(LED_KEY)

    desk.command("display", {"text": "42"})
    desk.expect_shown("42")
    desk.tap("s1")
    assert desk.stats()["realtime"] is False
    assert daemon.log.count("real-time priority 20 was denied") == 1
    assert "locked" not in daemon.log


def test_only_the_scan_thread_is_real_time_and_it_takes_no_signal(desk):
    process = desk.daemon.process
    scan, = (task for task in Path(f"/proc/{process.pid}/task").iterdir()
             if (task / "comm").read_text() == "ledkey-scan\n")

    policy = os.SCHED_FIFO if desk.stats()["realtime"] else os.SCHED_OTHER
    assert os.sched_getscheduler(int(scan.name)) == policy
    assert os.sched_getscheduler(process.pid) == os.SCHED_OTHER
    blocked = int(re.search(r"SigBlk:\s*(\w+)", (scan / "status").read_text())[1], 16)
    assert blocked & 0x7FFFFFFF == 0x7FFBFEFF  # all but SIGKILL and SIGSTOP


def test_the_docs_name_every_chip():
    page = (ROOT / "docs" / "boards.md").read_text()
    assert [name for name in NAMES if f"`{name}`" not in page] == []
