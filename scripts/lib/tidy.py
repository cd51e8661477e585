"""Runs clang-tidy on each given C file that the build compiles, on all cores."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def tidy(build: Path, file: Path) -> bool:
    run = subprocess.run(["clang-tidy", "--quiet", "-p", build, file], text=True,
                         stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if run.returncode != 0:
        print(run.stdout, flush=True)
    return run.returncode == 0


def main(build: Path, files: list[Path]) -> int:
    commands = json.loads((build / "compile_commands.json").read_text())
    compiled = {Path(entry["directory"], entry["file"]).resolve() for entry in commands}
    sources = [file for file in files if file.suffix == ".c"]
    for file in sources:
        if file.resolve() not in compiled:
            print(f"{file}: not in this host's build")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = pool.map(lambda file: tidy(build, file),
                           [file for file in sources if file.resolve() in compiled])
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [Path(argument) for argument in sys.argv[2:]]))
