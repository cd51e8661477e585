"""The Home Assistant app, through its real entry point."""

import re
import subprocess

import pytest
import yaml

from harness.common import BUILD, ROOT, wait_for
from harness.daemon import LED_KEY
from harness.panel import Panel

APP = BUILD / "repository/ledkey"


def online_panel(client, container, name="desk"):
    for topic in (f"{container.base}/status", f"{container.base}/{name}/status"):
        client.expect(topic, lambda message: message.text == "online")
    return Panel(client, container, name)


def test_the_folder_is_a_repository_of_one_experimental_app():
    assert yaml.safe_load((APP.parent / "repository.yaml").read_text())["name"]
    assert [path for path in APP.parent.rglob("config.*")
            if path.suffix in (".yaml", ".yml", ".json")] == [APP / "config.yaml"]
    app = yaml.safe_load((APP / "config.yaml").read_text())
    assert app["stage"] == "experimental"
    assert f"ledkey ({app['version']})" in (ROOT / "debian/changelog").read_text().split("\n")[0]
    assert {"led-key", "tm1637-clock"} <= set(app["schema"]["board"][5:-1].split("|"))
    labels = yaml.safe_load((APP / "translations/en.yaml").read_text())["configuration"]
    assert labels.keys() == app["schema"].keys()


def test_the_script_replaces_no_folder_but_its_own(tmp_path):
    (tmp_path / "ledkey").mkdir()
    (tmp_path / "ledkey/mine").touch()
    done = subprocess.run([ROOT / "scripts/make-app", tmp_path], capture_output=True, text=True)
    assert done.returncode == 2 and "name another folder" in done.stderr
    assert (tmp_path / "ledkey/mine").exists()


def test_the_untouched_form_gives_a_device_with_text_and_keys(container, supervisor, home_broker,
                                                              home_client):
    supervisor.register(home_broker)
    container.start_app()
    desk = online_panel(home_client, container)
    assert home_client.expect("homeassistant/device/+/config").json["dev"]["name"] \
        == "homeassistant desk"
    desk.command("display", {"text": "21.5°C"})
    desk.expect_shown("21.5°C")
    manual = (APP / "DOCS.md").read_text()
    payload, topic = re.search(r"publish `(.*?)` to `(.*?)`", manual).groups()
    home_client.publish(topic, payload)
    desk.expect_event("s1", "press")
    assert container.is_healthy()
    assert "the panel is simulated" in container.log
    container.stop()


def test_the_broker_may_start_later(container, supervisor, home_broker, home_client):
    container.start_app(board="tm1637-clock", node=" attic\n")
    container.base = "ledkey/attic"
    container.expect_log("install and start the Mosquitto broker app")
    container.expect_log("panel desk is online")
    assert container.is_healthy()
    supervisor.register(home_broker)
    assert online_panel(home_client, container).info()["board"] == "tm1637-clock"
    container.stop()


def test_a_file_replaces_the_form_and_still_gets_the_login(container, supervisor, home_broker,
                                                           home_client):
    """Saved as Notepad may save it."""
    supervisor.register(home_broker)
    text = "[mqtt]\nnode = hall\n[panel pad]\nboard = qyf\ngpiochip = sim\n"
    container.config.write_text(text, encoding="utf-16", newline="\r\n")
    container.base = "ledkey/hall"
    container.start_app(clk="GPIO27")
    assert online_panel(home_client, container, "pad").info()["board"] == "qyf"


def test_a_files_own_broker_gets_nothing_of_the_supervisors(container, supervisor, home_broker,
                                                            broker, client):
    supervisor.register(home_broker)
    supervisor.service["ssl"] = True
    container.config.write_text(f"[mqtt]\nhost = 127.0.0.1\nport = {broker.port}\n{LED_KEY}")
    container.start_app()
    online_panel(client, container)
    assert "ledkey-homeassistant" in broker.log and "addons" not in broker.log


def test_the_log_says_what_to_do_about_a_wrong_pin(container, supervisor, home_broker):
    supervisor.register(home_broker)
    container.start_app(stb=" GPIO99", clk="GPIO27", dio="GPIO22")
    container.expect_log("GPIO lines of this machine")
    assert 'no GPIO line "GPIO99"' in container.log
    assert "the pins on the Configuration tab. Then restart the app." in container.log
    container.stop()


def test_the_log_says_what_to_do_about_a_broken_file(container, supervisor):
    container.config.write_text("[panel desk]\nbaord = led-key\n")
    container.start_app()
    assert container.wait() == 2
    assert re.search(r'ledkeyd.ini:2: .*did you mean "board"', container.log)
    assert "Correct this in ledkeyd.ini" in container.log.splitlines()[-1]


@pytest.mark.parametrize("field", ["dio", "node"])
@pytest.mark.parametrize("text", ['x"\n[panel other]\nboard = qyf\ngpiochip = sim\n;"',
                                  "x\r[mqtt]\rprefix = other", "a/$(touch /data/ran) `id` %s\\n"])
def test_text_from_the_form_stays_a_value(container, supervisor, home_broker, field, text):
    supervisor.register(home_broker)
    container.start_app(**{"stb": "GPIO17", "clk": "GPIO27", "dio": "GPIO22", field: text})
    # A short text could be a line's name, so the daemon starts and then finds no such line.
    wait_for(lambda: re.search(r"(Correct this|and the pins) on the Configuration tab",
                               container.log), lambda: container.log)
    assert re.search(r"form.ini:\d+: dio|is offline: |node", container.log)
    assert not re.search(r"^\s*\[(panel other|mqtt)\]", container.log, re.MULTILINE)
    assert not (container.folder / "data/ran").exists()
