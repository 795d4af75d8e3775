"""Are the errors of `critical_exponents` honest? Many seeds and models, against known values."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

import colorperc_core as cp
from colorperc_core import Model, paper

HEADER = (
    "| Exponent | Cases | Within 1 error | Within 3 | Median error | Error / miss | Mean miss |\n"
    "|---|---|---|---|---|---|---|"
)
KEYS = {"d_f": "d_f", "d_l": "d_l", "tau": "tau", "inverse_nu": "1/nu"}
Case = tuple[Model, str, tuple[float, float] | None]
FLAT: list[Case] = [
    (Model(n=1, v=1), "p", None),
    (Model(n=3), "p", None),
    (Model(n=2, lattice="triangular"), "p", None),
    (Model(n=2), "v", None),
    (Model(n=4), "q", (0.25, 1)),
    (Model(n=4, lattice="kagome"), "p", None),
]
SOLID: list[Case] = [
    (Model(n=1, v=1, lattice="cubic"), "p", None),
    (Model(n=3, lattice="cubic"), "p", None),
    (Model(n=1, lattice="cubic"), "v", None),
    (Model(n=3, lattice="bcc"), "p", None),
    (Model(n=2, lattice="fcc"), "p", None),
    (Model(n=4, lattice="diamond"), "p", None),
]


def _lines(cases: list[Case], seeds: int, effort: float, known: Mapping[str, Any]) -> Iterator[str]:
    found = [
        cp.critical_exponents(*case, effort, seed, progress=False)
        for seed, case in enumerate(cases * seeds)
    ]
    for name, key in KEYS.items():
        misses = np.array([getattr(each, name).value - float(known[key]) for each in found])
        errors = np.array([getattr(each, name).error for each in found])
        within = [f"{np.mean(abs(misses) <= k * errors):.1%}" for k in (1, 3)]
        ratio, bias = np.median(errors) / np.median(abs(misses)), np.mean(misses / errors)
        cells = [name, len(found), *within, f"{np.median(errors):.2g}", f"{ratio:.1f}"]
        yield f"| {' | '.join(map(str, cells))} | {bias:+.1f} errors |"


def flat() -> Iterator[str]:
    return _lines(FLAT, 20, 0.05, paper.EXPONENTS)


def solid() -> Iterator[str]:
    return _lines(SOLID, 8, 0.2, paper.EXPONENTS_3D)
