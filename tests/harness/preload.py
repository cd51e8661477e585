"""Replaces C library functions in a program under test."""

import os
import subprocess

from harness.common import ROOT


def preload(name, folder):
    """Builds tests/harness/shims/NAME.c, and returns the environment that loads it."""
    library = folder / f"{name}.so"
    subprocess.run(["gcc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", library,
                    ROOT / "tests" / "harness" / "shims" / f"{name}.c"], check=True)
    asan_options = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": asan_options}


class Resolver:
    """Answers every name lookup of a program that runs with `env`. No name server is asked."""

    def __init__(self, folder):
        self._answer = folder / "resolver-answer"
        self._questions = folder / "resolver-questions"
        self._questions.touch()
        self.env = {**preload("resolver", folder), "RESOLVER_ANSWER": str(self._answer),
                    "RESOLVER_QUESTIONS": str(self._questions)}
        self.fail()

    @property
    def questions(self):
        return self._questions.read_text().split()

    def answer(self, *addresses):
        draft = self._answer.with_suffix(".new")
        draft.write_text(" ".join(addresses))
        draft.replace(self._answer)

    def fail(self):
        self.answer()

    def hang(self):
        """Lookups wait for the next answer() or fail()."""
        self._answer.unlink()
