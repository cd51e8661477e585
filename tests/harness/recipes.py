"""The recipes of the manual, and a shell in which to run their commands."""

import os
import re
import signal
import subprocess

from harness.common import LEDKEYCTL, ROOT

RECIPES = dict(section.split("\n", 1)
               for section in (ROOT / "docs" / "recipes.md").read_text().split("\n## ")[1:])
PATH = f"{LEDKEYCTL.parent}:{os.environ['PATH']}"


def blocks(title, language):
    return re.findall(rf"^```{language}\n(.*?)^```", RECIPES[title], re.MULTILINE | re.DOTALL)


def recipe(title):
    return blocks(title, "ini")[0]


class Script(subprocess.Popen):
    """At the end of a `with`, it ends with all that it started."""

    def __exit__(self, *details):
        os.killpg(self.pid, signal.SIGKILL)
        super().__exit__(*details)


def shell(panel, script, env=None):
    """Its ledkeyctl can reach only the socket of the panel's daemon."""
    return Script(["sh", "-c", script], stderr=subprocess.PIPE, text=True, start_new_session=True,
                  env={"PATH": PATH, "LEDKEY_SOCKET": str(panel.daemon.socket),
                       "LEDKEY_CONFIG": str(panel.daemon.config), **(env or {})})
