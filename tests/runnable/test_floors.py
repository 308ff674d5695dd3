import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from typer.testing import CliRunner

from reliab.cli import app

pytestmark = pytest.mark.oldest
FLOORS = Path(sys.prefix) / "floors.txt"


@pytest.mark.skipif(not FLOORS.exists(), reason="this is not the environment of `make test-oldest`")
def test_the_lowest_versions_are_the_ones_installed():
    floors = [Requirement(line) for line in FLOORS.read_text().split()]
    assert floors and [each.name for each in floors if version(each.name) not in each.specifier] == []


@pytest.mark.parametrize(("word", "shown"), [("example", "[spacing]"), ("schema", "BeamKeys"), ("--help", "export")])
def test_commands_that_need_no_study(word, shown):
    result = CliRunner().invoke(app, [word])
    assert result.exit_code == 0 and shown in result.output
