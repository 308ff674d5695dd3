"""The places of NBC 2020, found whatever the case, accents, punctuation or form of "Saint"."""

import csv
import re
import tomllib
import unicodedata
from collections import Counter
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache

from load_models.bases import data_text

SNOW = tomllib.loads(data_text("snow.toml"))
CITIES = tuple(SNOW["cities"])
_SHORT = {"saint": "st", "sainte": "st", "ste": "st", "ft": "fort", "mount": "mt", "international": "intl", "and": ""}
_LONGEST = 100
_WORD, _APOSTROPHES = re.compile(r"[^\W_]+"), str.maketrans("", "", "'’‘`ʼ")


@dataclass(frozen=True, kw_only=True)
class Place:
    """`name` is as listed, and `label` is the shortest that finds it alone. Loads are in kPa."""

    name: str
    province: str
    label: str
    ss: float
    sr: float

    def __str__(self) -> str:
        return f"{self.name}, {self.province}"


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text[:_LONGEST].casefold().replace("œ", "oe"))
    plain = plain if plain.isascii() else "".join(letter for letter in plain if not unicodedata.combining(letter))
    return [_SHORT.get(word, word) for word in _WORD.findall(plain.translate(_APOSTROPHES))]


@lru_cache(maxsize=1024)
def _key(text: str) -> str:
    return "".join(_words(text))


_PROVINCES = {_key(name): code for code, names in SNOW["provinces"].items() for name in (code, *names)}


@cache
def places() -> tuple[Place, ...]:
    rows = list(csv.reader(data_text("places.csv").splitlines()))[1:]
    counts, cities = Counter(row[0] for row in rows), {name: city for city, name in SNOW["cities"].items()}
    return tuple(
        Place(
            name=name,
            province=province,
            label=cities.get(name, name) if counts[name] == 1 else f"{name}, {province}",
            ss=float(ss),
            sr=float(sr),
        )
        for name, province, ss, sr in rows
    )


@cache
def _indices() -> tuple[dict[str, list[Place]], dict[str, list[Place]]]:
    """By the whole name, and by each part of one such as "Ottawa (Kanata)" or "Salliq / Coral Harbour"."""
    whole: dict[str, list[Place]] = {}
    parts: dict[str, list[Place]] = {}
    for place in places():
        for key in {_key(place.name), _key(place.label)}:
            whole.setdefault(key, []).append(place)
        for part in filter(str.strip, re.split(r"[()/]", place.name)):
            parts.setdefault(_key(part), []).append(place)
    return whole, parts


def province_named(text: str) -> str:
    """Return the two letters of a province or territory."""
    if _key(text) not in _PROVINCES:
        raise ValueError(f'unknown province "{text[:_LONGEST]}". Choose from: {", ".join(SNOW["provinces"])}.')
    return _PROVINCES[_key(text)]


def _readings(site: str) -> list[tuple[str, str | None]]:
    """Return the text as a name alone, and as a name followed by its province."""
    words = _words(site)
    words = words[:-1] if words[-1:] == ["canada"] else words
    ends = ((cut, _PROVINCES.get("".join(words[cut:]))) for cut in range(1, len(words)))
    return [("".join(words), None), *(("".join(words[:cut]), province) for cut, province in ends if province)]


def place_named(site: str, province: str | None = None) -> Place:
    """Return the one place that `site` names. Raise ValueError, with the choices, if there is none or several."""
    wanted, elsewhere = province and province_named(province), list[Place]()
    for index in _indices():
        for key, typed in _readings(site):
            elsewhere += index.get(key, [])
            found = [place for place in index.get(key, []) if {wanted, typed} <= {None, place.province}]
            if len(found) == 1:
                return found[0]
            if found:
                raise ValueError(f'"{site}" is the name of {len(found)} places. Which is it: {_either(found)}?')
    if elsewhere:
        raise ValueError(f'"{site}" is not listed in that province. Did you mean {_either(elsewhere)}?')
    known, key = _indices()[1] | _indices()[0], _readings(site)[-1][0]
    near = [*get_close_matches(key, known, n=3, cutoff=0.8), *(each for each in known if key[3:] and key in each)]
    labels = list(dict.fromkeys(f'"{place.label}"' for each in near for place in known[each]))[:4]
    hint = f" Did you mean {'? Or '.join(labels)}?" if labels else ""
    raise ValueError(
        f'unknown site "{site[:_LONGEST]}".{hint} Name one of the {len(places())} places of NBC 2020, or give your '
        "own ground snow and rain loads (`ss` and `sr`)."
    )


def namesakes(site: str, place: Place) -> list[Place]:
    """Return the places in other provinces that `site` could stand for, as it is a part of their names."""
    return [other for other in _indices()[1].get(_key(site), []) if other.province != place.province]


def _either(found: list[Place]) -> str:
    return " or ".join(f'"{place}"' for place in dict.fromkeys(found))
