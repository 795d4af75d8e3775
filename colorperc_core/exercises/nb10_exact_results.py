"""The expected answers of notebook 10."""

import numpy as np

from colorperc_core import Configuration, Model, sample
from colorperc_core.exercises.authoring import Function, Number, exercise


@exercise("10.1")
def clusters_of_a_chain() -> Function:
    def sizes(colors: list[int]) -> list[int]:
        return np.bincount(Configuration.from_colors([colors]).labels[0])[1:].tolist()

    rows = [row for L in (3, 4, 8, 20) for row in sample(Model(n=3, p=0.8), (9, L)).colors]
    return Function(
        sizes,
        cases=[(row.tolist(),) for row in rows] + [([0, 0],)],
        hint="A cluster ends at a vacant site, between like colors, and at the end of the list.",
    )


@exercise("10.2")
def colors_for_a_long_reach() -> Number:
    return Number(
        np.ceil(1 / (1 - np.exp(-1 / 10))),
        tolerance=0.1,
        hint="At p = 1, t = 1 - 1/n. Solve -1/ln t >= 10, and round up to a whole number.",
        mistakes=[(10, "Nearly: ten colors give xi = 9.49.")],
    )


@exercise("10.3")
def extinction() -> Function:
    """Return the check of a function that gives the chance that a branch of the tree ends."""

    def smallest_root(t: float, children: int) -> float:
        q = np.polynomial.Polynomial([0, 1])
        roots = ((1 - t + t * q) ** children - q).roots().astype(complex)
        return float(
            min(root.real for root in roots if abs(root.imag) < 1e-9 and root.real > -1e-9)
        )

    return Function(
        smallest_root,
        cases=[(0.75, 2), (0.25, 2), (0.9, 2), (0.5, 3), (0.2, 3), (0.3, 5)],
        tolerance=1e-6,
        hint="Start from Q = 0, not from 1, and repeat the step a thousand times. "
        "`children` is z - 1 already. Return Q itself.",
        why="From 0 the values only rise, and they stop at the first solution that they meet. "
        "So the smaller solution is the true one.",
    )


@exercise("10.4")
def two_colors_on_a_tree() -> Number:
    return Number(
        (1 - np.sqrt(1 - 4 / 9)) / 2,
        tolerance=0.002,
        hint="Put p_c = 1 and z = 4, so that q (1 - q) = 1/9. Take the smaller root.",
        mistakes=[
            ((1 - np.sqrt(1 - 4 / 16)) / 2, "A site has z - 1 children, not z."),
            ((1 + np.sqrt(5 / 9)) / 2, "That is how common A may be."),
        ],
    )
