"""The summary is made of blocks. A block has a heading, sentences and tables, and ends in what was not checked."""

from collections.abc import Iterable
from typing import NamedTuple

MOST_BLOCKS = 24  # of one kind


class Line(NamedTuple):
    text: str
    kind: str = ""  # "heading", "meets", "fails" or "unchecked"
    verdict: "Line | None" = None  # stands beside a heading


class SummaryTable(NamedTuple):
    """A small table. `align` has "<" or ">" for each column, and each row has a kind, as a line does."""

    headers: list[str]
    align: str
    rows: list[tuple[list[str], str]]
    kind: str = "grid"

    def lines(self) -> list[str]:
        rows = [self.headers, *(cells for cells, _ in self.rows)]
        widths = [max(map(len, column)) for column in zip(*rows)]
        return ["   ".join(map("{:{}{}}".format, row, self.align, widths)).rstrip() for row in rows]


Block = list[Line | SummaryTable]


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def block(heading: Line | str, findings: Iterable[Line | SummaryTable | str], unchecked: str = "") -> Block:
    first = [Line(heading, "heading") if isinstance(heading, str) else heading] * bool(heading)
    last = [Line(f"Not checked: {unchecked}.", "unchecked")] * bool(unchecked)
    return [*first, *(Line(each) if isinstance(each, str) else each for each in findings if each), *last]


def as_text(items: Block) -> list[str]:
    """Return the block for a terminal, indented under its heading."""
    lines, indent = list[str](), ""
    for item in items:
        if isinstance(item, SummaryTable):
            lines += [indent + line for line in item.lines()]
        else:
            lines.append(indent + item.text + (f"     {item.verdict.text}" if item.verdict else ""))
        indent = "  " if item.kind == "heading" else indent
    return lines
