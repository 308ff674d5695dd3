"""Write the reference of the study keys, the tables, the commands and the Python API from the code.

Each takes the place of its mark, such as <!-- keys -->, while the manual is built.
"""

import json
import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from types import FunctionType
from typing import Any, get_args

import typer.main
from pydantic import ConfigDict

import reliab
from reliab.cli import app
from reliab.declarations import TABLES
from reliab.result import Result, TableResult
from reliab.study.core.columns import ColumnKeys, TableKeys
from reliab.study.core.distributions import Given, Parameters
from reliab.study.core.fields import Section
from reliab.study.registry import SECTIONS, Study
from reliab.study.runner import json_schema
from reliab.study.safety.criteria import FormatKeys, ModelFactorKeys
from reliab.study.safety.load_keys import LoadKeys

# Groups of keys that several sections share are listed once. The most specific comes first.
_SHARED = (LoadKeys, Given, Parameters, ColumnKeys, TableKeys, FormatKeys, ModelFactorKeys)
_BOUNDS = {"minimum": "≥", "ge": "≥", "exclusiveMinimum": ">", "gt": ">"}
_BOUNDS |= {"maximum": "≤", "le": "≤", "exclusiveMaximum": "<", "lt": "<"}
_TYPES = {"string": "text", "integer": "whole number", "number": "number", "boolean": "true or false", "array": "list"}
_METHODS = (FunctionType, classmethod, staticmethod, property)


class _Undocumented(Section):
    # A class that is made at run time has no source, and pydantic's search for its docstrings is slow.
    model_config = ConfigDict(use_attribute_docstrings=False)


