"""Files and this host as sources, from inside the service's sandbox and with no broker."""

import re

import pytest

from harness.common import ROOT
from harness.panel import patterns
from system.guest import THREE_WIRE, desk
from system.vm import poll

NO_BROKER = "host = 127.0.0.1\nport = 1885"
PROBE = "/sys/bus/w1/devices/28-0316a2794aff"
RECIPES = (ROOT / "docs" / "recipes.md").read_text()


def recipe(title):
    return re.search(rf"^## {title}.*?^```ini\n(.*?)^```", RECIPES, re.MULTILINE | re.DOTALL)[1]


def shown_number(gpio):
    """The whole number on the display, or None."""
    figures = {patterns(figure)[0]: figure for figure in "0123456789 "}
    text = "".join(figures.get(digit, "?") for digit in bytes.fromhex(gpio.chip()["ram"])[::2])
    return int(text) if text.strip().isdigit() else None


def expect_first_led(gpio, lit):
    poll(lambda: bytes.fromhex(gpio.chip()["ram"])[1] & 1 == lit, f"led1 to be {lit}")


@pytest.fixture
def host(vm, cleanup):
    """The sensors and network interfaces of module/emulated_host.c."""
    vm.run("insmod /opt/test/emulated_host.ko")
    cleanup.callback(vm.run, "systemctl stop ledkeyd; rmmod emulated_host")


@pytest.fixture
def network(vm, host, cleanup):
    """Both interfaces get an address, and the later one the default route."""
    vm.run(r"""
        mkdir -p /run/systemd/network; cd /run/systemd/network
        printf '[Match]\nName=bridge\n[Network]\nAddress=198.51.100.1/24\n' >1.network
        printf '[Match]\nName=eth0\n[Network]\nAddress=192.0.2.77/24\n' >2.network
        printf 'DefaultRouteOnDevice=yes\n' >>2.network
        cd /""")
    cleanup.callback(vm.run, "systemctl stop systemd-networkd.socket systemd-networkd\n"
                             "rm -r /run/systemd/network")


def test_the_recipe_for_this_host(vm, gpio, service, network):
    service.start(desk() + recipe("This host"), NO_BROKER)
    service.expect_journal("page address", "no network has given this host an IPv4 address")
    vm.run("systemctl start systemd-networkd")
    gpio.expect_digits(patterns("192.0.2.77 "))
    gpio.expect_digits(patterns("   48.3°C"))
    expect_first_led(gpio, True)
    vm.run("echo 0 >/sys/class/net/eth0/carrier")
    expect_first_led(gpio, False)


def test_the_recipe_for_a_ds18b20(gpio, service, host):
    service.start(desk() + recipe("A DS18B20"), NO_BROKER)
    gpio.expect_digits(patterns("   21.4°C"))


def test_uptime_memory_and_cpu_agree_with_other_tools(vm, gpio, service, cleanup):
    def expect(system, accept):
        service.configure(desk() + f"[page p]\nsystem = {system}\n", NO_BROKER)
        vm.run("systemctl restart ledkeyd")
        poll(lambda: (number := shown_number(gpio)) is not None and accept(number),
             lambda: f"another {system} than {shown_number(gpio)}:\n{service.journal()}")

    def memory_in_use():
        total, *_, available = map(int, vm.run("free | grep Mem:").split()[1:])
        return 100 * (total - available) / total

    expect("uptime", lambda shown: 0 <= float(vm.run("cat /proc/uptime").split()[0]) - shown < 20)
    expect("memory", lambda shown: abs(shown - memory_in_use()) <= 2)
    vm.run("systemd-run --quiet --unit=spin --nice=19 sh -c 'while :; do :; done'")
    cleanup.callback(vm.run, "systemctl stop spin")
    expect("cpu", lambda shown: shown == 100)


def test_a_dead_file_holds_up_neither_keys_nor_other_files_nor_the_stop(vm, gpio, service, host):
    vm.run("echo 1 | tee /root/value >/run/value")
    service.start(desk() + "on.s1.press = toggle led1\n"
                  f"[indicator dead]\nled = led2\nfile = {PROBE}/dead\n"
                  f"[indicator slow]\nled = led3\nfile = {PROBE}/temperature\npoll = 100ms\n"
                  "[indicator hidden]\nled = led4\nfile = /root/value\n"
                  "[page good]\nfile = /run/value\n", NO_BROKER)
    service.expect_journal("indicator hidden: /root/value: Permission denied")
    service.expect_journal("indicator dead", "reading it takes more than 10 seconds")

    vm.run("echo 2 >/run/value")
    gpio.expect_digits(patterns("       2"))
    gpio.control(f"key {THREE_WIRE} ks1k3 1")
    expect_first_led(gpio, True)
    vm.run("systemctl stop ledkeyd")
    assert (service.show("Result"), service.show("ExecMainStatus")) == ("success", "0")
