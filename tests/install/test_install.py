"""`meson install` to another prefix, with the clone gone and run from elsewhere."""

import configparser
import shutil
import subprocess

import pytest

from harness.common import PATIENCE_S, ROOT

BOARDS = ["led-key", "qyf", "qyf-v1", "lkm1638", "lkm1638-green-first", "tanix-tx3-mini", "x96-max",
          "tm1637-clock", "tm1637-4", "tm1637-6", "tm1637-6-keys", "tm1650-4", "tm1640-16"]
EDIT = "\n# an edit\n"


def run(*command, cwd="/"):
    done = subprocess.run(command, cwd=cwd, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed twice, with an edit to the configuration in between."""
    clone, prefix = tmp_path_factory.mktemp("clone"), tmp_path_factory.mktemp("prefix")
    run("git", "clone", ROOT.as_uri(), clone)
    run("meson", "setup", "build", f"--prefix={prefix}", "-Dtests=disabled", cwd=clone)
    run("meson", "install", "-C", "build", cwd=clone)
    with (prefix / "etc/ledkey/ledkeyd.ini").open("a") as config:
        config.write(EDIT)
    run("meson", "install", "-C", "build", cwd=clone)
    shutil.rmtree(clone)
    return prefix


@pytest.mark.parametrize("path", [
    "lib/sysusers.d/ledkey.conf", "lib/udev/rules.d/60-ledkey.rules", "share/man/man8/ledkeyd.8",
    "share/man/man5/ledkeyd.ini.5", "share/man/man1/ledkeyctl.1",
    "share/bash-completion/completions/ledkeyctl"])
def test_file_is_under_the_prefix(prefix, path):
    assert (prefix / path).stat().st_size > 0


def test_service_starts_the_installed_daemon(prefix):
    unit = configparser.ConfigParser(strict=False)
    unit.read(prefix / "lib/systemd/system/ledkeyd.service")
    assert unit["Service"]["ExecStart"] == f"{prefix}/bin/ledkeyd"


def test_default_configuration_is_under_the_prefix_and_has_no_panel(prefix):
    assert run(prefix / "bin/ledkeyd", "--check").startswith(
        f"{prefix}/etc/ledkey/ledkeyd.ini is valid: 0 panels")


def test_configuration_is_private_and_survives_another_install(prefix):
    config = prefix / "etc/ledkey/ledkeyd.ini"
    assert config.read_text().endswith(EDIT)
    assert config.stat().st_mode & 0o007 == 0


def test_every_shipped_board_is_found(prefix, tmp_path):
    config = tmp_path / "ledkeyd.ini"
    config.write_text("".join(f"[panel {name}]\nboard = {name}\ngpiochip = sim\n"
                              for name in BOARDS))
    assert f"{len(BOARDS)} panels" in run(prefix / "bin/ledkeyd", "--check", "-c", config)
    assert set(BOARDS) <= set(run(prefix / "bin/ledkeyd", "--list").split())


def test_installed_client_puts_text_on_the_installed_daemon(prefix, broker, start, monkeypatch):
    monkeypatch.setattr("harness.daemon.LEDKEYD", prefix / "bin/ledkeyd")
    monkeypatch.chdir("/")
    desk = start()
    run(prefix / "bin/ledkeyctl", "-h", "127.0.0.1", "-p", str(broker.port),
        "--timeout", str(PATIENCE_S), "text", "HELL0")
    desk.expect_shown("HELL0")
