"""The socket and `run`, under the real units."""

from harness.panel import patterns
from system.guest import CONFIG, EmulatedGpio, Service, desk
from system.vm import PATIENCE_S, poll

ASK_HELPER = r"printf '%s\0\0\0\0\0\0' '{command}' | runuser -u {user} -- " \
             "socat -t 60 - UNIX-CONNECT:/run/ledkey-run,type=5"


def test_a_command_stays_in_the_sandbox_and_can_use_ledkeyctl(gpio, service):
    service.start(desk() + "on.s2.press = run id -un; ledkeyctl text 1234; touch /etc/x\n")
    service.panel()
    gpio.control("key 0 ks3k3 1")
    gpio.expect_digits(patterns("1234", 8))
    service.expect_journal("/etc/x: ledkey")
    service.expect_journal("Read-only file system")


def test_the_helper_runs_as_the_named_user_and_refuses_the_rest(vm, gpio, service):
    command = "id -un >/tmp/who; echo $LEDKEY_KEY"
    service.start(desk() + f"on.s2.press = run {command}\n[daemon]\nrun_as = daemon\n")
    service.panel()
    gpio.control("key 0 ks3k3 1")
    service.expect_journal(f"run {command}: s2")
    assert vm.run("cat /tmp/who; rm /tmp/who") == "daemon"

    assert "has no such command" in vm.run(ASK_HELPER.format(command="id >/tmp/who", user="ledkey"))
    assert "Permission denied" in vm.attempt(ASK_HELPER.format(command=command, user="nobody"))[1]
    assert vm.attempt("test -e /tmp/who")[0] == 1
    poll(lambda: vm.attempt("pgrep ledkey-run")[0] == 1, "no helper to be resident")


def test_with_no_broker_a_user_shows_a_text_and_a_key_powers_off(vm):
    """This ends the VM, so conftest.py puts it last."""
    vm.run("""
        systemctl stop test-broker-link
        dpkg --purge mosquitto mosquitto-clients
        [ -e /usr/bin/ledkeyd ] || apt-get -y install /opt/test/ledkey.deb
        useradd -G gpio member; useradd stranger""")
    gpio = EmulatedGpio(vm)
    gpio.control("reset")
    gpio.add("header")
    Service(vm, None, "alone").configure(
        desk() + "on.s2.long_press = run systemctl poweroff\n[daemon]\nrun_as = root\n",
        "enabled = no")
    vm.run("systemctl restart ledkeyd")

    assert vm.attempt(f"runuser -u member -- cat {CONFIG}")[0] == 1
    vm.run("runuser -u member -- ledkeyctl --wait text 1234")
    gpio.expect_digits(patterns("1234", 8))
    status, said = vm.attempt("runuser -u stranger -- ledkeyctl text no")
    assert status == 1 and "gpio" in said

    poll(lambda: "online" in vm.run("ledkeyctl status"), "the panel to be online")
    gpio.control("key 0 ks3k3 1")
    assert vm.process.wait(PATIENCE_S) == 0
    assert "Power down" in vm.console.read_text(errors="replace")
