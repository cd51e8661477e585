"""ledkeyd.service under systemd."""

import re

import pytest

from harness.panel import patterns
from system.guest import CONFIG, FOUR_WIRE, desk, shelf

NO_BROKER = "host = 127.0.0.1\nport = 1885"
LOGIN = "host = 127.0.0.1\nport = 1884\nusername = panel"


def test_runs_unprivileged_with_real_time_priority_and_locked_memory(vm, service):
    service.start(desk())
    assert service.panel().stats()["realtime"]

    process = service.show("MainPID")
    threads = [line.split() for line in
               vm.run(f"ps -L -p {process} -o tid=,user=,class=,rtprio=").splitlines()]
    assert [thread[1:] for thread in threads if thread[2] != "TS"] == [["ledkey", "FF", "20"]]
    assert [process, "ledkey", "TS", "-"] in threads
    status = dict(re.findall(r"(\w+):\s+(\w+)", vm.run(f"cat /proc/{process}/status")))
    assert int(status["CapEff"], 16) == 0
    assert int(status["VmLck"]) >= 0.9 * int(status["VmRSS"])
    service.expect_journal("panel desk is online")
    assert service.journal("-p warning") == ""


def test_256_file_sources_fit_in_the_locked_memory_of_a_home_assistant_app(vm, gpio, service):
    vm.run("mkdir -p /run/many; for n in {1..256}; do echo $n >/run/many/$n; done")
    sections = desk() + "".join(f"[page p{n}]\nfile = /run/many/{n}\npoll = 1h\nseconds = 1h\n"
                                for n in range(256, 0, -1))
    service.override("LimitMEMLOCK=128M")
    service.start(sections)
    gpio.expect_digits(patterns("     256"))
    # This locks again, now with the stacks of all the threads.
    vm.run("systemctl reload ledkeyd")
    service.expect_journal("reloaded")

    process = service.show("MainPID")
    status = dict(re.findall(r"(\w+):\s+(\w+)", vm.run(f"cat /proc/{process}/status")))
    assert int(status["Threads"]) > 256
    assert 0.9 * int(status["VmSize"]) <= int(status["VmLck"]) <= 128 * 1024
    assert service.panel().stats()["realtime"]
    assert service.journal("-p warning") == ""


def test_too_low_a_limit_on_locked_memory_is_one_warning(vm, gpio, service):
    """It is here because the sanitizers of the other suites make mlockall do nothing."""
    service.override("LimitMEMLOCK=64K")
    service.start(desk(text="1234"))
    gpio.expect_digits(patterns("1234", 8))
    vm.run("systemctl reload ledkeyd")
    service.expect_journal("reloaded")
    assert vm.run(f"grep VmLck /proc/{service.show('MainPID')}/status").split()[1] == "0"
    warnings = service.journal("-p warning").splitlines()
    assert len(warnings) == 1 and "could not be locked" in warnings[0]


def test_denied_real_time_priority_is_one_warning(gpio, service):
    service.override("LimitRTPRIO=0")
    service.start(desk(text="1234"))
    gpio.expect_digits(patterns("1234", 8))
    assert not service.panel().stats()["realtime"]
    service.expect_journal("panel desk is online")
    warnings = service.journal("-p warning").splitlines()
    assert len(warnings) == 1 and "real-time" in warnings[0]


def test_unit_is_valid_and_its_exposure_is_at_most_2(vm, service):
    assert vm.run("systemd-analyze verify --man=no ledkeyd.service") == ""
    verdict = vm.run("systemd-analyze security ledkeyd").splitlines()[-1]
    assert float(re.search(r": (\d+\.\d) ", verdict)[1]) <= 2.0, verdict


def test_ready_without_a_broker_and_status_says_what_is_wrong(gpio, service):
    service.start(desk(text="1234"), NO_BROKER)
    gpio.expect_digits(patterns("1234", 8))
    service.expect_status("1 panel online", "127.0.0.1:1885", "refused")
    gpio.control("remove")
    service.expect_status("panel desk is offline", "127.0.0.1:1885")


def test_journal_lines_have_priorities(service):
    service.start(desk() + shelf(gpiochip="absent"), NO_BROKER)
    service.expect_journal("panel desk is online", options="-p info..info")
    service.expect_journal("127.0.0.1:1885", options="-p warning..warning")
    service.expect_journal("panel shelf is offline", options="-p err..err")
    assert not re.search(r"(?m)^(<\d>|error: |warning: )", service.journal())


