"""The first `apt install`."""

from harness.panel import patterns
from system.guest import CONFIG


def test_fresh_install_runs_and_drives_no_pin(vm, gpio):
    vm.run("[ ! -e /usr/bin/ledkeyd ] || apt-get -y purge ledkey; udevadm control --reload")
    gpio.control("remove")
    gpio.add("pinctrl-rp1")
    assert vm.run(f"stat -c '%G %a' /dev/{gpio.name}") == "root 600"

    vm.run("apt-get -y install /opt/test/ledkey.deb")

    assert vm.run("systemctl is-enabled ledkeyd; systemctl is-active ledkeyd") == "enabled\nactive"
    assert f"no panel yet: name its pins in {CONFIG}" in vm.run("systemctl status ledkeyd")
    assert vm.run(f"stat -c '%G %a' /dev/{gpio.name}") == "gpio 660"
    assert gpio.calls() == 0

    # The sample's own instructions are all that it takes.
    vm.run(rf"sed -i '/^;\[panel/,/^$/s/^;//' {CONFIG}; systemctl reload ledkeyd")
    gpio.expect_digits(patterns("HELL0", 8))


def test_package_has_its_manuals_boards_completion_and_examples(vm, service):
    vm.run("""
        cd /usr/share
        ls man/man8/ledkeyd.8.gz man/man5/ledkeyd.ini.5.gz man/man1/ledkeyctl.1.gz
        ls bash-completion/completions/ledkeyctl ledkey/boards/led-key.* /etc/ledkey/boards
        cd doc/ledkey
        ls wiring.md troubleshooting.md examples/ledkeyd.ini examples/homeassistant \
            examples/mosquitto""")


def test_package_has_the_programs_version(vm, service):
    version = vm.run("dpkg-deb --field /opt/test/ledkey.deb Version")
    assert vm.run("ledkeyd --version") == f"ledkeyd {version}"


def test_only_root_and_the_service_can_read_the_configuration(vm, service):
    assert vm.run(f"stat -c '%U:%G %a' {CONFIG}") == "root:ledkey 640"
    assert "Permission denied" in vm.attempt(f"runuser -u nobody cat {CONFIG}")[1]
