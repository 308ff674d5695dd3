"""The kernel's helpers, compiled so that a test can call them, and whole virtual beams from them."""

import numba
import numpy as np

from reliab.glulam import assembly, packing
from reliab.study.beams.beams import beam_named
from reliab.study.runner import prepare


def model_of(beam, stocks=None):
    study = {"stocks": stocks or {}, "beams": {"b": beam}}
    return beam_named(prepare(study).context, "b")._strength.whole.layup_model


@numba.njit
def _assemble(shape, laminations, seed, beam, cells):
    key = assembly.beam_key(seed, beam)
    return assembly.assemble(shape, laminations, key, cells), assembly.yield_strain(shape, key)


def assembled(layup_model, seed, count, hogging=False):
    """Yield each beam's E, strengths and joints as (zone, lamination), its zones' shares, and its yield strain."""
    shape, laminations, cells = packing.pack(layup_model, hogging)
    for beam in range(count):
        zones, strain = _assemble(shape, laminations, np.uint64(seed), beam, cells)
        yield cells.moe[:zones], cells.strength[:zones], cells.is_joint[:zones], cells.share[:zones], strain
