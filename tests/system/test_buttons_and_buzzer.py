"""A button and a buzzer on the kernel's lines."""

import pytest

from system.guest import DEBUGFS, desk
from system.vm import poll


def test_a_button_needs_no_resistor_and_works_without_the_chip(vm, gpio, service):
    service.start(desk() + "key.stop = GPIO19\n")
    panel = service.panel()
    gpio.control("fault 0 plugged 0")
    service.expect_journal("desk is offline")
    vm.run(f"echo 1 >{DEBUGFS}/button")
    panel.expect_event("stop", "press")
    vm.run(f"echo 0 >{DEBUGFS}/button")
    panel.expect_event("stop", "release")


@pytest.mark.parametrize("active, silent", [("high", 0), ("low", 1)])
def test_the_buzzer_sounds_only_when_asked(vm, gpio, service, active, silent):
    sections = desk(buzzer=26, buzzer_active=active)
    service.start(sections)
    panel = service.panel()
    vm.run("systemctl reload ledkeyd")
    service.configure(sections + "key.stop = 19\n")  # this requests the lines again
    vm.run("systemctl reload ledkeyd")
    service.expect_journal("desk is online", "key 19")
    assert (gpio.report("buzzer"), gpio.report(f"buzzer_{active}")) == (silent, 0)

    panel.command("action", {"action": "beep 1h"})
    poll(lambda: gpio.report(f"buzzer_{active}") > 3, "a ring")
    vm.run("systemctl stop ledkeyd")
    assert gpio.report("buzzer") == silent

    # Freezes the daemon until that catches it in the middle of a beep.
    vm.run("systemctl start ledkeyd; ledkeyctl --wait do 'beep 1h'")
    pid = service.show("MainPID")
    vm.run(f"""
        until kill -STOP {pid}; sleep .05; [ $(<{DEBUGFS}/buzzer) != {silent} ]; do
            kill -CONT {pid}; sleep .03
        done
        kill -KILL {pid}""")
    poll(lambda: gpio.report("buzzer") == silent, "silence after the restart")
