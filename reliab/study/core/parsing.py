"""From TOML, JSON or a dictionary to checked keys, with each fault put in plain words."""

import json
import os
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from reliab import units
from reliab.errors import InputError
from reliab.files.text import decode
from reliab.study.core.fields import MEMBER_MARK, Section
from reliab.study.core.toml_hints import syntax_hint

MAX_STUDY_BYTES = 5_000_000
_DEEPEST = 12
_MOST_FAULTS = 20
_EXPECTED = {
    "missing": "is missing. Add it.",
    "float_type": "must be a number, without quotes.",
    "int_type": "must be a whole number, without quotes.",
    "string_type": "must be text, in quotes.",
    "bool_type": "must be true or false.",
    "list_type": "must be a list, in [ ].",
    "tuple_type": "must be a list, in [ ].",
    "dict_type": "must be a table of keys.",
    "model_type": "must be a table of keys.",
    "finite_number": "must be a finite number.",
    "less_than_equal": "is above the limit of {le:,}. Lower it.",
    "less_than": "must be under {lt:,}. Lower it.",
    "greater_than_equal": "must be at least {ge:,}. Raise it.",
    "greater_than": "must be above {gt:,}. Raise it.",
    "too_long": "is above the limit of {max_length:,} entries. Use fewer.",
    "too_short": "needs at least {min_length} entries. Add some.",
    "string_too_long": "is above the limit of {max_length:,} characters. Shorten it.",
    "literal_error": "must be {expected}.",
}


@dataclass(frozen=True)
class Written:
    """The keys of a study file, the file itself under the name of its copy, and a warning about how it was read."""

    keys: Any
    file: Mapping[str, bytes]
    warning: str = ""


def _text(data: bytes, name: str) -> tuple[str, str]:
    if len(data) > MAX_STUDY_BYTES:
        raise InputError(f"the study is above the limit of {MAX_STUDY_BYTES // 10**6} MB. Put data in tables.")
    text, remark = decode(data, name)
    return text.replace("\r\n", "\n").replace("\r", "\n"), remark


def _written(keys: dict[str, Any], file: Mapping[str, bytes], remark: str) -> Written:
    if not remark or repr(keys).isascii():  # a garbled comment does no harm
        return Written(keys, file)
    return Written(keys, file, f"{remark} Its title and names may show wrong characters. Save it as UTF-8.")


def parse_json(data: bytes, name: str) -> Written:
    text, remark = _text(data, name)
    try:
        given = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON: {error}. Correct it.") from None
    if not isinstance(given, dict):  # a string would be taken for a path
        raise InputError("the study must be a JSON object, with the keys of a study file.")
    return _written(given, {"study.json": data}, remark)


def parse_toml(data: bytes, name: str) -> Written:
    text, remark = _text(data, name)
    try:
        return _written(tomllib.loads(text), {"study.toml": data}, remark)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid TOML: {error}. {syntax_hint(str(error), text)}") from None


def _plain(value: Any, depth: int = 0) -> Any:
    """Return Python's many sequences, scalars and paths as the few kinds that TOML has."""
    if depth > _DEEPEST:
        raise InputError("the study is nested deeper than any key. Check its brackets.")
    if isinstance(value, Mapping):
        return {_plain(key): _plain(each, depth + 1) for key, each in value.items()}
    if isinstance(value, np.ndarray | np.generic | pd.Series):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(each, depth + 1) for each in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def checked(schema: type[Section], given: Any) -> Any:
    try:
        return schema.model_validate(_plain(given))
    except ValidationError as error:
        raise InputError(faults=[fault for each in error.errors()[:_MOST_FAULTS] for fault in _faults(each)]) from None


def _faults(error: Any) -> Iterator[tuple[str, str]]:
    steps = (step for step in error["loc"] if step != "[key]" and not str(step).startswith(MEMBER_MARK))
    key = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")
    details = error.get("ctx", {})
    if isinstance(cause := details.get("error"), InputError):
        yield from ((f"{key}.{inner}".strip("."), text) for inner, text in cause.faults)
        return
    text = _EXPECTED.get(error["type"], "").format(**details) or f"{error['msg']}."
    given, limit = error["input"], details.get("le", details.get("lt", 100))
    if error["type"] == "float_type" and (hint := units.percent_hint(given)):
        text = f"must be a number. {hint}"
    elif limit <= 2 and isinstance(given, int | float) and 2 < given <= 100:
        text = f"{text.partition('. ')[0]}. {units.percent_hint(f'{given}%')}"
    if error["type"] != "missing" and isinstance(error["input"], str | int | float):
        text = f"{str(error['input'])[:60]!r} {text}" if isinstance(error["input"], str) else f"{error['input']} {text}"
    yield key, text if key else f"the study {text}"
