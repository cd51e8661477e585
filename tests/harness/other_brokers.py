"""Private brokers of other makes, each with its default behaviour. See tests/brokers/run."""

import contextlib
import os
import signal
import socket
import subprocess

from harness.broker import free_port
from harness.common import wait_for

START_S = 240  # a JVM or an Erlang VM, on a loaded machine


class OtherBroker:
    def __init__(self, folder):
        self.folder = folder
        self.port = free_port()
        self.log_file = folder / "broker.log"
        self.env = {}
        self.process = None

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return str(self.folder / name)

    def command(self):
        raise NotImplementedError

    def is_ready(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def start(self):
        command = self.command()
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(
                command, cwd=self.folder, env={**os.environ, "HOME": str(self.folder), **self.env},
                stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)
        wait_for(lambda: self.process.poll() is not None or self.is_ready(), lambda: self.log,
                 START_S)
        assert self.process.poll() is None, self.log
        return self

    def stop(self):
        if self.process:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()


class RabbitMQ(OtherBroker):
    def command(self):
        self.env = {
            "RABBITMQ_NODENAME": "ledkey@localhost",
            "RABBITMQ_MNESIA_BASE": str(self.folder / "data"),
            "RABBITMQ_LOG_BASE": str(self.folder),
            "RABBITMQ_LOGS": "-",
            "RABBITMQ_ENABLED_PLUGINS_FILE": self.write("plugins", "[rabbitmq_mqtt].\n"),
            "RABBITMQ_CONFIG_FILE": self.write(
                "rabbitmq.conf",
                f"listeners.tcp = none\nmqtt.listeners.tcp.1 = 127.0.0.1:{self.port}\n"),
            # Idle schedulers would spin.
            "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS": "+sbwt none +sbwtdcpu none +sbwtdio none",
        }
        return ["/usr/lib/rabbitmq/bin/rabbitmq-server"]

    def is_ready(self):
        return "startup complete" in self.log


class Nats(OtherBroker):
    def command(self):
        return ["nats-server", "-c", self.write("nats.conf", f"""
            server_name: ledkey
            listen: 127.0.0.1:{free_port()}
            jetstream {{ store_dir: "{self.folder}" }}
            mqtt {{ listen: 127.0.0.1:{self.port} }}
        """)]


class ActiveMQ(OtherBroker):
    def command(self):
        (self.folder / "lib").mkdir()
        for jar in ("mqtt-client.jar", "hawtdispatch.jar", "hawtdispatch-transport.jar"):
            (self.folder / "lib" / jar).symlink_to(f"/usr/share/java/{jar}")  # Debian does not
        return ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC",
                "-Dactivemq.home=/usr/share/activemq", f"-Dactivemq.base={self.folder}",
                "-jar", "/usr/share/activemq/bin/activemq.jar", "start",
                f"broker:(mqtt://127.0.0.1:{self.port})?persistent=false&useJmx=false"]


class Amqtt(OtherBroker):
    def command(self):
        return ["/opt/amqtt/bin/amqtt", "-c", self.write("amqtt.yaml", f"""
listeners:
  default:
    type: tcp
    bind: 127.0.0.1:{self.port}
plugins:
  amqtt.plugins.authentication.AnonymousAuthPlugin:
    allow_anonymous: true
""")]
