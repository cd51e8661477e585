"""The daemon through libgpiod and the kernel's GPIO character device."""

import itertools
import statistics

import pytest

from harness.panel import patterns
from system.guest import FOUR_WIRE, THREE_WIRE, desk, shelf
from system.vm import poll


def tap(bench, panel, chip, position, name):
    for down, event in ((1, "press"), (0, "release")):
        since = panel.client.mark()
        bench.control(f"key {chip} {position} {down}")
        panel.expect_event(name, event, since)


def pressed(panel):
    return [event["key"] for event in panel.events() if event["event_type"] == "press"]


def test_text_reaches_the_ram_and_a_key_reaches_a_subscriber(vm, bench, service):
    service.start(desk())
    panel = service.panel()

    vm.run(f"mosquitto_pub -t {panel.base}/display/set -m 21.5°C")
    vm.run(f"ledkeyctl --timeout 60 --node {service.node} led led2 on")

    poll(lambda: bench.chip()["ram"] == "5b0086016d0063003900000000000000", bench.chip)
    tap(bench, panel, THREE_WIRE, "ks3k3", "s2")
    assert pressed(panel) == ["s2"]
    assert bench.breaches() == []
    assert "sim" in panel.refusal("sim", {"key": "s1", "down": True})


def test_three_and_four_wire_chips_share_a_bus(bench, service):
    service.start(desk() + shelf())
    three, four = service.panel("desk"), service.panel("shelf")

    three.command("display", {"text": "01234567"})
    four.command("display", {"text": "89AbCdEF"})

    bench.expect_digits(patterns("01234567"), THREE_WIRE)
    bench.expect_digits(patterns("89AbCdEF"), FOUR_WIRE)
    tap(bench, three, THREE_WIRE, "ks8k3", "s8")
    tap(bench, four, FOUR_WIRE, "ks5k0", "ks5k0")
    assert (pressed(three), pressed(four)) == (["s8"], ["ks5k0"])
    assert bench.breaches() == []


@pytest.mark.parametrize("folder", ["", "/dev/"], ids=["name", "path"])
def test_lines_by_name_and_the_gpio_chip_by(folder, vm, bench, service):
    service.start(desk(text="42", gpiochip=folder + bench.name, stb="GPIO17", dio="GPIO22"))
    bench.expect_digits(patterns("42", 8))
    assert vm.run("gpioinfo").count("ledkey") == 3


def test_what_is_missing_is_named_with_what_exists(bench, service):
    service.start(desk(gpiochip="pinctrl-rp1") + shelf(stb="GPIO99"))
    service.expect_journal("desk is offline", "pinctrl-rp1", f"{bench.name} (bench)")
    service.expect_journal("shelf is offline", "GPIO99")


def test_a_line_past_the_last_does_not_stop_other_panels(bench, service):
    service.start(desk(text="42") + shelf(stb=28))
    service.expect_journal("shelf is offline", "28")
    bench.expect_digits(patterns("42", 8))


def test_a_forbidden_chip_is_named_and_used_once_allowed(vm, bench, service):
    vm.run(f"chmod 600 /dev/{bench.name}")
    service.start(desk(text="42"))
    service.expect_journal("desk is offline", f"no permission to open /dev/{bench.name}", "group")
    vm.run(f"chmod 660 /dev/{bench.name}")
    bench.expect_digits(patterns("42", 8))


def test_a_busy_line_names_its_holder_and_is_used_once_free(vm, bench, service):
    option = "--chip" if " v2." in vm.run("gpioset --version") else "--mode=signal"
    vm.run(f"systemd-run --quiet --collect --unit holder gpioset {option} {bench.name} 27=1")
    poll(lambda: "gpioset" in vm.run("gpioinfo"), "gpioset to hold the line")
    try:
        service.start(desk(text="42"))
        service.expect_journal("desk is offline", "27", "gpioset")
    finally:
        vm.run("systemctl stop holder")
    bench.expect_digits(patterns("42", 8))


