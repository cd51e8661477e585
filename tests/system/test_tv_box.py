"""A kernel driver holds the panel's lines, as spi-gpio does on a TV box."""

import re

import pytest

from harness.panel import patterns
from system.guest import desk

PLATFORM = "/sys/bus/platform"
UNIT = "ledkey-unbind@spi-panel"


def load_driver(vm, gpio):
    vm.run(f"insmod /opt/test/emulated_spi_gpio.ko gpiochip={gpio.name}")


def bound_devices(vm):
    return re.findall(r"spi-\w+", vm.run(f"ls {PLATFORM}/drivers/spi_gpio"))


@pytest.fixture(autouse=True)
def driver(vm, gpio, service):
    load_driver(vm, gpio)
    yield
    vm.run(f"""
        systemctl disable --now {UNIT}
        systemctl reset-failed
        echo 1 >{PLATFORM}/drivers_autoprobe
        rmmod emulated_spi_gpio""")


def test_the_error_gives_the_command_that_frees_the_lines(vm, gpio, service):
    service.configure(desk(text="42"))
    assert UNIT in vm.run("ledkeyd --self-test || true")
    vm.run("systemctl start ledkeyd")
    service.expect_journal("desk is offline", 'spi-gpio device "spi-panel"')
    assert bound_devices(vm) == ["spi-flash", "spi-panel"]

    vm.run(re.search(r"sudo (systemctl .*)", service.journal())[1])
    service.panel()
    gpio.expect_digits(patterns("42", 8))
    assert bound_devices(vm) == ["spi-flash"]


@pytest.mark.parametrize("driver_is_late", [False, True])
def test_the_lines_are_freed_at_each_boot(driver_is_late, vm, gpio, service):
    """As after a boot, the devices are new, and the unit is enabled but has not run."""
    vm.run(f"systemctl enable {UNIT}; rmmod emulated_spi_gpio\n"
           f"echo {int(not driver_is_late)} >{PLATFORM}/drivers_autoprobe")
    load_driver(vm, gpio)
    assert bound_devices(vm) == ([] if driver_is_late else ["spi-flash", "spi-panel"])

    # With no panel yet, only the unit can keep a late driver from the lines.
    service.start("")
    vm.run(f"for name in spi-flash spi-panel; do echo $name >{PLATFORM}/drivers_probe; done")
    assert bound_devices(vm) == ["spi-flash"]
    service.configure(desk(text="42"))
    vm.run("systemctl reload ledkeyd")
    gpio.expect_digits(patterns("42", 8))


def test_another_kind_of_device_is_refused(vm):
    assert vm.run("systemctl start ledkey-unbind@serial8250 2>/dev/null || echo no") == "no"
    assert vm.run(f"cat {PLATFORM}/devices/serial8250/driver_override") == "(null)"
