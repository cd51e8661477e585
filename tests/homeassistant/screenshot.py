"""Prints a PNG of a panel's device page, for scripts/home-assistant-picture."""

import base64
import contextlib
import itertools
import json
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import websocket

from harness.broker import Broker
from harness.client import Client
from harness.common import wait_for
from harness.daemon import Daemon
from harness.home_assistant import HomeAssistant
from harness.panel import Panel

# The frontend keeps its text in nested shadow roots.
PAGE_TEXT = """(function text(node) {
    return (node.shadowRoot ? text(node.shadowRoot) : "")
        + (node.nodeType == 3 ? node.data : [...node.childNodes].map(text).join(" "));
})(document.body)"""


class Browser:
    """Chromium, through its DevTools protocol."""

    def __init__(self, port):
        with urllib.request.urlopen(f"http://127.0.0.1:{port}/json") as answer:
            [page] = [target for target in json.load(answer) if target["type"] == "page"]
        self.socket = websocket.create_connection(page["webSocketDebuggerUrl"],
                                                  suppress_origin=True)
        self.ids = itertools.count(1)

    def call(self, method, **params):
        sent = next(self.ids)
        self.socket.send(json.dumps({"id": sent, "method": method, "params": params}))
        while (answer := json.loads(self.socket.recv())).get("id") != sent:
            pass
        return answer["result"]

    def text(self):
        time.sleep(1)
        return self.call("Runtime.evaluate", expression=PAGE_TEXT)["result"].get("value", "")


def start_home_assistant(folder, cleanup, broker, packages):
    """The frontend shows no page until every step of the onboarding is marked as done."""
    hass = HomeAssistant(folder, {"PYTHONPATH": packages})
    cleanup.callback(hass.stop)
    hass.start().add_mqtt(broker.port)
    hass.stop()
    onboarding = folder / ".storage/onboarding"
    stored = json.loads(onboarding.read_text())
    stored["data"]["done"] = ["user", "core_config", "analytics", "integration"]
    onboarding.write_text(json.dumps(stored))
    return hass.start()


def take_screenshot(folder, cleanup, browser_port, packages):
    broker = Broker(folder)
    cleanup.callback(broker.stop)
    broker.start()
    client = cleanup.enter_context(contextlib.closing(Client(broker.port)))
    (folder / "hass").mkdir()
    hass = start_home_assistant(folder / "hass", cleanup, broker, packages)
    daemon = Daemon(folder / "daemon", broker.port, node="kitchen")
    cleanup.callback(daemon.stop)
    daemon.start()
    hass.expect_state("light.kitchen_desk_brightness", "on")

    desk = Panel(client, daemon, "desk")
    desk.command("display", {"text": "21.5°C"})
    desk.command("leds", {"led1": "on", "led2": "on"})
    desk.tap("s1")
    hass.expect_state("event.kitchen_desk_s1", event_type="click")

    url = f"http://{hass.address}"
    tokens = {"access_token": hass.token, "hassUrl": url, "clientId": f"{url}/",
              "expires": (time.time() + 1800) * 1000}
    browser = Browser(browser_port)
    browser.call("Page.enable")
    browser.call("Emulation.setDeviceMetricsOverride", width=1200, height=1600,
                 deviceScaleFactor=1, mobile=False)
    browser.call("Page.addScriptToEvaluateOnNewDocument", source=(
        f"localStorage.hassTokens = {json.dumps(json.dumps(tokens))};"
        "localStorage.dockedSidebar = '\"always_hidden\"'"))
    [device] = hass.devices("kitchen desk")
    browser.call("Page.navigate", url=f"{url}/config/devices/device/{device['id']}")
    wait_for(lambda: "Scan lateness" in browser.text(), browser.text, 120)
    time.sleep(5)  # for the icons
    return base64.b64decode(browser.call("Page.captureScreenshot", clip={
        "x": 0, "y": 0, "width": 870, "height": 1520, "scale": 1})["data"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as work, contextlib.ExitStack() as stack:
        sys.stdout.buffer.write(take_screenshot(Path(work), stack, int(sys.argv[1]), sys.argv[2]))
