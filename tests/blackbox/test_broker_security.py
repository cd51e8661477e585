"""Passwords, TLS, client certificates, and the broker files in conf/mosquitto."""

import shutil
import socket
import ssl
import subprocess
from pathlib import Path

import pytest

from harness.broker import Broker, free_port
from harness.certificates import Authority
from harness.common import PATIENCE_S, ROOT, wait_for
from harness.link import (assert_serves, expect_online, listen, login, start_broker,
                          write_passwords)
from harness.preload import Resolver

PASSWORD = "a#b ;c=d"
NAME = "broker.invalid"


@pytest.fixture
def guarded(tmp_path, cleanup):
    """A broker that wants passwords, and a client on it."""
    file = write_passwords(tmp_path / "passwords", {"desk": PASSWORD, "tester": "other"})
    return start_broker(tmp_path, cleanup, f"password_file {file}",
                        prepare=login("tester", "other"))


def test_a_password_reaches_the_broker_and_nothing_else(guarded, new_daemon):
    broker, client = guarded
    daemon = new_daemon(broker.port, mqtt=f'username = desk\npassword = "{PASSWORD}"').start()
    assert_serves(expect_online(client, daemon))
    client.expect("homeassistant/device/+/config")

    shown = [Path(f"/proc/{daemon.process.pid}/{file}").read_bytes()
             for file in ("cmdline", "environ")]
    daemon.stop()
    shown += [daemon.log.encode(), *(message.topic.encode() + message.payload
                                     for message in client.messages)]
    assert not any(b"a#b" in text for text in shown)


@pytest.mark.parametrize("mqtt5", [True, False], ids=["5", "3.1.1"])
def test_a_wrong_password_is_said_but_not_shown(guarded, relay, new_daemon, mqtt5):
    relay.broker_port = guarded[0].port
    relay.mqtt5_answer = None if mqtt5 else b""
    daemon = new_daemon(relay.start().port, mqtt="username = desk\npassword = hunter2").start()
    daemon.expect_log("wrong username or password")
    wait_for(lambda: len(relay.accepted) > 2, "more attempts")
    assert "hunter2" not in daemon.log


@pytest.fixture
def authority(tmp_path):
    return Authority(tmp_path, "ca")


@pytest.fixture
def tls_broker(tmp_path, authority, cleanup):
    """Starts a broker, and returns its TLS port and a client on its plain one."""
    def start(names="DNS:localhost", settings=""):
        certificate, key = authority.issue("broker", names)
        port = free_port()
        return port, start_broker(tmp_path, cleanup, (
            f"allow_anonymous true\nlistener {port} 127.0.0.1\ncafile {authority.file}\n"
            f"certfile {certificate}\nkeyfile {key}\n{settings}"))[1]
    return start


def trusting(authority):
    return f"tls = yes\nca_file = {authority.file}\n"


def test_tls_checks_the_name_while_addresses_rotate(tmp_path, authority, tls_broker, new_daemon):
    port, client = tls_broker(f"DNS:{NAME}")
    resolver = Resolver(tmp_path)
    resolver.answer("127.0.0.2", "127.0.0.1")
    daemon = new_daemon(port, host=NAME, mqtt=trusting(authority), env=resolver.env).start()
    assert_serves(expect_online(client, daemon))
    assert "MQTT 5, TLS" in daemon.log


def test_tls_to_an_address_that_the_certificate_names(authority, tls_broker, new_daemon):
    port, client = tls_broker("IP:127.0.0.1")
    expect_online(client, new_daemon(port, mqtt=trusting(authority)).start())


@pytest.mark.parametrize("host, sent", [("localhost", "localhost"), ("127.0.0.1", None)])
def test_tls_sends_the_name_and_never_an_address(authority, new_daemon, host, sent):
    names = []
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(*authority.issue("broker", "DNS:localhost,IP:127.0.0.1"))
    context.sni_callback = lambda _socket, name, _context: names.append(name)
    with socket.create_server(("127.0.0.1", free_port())) as server:
        server.settimeout(PATIENCE_S)
        new_daemon(server.getsockname()[1], host=host, mqtt=trusting(authority)).start()
        context.wrap_socket(server.accept()[0], server_side=True).close()
    assert names == [sent]


@pytest.mark.parametrize("variable", ["SSL_CERT_DIR", "SSL_CERT_FILE"])
def test_the_systems_cas_are_the_default(authority, tls_broker, new_daemon, variable):
    port, client = tls_broker()
    subprocess.run(["openssl", "rehash", authority.folder], check=True, capture_output=True)
    store = authority.folder if variable == "SSL_CERT_DIR" else authority.file
    daemon = new_daemon(port, host="localhost", mqtt="tls = yes", env={variable: str(store)})
    expect_online(client, daemon.start())