def test_password_comes_from_a_credential(vm, service):
    service.start(desk(), LOGIN)
    service.expect_status("password")

    vm.run("echo 'a#b ;c=d' | install -D -m 600 /dev/stdin /etc/credstore/ledkey.mqtt-password\n"
           "systemctl restart ledkeyd")
    service.panel().command("display", {"text": "1"})

    service.configure(desk() + shelf(), LOGIN)
    vm.run("systemctl reload ledkeyd")
    service.panel("shelf").command("display", {"text": "2"})
    assert "a#b" not in service.journal()


def test_bad_configuration_fails_once_and_says_why(vm, service):
    service.configure(desk(brightnes=3))
    assert vm.attempt("systemctl start ledkeyd")[0] != 0
    # A service that is to be restarted is "activating", never "failed".
    assert service.show("ActiveState") == "failed"
    assert service.show("ExecMainStatus") == "2"
    service.expect_journal(f"{CONFIG}:11:", "brightness", options="-p err")


def test_a_killed_daemon_returns_however_often(vm, service):
    service.override("RestartSec=0")
    service.start("")
    assert service.show("StartLimitIntervalUSec") == "0"
    for restarts in "12":
        vm.run("systemctl kill -s KILL ledkeyd")
        service.expect_property("NRestarts", restarts.__eq__)
        service.expect_property("ActiveState", "active".__eq__)


def test_reload_adds_a_panel_and_the_other_does_not_flicker(vm, gpio, service):
    service.start(desk())
    service.panel().command("display", {"text": "1234"})
    gpio.expect_digits(patterns("1234", 8))
    changes, process = gpio.chip()["changes"], service.show("MainPID")

    service.configure(desk() + shelf(text="56"))
    vm.run("systemctl reload ledkeyd")

    gpio.expect_digits(patterns("56", 8), FOUR_WIRE)
    assert gpio.chip()["changes"] == changes
    assert service.show("MainPID") == process
    assert gpio.breaches() == []


def test_reload_of_a_broken_file_fails_and_leaves_the_old_one_running(vm, gpio, service):
    service.start(desk())
    panel, process = service.panel(), service.show("MainPID")

    service.configure(desk(brightnes=3))
    assert vm.attempt("systemctl reload ledkeyd")[0] != 0

    service.expect_journal(f"{CONFIG}:11:", "brightness", options="-p err")
    service.expect_status("reload failed", f"{CONFIG}:11:")
    assert service.show("MainPID") == process
    panel.command("display", {"text": "42"})
    gpio.expect_digits(patterns("42", 8))

    service.configure(desk())
    vm.run("systemctl reload ledkeyd")
    service.expect_property("StatusText", lambda text: "reload" not in text)


@pytest.mark.parametrize("frozen", ["process", "scan thread"])
def test_watchdog_restarts_a_frozen(frozen, vm, gpio, service):
    assert service.show("WatchdogUSec") != "0"
    service.override(r"WatchdogSec=10\nLimitCORE=0")
    service.start(desk())
    panel = service.panel()
    fed_at = service.show("WatchdogTimestampMonotonic")
    service.expect_property("WatchdogTimestampMonotonic", fed_at.__ne__)
    process, cursor = service.show("MainPID"), service.client.mark()

    if frozen == "process":
        vm.run(f"kill -STOP {process}")
    else:
        gpio.control("stall 1")
        panel.command("brightness", {"brightness": 2})  # the main thread still answers
    service.expect_journal("Watchdog timeout")
    gpio.control("stall 0")

    service.expect_property("MainPID", lambda pid: pid not in (process, "0"))
    service.client.expect(f"{panel.base}/status", lambda message: message.text == "online", cursor)
    panel.command("display", {"text": "42"})
    gpio.expect_digits(patterns("42", 8))


def test_stop_says_offline_and_state_returns_at_the_next_start(vm, gpio, service):
    service.start(desk())
    panel = service.panel()
    panel.command("display", {"text": "21.5"})
    panel.command("brightness", {"brightness": 2})

    vm.run("systemctl stop ledkeyd")
    assert service.show("Result") == "success"
    service.client.expect_latest(f"{service.base}/status", lambda status: status.text == "offline")
    assert not gpio.chip()["on"] or set(gpio.chip()["ram"]) == {"0"}

    vm.run("systemctl start ledkeyd")
    gpio.expect_digits(patterns("21.5", 8))
    assert gpio.chip()["brightness"] == 2
