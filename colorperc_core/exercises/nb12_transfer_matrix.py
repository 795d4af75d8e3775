"""The expected answers of notebook 12."""

import colorperc_core as cp
from colorperc_core.exercises.authoring import Number, exercise


@exercise("12.1")
def chain_eigenvalue() -> Number:
    return Number(
        cp.Model(n=4).bond_probability,
        tolerance=0.005,
        hint="Whatever color the cluster ends in, how likely is the next site to join it?",
        mistakes=[(1 / 4, "That is the chance that the next site does not join.")],
    )


@exercise("12.2")
def like_bond_threshold() -> Number:
    return Number(
        cp.critical_point(cp.Model(n=2), "v", error=3e-4, seed=12).value,
        tolerance=0.003,
        hint="Leave out method='transfer', and critical_point samples tori instead.",
        why="Two colors with few like bonds are nearly a chessboard, so the transfer matrix's "
        "roots jump up and down even on its widest cylinders.",
    )
