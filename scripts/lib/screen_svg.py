"""Draws a screen from `tmux capture-pane -e`, in 24-bit colour, as a terminal window in SVG."""

import re
import sys
from collections.abc import Iterator
from html import escape

CELL_WIDTH, CELL_HEIGHT, MARGIN, TITLE_HEIGHT = 10, 20, 20, 36
INK, PAPER, TITLE_BAR = "#e6e9ef", "#14161b", "#262a33"
# The part of a cell that each block fills, as eighths from the top and eighths high.
BLOCKS = {"▀": (0, 4), **{block: (7 - i, i + 1) for i, block in enumerate("▁▂▃▄▅▆▇█")}}


def apply_codes(codes: list[int], ink: str, paper: str) -> tuple[str, str]:
    while codes:
        code, *codes = codes
        if code in (38, 48):
            color, codes = "#" + bytes(codes[1:4]).hex(), codes[4:]
            ink, paper = (color, paper) if code == 38 else (ink, color)
        if code in (0, 39):
            ink = INK
        if code in (0, 49):
            paper = PAPER
    return ink, paper


def cells(screen: str) -> Iterator[tuple[int, int, str, str, str]]:
    """Column, row, character, ink and paper."""
    ink, paper = INK, PAPER
    for row, line in enumerate(screen.split("\n")):
        column = 0
        for codes, character in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if character:
                yield column, row, character, ink, paper
                column += 1
            else:
                ink, paper = apply_codes([int(code or 0) for code in codes.split(";")], ink, paper)


def box(x: float, y: float, height: float, color: str) -> str:
    return (f'<rect x="{x}" y="{y}" width="{CELL_WIDTH}" height="{height}" fill="{color}" '
            'shape-rendering="crispEdges"/>')


def main() -> None:
    shown = [cell for cell in cells(sys.stdin.buffer.read().decode())
             if cell[2] != " " or cell[4] != PAPER]
    width = (max(cell[0] for cell in shown) + 1) * CELL_WIDTH + 2 * MARGIN
    height = (max(cell[1] for cell in shown) + 1) * CELL_HEIGHT + TITLE_HEIGHT + 3 * MARGIN // 2
    boxes, texts = [], []
    for column, row, character, ink, paper in shown:
        x, y = MARGIN + column * CELL_WIDTH, TITLE_HEIGHT + MARGIN // 2 + row * CELL_HEIGHT
        boxes.append(box(x, y, CELL_HEIGHT, paper))
        if character in BLOCKS:
            top, size = BLOCKS[character]
            boxes.append(box(x, y + top * CELL_HEIGHT / 8, size * CELL_HEIGHT / 8, ink))
        elif character != " ":
            texts.append(f'<text x="{x}" y="{y + 15}" fill="{ink}">{escape(character)}</text>')

    picture = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="DejaVu Sans Mono, monospace" font-size="16">',
        f'<rect width="{width}" height="{2 * TITLE_HEIGHT}" rx="10" fill="{TITLE_BAR}"/>',
        f'<path d="M0 {TITLE_HEIGHT}H{width}V{height - 10}q0 10 -10 10H10q-10 0 -10 -10z" '
        f'fill="{PAPER}"/>',
        f'<text x="{width / 2}" y="23" text-anchor="middle" font-size="14" fill="#9aa3b2">'
        'ledkeyctl view</text>',
        *boxes, *texts, "</svg>"]
    sys.stdout.buffer.write("\n".join(picture).encode())


if __name__ == "__main__":
    main()
