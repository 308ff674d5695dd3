"""The study's basis: a built-in one, or a committee's own file, which may start from one of those."""

from collections.abc import Mapping
from typing import Any

from load_models.bases import tables_of
from reliab.errors import InputError, located
from reliab.members.basis import Basis, basis_of
from reliab.study.core.basis_keys import BasisKeys
from reliab.study.core.inputs import Inputs
from reliab.study.core.parsing import checked, parse_toml

_STANDING = ("source", "assumed")


def read_basis(name: str, inputs: Inputs) -> Basis:
    if not name.casefold().endswith(".toml"):
        return basis_of(name, ' Or name a file of your own, such as "our_basis.toml".')
    data = inputs.read(name)
    try:
        written = parse_toml(data, name)
        own = dict(written.keys)
        if "base" in own:
            with located("base"):
                base = basis_of(own.pop("base"), "").name
            own = _merged(tables_of(base), {"title": f"{base}, with changes", **own})
        elif missing := [
            key for key, field in BasisKeys.model_fields.items() if field.is_required() and key not in own
        ]:
            raise InputError(f'it lacks {", ".join(missing)}. Add them, or start from a basis with base = "canada".')
        return Basis(name, checked(BasisKeys, own).model_dump(exclude_none=True), written.warning)
    except InputError as error:
        places = ((f"in {name}, {key}" if key else f"in {name}", text) for key, text in error.faults)
        raise InputError(faults=[("", f"{place}: {text}") for place, text in places]) from None


def _merged(base: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """Lay a file's tables over those of its base. Figures that it changes are no longer the old source's."""
    if any(key in own and own[key] != base.get(key) for key in ("given", "format", "model")):
        return dict(own)  # another kind of model, of which nothing carries over
    merged, changed = dict(base), False
    for key, value in own.items():
        inner = base.get(key)
        merged[key] = _merged(inner, value) if isinstance(inner, dict) and isinstance(value, dict) else value
        is_figure = key in ("provinces", "rule") or not isinstance(value, dict)
        changed |= is_figure and key not in _STANDING and merged[key] != inner
    if "source" in base and (changed or "source" in own):
        merged |= {"source": own.get("source", ""), "assumed": own.get("assumed", False)}
    if changed and "remarks" in base:
        merged["remarks"] = own.get("remarks", {})
    return merged
