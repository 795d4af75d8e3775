"""The expected answers of notebook 09."""

import itertools

import numpy as np

from colorperc_core import Configuration, Model
from colorperc_core.exercises._grids import grids
from colorperc_core.exercises.authoring import Function, Number, exercise


@exercise("9.1")
def bonds_that_close_loops() -> Number:
    return Number(
        32 - (30 - 4),
        tolerance=0.1,
        hint="A bond either closes a loop or lowers the number of clusters by one.",
        mistakes=[(26, "Those are the bonds that joined two clusters.")],
    )


@exercise("9.2")
def patterns_that_wrap_both_ways() -> Number:
    patterns = np.reshape(list(itertools.product((0, 1), repeat=9)), (-1, 3, 3))
    tori = [Configuration.from_colors(each, boundary="torus", u=0, v=1) for each in patterns]
    return Number(
        sum(torus.wraps == 2 for torus in tori),
        tolerance=0.1,
        hint="Make all 512 patterns, and count those for which wrapping(...)[0] is 2.",
    )


@exercise("9.3")
def flood_fill() -> Function:
    """Return the check of a function that finds the sites of one cluster."""

    def cluster_of(colors: np.ndarray, row: int, column: int) -> set[tuple[int, int]]:
        labels = Configuration.from_colors(colors).labels
        if not labels[row, column]:
            raise ValueError("the site is vacant")
        return {(r, c) for r, c in np.argwhere(labels == labels[row, column]).tolist()}

    rng = np.random.default_rng(1)
    occupied = [each for each in grids(Model(n=3, p=0.8)) if each.any()]
    return Function(
        cluster_of,
        cases=[(each, *rng.choice(np.argwhere(each)).tolist()) for each in occupied],
        hint="Step in all four directions, to an occupied site of another color. Mind that an "
        "index of -1 means the far edge.",
        rule={},
    )


@exercise("9.4")
def union_find() -> Function:
    """Return the check of a function that lists the sizes of all the clusters."""

    def sizes(colors: np.ndarray) -> list[int]:
        return Configuration.from_colors(colors).sizes.tolist()

    return Function(
        sizes,
        cases=[(each,) for each in grids(Model(n=3, p=0.8))],
        hint="Join the two roots, not the two sites, and do nothing if they are the same already. "
        "A site with no bond is a cluster of size 1. The largest comes first.",
        rule={},
    )


@exercise("9.5")
def burning() -> Function:
    """Return the check of a function that counts the bonds of a shortest spanning path."""

    def length(colors: np.ndarray) -> int:
        path = Configuration.from_colors(colors).shortest_path
        return -1 if path is None else path.size - 1

    # Few random grids need a step upward.
    detour = [[1, 0, 0, 0, 0], [2, 0, 2, 1, 2], [1, 0, 1, 0, 1], [2, 1, 2, 0, 2], [0, 0, 0, 0, 1]]
    detours = [np.array(detour), np.fliplr(detour).copy()]
    return Function(
        length,
        cases=[(each,) for each in [*grids(Model(n=3, p=0.85)), *detours]],
        hint="Count bonds, not sites. Light the whole first row at once, burn one step at a time, "
        "and let the fire go up as well. Return -1 if there is no path.",
        rule={},
    )
