"""ledkeyd --learn, answered by an owner who sees only what the emulated chip has lit."""

import contextlib
import os
import random
import resource
import signal

import pytest

from harness.common import ROOT
from harness.daemon import run_ledkeyd
from harness.owner import FOURTEEN, SEVEN, Owner, Session, read_board

EIGHT = [*SEVEN, "dot"]
TWO_DIGITS = {f"{digit}.{pin}": f"{digit}{part}"
              for digit in (1, 2) for pin, part in enumerate(SEVEN, 1)}


@pytest.fixture
def rng():
    seed = int(os.environ.get("LEDKEY_SEED", 1))
    print(f"LEDKEY_SEED={seed}")
    return random.Random(seed)


@pytest.fixture
def config(tmp_path):
    return tmp_path / "ledkeyd.ini"


@pytest.fixture
def written(tmp_path):
    return tmp_path / "boards" / "desk.ini"


def configure(config, setting):
    config.write_text(f"[panel desk]\n{setting}\ngpiochip = sim\n")


@pytest.fixture
def begin(config, cleanup):
    def begin_session(chip="tm1638", *arguments, **options):
        configure(config, f"chip = {chip}")
        session = cleanup.enter_context(contextlib.closing(Session(config, *arguments, **options)))
        session.listen()
        return session
    return begin_session


@pytest.fixture
def learn(begin, written):
    """Checks that the file reproduces the panel. Returns the number of questions about lights."""
    def learn_panel(chip, wiring, keys=()):
        owner = Owner(begin(chip), wiring, keys)
        owner.answer_lights()
        questions = owner.session.answers
        owner.finish()
        assert read_board(written.read_text()) == (chip, wiring, list(keys))
        print(f"{questions} questions")
        return questions
    return learn_panel


def regular(grids, pins, parts, anode=False):
    """Digit n is on the nth grid, or with a common anode on the nth segment pin."""
    digit_lines, part_lines = (pins, grids) if anode else (grids, pins)
    return {f"{b}.{a}" if anode else f"{a}.{b}": f"{digit}{part}"
            for digit, a in enumerate(digit_lines, 1) for b, part in zip(part_lines, parts)}


@pytest.mark.parametrize("board, most", [
    ("led-key", 20), ("lkm1638", 24), ("lkm1638-green-first", 24), ("qyf", 20), ("qyf-v1", 20),
    ("tanix-tx3-mini", 30), ("x96-max", 35), ("tm1637-clock", 24), ("tm1637-6-keys", 20),
    ("tm1637-6", 20), ("tm1650-4", 20), ("tm1640-16", 30)])
def test_shipped_boards(learn, board, most):
    assert learn(*read_board((ROOT / "conf" / "boards" / f"{board}.ini").read_text())) <= most


@pytest.mark.parametrize("anode", [False, True])
def test_shuffled_lines(learn, rng, anode):
    wiring = regular(rng.sample(range(1, 9), 8), rng.sample(range(1, 11), 8), EIGHT, anode)
    assert learn("tm1638", wiring) <= 30


def test_sixteen_digits_in_two_rows(learn):
    wiring = regular(range(1, 9), range(1, 9), EIGHT)
    wiring.update({f"{grid}.{pin}": f"{grid + 8}{part}"
                   for grid in range(1, 9) for pin, part in enumerate(EIGHT, 9)})
    assert learn("tm1629a", wiring) <= 42


def test_fourteen_segments(learn, rng):
    wiring = regular(rng.sample(range(1, 9), 6), rng.sample(range(1, 17), 15), [*FOURTEEN, "dot"])
    assert learn("tm1629", wiring, [("ok", "ks8k0")]) <= 60


def test_two_crossed_wires_in_a_regular_panel(learn):
    wiring = regular(range(1, 9), range(1, 9), EIGHT)
    wiring["3.5"], wiring["6.2"] = wiring["6.2"], wiring["3.5"]
    assert learn("tm1638", wiring) <= 40


