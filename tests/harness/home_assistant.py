"""Real Home Assistant as a child process, used through the APIs that its own frontend uses."""

import itertools
import json
import re
import subprocess
import sys
import time
import urllib.error
import urllib.parse
import urllib.request

import websocket

from harness.broker import free_port
from harness.common import wait_for

# Its first start compiles its Python.
START_PATIENCE_S = 300


class HomeAssistant:
    def __init__(self, folder, env=None):
        self.env = {"PATH": "/usr/bin:/bin", "LANG": "C.UTF-8", **(env or {})}
        self.folder = folder
        self.address = f"127.0.0.1:{free_port()}"
        self.log_file = folder / "output.log"
        self.process = self.socket = self.token = self.mqtt_entry = None
        self.ids = itertools.count(1)
        host, port = self.address.split(":")
        (folder / "configuration.yaml").write_text(
            f"http:\n  server_host: {host}\n  server_port: {port}\n"
            "automation: !include automations.yaml\n")
        (folder / "automations.yaml").write_text("[]\n")

    def start(self):
        with self.log_file.open("a") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "homeassistant", "--config", self.folder, "--skip-pip",
                 "--log-no-color"], stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                env=self.env)
        if not self.token:
            self._once_up(lambda: self.request("/api/onboarding"))
            self._onboard()
        self._once_up(lambda: self.request("/api/config")["state"] == "RUNNING")
        self.socket = websocket.create_connection(f"ws://{self.address}/api/websocket", timeout=60)
        self.socket.recv()
        self.socket.send(json.dumps({"type": "auth", "access_token": self.token}))
        assert json.loads(self.socket.recv())["type"] == "auth_ok"
        return self

    def stop(self):
        if self.socket:
            self.socket.close()
        if self.process:
            self.process.terminate()
            self.process.wait()
        self.process = self.socket = None

    def restart(self, more_configuration=""):
        self.stop()
        self.add_configuration(more_configuration)
        self.start()

    def add_configuration(self, text):
        with (self.folder / "configuration.yaml").open("a") as file:
            file.write(text)

    def _once_up(self, condition):
        def attempt():
            assert self.process.poll() is None, self.log_file.read_text()
            time.sleep(0.1)
            try:
                return condition()
            except OSError:
                return False
        wait_for(attempt, self.log_file.read_text, START_PATIENCE_S)

    def _onboard(self):
        client_id = f"http://{self.address}/"
        code = self.request("/api/onboarding/users", {
            "client_id": client_id, "name": "Test", "username": "test", "password": "test",
            "language": "en"})["auth_code"]
        form = {"grant_type": "authorization_code", "code": code, "client_id": client_id}
        with urllib.request.urlopen(f"http://{self.address}/auth/token",
                                    urllib.parse.urlencode(form).encode()) as answer:
            self.token = json.load(answer)["access_token"]

    def request(self, path, body=None):
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(f"http://{self.address}{path}", data, headers)
        try:
            with urllib.request.urlopen(request, timeout=60) as answer:
                return json.load(answer)
        except urllib.error.HTTPError as error:
            raise OSError(f"{path}: {error.code} {error.read().decode()}") from None

    def _exchange(self, kind, **fields):
        # Tests poll, which must leave Home Assistant time for its work.
        time.sleep(0.02)
        self.socket.send(json.dumps({"id": next(self.ids), "type": kind, **fields}))
        return json.loads(self.socket.recv())

    def ask(self, kind, **fields):
        answer = self._exchange(kind, **fields)
        assert answer["success"], answer
        return answer["result"]

    def add_mqtt(self, port):
        flow = self.request("/api/config/config_entries/flow", {"handler": "mqtt"})
        done = self.request(f"/api/config/config_entries/flow/{flow['flow_id']}",
                            {"broker": "127.0.0.1", "port": port})
        assert done["type"] == "create_entry", done
        self.mqtt_entry = done["result"]["entry_id"]

    def reload_mqtt(self):
        self.request(f"/api/config/config_entries/entry/{self.mqtt_entry}/reload", {})

    def set_state(self, entity, state, **attributes):
        """Makes up an entity, which lasts until a restart."""
        self.request(f"/api/states/{entity}", {"state": state, "attributes": attributes})

    def add_automation(self, name, **config):
        self.request(f"/api/config/automation/config/{name}", {"alias": name, **config})
        self.expect_state(f"automation.{name}", "on")

    def call(self, entity, service, **data):
        self.ask("call_service", domain=entity.split(".")[0], service=service, service_data=data,
                 target={"entity_id": entity})

    def states(self):
        return {state["entity_id"]: state for state in self.ask("get_states")}

    def state(self, entity):
        return self.states().get(entity, {}).get("state")

    def expect_state(self, entity, state=None, **attributes):
        def matches():
            found = self.states().get(entity)
            return (found and state in (None, found["state"])
                    and attributes.items() <= found["attributes"].items() and found)
        return wait_for(matches, lambda: f"{entity} to be {state!r} with {attributes}, "
                                         f"not {self.states().get(entity)}")

    def entities(self):
        """The MQTT integration's entities in the registry, disabled and orphaned ones too."""
        return {entry["entity_id"]: entry for entry in self.ask("config/entity_registry/list")
                if entry["platform"] == "mqtt"}

    def devices(self, name):
        return [device for device in self.ask("config/device_registry/list")
                if device["name"] == name]

    def triggers(self, name):
        """A device that is removed meanwhile has none."""
        answers = [self._exchange("device_automation/trigger/list", device_id=device["id"])
                   for device in self.devices(name)]
        return [trigger for answer in answers for trigger in answer.get("result", [])
                if trigger["domain"] == "mqtt"]

    def complaints(self):
        """Warnings and errors of MQTT, and of the platforms, templates and automations on it."""
        return re.findall(
            r"^.* (?:WARNING|ERROR|CRITICAL) \(\w+\) \[(?:homeassistant|.*(?:mqtt|template|entity"
            r"|automation|blueprint|\.(?:sensor|binary_sensor|text|event|light|select|number|switch"
            r"|notify))[\w.]*)\] .*$", self.log_file.read_text(errors="replace"), re.MULTILINE)