def _table(headers: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    rows = [list(headers), *rows]
    lines = [" | ".join(" ".join(cell.replace("|", "\\|").split()) for cell in row) for row in rows]
    return "\n".join(f"| {line} |" for line in [lines[0], " | ".join(["---"] * len(rows[0])), *lines[1:]])


def _escaped(text: str) -> str:
    """Return text in which only code spans are Markdown."""
    return re.sub(r"(`[^`]*`)|([*_\[\]<])", lambda match: match[1] or f"&#{ord(match[2])};", text)


def _title(keys: type[Section]) -> str:
    return re.split(r"[.,:](?:\s|$)", keys.__doc__ or "")[0]


def _link(keys: type[Section]) -> str:
    title = _title(keys)
    return f"[{title[0].lower()}{title[1:]}](#{keys.__name__.lower()})"


def _nested(annotation: Any) -> Iterator[type[Section]]:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
    for inner in get_args(annotation):
        yield from _nested(inner)


def _values(schema: dict[str, Any], classes: dict[str, type[Section]]) -> str:
    """Say which values a JSON Schema allows."""
    if "$ref" in schema:
        return _link(classes[schema["$ref"].rpartition("/")[2]])
    if options := schema.get("anyOf") or schema.get("oneOf"):
        return "; or ".join(dict.fromkeys(filter(None, (_values(each, classes) for each in options))))
    if isinstance(schema.get("type"), list):
        return "; or ".join(_values(schema | {"type": each}, classes) for each in schema["type"])
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{json.dumps(each)}`" for each in schema.get("enum") or [schema["const"]])
    for holder, inner in (("list", "items"), ("by name", "additionalProperties")):
        if isinstance(schema.get(inner), dict):
            return f"{holder}: {_values(schema[inner], classes)}".removesuffix(": ")
    if quantity := re.fullmatch(r"A (.*) with its unit, (from .*)\.", schema.get("description", "")):
        return " ".join(quantity.groups())
    bounds = " and ".join(
        f"{sign} {schema[key]:,}".removesuffix(".0") for key, sign in _BOUNDS.items() if key in schema
    )
    return f"{_TYPES.get(schema.get('type', ''), '')} {_escaped(bounds)}".strip()


def _all_classes(keys: type[Section]) -> Iterator[type[Section]]:
    yield keys
    for field in keys.model_fields.values():
        for inner in _nested(field.annotation):
            yield from _all_classes(inner)


def _own_keys(keys: type[Section], classes: dict[str, type[Section]]) -> str:
    bases = [each for each in _SHARED if issubclass(keys, each) and each is not keys]
    bases = [each for each in bases if not any(issubclass(other, each) for other in bases if other is not each)]
    rows = []
    for name, field in keys.model_fields.items():
        inherited = any(
            name in each.model_fields and each.model_fields[name].description == field.description for each in bases
        )
        if inherited or (keys is Study and name in SECTIONS):
            continue
        if not field.description:
            raise ValueError(f"the key {name} of {keys.__name__} has no docstring")
        bare = type("Bare", (_Undocumented,), {"__annotations__": {"key": field.rebuild_annotation()}})
        plain = not field.is_required() and not isinstance(field.default, Section | None) and not field.default_factory
        default = f"`{json.dumps(field.default)}`" if plain else "required" * field.is_required()
        rows.append(
            [
                f"`{field.alias or name}`",
                _escaped(field.description),
                default,
                _values(bare.model_json_schema()["properties"]["key"], classes),
            ]
        )
    shared = f"It takes the keys of {', and of '.join(map(_link, bases))}.\n\n" * bool(bases)
    return shared + _table(["key", "meaning", "default", "values"], rows) * bool(rows)


def keys_reference() -> Iterator[str]:
    schema, classes = json_schema(), {each.__name__: each for each in _all_classes(Study)}
    yield from ("## The top of the file", _own_keys(Study, classes))
    done = {Study, *_SHARED}
    for name in ("beams", "simulation", "loads", "check", "sizing", "spacing", *SECTIONS):
        section, *parts = _all_classes(next(_nested(Study.model_fields[name].annotation)))
        named = ".NAME" * ("additionalProperties" in json.dumps(schema["properties"][name]))
        for keys in (each for each in (section, *parts) if each not in done):
            done.add(keys)
            heading = f"## `[{name}{named}]` {{#{name}}}" if keys is section else f"### {_title(keys)}"
            yield heading if keys is section else f"{heading} {{#{keys.__name__.lower()}}}"
            described = " ".join((keys.__doc__ or "").split())
            if keys is section:
                yield f'<span id="{keys.__name__.lower()}"></span>{_escaped(described)}'
            elif described != f"{_title(keys)}.":
                yield _escaped(described)
            yield _own_keys(keys, classes)
    yield "## Keys that several sections share"
    for keys in reversed(_SHARED):
        yield from (
            f"### {_title(keys)} {{#{keys.__name__.lower()}}}",
            _escaped(keys.__doc__ or ""),
            _own_keys(keys, classes),
        )


def tables_reference() -> Iterator[str]:
    for name, table in sorted(TABLES.items()):
        columns = {
            key: each for key, each in table.columns.items() if name == "runs" or key not in ("run_id", "folder")
        }
        rows = ([f"`{key}`", each.type, each.unit, _escaped(each.meaning)] for key, each in columns.items())
        swept = " It also has a column for each parameter of a sweep." * table.swept
        yield from (
            f"## `{name}`",
            f"One row for each {table.row}.{swept}",
            _table(["column", "type", "unit", "meaning"], rows),
        )


def commands_reference() -> Iterator[str]:
    for name, command in typer.main.get_command(app).commands.items():  # type: ignore[attr-defined]
        rows = []
        for each in command.params:
            default = "" if each.default in (None, False, "") else f"`{each.default}`"
            rows.append(
                [
                    f"`{each.opts[0] if each.opts[0][0] == '-' else each.name.upper()}`",
                    _escaped(each.help or ""),
                    default,
                ]
            )
        yield from (f"## `reliab {name}`", command.help, _table(["argument", "meaning", "default"], rows) * bool(rows))


def python_reference() -> Iterator[str]:
    for package in (reliab, import_module("load_models"), import_module("limit_states")):
        yield f"## `{package.__name__}`"
        objects = [getattr(package, name) for name in package.__all__]
        if package is reliab:  # and the results that its methods return
            objects += [Result, *TableResult.__subclasses__()]
        for each in objects:
            members = [name for name, member in vars(each).items() if name[0] != "_" and isinstance(member, _METHODS)]
            options = json.dumps({"heading_level": 3, "members": members or False})
            yield f"::: {each.__module__}.{each.__name__}\n    options: {options}"


_PARTS = {
    "keys": keys_reference,
    "tables": tables_reference,
    "commands": commands_reference,
    "python": python_reference,
}


def on_page_markdown(markdown: str, **_: Any) -> str:
    return re.sub(f"<!-- ({'|'.join(_PARTS)}) -->", lambda match: "\n\n".join(_PARTS[match[1]]()), markdown)


def on_page_content(content: str, **_: Any) -> str:
    """Leave the defaults to the signatures, because mkdocstrings takes the first of several choices for one."""
    return re.sub(r",\s*default:\s*<code>.*?</code>", "", content, flags=re.DOTALL)
