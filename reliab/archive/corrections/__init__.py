"""The models and defaults that were corrected between releases, and the answers on which each can bear.

Any change that moves an answer needs a line in its release's file, and one in docs/reference/upgrading.md.
"""

import copy
import re

from reliab.archive.corrections import release_0_2, release_0_3
from reliab.archive.corrections.correction import Correction, Study

_RELEASES = {(0, 2): release_0_2.CORRECTIONS, (0, 3): release_0_3.CORRECTIONS}
CORRECTIONS = tuple(each for own in _RELEASES.values() for each in own)


def _release(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)[:2])) or (10**6,)


def between(earlier: str, later: str) -> list[Correction]:
    """Return the corrections that the `later` version of reliab has, and the `earlier` had not."""
    return [
        each for release, own in _RELEASES.items() if _release(earlier) < release <= _release(later) for each in own
    ]


def undone(study: Study, corrections: list[Correction]) -> Study:
    study = copy.deepcopy(study)
    for each in corrections:
        assert each.undo
        each.undo(study)
    return study
