import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from reliab.files.tables.grid import Source
from reliab.files.tables.reader import read_table

X = np.array([45.0, 46.8, 43.4, 39.7, 42.3, 39.1, 45.4, 53.0, 42.1, 41.3, 47.9, 57.2])
MEAN, SD = X.mean(), X.std(ddof=1)
STATISTICS = {
    "mean": f"{MEAN:.1f}",
    "sd": f"{SD:.2f}",
    "population sd": f"{X.std():.2f}",
    "cov": f"{SD / MEAN:.3f}",
    "cov in percent": f"{100 * SD / MEAN:.1f}",
    "cov with its sign": f"{SD / MEAN:.1%}",
    "count": "12",
    "least": "39.1",
    "greatest": "57.2",
    "sum": f"{X.sum():.1f}",
    "normal percentile": f"{MEAN - 1.645 * SD:.1f}",
    "ranked percentile": f"{np.quantile(X, 0.05):.2f}",
    "tolerance limit": f"{MEAN - stats.nct.ppf(0.75, 11, 1.645 * 12**0.5) / 12**0.5 * SD:.1f}",
}
ROWS = [f"B{i},{x}" for i, x in enumerate(X, 1)]


def read(*lines, **options):
    table = read_table(Source(name="t", content="\n".join(lines).encode(), **options), ["MOR"])
    return table.numbers("MOR").tolist(), " ".join(table.notes), " ".join(table.warnings)


@pytest.mark.parametrize("name", STATISTICS)
def test_a_statistic_is_known_under_a_label_in_any_language(name):
    values, notes, _ = read("id,MOR", *ROWS, f"Tulos yhteensä,{STATISTICS[name]}")
    assert values == X.tolist() and 'row 14 "Tulos yhteensä" (it equals' in notes


@pytest.mark.parametrize("labels", [["Mean", "SD", "COV (%)"], ["x̄", "s", "V"], ["", "", ""], ["平均", "", ""]])
def test_a_block_of_statistics_is_left_out_without_a_warning(labels):
    footer = [f"{label},{STATISTICS[name]}" for label, name in zip(labels, ("mean", "sd", "cov in percent"))]
    values, notes, warnings = read("id,MOR", *ROWS, "", *footer, "Tested in May")
    assert (values, warnings) == (X.tolist(), "") and all(f"row {row}" in notes for row in (15, 16, 17))


def test_statistics_under_a_lone_column():
    assert read("MOR", *map(str, X), STATISTICS["mean"], STATISTICS["sd"])[::2] == (X.tolist(), "")
    values, _, warnings = read("MOR", *map(str, X), STATISTICS["mean"])
    assert len(values) == 13 and "may be summaries, which would distort the result: row 14" in warnings
    assert read("MOR", *map(str, X), STATISTICS["mean"], summary_rows=1)[::2] == (X.tolist(), "")
    assert read("MOR", *map(str, X), STATISTICS["mean"], summary_rows=0)[2] == ""


def test_a_specimen_that_happens_to_equal_the_mean_is_kept():
    assert read("id,MOR", *ROWS, f"B13,{MEAN:.1f}")[0] == [*X, round(MEAN, 1)]


@pytest.mark.parametrize("row", ["Mean,20.0", "Rechenwert,24.0", f"13,{MEAN:.1f}\n14,{SD:.2f}"])
def test_a_doubtful_row_is_a_warning(row):
    assert "row 14" in read("id,MOR", *(each[1:] for each in ROWS), row)[2]


def test_subtotals_between_groups_and_a_summary_on_top():
    first, second = f"Mittel A,{X[:6].mean():.1f}", f"Keskim. B,{X[6:].mean():.1f}"
    assert read("id,MOR", *ROWS[:6], first, *ROWS[6:], second, f"All,{MEAN:.1f}")[::2] == (X.tolist(), "")
    assert read("id,MOR", f"Mean,{MEAN:.1f}", f"SD,{SD:.1f}", *ROWS)[::2] == (X.tolist(), "")


def test_words_of_statistics_as_classes_and_remarks_are_data():
    rows = [f"{['poor', 'good', 'average'][i % 3]},{x}" for i, x in enumerate(X)]
    assert read("quality,MOR", *rows) == (X.tolist(), "", "")
    assert read("id,MOR,note", *ROWS[:-1], f"{ROWS[-1]},max") == (X.tolist(), "", "")


@pytest.mark.oldest
def test_a_data_frame_and_a_long_file_have_summaries_too():
    frame = pd.DataFrame({"id": [*range(12), "avg"], "E": [*X / 4, MEAN / 4], "MOR": [*X, MEAN]})
    assert read_table(Source(name="t", content=frame), ["MOR"]).numbers("MOR").tolist() == X.tolist()
    many = np.random.default_rng(0).normal(45, 6, 8000).round(1)
    rows = (f"B{i},{x}" for i, x in enumerate(many))
    assert read("id,MOR", *rows, f"Medel,{many.mean():.2f}", f"Spridning,{many.std():.2f}")[::2] == (many.tolist(), "")


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(4, 60), st.integers(0, 2), st.sampled_from(["B{},", "{},", "pine,", ""]))
def test_no_specimen_is_lost_without_a_warning(seed, n, digits, label):
    x = np.random.default_rng(seed).normal(45, 6, n).round(digits)
    values, _, warnings = read(
        "id,MOR" if label else "MOR", *(f"{label.format(i)}{each:g}" for i, each in enumerate(x))
    )
    assert values == x.tolist() or warnings


def test_a_label_with_a_number_in_it():
    assert read("id,MOR", *ROWS, f"P5,{STATISTICS['ranked percentile']}")[::2] == (X.tolist(), "")
    assert read("id,MOR", *(f"{'CV' if i < 6 else 'SD'} {i},{x}" for i, x in enumerate(X))) == (X.tolist(), "", "")
    assert "may be" in read("id,MOR", *ROWS, f"Control,{np.quantile(X, 0.75):.1f}")[2]
