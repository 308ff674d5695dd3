"""The likely cause of a syntax error in a TOML file, found from the parser's message and the line that it names."""

import re

from reliab import units

_STRING = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'""")
_TWICE = "This section is defined twice. Put all its keys under one header, or rename one of the two."
_BACKSLASH = "A backslash in double quotes has a special meaning. Write a path with /, or put it in single quotes."
_BY_MESSAGE = {
    "Cannot declare": _TWICE,
    "Cannot redefine": _TWICE,
    "Cannot overwrite": "This key is given twice in one section. Delete one of the two.",
    "Duplicate inline": "This key is given twice between the braces. Delete one of the two.",
    "Cannot mutate": "This table was already written in braces. Put all its keys between those braces.",
    "Unescaped": _BACKSLASH,
    "Invalid hex": _BACKSLASH,
    "Unterminated": "A quotation mark is not closed. Add the closing one.",
}
# Each pattern is tried on the line without its comment, and with each quoted text replaced by §.
_BY_LINE = {
    r"[“”„‘’«»]": 'The line has curly quotation marks, as a word processor makes them. Use straight ones: "8 m".',
    r"[\u00a0\u2000-\u200b\u202f\ufeff]": "The line has a special space, as pasted text often does. Retype it.",
    r"[−–—]": "The line has a typographic dash. Use the minus sign of the keyboard.",
    r"^\s*```": "This line marks a code block in Markdown, and is not part of the study. Delete it.",
    r"^\s*(//|;|%|--)": "A comment must begin with #.",
    r"\d§|§\s*\d|§[\"']": 'A quotation mark stands inside the text. For inches, write in, as in "5.125 in".',
    r"[\"']": "A quotation mark is not closed. Add the closing one.",
    r"^\s*\[[^\]=]*$": "The section's header is not closed. End it with ].",
    r"^\s*\[[^=]*\]\s*[^\]\s]": "A section's header must stand alone on its line. Move the rest to the next line.",
    r"^\s*\[[^=,]*([^\w\s.§\[\]-]|\w\s+\w|[^\x00-\x7f§])[^=,]*\]\s*$": "A name with spaces or special characters must "
    'be in quotes, as in [beams."Roof beam 1"].',
    r"(^|[{,])\s*[\w§.-]+\s*:": "A key and its value are separated by =, and not by a colon.",
    r"^\s*[^=\[{]*(\w\s+\w|[^\x00-\x7f§])[^=]*=": "A key has no spaces or special characters. Use its name from the "
    "manual, such as unbraced_length, or put your own name in quotes.",
    r"=\s*($|[,}])": "The key has no value. Add one after =, or delete the key.",
    r"==": "Write a single = between a key and its value.",
    r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\s*($|[,}])": "Write true or false, in small letters.",
    r"=\s*-?\d+,\d+\s*($|[,}])": "Write the number with a decimal point and no separators, as in 0.15 or 100000.",
    r"[=\[,]\s*-?(\.\d|\d+\.($|[\s,\]}]))": "A number needs a digit on both sides of its point, as in 0.5 or 5.0.",
    r"[=\[,]\s*-?0\d+\s*($|[,\]}])": "A number cannot begin with a zero. Leave it out, or put the text in quotes.",
    r"[=\[,]\s*-?[\d.,]*\d\s+[A-Za-z]+(?![\w ]*=)|[=\[,]\s*[\d.]+(mm|m|ft|in|[kMG]Pa|ps[fi])\b": "A value with a unit "
    'must be in quotes, as in "8 m".',
    r"\{[^}]*$": "A table in braces must be closed with } on the same line.",
    r",\s*\}": "A table in braces cannot end in a comma. Delete the last comma.",
    r"[\[{].*[§\d\]}]\s+[\w§]": "A comma is missing between two entries.",
    r"^[^\[{]*=[^\[{]*[,;]\s*$": "A line does not end in a comma or a semicolon. Delete it.",
    r"^[^\[{]*=[^\[{]*=": "Each key needs a line of its own.",
    r"^[^\[{]*=[^\[{]*,": "Several values must be in square brackets, as in [1, 2].",
    r"=\s*\[?\s*(?!true\b|false\b)[^\s§\[{\d+-]|=\s*\d+[A-Za-df-z/]": 'Text must be in quotes, as in grade = "24f-E".',
    r"^[^=\[\]§]+$": "The line is not of the form key = value. If it is a comment, begin it with #.",
}


def _bare(line: str) -> str:
    return _STRING.sub("§", line[:500].replace("§", "x")).partition("#")[0].rstrip()


def syntax_hint(message: str, text: str) -> str:
    """Return the line that the parser's `message` names, and what to change in it."""
    place, lines = re.search(r"at line (\d+)", message), text.rstrip().split("\n")
    number = min(int(place[1]), len(lines)) if place else len(lines)
    if message.startswith('Expected "\'"'):  # the parser has looked for the closing mark to the end of the file
        number = next((i for i, each in enumerate(lines, 1) if "'" in _bare(each)), number)
    line, before = _bare(lines[number - 1]), "".join(map(_bare, lines[max(number - 200, 0) : number - 1]))
    percent = re.search(r"= *([\d.,]{1,12} ?%)", line)
    hints = [
        *(hint for start, hint in _BY_MESSAGE.items() if message.startswith(start)),
        units.percent_hint(percent[1]) if percent else "",
    ]
    if before.count("[") > before.count("]") and ("=" in line or line.startswith("[")):
        hints.append("A list that begins above this line is not closed. End it with ].")
    hints += [hint for pattern, hint in _BY_LINE.items() if re.search(pattern, line)]
    if message.startswith("Unclosed array") or line.count("[") > line.count("]"):
        hints.append("A list is not closed, or lacks a comma. End it with ], and put commas between entries.")
    hint = next(filter(None, hints), "Compare it with an example, which the command reliab example prints.")
    return f"The line is: {lines[number - 1].strip()[:80]}\n{hint}"
