"""Two-wire chips through libgpiod and the kernel's GPIO character device."""

import pytest

from harness.panel import patterns
from system.guest import TM1637, TM1650, section
from system.vm import poll


def module(name, dio, **settings):
    return section(name, clk="GPIO6", dio=dio, scan_ms=100, **settings)


def expect_ram(gpio, number, ram):
    def shown():
        chip = gpio.chip(number)
        return chip["on"] and list(bytes.fromhex(chip["ram"]))[:len(ram)] == ram
    poll(shown, lambda: f"{bytes(ram).hex(' ')} in {gpio.chip(number)}")


@pytest.mark.parametrize("capacitors", [0, 1])
def test_a_tm1637_and_a_tm1650_share_a_clock(capacitors, vm, gpio, service):
    gpio.control(f"fault {TM1637} capacitors {capacitors}")
    service.start(module("desk", "GPIO12", board="tm1637-6-keys", text="123456")
                  + module("box", "GPIO13", chip="tm1650", text="7890"))
    desk, box = service.panel("desk"), service.panel("box")
    expect_ram(gpio, TM1637, patterns("123456"))
    expect_ram(gpio, TM1650, patterns("7890"))

    box.command("brightness", {"brightness": 0})
    expect_ram(gpio, TM1650, [0] * 4)
    gpio.control(f"key {TM1637} ks2k1 1")
    gpio.control(f"key {TM1650} ki3dig2 1")
    desk.expect_event("s2", "press")
    box.expect_event("ki3dig2", "press")
    assert gpio.breaches() == []
    assert vm.run("gpioinfo").count("ledkey") == 3


def test_a_missing_ack_makes_the_panel_offline_until_it_returns(gpio, service):
    service.start(module("desk", "GPIO12", board="tm1637-clock", text="1234"))
    panel = service.panel()
    gpio.control(f"fault {TM1637} plugged 0")
    service.expect_journal("desk is offline", "the chip does not answer")
    panel.command("display", {"text": "5678"})
    gpio.control(f"fault {TM1637} plugged 1")
    service.panel()
    expect_ram(gpio, TM1637, patterns("5678"))


def test_a_chip_that_cannot_be_read_lights_and_is_online_with_ack_no(vm, gpio, service):
    gpio.control(f"fault {TM1637} one_way 1")
    service.start(module("desk", "GPIO12", board="tm1637-clock", text="1234"))
    service.expect_journal("desk is offline", "set ack = no")
    expect_ram(gpio, TM1637, patterns("1234"))
    assert "Add ack = no" in vm.run("systemctl stop ledkeyd; ledkeyd --self-test || true")

    service.start(module("desk", "GPIO12", board="tm1637-clock", text="5678", ack="no"))
    service.panel()
    expect_ram(gpio, TM1637, patterns("5678"))
    assert gpio.breaches() == []


def test_every_other_two_wire_chip_shows_its_digits(vm, gpio, service):
    for chip in ["tm1651", "hbs658", "tm1640", "fd650", "aip650", "fd655", "fd6551"]:
        gpio.control(f"fit {TM1637} {chip}")
        service.start(module(chip, "GPIO12", chip=chip, text="1234"))
        service.panel(chip)
        poll(lambda: bytes(patterns("1234")).hex() in gpio.chip(TM1637)["ram"],
             lambda: gpio.chip(TM1637))
        vm.run("systemctl stop ledkeyd; systemctl reset-failed ledkeyd || true")
        assert gpio.breaches() == [], chip


def test_the_further_three_wire_chips_show_their_digits(vm, gpio, service):
    for chip in ["fd620", "pt6961", "tm1616", "tm1624"]:
        gpio.control(f"fit 0 {chip}")
        service.start(section(chip, chip=chip, stb="GPIO17", clk="GPIO27", dio="GPIO22",
                              scan_ms=100, text="1234"))
        service.panel(chip)
        poll(lambda: bytes(patterns("1234")) in bytes.fromhex(gpio.chip()["ram"])[::2], gpio.chip)
        vm.run("systemctl stop ledkeyd; systemctl reset-failed ledkeyd || true")
        assert gpio.breaches() == [], chip
