"""The two ways in which work stops: the input is refused, or a method has no answer."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Input was refused. The message names the place, the cause and the fix.

    `faults` holds the same as (key, message) pairs, where the key is an argument, a dotted path into a study, or empty.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import beam
    >>> try:
    ...     beam.replace(span=8)
    ... except reliab.InputError as error:
    ...     print(error.faults[0][0])
    span
    """

    _is_located = False

    def __init__(self, message: str = "", *, faults: Iterable[tuple[str, str]] = ()) -> None:
        self.faults = list(faults) or [("", message)]
        super().__init__(message or "\n".join(f"{key}: {text}" if key else text for key, text in self.faults))


class AnalysisError(Exception):
    """There is no result, as when no spacing meets the target. In a table it becomes a `failed` row.

    `code` names the cause, for programs.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import roof
    >>> try:
    ...     roof.max_spacing(target_beta=14)
    ... except reliab.AnalysisError as error:
    ...     print(error.code)
    no-spacing
    """

    def __init__(self, message: str, code: str = "no-answer") -> None:
        super().__init__(message)
        self.code = code


@contextmanager
def located(key: str, *, bare: bool = True, whole: bool = False) -> Iterator[None]:
    """Put `key` in front of the place that a refusal names.

    With `bare`, a plain ValueError counts as one, since limit_states and load_models cannot import InputError.
    If `key` is the `whole` place, no other goes in front of it.
    """
    try:
        yield
    except InputError as error:
        if error._is_located:
            raise
        placed = InputError(faults=[(f"{key}.{inner}" if inner else key, text) for inner, text in error.faults])
        placed._is_located = whole
        raise placed from None
    except ValueError as error:
        if not bare:
            raise
        raise InputError(faults=[(key, str(error))]) from None


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Word a refusal of `name`, with the nearest of the `known` names."""
    names = {str(each).casefold(): str(each) for each in known}
    near = get_close_matches(name[:100].casefold(), names, n=1)
    hint = f' Did you mean "{names[near[0]]}"?' if near else ""
    listed = ", ".join(list(names.values())[:40])
    choice = f"Choose from: {listed}." if listed else "None is defined: add one."
    return f'unknown {what} "{name[:100]}".{hint} {choice}'
