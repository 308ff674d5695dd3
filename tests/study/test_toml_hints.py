import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab import InputError
from reliab.study.core.parsing import parse_toml

CAUSES = {
    "span = 8 m": "A value with a unit must be in quotes",
    "width = 130mm": "A value with a unit must be in quotes",
    "dead = { nominal = 1.5 kPa }": "A value with a unit must be in quotes",
    "values = [2 m, 3 m]": "A value with a unit must be in quotes",
    "grade = 24f-E": "Text must be in quotes",
    "site = Ottawa": "Text must be in quotes",
    "title = Roof beam": "Text must be in quotes",
    "snow = { site = Ottawa }": "Text must be in quotes",
    "span = “8 m”": "curly quotation marks",
    'span = "8 m': "quotation mark is not closed",
    "span = '8 m": "quotation mark is not closed",
    "span = \"8 m'": "quotation mark is not closed",
    'width = "5 1/8""': "For inches, write in",
    'file = "C:\\Users\\me\\tests.csv"': "backslash",
    'file = "data\\moe.csv"': "backslash",
    "cov = 0,15": "decimal point",
    "count = 100,000": "no separators",
    "cov = .15": "both sides",
    "cov = 15%": "0.15 for 15%",
    "seed = 007": "begin with a zero",
    "self_weight = True": "true or false",
    "self_weight = yes": "true or false",
    'span: "8 m"': "not by a colon",
    'dead = { nominal: "1 kPa" }': "not by a colon",
    'span == "8 m"': "single =",
    "span =": "has no value",
    'width = "1 m"': "given twice in one section",
    "dead = { cov = 1, cov = 2 }": "twice between the braces",
    "[beams.a]": "defined twice",
    "[loads": "header is not closed",
    "[beams.Roof beam 1]": "must be in quotes, as in [beams.",
    "[beams.poutre_é]": "must be in quotes, as in [beams.",
    "[check] spacing = 1": "alone on its line",
    'unbraced length = "2 m"': "A key has no spaces",
    'dead = { nominal = "1 kPa"': "closed with }",
    'dead = { nominal = "1 kPa", }': "cannot end in a comma",
    'dead = { nominal = "1 kPa" cov = 0.1 }': "comma is missing",
    'values = ["2 m" "3 m"]': "comma is missing",
    'values = ["2 m", "3 m"': "End it with ]",
    'values = "2 m", "3 m"': "square brackets",
    'span = "8 m",': "does not end in a comma",
    'span = "8 m" depth = "1 m"': "line of its own",
    "// the roof": "comment must begin with #",
    "```toml": "code block in Markdown",
    "the roof beam": "not of the form key = value",
    "tau = −0.4": "typographic dash",
    "tau\u00a0= 0.4": "special space",
}


@pytest.mark.parametrize("after", ["", '\nservice = "dry"\n'], ids=["last", "inside"])
@pytest.mark.parametrize("line", CAUSES)
def test_each_syntax_error_gets_the_hint_for_its_own_cause(line, after):
    first = "" if line.startswith("width") and "twice" not in CAUSES[line] else 'width = "130 mm"'
    with pytest.raises(InputError) as caught:
        parse_toml(f"[beams.a] # it's a beam [sic\n{first}\n{line}{after}".encode(), "s.toml")
    assert CAUSES[line] in str(caught.value).splitlines()[-1]


@given(st.text(alphabet="a1 =[]{},.\"'\\#\n%:é", max_size=40))
def test_any_text_is_read_or_refused_clearly(text):
    try:
        assert isinstance(parse_toml(text.encode(), "s.toml").keys, dict)
    except InputError as error:
        assert "not valid TOML" in str(error) and "The line is:" in str(error)
