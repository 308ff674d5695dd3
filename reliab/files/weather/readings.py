"""The readings in one column of a weather record: which are real, and in which unit."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from reliab import units
from reliab.errors import InputError
from reliab.files.tables.table import Table

_DENSITIES = (0.07, 0.6)  # of a snowpack, to that of water. The ends are under 10 times apart, and units are not
_NO_READING = (-9999, -999, -999.9, -99.9, -99, -9999.9, 9999, 99999, 999.9, 9999.9)
_LIKE_A_CODE = re.compile(r"-99|-?(9{3,}(\.9+)?|99\.9+|9\.9{2,}|9{3,}8|8{4,}|32767)")
_ABOVE_THE_REST = 1.5
_MOSTLY = 0.9


class NoUnit(InputError):
    """Another column of the file may do."""


def coded(values: np.ndarray) -> np.ndarray:
    """Mark the numbers such as 999 that stand for no reading. A positive one must be far above all true readings."""
    like = np.isin(values, [each for each in pd.unique(values) if _LIKE_A_CODE.fullmatch(f"{each:g}")])
    greatest = np.nanmax(values[~like], initial=0.0)
    return like & ((values < 0) | ((values > _ABOVE_THE_REST * greatest) & (greatest > 0)))


def witness(table: Table, name: str) -> np.ndarray:
    """Return a column that only bears witness to another, in its own unit. A cell that is no amount is NaN."""
    if name not in table.cells:
        return np.full(len(table), np.nan)
    values = pd.to_numeric(table.text(name).str.replace(",", "."), errors="coerce").to_numpy(float, na_value=np.nan)
    return np.where((values >= 0) & ~np.isin(values, _NO_READING), values, np.nan)


def readings(
    table: Table, name: str, unit: str | None, layout: Mapping[str, Any], measure: str, depths: np.ndarray | None
) -> pd.DataFrame:
    """Return each `value` in mm or MPa, whether it is `blank`, and any positive `code` that stood in its place.

    `depths` are those of the same days in mm, if they are known.
    """
    text = table.text(name)
    trace, lost = (text.str.lower().isin(words).to_numpy(bool) for words in (("t", "tr", "trace"), ("m", ".")))
    raw = table.with_cells(name, table.cells[name].astype(object).mask(trace | lost, "")).numbers(name)
    raw[trace | np.isin(raw, layout.get("bare", ()))] = 0.0
    is_code = np.isin(raw, _NO_READING) | coded(raw)
    codes, lost = np.where(is_code & (raw > 0), raw, np.nan), lost | is_code
    if f"\0flag {name}" in table.cells:
        flags = table.text(f"\0flag {name}")
        lost |= flags.str.contains(layout["doubted"]).to_numpy(bool)
        raw[np.isnan(raw) & (flags == "T").to_numpy(bool)] = 0.0
    if (void := lost & ~np.isnan(raw)).any():
        table.notes.append(f'{table.name}, {table.list_rows(void)}: "{name}" is coded or flagged as missing.')
    if measure != "depth" and (unweighed := ~lost & (raw == 0) & (witness(table, "\0depth") > 0)).any():
        why = "is zero while there is snow on the ground, so it is treated as missing"
        table.notes.append(f'{table.name}, {table.list_rows(unweighed)}: "{name}" {why}.')
        lost |= unweighed
    if (unsure := raw == -1).any() and "drift" not in layout:  # no snow at some services, and no reading at others
        table.notes.append(f'{table.name}, {table.list_rows(unsure)}: -1 in "{name}" is read as an empty cell.')
        raw[unsure] = np.nan
    raw[lost] = np.nan
    factor = _factor(table, name, unit, layout, measure, raw, depths) if np.nansum(np.abs(raw)) else np.nan
    values = raw if np.isnan(factor) else raw * factor
    table.refuse(values < -layout.get("drift", 0), name, "is negative. Correct it, or leave the cell empty.")
    idle = (
        (table.text("\0reporting") == "").to_numpy(bool) if "\0reporting" in table.cells else np.zeros(len(raw), bool)
    )
    written = (text == "").to_numpy(bool) | unsure  # "NA" says that there is no reading
    blank = np.isnan(raw) & written & ~lost & (~idle | idle.all())
    return pd.DataFrame({"value": np.maximum(values, 0), "blank": blank, "code": codes * factor})


def _size(unit: str) -> float:
    return units.parse(unit if unit[0].isdigit() else f"1 {unit}", "length")


def _factor(
    table: Table,
    name: str,
    unit: str | None,
    layout: Mapping[str, Any],
    measure: str,
    raw: np.ndarray,
    depths: np.ndarray | None,
) -> float:
    if table.unit(name, unit):
        return table.factor(name, unit, "stress" if measure == "load" else "length")
    if "other_units" in layout:
        found, why = _shown_by_readings(layout, raw, depths)
    else:
        found, why = layout.get("unit"), f"as in the files of {layout.get('name')}"
    if not found:
        served = " or ".join([layout["unit"], *layout["other_units"]]) if "other_units" in layout else ""
        warning = f" {layout['name']} serves it in {served}, and the readings do not show which." if served else ""
        example = layout["other_units"][-1] if served else "cm"
        raise NoUnit(
            f'{table.name}, column "{name}" has no unit.{warning} Put it in the header, or give it, as in '
            f'daily = {{ file = "…", column = "{name}", unit = "{example}" }}.'
        )
    table.notes.append(f'"{name}" is in {found}, {why}.')
    return _size(found)


def _shown_by_readings(layout: Mapping[str, Any], raw: np.ndarray, depths: np.ndarray | None) -> tuple[str | None, str]:
    """Return the unit that the readings prove, if they prove one, and the evidence."""
    snow = raw[raw > 0]
    if depths is not None and (both := (raw > 0) & (depths > 0)).any():
        ratio = np.median(raw[both] / depths[both])
        for unit in (layout["unit"], *layout["other_units"]):
            if _DENSITIES[0] < ratio * _size(unit) < _DENSITIES[1]:
                return unit, ("because no other unit gives the snow a possible density")
    if np.mean(snow > layout.get("surely_from", np.inf)) > 0.01:
        return layout["unit"], ("because the snow would be impossibly deep in any other unit")
    distinct = np.unique(snow)
    on_a_step = np.any([np.abs(distinct - step * np.round(distinct / step)) <= 0.5 for step in layout["steps"]], axis=0)
    if len(distinct) > 1 and np.mean(on_a_step & (distinct > 1)) >= _MOSTLY:
        return layout["unit"], ("because its readings rise in the steps that observers use")
    return None, ""
