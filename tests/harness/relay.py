"""A TCP relay on loopback that plays the network, or an old broker, in front of a real one."""

import contextlib
import select
import socket
import threading
import time

from harness.broker import free_port

MQTT_3_1_1 = 4
MQTT_5 = 5
CONNACK_WRONG_VERSION = b"\x20\x02\x00\x01"
RETAINED_PUBLISH = 0x31
POLL_MS = 10


class LateRetained:
    """Holds back the retained messages in what a broker sends."""

    def __init__(self, apart_s):
        self.apart_s = apart_s
        self.held = []
        self._rest = b""

    def sift(self, data):
        """Returns the other packets that are complete."""
        self._rest += data
        passed = b""
        while size := self._first_packet_size():
            packet, self._rest = self._rest[:size], self._rest[size:]
            if packet[0] == RETAINED_PUBLISH:
                self.held.append(packet)
            else:
                passed += packet
        return passed

    def release(self):
        time.sleep(self.apart_s)
        return self.held.pop(0)

    def _first_packet_size(self):
        length = 0
        for index, byte in enumerate(self._rest[1:5]):
            length |= (byte & 0x7F) << 7 * index
            if byte < 0x80:
                return 2 + index + length if 2 + index + length <= len(self._rest) else 0
        return 0


class Relay:
    """Its attributes may be changed while it runs.

    `stalled` holds "up" (towards the broker), "down" or both. As on a dead network, stalled bytes
    still arrive afterwards unless their sender has reset the connection.
    `stalls_after_bytes`, unless None, stalls "up" once, when that many more have passed.
    `mqtt5_answer`, unless None, is sent to a client that asks for MQTT 5, before hanging up.
    `closes_after_connack` makes it a broker that accepts and then drops.
    `ignores_mqtt5` makes it one that neither answers such a client nor hangs up.
    `retained_apart_s`, unless None, lets other packets overtake the retained messages, which
    follow at that interval.
    """

    def __init__(self, broker_port):
        self.broker_port = broker_port
        self.port = free_port()
        self.stalled = set()
        self.stalls_after_bytes = None
        self.mqtt5_answer = None
        self.closes_after_connack = False
        self.ignores_mqtt5 = False
        self.retained_apart_s = None
        self.accepted = []  # monotonic times
        self.versions = []  # the protocol level of each CONNECT
        self.resets = 0  # connections that the client has reset
        self.bytes_down = 0
        self._epoch = 0
        self._listener = None
        self._threads = []

    def start(self):
        self._listener = socket.create_server(("127.0.0.1", self.port))
        self._spawn(self._accept, self._listener)
        return self

    def stop(self):
        """Closes the port and every connection."""
        if self._listener:
            self._listener.shutdown(socket.SHUT_RDWR)
            self._threads[0].join()
            self._listener.close()
            self._listener = None
        self.drop()
        while self._threads:
            self._threads.pop().join()

    def drop(self):
        """Closes the present connections."""
        self._epoch += 1

    def _spawn(self, work, *arguments):
        thread = threading.Thread(target=work, args=arguments, daemon=True)
        self._threads.append(thread)
        thread.start()

    def _accept(self, listener):
        with contextlib.suppress(OSError):
            while True:
                client, _ = listener.accept()
                self._spawn(self._serve, client, self._epoch)
                self.accepted.append(time.monotonic())

    def _serve(self, client, epoch):
        with contextlib.suppress(OSError), client, \
                socket.create_connection(("127.0.0.1", self.broker_port)) as broker:
            for end in (client, broker):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            first = True
            late = None if self.retained_apart_s is None else LateRetained(self.retained_apart_s)
            while epoch == self._epoch:
                if late and late.held:
                    client.sendall(late.release())
                    if not select.select([client, broker], [], [], 0)[0]:
                        continue
                events = self._poll(client, broker)
                if events.get(client.fileno(), 0) & select.POLLERR:
                    self.resets += 1
                    return
                if client.fileno() in events:
                    data = client.recv(65536)
                    if not data or (first and not self._admit(client, data)):
                        return
                    first = False
                    broker.sendall(data)
                    self._count(len(data))
                if broker.fileno() in events:
                    data = broker.recv(65536)
                    self.bytes_down += len(data)
                    client.sendall(late.sift(data) if late else data)
                    if not data or self.closes_after_connack:
                        return

    def _poll(self, client, broker):
        poller = select.poll()
        poller.register(client, 0 if "up" in self.stalled else select.POLLIN)
        if "down" not in self.stalled:
            poller.register(broker, select.POLLIN)
        events = dict(poller.poll(POLL_MS))
        # A stall may have begun during the wait.
        if "up" in self.stalled and not events.get(client.fileno(), 0) & select.POLLERR:
            events.pop(client.fileno(), None)
        if "down" in self.stalled:
            events.pop(broker.fileno(), None)
        return events

    def _count(self, size):
        if self.stalls_after_bytes is not None:
            self.stalls_after_bytes -= size
            if self.stalls_after_bytes <= 0:
                self.stalls_after_bytes = None
                self.stalled = {"up"}

    def _admit(self, client, connect):
        _, found, rest = connect.partition(b"\x00\x04MQTT")
        if not found:
            return True
        self.versions.append(rest[0])
        if rest[0] == MQTT_5 and self.ignores_mqtt5:
            client.recv(1)  # until the client gives up
            return False
        if rest[0] == MQTT_5 and self.mqtt5_answer is not None:
            client.sendall(self.mqtt5_answer)
            return False
        return True
