"""Checks that no include points backwards: a folder uses only what lies below it."""

import re
import sys
from pathlib import Path

MAY_INCLUDE = {
    "base": "",
    "sim": "",  # shares nothing with chip, so that a wrong row cannot agree with itself
    "chip": "base",
    "bus": "base sim chip",
    "scan": "base sim bus chip",
    "config": "base chip",
    "source": "base config",
    "panel": "base chip config source",
    "api": "base chip scan config source panel",
    "node": "base chip scan config source panel api",
    "local": "base config api node",
    "run": "base config",
    "mqtt": "base chip scan config source panel api node",
    "setup": "base bus chip scan config source panel",
    "daemon": "base chip scan config source panel api node local run mqtt setup",
    "ctl": "base chip config source panel api local mqtt",
}


def main() -> int:
    breaches = 0
    for file in sorted([*Path("src").rglob("*.[ch]"), *Path("include").rglob("*.h")]):
        folder = file.parts[1]
        for used in re.findall(r'^#include "(?:\.\./)*(\w+)/', file.read_text(), re.MULTILINE):
            if used != folder and used in MAY_INCLUDE and used not in MAY_INCLUDE[folder].split():
                print(f"{file}: {folder} may not include {used}")
                breaches += 1
    return 1 if breaches else 0


if __name__ == "__main__":
    sys.exit(main())
