"""Each table is declared once, and its Parquet file explains itself."""

import pandas as pd
import pyarrow.parquet as pq
import pytest

import reliab
from reliab.declarations import TABLES
from reliab.examples import roof
from reliab.files.schemas import arrow_table

ENDINGS = {"_mpa": "MPa", "_kpa": "kPa", "_mm": "mm", "_m": "m", "_m3": "m³", "_min": "min", "_years": "years"}
COLUMNS = [(table, name, each) for table, declared in TABLES.items() for name, each in declared.columns.items()]


def test_a_unit_in_a_name_is_the_declared_one_and_each_column_has_a_meaning():
    for table, name, column in COLUMNS:
        assert column.meaning.endswith("."), (table, name)
        if name not in ("beta_min",) and "_per_" not in name:
            assert all(column.unit == unit for ending, unit in ENDINGS.items() if name.endswith(ending)), (table, name)


def test_a_name_is_a_number_or_text_everywhere_or_else_a_clear_column_beside_it():
    types = {}
    for table, name, column in COLUMNS:
        if name not in TABLES[table].same_as.values():
            types.setdefault(name, set()).add(column.type)
    kinds = dict.fromkeys(("float32", "integer", "optional integer", "int16"), "float") | {"category": "text"}
    assert {name for name, each in types.items() if len({kinds.get(one, one) for one in each}) > 1} == set()
    for table, name, _ in COLUMNS:
        if name in ("governs", "n") and table != "beams":  # which has both test_count and simulated_count
            assert name in TABLES[table].same_as.values(), (table, name)


@pytest.mark.oldest
def test_a_parquet_file_has_its_units_meanings_and_run(tmp_path):
    results = reliab.collect(roof.verify(), roof.spacing_curve(["2 m"]))
    results.save(tmp_path)
    for name in results:
        schema = pq.read_schema(tmp_path / f"{name}.parquet")
        assert schema.metadata[b"run_id"].decode() == results.run_id and schema.metadata[b"description"]
        assert all(field.metadata[b"description"] for field in schema), name
    assert pq.read_schema(tmp_path / "check.parquet").field("spacing_m").metadata[b"unit"] == b"m"
    assert results.describe("beams").loc["r05_mpa", "unit"] == "MPa"
    largest, verdicts = (pd.read_parquet(tmp_path / f"{name}.parquet") for name in ("max_spacing", "verdicts"))
    assert largest["is_governing"].dtype == bool and largest["is_governing"].equals(largest["governs"])
    assert verdicts["governing_limit_state"].tolist() == verdicts["governs"].tolist()


def test_a_count_that_may_be_empty_has_one_type_on_disk():
    for name, counts in {"whole": [30, 60], "empty": [30, float("nan")]}.items():
        table = pd.DataFrame({"tests": counts})
        assert arrow_table("more_tests", table).schema.field("tests").type == "int64", name
        pd.testing.assert_frame_equal(arrow_table("more_tests", table).to_pandas(), table)


def test_the_run_identifier_follows_the_results():
    first, again, other = (reliab.collect(roof.replace(spacing=each).verify()).run_id for each in (2000, 2000, 3000))
    assert first == again != other
