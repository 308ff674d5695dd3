"""Typeset the manual's equations as MathML while it is built, so that a page needs no script or font from outside."""

import html
import re
from typing import Any

from latex2mathml.converter import convert

_EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def _typeset(match: re.Match[str]) -> str:
    mathml = convert(html.unescape(match[2]), display="block" if match[1] == "div" else "inline")
    if unknown := re.search(r">(\\\w+)<", mathml):  # it would be printed as it is written
        raise ValueError(f"the equation {match[2]} has the unknown command {unknown[1]}")
    return f'<{match[1]} class="arithmatex">{mathml}</{match[1]}>'


def on_page_content(content: str, **_: Any) -> str:
    return _EQUATION.sub(_typeset, content)
