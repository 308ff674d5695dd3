"""Every public name has a NumPy docstring, whose example runs by itself."""

import doctest
import inspect
import re
from collections import Counter

import pytest
from support import ROOT

import limit_states
import load_models
import reliab
from reliab import units

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (reliab, load_models, limit_states)
    for name in package.__all__
}
OBJECTS = (reliab.Glulam, reliab.Beam, reliab.Loads, reliab.Snow, reliab.DesignSituation, reliab.Stock)
PUBLIC |= {
    f"{kind.__name__}.{name}": method
    for kind in (*OBJECTS, reliab.LaminationGrade, reliab.Results)
    for name, method in inspect.getmembers(kind, callable)
    if not name.startswith("_") and getattr(method, "__module__", "").startswith("reliab")
}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_names_each_argument(name):
    thing = PUBLIC[name]
    text = inspect.getdoc(thing)
    assert "Examples\n--------" in text
    if inspect.isroutine(thing) or hasattr(thing, "__wrapped__"):
        arguments = set(inspect.signature(thing).parameters) - {"self"}
        described = text.partition("Parameters\n----------")[2].partition("Examples\n")[0]
        assert arguments <= set(re.findall(r"\w+", described))


@pytest.mark.parametrize("name", [*PUBLIC, "units"])
def test_an_example_runs_by_itself(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC.get(name, units)), {}, name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert result.attempted and not result.failed


def test_no_two_types_have_one_name():
    sources = (path for package in ("reliab", "load_models", "limit_states") for path in (ROOT / package).rglob("*.py"))
    names = Counter(name for path in sources for name in re.findall(r"^class (\w+)", path.read_text("utf-8"), re.M))
    assert [name for name, count in names.items() if count > 1] == []
