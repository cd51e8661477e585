"""The image by itself, as under `docker run`."""

import signal

from harness.common import wait_for
from harness.daemon import LED_KEY
from harness.panel import Panel


def start(container, client, broker, sections=LED_KEY):
    container.config.write_text(
        f"[mqtt]\nhost = 127.0.0.1\nport = {broker.port}\nnode = shed\n{sections}")
    container.base = "ledkey/shed"
    since = client.mark()
    container.start_plain()
    client.expect("ledkey/shed/status", lambda message: message.text == "online", since)
    return Panel(client, container)


def test_it_stops_cleanly_and_keeps_its_state_in_the_volume(container, client, broker):
    assert list(container.image["config"]["Volumes"]) == ["/data"]
    desk = start(container, client, broker)
    assert container.run("ledkeyctl", "text", "HELLo").returncode == 0
    desk.expect_shown("HELLo")
    desk.tap("s1")
    container.stop()
    client.expect_latest("ledkey/shed/status", lambda message: message.text == "offline")
    assert (container.folder / "data/state.json").exists()
    start(container, client, broker).expect_shown("HELLo")


def test_it_is_healthy_while_the_daemon_answers_also_with_no_broker(container, client, broker):
    start(container, client, broker)
    assert container.is_healthy()
    broker.stop()
    assert container.is_healthy()
    container.signal(signal.SIGSTOP)
    assert not container.is_healthy()
    container.signal(signal.SIGCONT)
    wait_for(container.is_healthy, lambda: container.log)


def test_it_reads_256_files(container, client, broker):
    """tests/system does the same under an app's limit on locked memory."""
    for number in range(256):
        (container.folder / f"config/{number}").write_text(str(number))
    pages = "".join(f"[page p{number}]\nfile = {number}\nseconds = 1h\n"
                    for number in reversed(range(256)))
    start(container, client, broker, LED_KEY + pages).expect_shown("     255")
    container.stop()


def test_it_has_time_zones_and_no_build_tools(container, client, broker):
    start(container, client, broker)
    assert container.run("TZ=Asia/Tokyo", "date", "+%z").stdout == "+0900\n"
    assert container.run("sh", "-c", "command -v gcc || command -v systemctl").stdout == ""
