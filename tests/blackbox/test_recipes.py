"""Runs the recipes: each section's INI lines, then its commands, whose comments are checked."""

import os
import re
import subprocess

import pytest

from harness.common import LEDKEYCTL, PATIENCE_S, ROOT, wait_for
from harness.panel import patterns

INTRODUCTION, *RECIPES = (ROOT / "docs" / "recipes.md").read_text().split("\n## ")
RECIPES = [recipe for recipe in RECIPES if "```" in recipe]
_, *DEVICE_RECIPES = (ROOT / "docs" / "device-recipes.md").read_text().split("\n## ")
# Those for a host's own hardware have no commands; tests/system runs them.
RECIPES += [recipe for recipe in DEVICE_RECIPES if "```sh" in recipe]

# Keeps the page's commands on the test's own broker.
PRELUDE = """
set -euo pipefail
mosquitto_pub() { command mosquitto_pub -h "$LEDKEY_HOST" -p "$LEDKEY_PORT" "$@"; }
"""


def code(text, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL))


def without_margins(digits):
    return bytes(digits).strip(b"\0")


def shows(desk, picture):
    expected = without_margins(patterns("" if picture == "nothing" else picture))
    wait_for(lambda: without_margins(desk.frame()["digits"]) == expected,
             lambda: f"{picture}, not {desk.frame()}")


def lights(desk, names):
    desk.expect_frame(leds={led: "on" if led in names.split() else "off"
                            for led in desk.info()["leds"]})


CHECKS = {
    "shows": shows,
    "lights": lights,
    "brightness": lambda desk, level: desk.expect_frame(brightness=int(level)),
    "publishes": lambda desk, topic: desk.client.expect(topic),
    "counts": lambda desk, _: desk.expect_state(content="countdown"),
    "returns": lambda desk, _: desk.expect_state(content="clear"),
}


def title(recipe):
    return recipe.partition("\n")[0]


@pytest.mark.parametrize("recipe", RECIPES, ids=title)
def test_a_recipe_has_at_most_twenty_lines(recipe):
    assert len(code(recipe, "ini").splitlines()) <= 20


@pytest.mark.parametrize("recipe", [recipe for recipe in RECIPES if "enabled = no" not in recipe],
                         ids=title)
def test_recipe(recipe, broker, start):
    sections = code(recipe, "ini")
    if "[panel " not in sections:
        sections = code(INTRODUCTION, "ini") + sections
    desk = start(sections, name=re.search(r"\[panel (\w+)", sections)[1], node="kitchen")
    env = {"PATH": f"{LEDKEYCTL.parent}:{os.environ['PATH']}", "LEDKEY_HOST": "127.0.0.1",
           "LEDKEY_PORT": str(broker.port), "LEDKEY_CONFIG": str(desk.daemon.config),
           "LEDKEY_TIMEOUT": str(PATIENCE_S)}
    lines = code(recipe, "sh").replace("\\\n", "").splitlines()
    assert lines
    for line in lines:
        subprocess.run(["bash", "-c", PRELUDE + line], env=env, stdin=subprocess.DEVNULL,
                       timeout=2 * PATIENCE_S, check=True)
        check, expected = line.rpartition("  # ")[2].split(" ", 1)
        CHECKS[check](desk, expected)
