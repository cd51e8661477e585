"""Adds up JUnit files into one closing line. A missing file counts as a failure."""

import sys
from pathlib import Path
from xml.etree import ElementTree


def main(paths: list[Path]) -> int:
    passed = failed = skipped = 0
    for path in paths:
        if not path.exists():
            print(f"{path}: the tests left no results")
            failed += 1
            continue
        for case in ElementTree.parse(path).iter("testcase"):
            if case.find("failure") is not None or case.find("error") is not None:
                failed += 1
            elif case.find("skipped") is not None:
                skipped += 1
            else:
                passed += 1
    print(f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else ""))
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    sys.exit(main([Path(argument) for argument in sys.argv[1:]]))
