"""One VM serves all tests. Each gets the package installed, the service stopped, and new chips."""

import contextlib
import itertools

import pytest

from harness.client import Client
from system.guest import EmulatedGpio, Service
from system.vm import VirtualMachine

_numbers = itertools.count(1)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.name.endswith("powers_off"))


@pytest.fixture(scope="session")
def vm():
    with contextlib.ExitStack() as cleanup:
        vm = VirtualMachine(cleanup)
        vm.run("insmod /opt/test/emulated_gpio.ko")
        yield vm


@pytest.fixture(scope="session")
def subscriber(vm):
    """Hears everything on the VM's broker."""
    # QEMU holds what the client sends until the link's other end is there.
    vm.run("systemd-run --quiet --on-active=1 --timer-property=AccuracySec=10ms "
           "systemctl start test-broker-link")
    with contextlib.closing(Client(vm.broker_port, "ledkey/#")) as client:
        yield client


@pytest.fixture
def gpio(vm):
    gpio = EmulatedGpio(vm)
    gpio.control("reset")
    gpio.add("header")
    yield gpio
    gpio.control("stall 0")
    vm.run("""
        systemctl stop ledkeyd || true
        rm -f /var/lib/ledkey/* /etc/credstore/ledkey.*
        if [ -d /run/systemd/system/ledkeyd.service.d ]; then
            rm -r /run/systemd/system/ledkeyd.service.d
            systemctl daemon-reload
        fi""")


@pytest.fixture
def service(vm, gpio, subscriber):
    vm.run("""
        if [ ! -e /usr/bin/ledkeyd ]; then
            apt-get -y install /opt/test/ledkey.deb
            systemctl stop ledkeyd
        fi""")
    return Service(vm, subscriber, f"vm{next(_numbers)}")
