"""What the tests work with inside the VM: the emulated hardware, and the service."""

import json
import shlex
import textwrap

from harness.panel import Panel
from system.vm import poll

CONFIG = "/etc/ledkey/ledkeyd.ini"
THREE_WIRE, FOUR_WIRE, STB_ON_BANK, TM1637, TM1650 = range(5)
DEBUGFS = "/sys/kernel/debug/emulated_gpio"


def section(name, **settings):
    return f"[panel {name}]\n" + "".join(f"{key} = {value}\n" for key, value in settings.items())


# Scans are rare, because each one takes an emulated processor milliseconds.
def desk(**settings):
    """An LED&KEY on the three-wire chip of module/led_chips.h."""
    return section("desk", **{"board": "led-key", "gpiochip": "header", "stb": 17, "clk": 27,
                              "dio": 22, "scan_ms": 50, **settings})


def shelf(**settings):
    """The four-wire chip, which shares CLK, and whose DIN is the other's DIO."""
    return section("shelf", **{"chip": "tt1629", "gpiochip": "header", "stb": 5, "clk": 27,
                               "din": 22, "dout": 23, "scan_ms": 50, **settings})


class EmulatedGpio:
    """The kernel module."""

    def __init__(self, vm):
        self.vm = vm
        self.name = None

    def add(self, label):
        """Sets `name`: a chip that was removed while in use may keep its number for ever."""
        self.control(f"add {label}")
        self.name = self.find(label)

    def add_bank(self, label):
        """Adds the second GPIO chip, and returns its name."""
        self.control(f"bank {label}")
        return self.find(label)

    def find(self, label):
        return self.vm.run(f"udevadm settle; gpiodetect | grep -F '[{label}]'").split()[0]

    def control(self, command):
        self.vm.run(f"echo {command} >{DEBUGFS}/control")

    def report(self, name):
        return json.loads(self.vm.run(f'echo "$(<{DEBUGFS}/{name})"'))

    def calls(self):
        return self.report("chips")["calls"]

    def chip(self, number=THREE_WIRE):
        return self.report("chips")["chips"][number]

    def expect_digits(self, digits, number=THREE_WIRE):
        """On both panels, a digit is the low byte of a grid."""
        def shown():
            chip = self.chip(number)
            return chip["on"] and list(bytes.fromhex(chip["ram"])[::2]) == digits
        poll(shown, lambda: f"{bytes(digits).hex(' ')} in {self.chip(number)}")

    def breaches(self):
        return [chip["last_breach"] for chip in self.report("chips")["chips"] if chip["breaches"]]


class Service:
    """ledkeyd.service. Each test has its own node name, and sees only its own journal lines."""

    def __init__(self, vm, client, node):
        self.vm = vm
        self.client = client
        self.node = node
        self.base = f"ledkey/{node}"
        self.since = vm.run("journalctl --sync; echo $EPOCHREALTIME")

    def configure(self, sections, mqtt=""):
        text = f"[mqtt]\nnode = {self.node}\n{mqtt}\n{textwrap.dedent(sections)}"
        self.vm.run(f"printf %s {shlex.quote(text)} >{CONFIG}")

    def start(self, sections, mqtt=""):
        self.configure(sections, mqtt)
        self.vm.run("systemctl start ledkeyd")

    def panel(self, name="desk"):
        """Waits until it is online."""
        panel = Panel(self.client, self, name)
        poll(lambda: [message.text for message in self.client.heard(f"{panel.base}/status")][-1:]
             == ["online"], lambda: f"{name} to be online:\n{self.journal()}")
        return panel

    def override(self, settings):
        folder = "/run/systemd/system/ledkeyd.service.d"
        self.vm.run(f"mkdir {folder}; printf '[Service]\\n{settings}\\n' >{folder}/test.conf\n"
                    "systemctl daemon-reload")

    def show(self, name):
        return self.vm.run(f"systemctl show ledkeyd -P {name}")

    def expect_property(self, name, accept):
        poll(lambda: accept(self.show(name)),
             lambda: f"another {name} than {self.show(name)!r}:\n{self.journal()}")

    def expect_status(self, *parts):
        self.expect_property("StatusText", lambda text: all(part in text for part in parts))

    def journal(self, options=""):
        return self.vm.run(f"journalctl -q -o cat -u ledkeyd --since @{self.since} {options}")

    def expect_journal(self, *parts, options=""):
        """Waits for one line with all the parts."""
        poll(lambda: any(all(part in line for part in parts)
                         for line in self.journal(options).splitlines()),
             lambda: f"{parts} in:\n{self.journal(options)}")
