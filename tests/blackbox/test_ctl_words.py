"""Bash completion, and that it, --help and the docs name the same things."""

import re
import subprocess

import pytest

from harness.common import LEDKEYCTL, LEDKEYD, ROOT
from harness.daemon import LED_KEY

COMPLETION = ROOT / "src" / "ctl" / "completion"
# Less the line for another program.
DOCS = re.sub(r"mosquitto_sub .*", "", (ROOT / "docs" / "ledkeyctl.md").read_text())

# Splits the line as readline does, at blanks and around each =.
DRIVER = """
. /usr/share/bash-completion/bash_completion
. "$1"
COMP_LINE=$2 COMP_POINT=${#2}
read -ra COMP_WORDS <<<"${2//=/ = }"
[[ $2 != *' ' ]] || COMP_WORDS+=('')
COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
"_${1##*/}" "${COMP_WORDS[0]}" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
printf '%s\\n' "${COMPREPLY[@]}"
"""


@pytest.fixture
def complete(ctl):
    def offers(line, program=LEDKEYCTL):
        return set(subprocess.check_output(
            ["bash", "-c", DRIVER, "-", COMPLETION / program.name, f"{program} {line}"],
            env=ctl.env, cwd=ctl.folder, text=True).split())
    return offers


def options_in(text):
    return set(re.findall(r"--[a-z][a-z-]*", text))


def test_all_name_the_same_verbs_options_and_variables(ctl, complete):
    sections = dict(re.findall(r"^(\w[^\n]*):\n((?:  .*\n)+)", ctl("--help"), re.M))
    verbs = set(re.findall(r"^  (\w+)", sections.pop("Verbs"), re.M))
    assert verbs == {"list", "status", "text", "number", "clock", "countdown", "clear", "dial",
                     "brightness", "led", "bar", "keys", "view", "press", "forget", "do"}
    assert verbs == complete("")
    assert verbs == set(re.findall(r"^\| `([a-z]+)[ `]", DOCS.split("## The broker")[0], re.M))

    assert options_in("".join(sections.values())) == options_in(DOCS)
    for verb in verbs:
        assert complete(f"{verb} --") == options_in("".join(
            lines for heading, lines in sections.items()
            if heading in ("The broker", "This host's daemon", "For every verb")
            or verb in re.split(r"\W+", heading)))

    source = "".join(file.read_text() for file in (ROOT / "src" / "ctl").glob("*.c"))
    variables = set(re.findall(r'"(LEDKEY_\w+)"', source))
    assert variables == set(re.findall(r"LEDKEY_\w+", DOCS))


def test_values_and_names_from_the_broker_are_completed(start, complete):
    start(LED_KEY + "    chord.both = s1+s8\n    [display inside]\n    digits = desk:1-4\n")
    assert complete("--panel desk c") == {"clock", "countdown", "clear"}
    assert complete("text --align ") == {"left", "center", "right"}
    assert complete("text --align=c") == {"center"}
    assert complete("text --duration ") == set()
    assert complete("brightness o") == {"on", "off"}
    assert complete("--node ") == {"test"}
    assert complete("view --panel ") == {"desk", "inside", "test/desk", "test/inside"}
    assert complete("press s1 ") == {"both", *(f"s{n}" for n in range(1, 9))}
    assert complete("led led1 on ") == {"all", *(f"led{n}" for n in range(1, 9))}
    assert complete("led led1 bl") == {"blink"}
    assert complete("led --panel=inside ") == {"all"}


def test_a_name_from_the_broker_is_never_run(client, ctl, complete):
    client.publish("ledkey/test/status", "online", retain=True)
    for name in ("fine", "$(>ran)", "*"):
        client.publish(f"ledkey/test/{name}/info", {"type": "panel"}, retain=True)
    assert complete("--panel ") == {"fine", "test/fine"}
    assert not (ctl.folder / "ran").exists()


def test_ledkeyd_is_completed(desk, complete):
    usage = subprocess.check_output([LEDKEYD, "--help"], text=True)
    assert complete("--", LEDKEYD) == options_in(usage)
    assert complete(f"-c {desk.daemon.config} --learn ", LEDKEYD) == {"desk"}
