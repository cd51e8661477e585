"""A private mosquitto."""

import getpass
import os
import random
import socket
import subprocess

from harness.common import MOSQUITTO, wait_for

_given_ports = set()


def free_port():
    """Below the ephemeral range and apart for each worker, so it stays free across a restart."""
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:]) % 16
    while True:
        port = 12000 + 1250 * worker + random.SystemRandom().randrange(1250)
        if port in _given_ports:
            continue
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        _given_ports.add(port)
        return port


class Broker:
    """`settings` are mosquitto.conf lines that follow the listener."""

    def __init__(self, folder, settings="allow_anonymous true"):
        self.port = free_port()
        self.conf = folder / f"mosquitto-{self.port}.conf"
        self.log_file = folder / f"mosquitto-{self.port}.log"
        self.conf.write_text(
            f"user {getpass.getuser()}\nset_tcp_nodelay true\nlog_dest stderr\n"
            f"listener {self.port} 127.0.0.1\n{settings}\n")
        self.process = None

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    def start(self):
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen([MOSQUITTO, "-c", self.conf], stdout=log, stderr=log)
        wait_for(lambda: " running" in self.log or self.process.poll() is not None, "mosquitto")
        assert self.process.poll() is None, self.log
        return self

    def stop(self):
        if self.process:
            self.process.terminate()
            self.process.wait()
            self.process = None
