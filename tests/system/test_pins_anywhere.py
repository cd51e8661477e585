"""A panel whose lines are on two of the kernel's GPIO chips."""

import pytest

from harness.panel import patterns
from system.guest import STB_ON_BANK, section

WIRINGS = {
    "chip and offset": {"stb": "bank:0", "clk": "header:27", "dio": "header:GPIO22"},
    "names alone": {"stb": "P8_03", "clk": "GPIO27", "dio": "GPIO22"},
    "gpiochip for the rest": {"gpiochip": "header", "stb": "bank:P8_03", "clk": 27, "dio": 22},
}


def box(name="desk", **pins):
    return section(name, board="led-key", scan_ms=50, text="01234567", **pins)


@pytest.mark.parametrize("pins", WIRINGS.values(), ids=list(WIRINGS))
def test_stb_on_another_gpio_chip(pins, gpio, service):
    gpio.add_bank("bank")
    service.start(box(**pins))
    panel = service.panel()
    gpio.expect_digits(patterns("01234567"), STB_ON_BANK)

    gpio.control(f"key {STB_ON_BANK} ks3k3 1")
    panel.expect_event("s2", "press")
    assert gpio.breaches() == []
    assert panel.stats()["problem"] is None


def test_the_second_gpio_chip_may_go_and_return(gpio, service):
    gpio.add_bank("bank")
    service.start(box(**WIRINGS["names alone"]))
    panel = service.panel()

    gpio.control("remove bank")
    service.expect_journal("desk is offline", 'no GPIO line "P8_03"', f"{gpio.name} (header)")
    assert "P8_03" in panel.stats()["problem"]
    panel.command("display", {"text": "76543210"})
    gpio.add_bank("bank")
    gpio.expect_digits(patterns("76543210"), STB_ON_BANK)


def test_a_name_that_two_lines_have_lists_both(gpio, service):
    bank = gpio.add_bank("bank")
    service.start(box(stb="GPIO4", clk="GPIO27", dio="GPIO22"))
    service.expect_journal("desk is offline", f"{gpio.name}:4 (on header)", f"{bank}:3 (on bank)")


def test_self_test_names_both_gpio_chips(vm, gpio, service):
    bank = gpio.add_bank("bank")
    service.configure(box(**WIRINGS["names alone"]))
    assert (f"{bank} (bank): stb 0 (P8_03 [mmc1_dat6]); {gpio.name} (header): clk 27 (GPIO27), "
            "dio 22 (GPIO22)") in vm.run("ledkeyd --self-test")