@pytest.mark.parametrize("host, names, ca, words", [
    ("localhost", "DNS:localhost", "other", "wrong CA"),
    ("localhost", "DNS:localhost", "system", "wrong CA"),
    ("localhost", "DNS:elsewhere.invalid,IP:127.0.0.1", "right", "wrong host name"),
    ("127.0.0.1", "DNS:localhost", "right", "wrong host name"),
])
def test_a_wrong_ca_or_name_is_said_and_refused(tmp_path, authority, tls_broker, new_daemon, host,
                                                names, ca, words):
    port, client = tls_broker(names)
    settings = {"right": trusting(authority), "other": trusting(Authority(tmp_path, "other")),
                "system": "tls = yes"}
    daemon = new_daemon(port, host=host, mqtt=settings[ca]).start()
    daemon.expect_log(words)
    assert not client.heard("ledkey/#")


def test_tls_on_one_side_only_is_hinted_at(broker, authority, tls_broker, new_daemon):
    with_tls = new_daemon(broker.port, mqtt=trusting(authority)).start()
    without = new_daemon(tls_broker()[0]).start()
    with_tls.expect_log("is that a TLS port?")
    without.expect_log("does it need TLS?")


def test_a_missing_client_certificate_is_said(authority, tls_broker, new_daemon):
    port, _ = tls_broker(settings="require_certificate true")
    daemon = new_daemon(port, host="localhost", mqtt=trusting(authority)).start()
    daemon.expect_log("wants a client certificate")


def test_a_refused_client_certificate_can_be_renewed_in_place(tmp_path, authority, tls_broker,
                                                              new_daemon):
    port, client = tls_broker(settings="require_certificate true")
    files = Authority(tmp_path, "other").issue("desk")
    daemon = new_daemon(port, host="localhost", mqtt=(
        f"{trusting(authority)}cert_file = {files[0]}\nkey_file = {files[1]}")).start()
    daemon.expect_log("refused the client certificate")

    for renewed, file in zip(authority.issue("desk"), files):
        renewed.replace(file)
    assert_serves(expect_online(client, daemon))


def test_a_key_of_another_certificate_is_named(authority, new_daemon):
    certificate, key = authority.issue("desk")[0], authority.issue("hall")[1]
    daemon = new_daemon(free_port(), mqtt=(
        f"{trusting(authority)}cert_file = {certificate}\nkey_file = {key}")).start()
    process, daemon.process = daemon.process, None
    try:
        assert process.wait(PATIENCE_S) == 2
    finally:
        process.kill()
    assert f"{key} is not the client certificate's key" in daemon.log


@pytest.fixture
def shipped_broker(tmp_path, authority, cleanup):
    """conf/mosquitto, moved to a folder and a loopback port. Returns a broker with both ports."""
    shipped = ROOT / "conf" / "mosquitto"
    shutil.copy(shipped / "ledkey.acl", tmp_path)
    write_passwords(tmp_path / "ledkey.passwd",
                    {user: f"{user}-secret" for user in ("kitchen", "dashboard", "homeassistant")})
    authority.issue("broker", "DNS:localhost")
    port = free_port()
    broker = Broker(tmp_path, (shipped / "ledkey.conf").read_text()
                    .replace("/etc/mosquitto/certs", str(authority.folder))
                    .replace("/etc/mosquitto", str(tmp_path))
                    .replace("listener 8883", f"listener {port} 127.0.0.1"))
    cleanup.callback(broker.stop)
    return broker.start(), port


@pytest.mark.parametrize("user", ["dashboard", "homeassistant"])
def test_the_shipped_acl_lets_a_client_write_but_not_forge(authority, shipped_broker, new_daemon,
                                                           cleanup, user):
    broker, tls_port = shipped_broker
    owner = listen(broker, cleanup, prepare=login("kitchen", "kitchen-secret"))
    writer = listen(broker, cleanup, prepare=login(user, f"{user}-secret"))
    daemon = new_daemon(tls_port, host="localhost", node="kitchen", mqtt=(
        f"{trusting(authority)}username = kitchen\npassword = kitchen-secret")).start()
    as_owner, as_writer = expect_online(owner, daemon), expect_online(writer, daemon)
    if user == "homeassistant":
        writer.expect("homeassistant/device/+/config")

    for topic in ("desk/key/s2", "desk/event", "desk/state", "desk/status", "status"):
        writer.publish(f"{daemon.base}/{topic}", "forged")
    as_writer.publish("sim/set", {"key": "s2", "down": True})
    as_writer.command("display", {"text": "42"})
    as_writer.command("brightness", {"brightness": 3})
    as_writer.command("leds", {"led1": "on"})

    assert "unknown dial" in as_writer.refusal("dials", {"fan": 1})

    as_owner.expect_shown("42")
    owner.publish(f"{daemon.base}/pad/event", "a PIN")
    as_owner.key("s1", True)
    as_writer.expect_event("s1", "press")
    assert bool(writer.heard(f"{daemon.base}/pad/event")) == (user == "homeassistant")
    as_owner.expect_state(held=["s1"])
    assert not owner.heard(f"{as_owner.base}/key/s2")
    assert b"forged" not in [message.payload for message in owner.messages]
