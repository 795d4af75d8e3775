"""The expected answers of notebook 13."""

from colorperc_core import paper
from colorperc_core.exercises.authoring import Number, exercise


@exercise("13.1")
def two_colors_in_diamond() -> Number:
    site = paper.SITE_THRESHOLD_3D["diamond"].value
    return Number(
        2 * site,
        tolerance=0.005,
        hint="The lattice is bipartite. After the swap, what share of the sites is A?",
        mistakes=[(site, "That is the density of the A sites alone.")],
    )


@exercise("13.2")
def share_of_a_critical_cluster() -> Number:
    """Return the factor by which the cluster's share of the sites falls when L grows tenfold."""
    d_f = paper.EXPONENTS_3D["d_f"].value
    return Number(
        10 ** (3 - d_f),
        tolerance=0.2,
        hint="The cluster has L^d_f sites, and the lattice L^3.",
        mistakes=[
            (10**d_f, "That is how its mass grows."),
            (10 ** (d_f - 3), "Give 1 / that."),
            (10 ** (d_f - 2), "That compares the cluster with L^2 sites, and a solid has L^3."),
        ],
    )