@pytest.mark.parametrize("chip, grids, pins, keys", [
    ("tm1638", range(1, 9), range(1, 11), ["ks1k1", "ks8k3", "ks4k2"]),
    ("tm1639", range(1, 9), [1, 2, 3, 4, 9, 10, 11, 12], ["ks1k0", "ks4k1"]),
    ("tm1628", range(1, 5), [*range(1, 11), 12, 13, 14], ["ks10k2", "ks1k1"]),
    ("tm1628", range(1, 7), [*range(1, 11), 12], []),
    ("ttr380a1f", [1, 2, 3, 5], [*range(1, 9), 12, 13], ["tp6", "tp0", "tp3"]),
    ("tm1618", range(1, 8), range(1, 6), ["ks5k2"]),
    ("tm1620", range(1, 6), [*range(1, 9), 13], []),
])
def test_every_wire_shuffled(learn, rng, chip, grids, pins, keys):
    positions = [f"{grid}.{pin}" for grid in grids for pin in pins]
    things = [f"{digit}{part}" for digit in range(1, len(positions) // 10 + 1) for part in EIGHT]
    things += ["2:", "led power", "led status red", "led status green"]
    wiring = dict(zip(rng.sample(positions, len(things)), things))
    named_keys = list(zip(["up", "down", "menu"], rng.sample(keys, len(keys))))
    assert learn(chip, wiring, named_keys) <= len(positions) + 15


def test_a_few_leds_on_a_large_chip(learn, rng):
    positions = [f"{grid}.{pin}" for grid in range(1, 9) for pin in range(1, 17)]
    wiring = dict(zip(rng.sample(positions, 3), ["led left", "led middle", "led right"]))
    assert learn("tm1629a", wiring) <= 50


def test_undo_at_every_step(begin, written):
    owner = Owner(begin(), TWO_DIGITS, [("s1", "ks2k1")])
    session = owner.session
    assert "nothing to undo" in session.say("undo")
    while answer := owner.answer():
        lit = owner.lit()
        session.take({"y": "all" if "Picture" in session.question else "n", "n": "y"}
                     .get(answer, "8g"))
        assert "Undone" in session.say("undo")
        assert (owner.lit(), owner.answer()) == (lit, answer)
        session.take(answer)

    session.take("press ks1k1")
    assert "s1 = ks1k1" in session.say("")
    session.say("undo")
    session.say("undo")
    owner.finish()
    assert read_board(written.read_text()) == ("tm1638", TWO_DIGITS, [("s1", "ks2k1")])


def test_an_old_slip_is_corrected_in_place(begin, written):
    owner = Owner(begin(), TWO_DIGITS)
    owner.session.take("2b")
    assert "2b is output 1.1 already" in owner.session.say(owner.answer())
    owner.session.take("2b!")
    owner.finish()
    assert read_board(written.read_text())[1] == TWO_DIGITS


def test_bad_answers_lose_nothing(begin, written):
    owner = Owner(begin(), TWO_DIGITS, [("eject", "ks1k1")])
    session = owner.session
    session.take(" \t1 A\r")
    for answer, cause in [("", "expected a segment"), ("0a", "from 1"), ("9" * 30 + "a", "from 1"),
                          ("2", "letter"), ("2z", "letter"), ("led", "expected"),
                          ("led a/b", "one word"), ("led " + "x" * 33, "up to 32"),
                          ("led all", "cannot be called"), ("led x blink", "cannot be called"),
                          ("led x y z", "one word"), (b"2\xff\0\x1b[2J", "letter"),
                          ("x" * 5000, "too long")]:
        assert cause in session.say(answer), answer
    session.say("help")
    while "Picture" not in session.question:
        if "anything at all" in session.question:
            assert "y or n" in session.say("maybe")
        session.take(owner.answer())
    assert "name the digits" in session.say("n")
    session.take("8")  # nothing is known of that digit, but a wrong guess may light it
    session.say("undo")
    assert "\\x1b" in session.say("1 \x1b[2J")
    owner.answer_lights()

    assert "no key" in session.say("press ks1k0")
    session.take("press ks1k1")
    assert "s1 already" in session.say("press ks1k1")
    assert "one word" in session.say("name a=b")
    session.take("name eject")
    session.take("press ks2k1")
    assert "Not taken" in session.say("name eject")
    session.say("undo")
    session.take("")
    owner.finish()
    assert read_board(written.read_text()) == ("tm1638", TWO_DIGITS, [("eject", "ks1k1")])


def test_the_file_works_by_its_name(begin, config):
    owner = Owner(begin(), TWO_DIGITS, [("go", "ks3k2")])
    owner.finish()
    assert "board = desk\n" in owner.session.question
    configure(config, "board = desk")
    result = run_ledkeyd("-c", config, "--self-test")
    assert result.returncode == 0, result.stdout + result.stderr
    assert "pressed ks3k2 (go)" in result.stdout


@pytest.mark.parametrize("turned", ["yes", "no"])
def test_a_panel_learned_as_mounted_must_not_be_turned_again(config, turned):
    configure(config, f"chip = tm1629a\nupside_down = {turned}")
    done = run_ledkeyd("-c", config, "--learn", "desk", typed="1a\ndone\ny\n")
    assert done.returncode == 0
    assert ("upside_down" in done.stdout.split("To use it")[1]) == (turned == "yes")


def test_no_file_is_overwritten(begin, config, written):
    written.parent.mkdir()
    written.write_text("mine")
    owner = Owner(begin("tm1620"), TWO_DIGITS)
    owner.answer_lights()
    assert "desk-2.ini?" in owner.session.question
    assert "File exists" in owner.session.say(f"save {written}")
    assert "No such file" in owner.session.say(f"save {written.parent}/absent/a.ini")
    assert "Wrote" in owner.session.say(f"save {written.parent}/My Panel.ini")
    assert owner.session.exit_status() == 0
    assert read_board((written.parent / "My Panel.ini").read_text())[1] == TWO_DIGITS

    refused = run_ledkeyd("-c", config, "--learn", "desk", "--output", written)
    assert refused.returncode == 2 and "exists" in refused.stderr
    assert written.read_text() == "mine"


def test_a_failed_write_leaves_no_file_and_can_be_repeated(begin, tmp_path):
    output = tmp_path / "mine.ini"
    owner = Owner(begin("tm1620", "--output", output), TWO_DIGITS)
    owner.answer_lights()
    pid = owner.session.process.pid
    limits = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (20, limits[1]))
    assert "File too large" in owner.session.say("y")
    assert not output.exists()
    resource.prlimit(pid, resource.RLIMIT_FSIZE, limits)
    owner.finish()
    assert read_board(output.read_text())[1] == TWO_DIGITS


@pytest.mark.parametrize("stop", [
    lambda process: process.stdin.write(b"quit\n"),
    lambda process: process.stdin.close(),
    lambda process: process.send_signal(signal.SIGINT)], ids=["quit", "end of input", "signal"])
def test_stopping_prints_the_board_so_far(begin, written, stop):
    session = begin()
    session.take("1a")
    stop(session.process)
    text = session.listen()
    assert session.exit_status() == 1
    assert read_board(text[text.index("[board]"):])[1] == {"1.1": "1a"}
    assert not written.exists()


def test_done_writes_what_is_known(begin, written):
    session = begin("tm1629a")
    for answer in ("led 3", "done", "y"):
        session.take(answer)
    assert session.exit_status() == 0
    assert read_board(written.read_text())[1] == {"1.1": "led led3"}


def test_a_panel_that_stays_dark(begin, written):
    owner = Owner(begin("tm1629a"), {})
    owner.answer_lights()
    assert owner.session.answers <= 4
    assert "--self-test" in owner.session.question
    assert owner.session.exit_status() == 1
    assert not written.exists()


def test_unknown_panel(config):
    configure(config, "chip = tm1638")
    result = run_ledkeyd("-c", config, "--learn", "door")
    assert result.returncode == 2
    assert "no [panel door]" in result.stderr and "desk" in result.stderr
