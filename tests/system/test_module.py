"""The kernel module itself, through libgpiod's own tools."""

from system.guest import STB_ON_BANK, THREE_WIRE, TM1637, TM1650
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


def test_two_wire_chips_share_clk_with_a_dio_each(vm, gpio):
    """Through sysfs, which keeps a line's level between two commands."""
    frames = {12: ["00000010", "00000011 01100000"],  # 40, then C0 06, lowest bit first
              13: ["01101000 01011011"]}  # 68 5B
    acks = vm.run(f"""(
        cd /sys/class/gpio
        base=$(cat $(dirname $(grep -lx header gpiochip*/label))/base)
        set_line() {{ echo $2 >gpio$((base + $1))/direction; }}
        send() {{
            set_line $1 low
            for byte in ${{@:2}}; do
                for i in {{0..7}}; do
                    set_line 6 low
                    if [ ${{byte:i:1}} = 1 ]; then set_line $1 in; else set_line $1 low; fi
                    set_line 6 high
                done
                set_line 6 low; set_line $1 in; printf %s $(<gpio$((base + $1))/value)
                set_line 6 high
            done
            set_line 6 low; set_line $1 low; set_line 6 high; set_line $1 in
        }}
        for line in 6 12 13; do echo $((base + line)) >export; done
        {"; ".join(f"send {dio} {frame}" for dio in frames for frame in frames[dio])}
        for line in 6 12 13; do echo $((base + line)) >unexport; done
        echo)""")
    assert acks.strip() == "00000"
    assert (gpio.chip(TM1637)["ram"][:2], gpio.chip(TM1650)["ram"][:2]) == ("06", "5b")
    assert gpio.breaches() == []
