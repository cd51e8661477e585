import argparse
import re
import sys
import time

from bench import plot, report
from bench.measure import MEASUREMENTS
from bench.rig import allow_locked_memory
from harness.common import ROOT

parser = argparse.ArgumentParser("scripts/bench", description="Run it as root on a quiet host.")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"only: {', '.join(MEASUREMENTS)}")
parser.add_argument("--write", action="store_true", help="put the figures in performance.md")
options = parser.parse_args()
if set(options.names) - set(MEASUREMENTS) or (options.names and options.write):
    parser.error(f"give --write, or some of: {', '.join(MEASUREMENTS)}")

allow_locked_memory()
results = {}
for name in options.names or MEASUREMENTS:
    print(f"Measuring {name}", end="", file=sys.stderr, flush=True)
    began = time.monotonic()
    results[name] = MEASUREMENTS[name]()
    print(f": {time.monotonic() - began:.0f} s", file=sys.stderr)
figures = report.render(results)
print(figures)

if options.write:
    page = ROOT / "docs/developers" / "performance.md"
    page.write_text(re.sub(r"(?<=<!-- figures -->\n).*(?=<!-- end of figures -->)",
                           lambda _: figures + "\n", page.read_text(), flags=re.DOTALL))
    plot.draw(results, ROOT / "docs/developers" / "performance.png")