def test_a_gpio_chip_may_appear_late_vanish_and_return_under_another_number(bench, service):
    bench.control("remove")
    service.start(desk(text="1"))
    service.expect_status("desk is offline", "bench")
    bench.add("bench")
    panel, first_name = service.panel(), bench.name
    bench.expect_digits(patterns("1", 8))

    bench.control(f"key {THREE_WIRE} ks1k3 1")
    panel.expect_event("s1", "press")
    bench.control("remove")
    panel.expect_status("offline")
    panel.expect_event("s1", "release")
    panel.command("display", {"text": "2"})

    bench.control("decoy")
    bench.add("bench")
    bench.expect_digits(patterns("2", 8))
    assert bench.name != first_name
    tap(bench, service.panel(), THREE_WIRE, "ks3k3", "s2")
    assert pressed(panel) == ["s1", "s2"]


def test_posted_writes_are_paced_on_a_raspberry_pi_5(bench, service):
    bench.control("remove")
    bench.add("pinctrl-rp1")
    bench.control("post 1")
    service.start(desk(gpiochip="pinctrl-rp1", text="01234567"))
    bench.expect_digits(patterns("01234567"))
    tap(bench, service.panel(), THREE_WIRE, "ks1k3", "s1")
    assert bench.breaches() == []


def test_posted_writes_breach_the_timing_without_that_pacing(bench, service):
    """Shows that the test above can fail."""
    bench.control("post 1")
    service.start(desk(text="01234567"))
    poll(bench.breaches, "a breach")


def scan_calls(bench):
    return [transfer["ioctls"] for transfer in bench.report("transfers") if transfer["read"]]


def update_calls(bench, panel, text):
    """The calls in the run of writes that changed the display."""
    bench.control("record")
    panel.command("display", {"text": text})
    bench.expect_digits(patterns(text))
    runs = [list(run) for _, run in itertools.groupby(bench.report("transfers"),
                                                      lambda transfer: transfer["read"])]
    return sum(transfer["ioctls"] for run in runs for transfer in run
               if any(other["changed"] for other in run))


def test_kernel_counts_gpio_calls_within_the_limits(bench, service, record_testsuite_property):
    service.start(desk(text="88888888"))
    panel = service.panel()
    bench.expect_digits(patterns("88888888"))

    # The least of three, since the periodic refresh may join an update.
    eight = min(update_calls(bench, panel, text) for text in ("01234567", "12345678", "23456789"))
    one = min(update_calls(bench, panel, f"2345678{last}") for last in "025")
    # The median, since one scan a second also measures the data line.
    bench.control("record")
    poll(lambda: len(scan_calls(bench)) > 20, "key scans")
    scan = statistics.median_high(scan_calls(bench))

    record_testsuite_property("ioctls", f"eight digits {eight}, one digit {one}, key scan {scan}")
    assert 0 < eight <= 320 and 0 < one <= 70 and 0 < scan <= 95, (eight, one, scan)


def test_list_shows_the_gpio_chip_with_its_label(vm, bench, service):
    assert any(bench.name in line and "bench" in line
               for line in vm.run("ledkeyd --list").splitlines())


def test_self_test_names_the_pins_and_lights_the_panel(vm, bench, service):
    service.configure(desk())
    report = vm.run("runuser -u ledkey -- ledkeyd --self-test")
    assert "(bench): stb 17 (GPIO17), clk 27 (GPIO27), dio 22 (GPIO22)" in report
    assert bench.chip()["changes"] >= 16  # eight digits and eight LEDs
    assert bench.breaches() == []


def test_self_test_says_what_to_do_next(vm, service):
    service.start(desk())
    service.panel()
    status, report = vm.attempt("ledkeyd --self-test desk")
    assert status == 1 and "systemctl stop ledkeyd" in report

    service.configure(desk(stb=2, clk=3, dio=4))
    status, report = vm.attempt("ledkeyd --self-test desk")
    assert status == 1 and "the chip does not answer" in report
