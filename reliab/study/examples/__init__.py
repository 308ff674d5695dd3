"""Commented studies that run as they stand."""

from importlib.resources import files


def example_studies() -> dict[str, str]:
    names = ("spacing", "calibration", "problem")
    return {name: files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8") for name in names}
