"""The daemon through libgpiod and the kernel's GPIO character device."""

import itertools
import statistics

import pytest

from harness.panel import patterns
from system.guest import FOUR_WIRE, THREE_WIRE, desk, shelf
from system.vm import poll


def tap(gpio, panel, chip, position, name):
    for down, event in ((1, "press"), (0, "release")):
        since = panel.client.mark()
        gpio.control(f"key {chip} {position} {down}")
        panel.expect_event(name, event, since)


def pressed(panel):
    return [event["key"] for event in panel.events() if event["event_type"] == "press"]


def test_text_reaches_the_ram_and_a_key_reaches_a_subscriber(vm, gpio, service):
    service.start(desk())
    panel = service.panel()

    vm.run(f"mosquitto_pub -t {panel.base}/display/set -m 21.5°C")
    vm.run(f"ledkeyctl --timeout 60 --node {service.node} led led2 on")

    poll(lambda: gpio.chip()["ram"] == "5b0086016d0063003900000000000000", gpio.chip)
    tap(gpio, panel, THREE_WIRE, "ks3k3", "s2")
    assert pressed(panel) == ["s2"]
    assert gpio.breaches() == []
    assert "sim" in panel.refusal("sim", {"key": "s1", "down": True})


def test_three_and_four_wire_chips_share_a_bus(gpio, service):
    service.start(desk() + shelf())
    three, four = service.panel("desk"), service.panel("shelf")

    three.command("display", {"text": "01234567"})
    four.command("display", {"text": "89AbCdEF"})

    gpio.expect_digits(patterns("01234567"), THREE_WIRE)
    gpio.expect_digits(patterns("89AbCdEF"), FOUR_WIRE)
    tap(gpio, three, THREE_WIRE, "ks8k3", "s8")
    tap(gpio, four, FOUR_WIRE, "ks5k0", "ks5k0")
    assert (pressed(three), pressed(four)) == (["s8"], ["ks5k0"])
    assert gpio.breaches() == []


@pytest.mark.parametrize("folder", ["", "/dev/"], ids=["name", "path"])
def test_lines_by_name_and_the_gpio_chip_by(folder, vm, gpio, service):
    service.start(desk(text="42", gpiochip=folder + gpio.name, stb="GPIO17", dio="GPIO22"))
    gpio.expect_digits(patterns("42", 8))
    assert vm.run("gpioinfo").count("ledkey") == 3


def test_what_is_missing_is_named_with_what_exists(gpio, service):
    service.start(desk(gpiochip="pinctrl-rp1") + shelf(stb="GPIO99"))
    service.expect_journal("desk is offline", "pinctrl-rp1", f"{gpio.name} (header)")
    service.expect_journal("shelf is offline", "GPIO99")


def test_a_line_past_the_last_does_not_stop_other_panels(gpio, service):
    service.start(desk(text="42") + shelf(stb=28))
    service.expect_journal("shelf is offline", "28")
    gpio.expect_digits(patterns("42", 8))


def test_a_forbidden_chip_is_named_and_used_once_allowed(vm, gpio, service):
    vm.run(f"chmod 600 /dev/{gpio.name}")
    service.start(desk(text="42"))
    service.expect_journal("desk is offline", f"no permission to open /dev/{gpio.name}", "group")
    vm.run(f"chmod 660 /dev/{gpio.name}")
    gpio.expect_digits(patterns("42", 8))


def test_a_busy_line_names_its_holder_and_is_used_once_free(vm, gpio, service):
    option = "--chip" if " v2." in vm.run("gpioset --version") else "--mode=signal"
    vm.run(f"systemd-run --quiet --collect --unit holder gpioset {option} {gpio.name} 27=1")
    poll(lambda: "gpioset" in vm.run("gpioinfo"), "gpioset to hold the line")
    try:
        service.start(desk(text="42"))
        service.expect_journal("desk is offline", "27", "gpioset")
    finally:
        vm.run("systemctl stop holder")
    gpio.expect_digits(patterns("42", 8))


