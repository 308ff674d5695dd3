"""The tables of a report in LaTeX. Every text is escaped, so nothing that a user wrote can become a command."""

import html
import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

from markupsafe import Markup

from reliab.errors import InputError
from reliab.report import page
from reliab.report.layout import column_widths
from reliab.report.tables import Tables

_LINE = 100  # characters of a table across an A4 page
_PACKAGES = r"\usepackage{array,booktabs,longtable}"
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_MATHS = {"−": "-", "×": r"\times", "·": r"\cdot", "≤": r"\le", "≥": r"\ge", "±": r"\pm", "∑": r"\sum", "√": r"\surd"}
_MATHS |= {"ℓ": r"\ell", "′": "'", "→": r"\to", "⊥": r"\perp", "∝": r"\propto", "∞": r"\infty", "≈": r"\approx"}
_MATHS |= {each: f"^{{{plain}}}" for each, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")}
_MATHS |= {each: f"_{{{plain}}}" for each, plain in zip("₀₁₂₃₄₅₆₇₈₉", "0123456789")}
_TAGS = {"<i>": r"\textit{", "<sub>": r"\textsubscript{", "<code>": r"\texttt{"}


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return f"\\{name.lower() if letter.islower() else name.title()}"


_ESCAPES = str.maketrans(
    {each: f"\\{each}" for each in "&%$#_{}"}
    | {each: f"{{{each}}}" for each in "[]*-`"}  # they would join the end of a row, or a ligature
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", '"': r"\textquotedbl{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\N{NO-BREAK SPACE}": "~"}
    | {each: f"${{{code}}}$" for each, code in (_MATHS | {each: _greek(each) for each in _GREEK}).items()}
)


def escaped(text: str) -> str:
    """Return text for LaTeX. Markup is that of reliab's own symbols, around texts that are escaped for HTML."""
    if not isinstance(text, Markup):
        return "".join(each if each.isprintable() or each == "\xa0" else " " for each in text).translate(_ESCAPES)
    parts = re.split("(<[^>]*>)", str(text))
    return "".join(_TAGS.get(each, "}") if i % 2 else escaped(html.unescape(each)) for i, each in enumerate(parts))


def _lines(name: str, section: Mapping[str, Any]) -> Iterator[str]:
    headers, numeric = zip(*section["headers"])
    plain = [[each.striptags() if isinstance(each, Markup) else each for each in row[0]] for row in section["rows"]]
    widths, noted = column_widths(headers, plain, _LINE), bool(section["footnotes"])
    room, sides = 0.94 if noted else 0.99, ("left" if each else "right" for each in numeric)
    columns = "".join(
        rf">{{\ragged{side}\arraybackslash}}p{{\dimexpr{room * width:.3f}\linewidth-2\tabcolsep}}"
        for side, width in zip(sides, widths)
    )
    head = [r"\toprule", " & ".join(map(escaped, headers)) + r" \\", r"\midrule"]
    yield f"% Needs {_PACKAGES}"
    yield r"\begingroup\footnotesize\setlength{\tabcolsep}{3pt}"
    yield rf"\begin{{longtable}}{{{columns}{'l' * noted}}}"
    yield rf"\caption{{{escaped(section['title'])}.}}\label{{tab:{name}}} \\"
    yield from (*head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot")
    last = ""
    for cells, _, footnote, group in section["rows"]:
        if group and group != last:
            yield rf"\multicolumn{{{len(cells)}}}{{l}}{{\textbf{{{escaped(last := group)}}}}} \\*"
        yield " & ".join([*map(escaped, cells), *[f"{{[}}{footnote}{{]}}"] * bool(footnote)]) + r" \\"
    yield r"\end{longtable}"
    remarks = [f"[{number}] {text}" for text, number in section["footnotes"].items()]
    remarks += [f"{section['more']:,} more rows are in {section['name']}.parquet."] * bool(section["more"])
    yield from (rf"\noindent {escaped(each)}\par" for each in remarks)
    yield r"\endgroup"


def tables_as_latex(tables: Tables, provenance: Mapping[str, Any]) -> dict[str, str]:
    """Return the text of each file by its name: one for each table, and a document that includes them all."""
    if not (sections := page.shown_tables(tables, provenance)):
        raise InputError("the report of these results has no table.")
    named = {re.sub(r"[^A-Za-z0-9-]", "-", name): each for name, each in sections.items()}
    document = (
        r"\documentclass[a4paper]{article}",
        r"\usepackage[T1]{fontenc}",
        r"\usepackage{lmodern}",
        r"\usepackage[margin=20mm]{geometry}",
        _PACKAGES,
        r"\begin{document}",
        rf"\section*{{{escaped(tables.study.get('title', ''))}}}",
        *(rf"\input{{table-{name}}}" for name in named),
        r"\end{document}",
    )
    files = {"all-tables": document} | {f"table-{name}": tuple(_lines(name, each)) for name, each in named.items()}
    return {f"{name}.tex": "\n".join(lines) + "\n" for name, lines in files.items()}
