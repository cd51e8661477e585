"""What the build of the package has shown. None of this needs the VM."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness.common import BUILD, ROOT


def test_lintian_has_no_error_or_warning():
    report = (BUILD / "lintian.log").read_text()
    assert report.endswith("exit status 0\n"), report


def test_this_release_s_gcc_has_no_warning():
    log = (BUILD / "package.log").read_text()
    assert "-Wconversion" in log
    assert re.findall(r".*\.[ch]:[0-9:]+ warning:.*", log) == []


@pytest.mark.parametrize("tool", [["clang-tidy", "--quiet", "{}", "--"],
                                  ["clang", "-fsyntax-only", "{}"]], ids=lambda tool: tool[0])
def test_this_release_s_libgpiod_backend_is_clean(tool, tmp_path):
    """scripts/lint sees only the backend for the host's libgpiod."""
    shutil.copy(Path(os.environ["LEDKEY_BUILD_ROOT"], "usr/include/gpiod.h"), tmp_path)
    flags, source = re.search(r"(?m)^\[.*\] cc (.*) -c \.\./(src/bus/gpiod[12]\.c)$",
                              (BUILD / "package.log").read_text()).groups()
    strict = [flag for flag in flags.split() if flag.startswith(("-W", "-std=", "-D_GNU"))]
    done = subprocess.run([*(word.format(source) for word in tool), *strict, "-Werror",
                           "-Iinclude", "-isystem", tmp_path],
                          cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
