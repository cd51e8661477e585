"""The rest of the package's life."""

import pytest

from harness.panel import patterns
from system.guest import CONFIG, Service, desk

# Files or lines that name the package. /opt/test has the packages themselves, and the logs and
# backups of apt, dpkg and the user database are theirs.
TRACES = r"""
    find / /run -xdev -iname '*ledkey*' -not -path '/opt/test/*' -not -path '/run/agent*'
    grep -H ledkey /etc/passwd /etc/shadow /etc/group /etc/gshadow /var/lib/dpkg/statoverride \
        /var/lib/dpkg/status || true
    pgrep -a ledkeyd || true"""


def test_upgrade_keeps_configuration_and_state_then_purge_leaves_nothing(vm, gpio, service):
    service.start(desk())
    service.panel().command("display", {"text": "1234"})
    config, old_process = vm.run(f"cat {CONFIG}"), service.show("MainPID")

    vm.run("apt-get -y install /opt/test/upgrade.deb")

    assert vm.run(f"cat {CONFIG}") == config
    assert vm.run(f"stat -c '%U:%G %a' {CONFIG}") == "root:ledkey 640"
    assert service.show("MainPID") not in (old_process, "0")
    gpio.expect_digits(patterns("1234", 8))

    vm.run("mkdir -p /etc/credstore; touch /etc/credstore/ledkey.mqtt-password "
           "/etc/ledkey/boards/mine.ini")
    assert "/var/lib/ledkey" in vm.run(TRACES)

    vm.run("apt-get -y purge ledkey")

    assert vm.run(TRACES) == ""
    assert not gpio.chip()["on"] or set(gpio.chip()["ram"]) == {"0"}


def test_a_running_service_of_the_last_release_is_upgraded(vm, gpio, subscriber):
    if vm.attempt("test -e /opt/test/released.deb")[0] != 0:
        pytest.skip("1.1.0 is built only for Debian 12, and only from a clone with its history")
    vm.run("dpkg --purge ledkey; dpkg -i /opt/test/released.deb; systemctl stop ledkeyd")
    service = Service(vm, subscriber, "released")
    service.start(desk() + "[dial d]\n")
    panel = service.panel()
    assert panel.info()["version"] == "1.1.0"
    panel.command("leds", {"led2": "on"})
    panel.command("dials", {"d": 7})
    panel.command("display", {"countdown": 3000})
    before = panel.expect_state(content="countdown")

    vm.run("apt-get -y install /opt/test/ledkey.deb")

    service.expect_journal("listening on /run/ledkey/socket")
    assert vm.run("systemctl is-active ledkey-run.socket") == "active"
    vm.run("ledkeyctl --socket /run/ledkey/socket --wait do 'brightness 1'")
    after = panel.expect_state(content="countdown", brightness=1, dials={"d": 7},
                               leds=before["leds"])
    assert after["ends_at_ms"] == pytest.approx(before["ends_at_ms"], abs=1000)


def test_reinstall_beside_an_existing_gpio_group_keeps_the_configuration(vm, gpio, service):
    """Raspberry Pi OS has that group before the package comes."""
    service.start(desk())
    service.panel().command("display", {"text": "1234"})
    config, group = vm.run(f"cat {CONFIG}"), vm.run("getent group gpio | cut -d: -f3")

    vm.run("apt-get -y remove ledkey")
    gpio.control("reset")
    gpio.add("header")
    vm.run("apt-get -y install /opt/test/ledkey.deb")

    assert vm.run(f"cat {CONFIG}") == config
    assert vm.run(f"stat -c '%U:%G %a' {CONFIG}") == "root:ledkey 640"
    assert vm.run("getent group gpio | cut -d: -f3") == group
    gpio.expect_digits(patterns("1234", 8))
