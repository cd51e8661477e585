"""The QEMU machine. It has no network: two serial ports lead to its shell and its broker."""

import os
import socket
import subprocess
import tempfile
import time

from harness.broker import free_port
from harness.common import BUILD, wait_for

# An emulated processor on a busy host can be very slow.
PATIENCE_S = 240
QEMU = ["qemu-system-x86_64", "-nodefaults", "-nic", "none", "-display", "none", "-no-reboot",
        "-m", "768", "-kernel", BUILD / "vmlinuz"]
KVM = ["-accel", "kvm", "-cpu", "host"]
TCG = ["-accel", "tcg"]


def kvm_works():
    """Nested KVM may open and then hang. With no disk, a kernel that runs soon ends in a panic."""
    try:
        probe = subprocess.run([*QEMU, *KVM, "-serial", "stdio", "-append",
                                "console=ttyS0 quiet panic=-1"],
                               stdin=subprocess.DEVNULL, capture_output=True, timeout=5)
    except subprocess.TimeoutExpired:
        return False
    return b"Unable to mount root fs" in probe.stdout


def poll(condition, what):
    """Like wait_for, but leaves the VM's one processor some time for what is being waited for."""
    return wait_for(lambda: condition() or time.sleep(0.2), what, PATIENCE_S / 4)


def serial_port(name, address):
    return ["-chardev", f"socket,id={name},{address}",
            "-device", f"virtserialport,chardev={name},name={name}"]


class VirtualMachine:
    def __init__(self, cleanup):
        self.console = BUILD / "console.log"
        self.broker_port = free_port()
        folder = cleanup.enter_context(tempfile.TemporaryDirectory())
        listener = cleanup.enter_context(socket.socket(socket.AF_UNIX))
        listener.bind(f"{folder}/agent")
        listener.listen()
        listener.settimeout(PATIENCE_S)
        self.process = process = subprocess.Popen([
            *QEMU, *(KVM if kvm_works() else TCG), "-initrd", BUILD / "initramfs",
            "-append", "root=/dev/vda rw console=ttyS0 panic=-1 mitigations=off no_timer_check "
                       "cryptomgr.notests systemd.getty_auto=no systemd.mask=getty.target",
            "-drive", f"file={BUILD}/disk.img,format=raw,if=virtio,snapshot=on",
            "-serial", f"file:{self.console}", "-device", "virtio-serial",
            *serial_port("agent", f"path={folder}/agent"),
            *serial_port("broker", f"host=127.0.0.1,port={self.broker_port},server=on,wait=off,"
                                   "nodelay=on"),
        ], stdin=subprocess.DEVNULL, env={**os.environ, "TMPDIR": folder})
        cleanup.callback(process.wait)
        cleanup.callback(process.kill)
        self.agent = cleanup.enter_context(listener.accept()[0])
        self.agent.settimeout(PATIENCE_S)
        assert self._answer() == (0, "ready")

    def _answer(self):
        data = b""
        while data.count(0) < 2:
            try:
                part = self.agent.recv(65536)
            except TimeoutError:
                self.agent.close()  # so that the remaining tests fail at once
                part = None
            assert part, f"the VM has stopped; see {self.console}"
            data += part
        output, status, _ = data.decode(errors="replace").split("\0")
        return int(status), output

    def attempt(self, command):
        """Runs a shell command as root. Returns its exit status and all that it printed."""
        self.agent.sendall(command.encode() + b"\0")
        return self._answer()

    def run(self, command):
        status, output = self.attempt(command)
        assert status == 0, f"{command}\n{output}"
        return output
