#!/usr/bin/env python3
"""make_page.py LOWDOWN NAME.SECTION SUMMARY PAGE.md...: prints those pages as one man page."""

import re
import subprocess
import sys
from pathlib import Path

FOOTER = """
# SEE ALSO

**ledkeyd**(8), **ledkeyd.ini**(5), **ledkeyctl**(1), and the manual in /usr/share/doc/ledkey
"""


def table_as_list(table: re.Match[str]) -> str:
    """A terminal is too narrow for the tables, so each row becomes a term and its text."""
    heading, _, *rows = ([cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
                         for line in table[0].splitlines())
    entries = []
    for term, *cells in rows:
        # The columns in the middle, such as Default, need their heading; the others are the text.
        parts = [(title, cell) for title, cell in zip(heading[1:], cells) if cell]
        labelled = [f"{title}: {cell}" for title, cell in parts if is_label(title, heading)]
        plain = [cell for title, cell in parts if not is_label(title, heading)]
        entries.append(f"{term}\n: {'. '.join(plain + labelled) or 'no default'}\n")
    return "\n".join(entries)


def is_label(title: str, heading: list[str]) -> bool:
    return len(heading) > 2 and title not in ("", "Meaning", "Does", "Each line", "Notes")


def as_section(heading: re.Match[str]) -> str:
    return "# " + (heading[1] if heading[1].startswith("[") else heading[1].upper())


def convert(page: str, title: str) -> str:
    """Its ## headings become the man page's sections. Code blocks stay as they are."""
    pieces = re.split(r"(^```.*?^```$)", re.sub(r"\A# .*", f"## {title}", page), flags=re.M | re.S)
    for i in range(0, len(pieces), 2):
        text = re.sub(r"!\[.*?\]\(.*?\)", "", pieces[i])
        text = re.sub(r"\[((?:`[^`]*`|[^]\[`])+)\]\(.+?\)", r"\1", text)
        text = re.sub(r"(^\|.*\n)+", table_as_list, text, flags=re.M)
        text = re.sub(r"^## (.*)", as_section, text, flags=re.M)
        pieces[i] = re.sub(r"^### ", "## ", text, flags=re.M)
    return "".join(pieces)


def main(lowdown: str, file_name: str, summary: str, first: str, *others: str) -> None:
    name, section = file_name.rsplit(".", 1)
    text = f"# NAME\n\n{name} - {summary}\n\n"
    text += convert(Path(first).read_text(encoding="utf-8"), "Description")
    for other in others:
        text += "\n" + convert(Path(other).read_text(encoding="utf-8"), Path(other).stem.title())
    page = subprocess.check_output(
        [lowdown, "-s", "-Tman", "--out-no-smarty", "--parse-no-super", "--parse-no-autolink",
         f"-Mtitle={name}", f"-Msection={section}", "-Msource=ledkey"],
        input=(text + FOOTER).encode())
    # A terminal has no font for code, and some versions of groff warn of that.
    page = re.sub(rb"\\f(\[C[RBI]*\]|\(C[RBI]|C)", rb"\\fB", page)
    sys.stdout.buffer.write(re.sub(rb"(?m)^\.ft C\w*$", b".ft R", page))


if __name__ == "__main__":
    main(*sys.argv[1:])
