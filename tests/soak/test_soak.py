"""A million mixed commands and a thousand reconnects leave memory and descriptors as they were."""

import contextlib
import json
import os
import random
import socket
import statistics
import struct
import time

import pytest

from harness.broker import free_port
from harness.certificates import Authority
from harness.daemon import LED_KEY
from harness.link import expect_online, listen, start_broker
from harness.preload import Resolver, preload
from harness.relay import CONNACK_WRONG_VERSION, Relay
from harness.usage import descriptors, private_kb

NAME = "broker.invalid"
BASE = "ledkey/test"
# Over the second half. One allocation leaked by each hundredth command would be more.
GROWTH_KB_MAX = 64

# The marker's state tells when the daemon has worked through what was sent before.
SECTIONS = LED_KEY + """\
    [page outside]
    display = desk
    topic = sensors/outside
    field = temperature
    [panel marker]
    board = led-key
    gpiochip = sim
    """


def random_command(chance):
    number = chance.randrange(-10**6, 10**6)
    rest, payload = chance.choice([
        ("display/set", str(number)),
        ("display/set", {"text": "long " * chance.randrange(50), "blink": number % 2 == 0}),
        ("display/set", {"number": number / 100, "decimals": 1, "suffix": "°C", "expire": 1}),
        ("display/set", {"clock": "%H.%M.%S", "duration": 1}),
        ("display/set", {"countdown": number % 600, "id": number}),
        ("display/set", {"segments": [number % 256] * 8}),
        ("display/set", {"clear": True}),
        ("display/set", {"txet": number}),
        ("display/set", '{"text": "cut'),
        ("brightness/set", str(number % 9)),
        ("leds/set", {"bar": number % 101}),
        ("leds/set", {f"led{number % 9}": "blink"}),
        ("sim/set", {"key": f"s{number % 8 + 1}", "down": number > 0}),
        ("frame/get", ""),
        ("stats/get", ""),
        (None, {"temperature": number / 1000}),
    ])
    return (f"{BASE}/desk/{rest}" if rest else "sensors/outside",
            payload if isinstance(payload, str) else json.dumps(payload))


def packet(kind, body):
    """MQTT 3.1.1, written here because paho is slower than the daemon."""
    size = len(body)
    return bytes([kind, size] if size < 128 else [kind, size % 128 + 128, size // 128]) + body


def publish_packet(topic, payload):
    return packet(0x30, struct.pack("!H", len(topic)) + (topic + payload).encode())


class Flooder:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.sendall(packet(0x10, b"\x00\x04MQTT\x04\x02\x00\x00\x00\x05flood"))
        self.bytes_sent = 0
        seed = int(os.environ.get("LEDKEY_SEED", 1))
        print(f"LEDKEY_SEED={seed}")
        self.chance = random.Random(seed)
        self.stock = [publish_packet(*random_command(self.chance)) for _ in range(20000)]

    def close(self):
        self.socket.close()

    def send(self, count, marker):
        data = b"".join(self.chance.choices(self.stock, k=count))
        self.socket.sendall(data + publish_packet(f"{BASE}/marker/display/set", marker))
        self.bytes_sent += len(data)


@pytest.mark.parametrize("tls, reconnects, commands_each", [(False, 1000, 1000), (True, 600, 100)],
                         ids=["plain", "tls"])
def test_memory_and_descriptors_stay_flat(tmp_path, new_daemon, cleanup, tls, reconnects,
                                          commands_each):
    authority = Authority(tmp_path, "ca")
    certificate, key = authority.issue(NAME)
    tls_port = free_port()
    # With no bound on its queue, the broker drops none of the commands.
    broker, client = start_broker(
        tmp_path, cleanup,
        f"allow_anonymous true\nmax_queued_messages 0\nconnection_messages false\n"
        f"listener {tls_port} 127.0.0.1\ncertfile {certificate}\nkeyfile {key}",
        subscription=f"{BASE}/marker/#")
    relay = Relay(tls_port if tls else broker.port).start()
    cleanup.callback(relay.stop)
    flooder = cleanup.enter_context(contextlib.closing(Flooder(broker.port)))

    # Each reconnect looks the name up. A link this short-lived earns delays of up to 8 s,
    # so the jitter is pinned to its lowest value.
    resolver = Resolver(tmp_path)
    resolver.answer("127.0.0.1")
    shims = f"{resolver.env['LD_PRELOAD']} {preload('no_jitter', tmp_path)['LD_PRELOAD']}"
    daemon = new_daemon(relay.port, SECTIONS, host=NAME, env={**resolver.env, "LD_PRELOAD": shims},
                        mqtt=f"tls = yes\nca_file = {authority.file}" if tls else "",
                        daemon=f"state_file = {tmp_path / 'state.json'}").start()

    started = time.monotonic()
    samples = []
    since = 0
    for number in range(reconnects):
        client.expect(f"{BASE}/marker/status", since=since)
        flooder.send(commands_each, str(number))
        client.expect(f"{BASE}/marker/state", lambda state: state.json["text"] == str(number),
                      since)
        samples.append((private_kb(daemon.process), descriptors(daemon.process)))
        since = client.mark()
        relay.mqtt5_answer = CONNACK_WRONG_VERSION if number % 10 == 0 else None
        relay.drop()

    desk = expect_online(listen(broker, cleanup), daemon)
    client.expect(f"{BASE}/marker/status", since=since)
    assert desk.stats()["reconnects"] == reconnects
    assert relay.bytes_down > flooder.bytes_sent
    desk.command("brightness", {"brightness": 8})
    desk.command("display", {"text": "End"})
    desk.expect_state(text="End")

    # The heap takes some hundred TLS handshakes to settle. Medians, as saving the state takes a
    # descriptor and some memory for a moment.
    half = reconnects // 2
    early_kb, early_fds = map(statistics.median_low, zip(*samples[half - 50:half]))
    late_kb, late_fds = map(statistics.median_low, zip(*samples[-50:]))
    print(f"{reconnects * commands_each} commands and {reconnects} reconnects in "
          f"{time.monotonic() - started:.0f} s: {early_kb} to {late_kb} kB of own memory, "
          f"{early_fds} to {late_fds} descriptors")
    assert late_kb - early_kb <= GROWTH_KB_MAX
    assert late_fds == early_fds
