"""Print the lowest version of each dependency that pyproject.toml allows, as a requirements file."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["service"], *extras["cluster"]):
    name, floor = requirement.split(">=")
    print(f"{name}=={floor}")
