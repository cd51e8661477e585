"""The kernel module itself, through libgpiod's own tools."""

from system.guest import STB_ON_BANK, THREE_WIRE
from system.vm import poll


def test_the_second_gpio_chip_has_its_own_names_and_one_of_the_first(vm, gpio):
    gpio.add_bank("bank")
    lines = vm.run("gpioinfo")
    assert (lines.count('"P8_03 [mmc1_dat6]"'), lines.count('"GPIO4"')) == (1, 2)
    gpio.control("remove bank")
    assert "P8_03" not in vm.run("gpioinfo")


def test_a_line_of_the_second_gpio_chip_selects_its_led_chip(vm, gpio):
    """With two STB lines low on one bus, the chip that was selected last objects."""
    bank = gpio.add_bank("bank")
    version_2 = " v2." in vm.run("gpioset --version")
    option = "--chip" if version_2 else "--mode=signal"
    try:
        for unit, line in (("first", f"{gpio.name} 17"), ("second", f"{bank} 0")):
            calls = gpio.calls()
            vm.run(f"systemd-run --quiet --collect --unit {unit} gpioset {option} {line}=0")
            poll(lambda: gpio.calls() > calls, "gpioset to drive the line")
    finally:
        vm.run("systemctl stop first second")
    assert gpio.chip(THREE_WIRE)["breaches"] == 0
    assert "two STB" in gpio.chip(STB_ON_BANK)["last_breach"]