def test_a_gpio_chip_may_appear_late_vanish_and_return_under_another_number(gpio, service):
    gpio.control("remove")
    service.start(desk(text="1"))
    service.expect_status("desk is offline", "header")
    gpio.add("header")
    panel, first_name = service.panel(), gpio.name
    gpio.expect_digits(patterns("1", 8))

    gpio.control(f"key {THREE_WIRE} ks1k3 1")
    panel.expect_event("s1", "press")
    gpio.control("remove")
    panel.expect_status("offline")
    panel.expect_event("s1", "release")
    panel.command("display", {"text": "2"})

    gpio.control("decoy")
    gpio.add("header")
    gpio.expect_digits(patterns("2", 8))
    assert gpio.name != first_name
    tap(gpio, service.panel(), THREE_WIRE, "ks3k3", "s2")
    assert pressed(panel) == ["s1", "s2"]


def test_posted_writes_are_paced_on_a_raspberry_pi_5(gpio, service):
    gpio.control("remove")
    gpio.add("pinctrl-rp1")
    gpio.control("post 1")
    service.start(desk(gpiochip="pinctrl-rp1", text="01234567"))
    gpio.expect_digits(patterns("01234567"))
    tap(gpio, service.panel(), THREE_WIRE, "ks1k3", "s1")
    assert gpio.breaches() == []


def test_posted_writes_breach_the_timing_without_that_pacing(gpio, service):
    """Shows that the test above can fail."""
    gpio.control("post 1")
    service.start(desk(text="01234567"))
    poll(gpio.breaches, "a breach")


def scan_calls(gpio):
    return [transfer["ioctls"] for transfer in gpio.report("transfers") if transfer["read"]]


def update_calls(gpio, panel, text):
    """The calls in the run of writes that changed the display."""
    gpio.control("record")
    panel.command("display", {"text": text})
    gpio.expect_digits(patterns(text))
    runs = [list(run) for _, run in itertools.groupby(gpio.report("transfers"),
                                                      lambda transfer: transfer["read"])]
    return sum(transfer["ioctls"] for run in runs for transfer in run
               if any(other["changed"] for other in run))


def test_kernel_counts_gpio_calls_within_the_limits(gpio, service, record_testsuite_property):
    service.start(desk(text="88888888"))
    panel = service.panel()
    gpio.expect_digits(patterns("88888888"))

    # The least of three, since the periodic refresh may join an update.
    eight = min(update_calls(gpio, panel, text) for text in ("01234567", "12345678", "23456789"))
    one = min(update_calls(gpio, panel, f"2345678{last}") for last in "025")
    # The median, since one scan a second also measures the data line.
    gpio.control("record")
    poll(lambda: len(scan_calls(gpio)) > 20, "key scans")
    scan = statistics.median_high(scan_calls(gpio))

    record_testsuite_property("ioctls", f"eight digits {eight}, one digit {one}, key scan {scan}")
    assert 0 < eight <= 320 and 0 < one <= 70 and 0 < scan <= 100, (eight, one, scan)


def test_list_shows_the_gpio_chip_with_its_label(vm, gpio, service):
    assert any(gpio.name in line and "header" in line
               for line in vm.run("ledkeyd --list").splitlines())


def test_self_test_names_the_pins_and_lights_the_panel(vm, gpio, service):
    service.configure(desk())
    report = vm.run("runuser -u ledkey -- ledkeyd --self-test")
    assert "(header): stb 17 (GPIO17), clk 27 (GPIO27), dio 22 (GPIO22)" in report
    assert gpio.chip()["changes"] >= 16  # eight digits and eight LEDs
    assert gpio.breaches() == []


def test_self_test_says_what_to_do_next(vm, service):
    service.start(desk())
    service.panel()
    status, report = vm.attempt("ledkeyd --self-test desk")
    assert status == 1 and "systemctl stop ledkeyd" in report

    service.configure(desk(stb=2, clk=3, dio=4))
    status, report = vm.attempt("ledkeyd --self-test desk")
    assert status == 1 and "the chip does not answer" in report
