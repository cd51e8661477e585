"""The image as a running container, and a mock of the Supervisor."""

import contextlib
import http.server
import json
import os
import signal
import subprocess
import threading
from pathlib import Path

import pytest
import yaml

from harness.broker import Broker
from harness.client import Client
from harness.common import BUILD, PATIENCE_S, ROOT, wait_for

TOKEN = "token-of-the-supervisor"
USERNAME, PASSWORD = "addons", " a#b ;\"c\" $(d) 'é' "


class Container:
    """Has the `base` of a Daemon, so that a Panel can use it."""

    def __init__(self, folder):
        self.image = json.loads((BUILD / "image.json").read_text())["Docker"]
        self.folder = folder
        self.config = folder / "config/ledkeyd.ini"
        self.log_file = folder / "container.log"
        self.base = "ledkey/homeassistant"
        self.process = None
        for volume in ("config", "data"):
            (folder / volume).mkdir()

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    def expect_log(self, part):
        wait_for(lambda: part in self.log, lambda: f"{part!r} in:\n{self.log}")

    def _start(self, *command):
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(
                ["unshare", "--mount", "--pid", "--kill-child", ROOT / "tests/container/start",
                 os.environ["LEDKEY_IMAGE"], self.folder, *self.image["config"]["Env"], *command],
                stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def start_plain(self):
        """With the command of the image that the app's is made from, and with no init."""
        dockerfile = (ROOT / "conf/container/Dockerfile").read_text()
        self._start(*json.loads(dockerfile.rpartition("\nCMD ")[2]))

    def start_app(self, **form):
        """As the Supervisor does, with the form's defaults and Docker's init."""
        app = yaml.safe_load((BUILD / "repository/ledkey/config.yaml").read_text())
        assert form.keys() <= app["schema"].keys()
        (self.folder / "data/options.json").write_text(json.dumps({**app["options"], **form}))
        self._start(f"SUPERVISOR_TOKEN={TOKEN}", "/dev/init", "--", *self.image["config"]["Cmd"])

    @property
    def first_process(self):
        pid = self.process.pid
        return int(Path(f"/proc/{pid}/task/{pid}/children").read_text())

    def run(self, *command):
        """As `docker exec`."""
        enter = ["nsenter", "--target", str(self.first_process), "--mount", "--pid", "--root"]
        return subprocess.run([*enter, "env", "-i", "-C/", *self.image["config"]["Env"], *command],
                              capture_output=True, text=True, timeout=PATIENCE_S * 2)

    def is_healthy(self):
        kind, *command = self.image["config"]["Healthcheck"]["Test"]
        assert kind == "CMD"
        return self.run(*command).returncode == 0

    def signal(self, number):
        os.kill(self.first_process, number)

    def wait(self):
        return self.process.wait(PATIENCE_S)

    def stop(self):
        self.signal(signal.SIGTERM)
        assert self.wait() == 0, self.log

    def remove(self):
        if self.process and self.process.poll() is None:
            self.signal(signal.SIGKILL)
            self.wait()


class Supervisor(http.server.ThreadingHTTPServer):
    """Refuses the one request that the app makes, until `register` is called."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            service = self.server.service
            if self.path != "/services/mqtt" or self.headers["Authorization"] != f"Bearer {TOKEN}":
                status, body = 403, {"result": "error"}
            elif not service:
                status, body = 400, {"result": "error", "message": "Service not enabled"}
            else:
                status, body = 200, {"result": "ok", "data": service}
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

    def __init__(self):
        super().__init__(("127.0.0.1", 80), self.Handler)
        self.service = None

    def register(self, broker):
        self.service = {"host": "core-mosquitto", "port": broker.port, "ssl": False,
                        "protocol": "3.1.1", "username": USERNAME, "password": PASSWORD}


@pytest.fixture
def supervisor():
    with Supervisor() as server:
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.shutdown()


@pytest.fixture
def home_broker(tmp_path, cleanup):
    """The Mosquitto app, which lets nobody in without the login."""
    passwords = tmp_path / "passwords"
    subprocess.run(["mosquitto_passwd", "-c", "-b", passwords, USERNAME, PASSWORD], check=True)
    started = Broker(tmp_path, f"password_file {passwords}")
    cleanup.callback(started.stop)
    return started.start()


@pytest.fixture
def home_client(home_broker, cleanup):
    return cleanup.enter_context(contextlib.closing(
        Client(home_broker.port, prepare=lambda paho: paho.username_pw_set(USERNAME, PASSWORD))))


@pytest.fixture
def container(tmp_path):
    """Also checks that no secret has reached the log or the volume."""
    made = Container(tmp_path)
    yield made
    made.remove()
    for file in [made.log_file, *(tmp_path / "data").iterdir()]:
        assert "a#b" not in file.read_text() and TOKEN not in file.read_text()
