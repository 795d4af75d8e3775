"""Where sites and bonds go in a picture."""

import functools
from dataclasses import dataclass

import numpy as np

from ...configuration import Configuration
from ...lattice import Lattice

STUB = 0.8  # of a wrapped bond, drawn at each of its ends
FINE = 24  # steps across a cell, in the table of nearest sites


def spacing_of(cell: Lattice) -> float:
    """The distance between the closest sites, within two cells each way."""
    sites = np.array(cell.sites)
    shifts = (np.array([*np.ndindex((5,) * cell.dimensions)]) - 2) @ np.array(cell.vectors)
    distances = np.linalg.norm(sites[:, None, None] - sites[:, None] + shifts, axis=-1)
    return float(distances[distances > 1e-9].min())


@dataclass(frozen=True)
class Geometry:
    """If `folded`, a slanted lattice whose columns wrap is cut along a vertical line instead."""

    cell: Lattice
    rows: int
    columns: int
    folded: bool

    @classmethod
    def of(cls, config: Configuration, fold: bool = False) -> "Geometry":
        (x, y), (slant, _) = config.cell.vectors
        fold = fold and config.boundary != "open" and x > 0 and y == 0 and slant != 0
        return cls(config.cell, config.colors.shape[0], config.colors.shape[1], fold)

    @property
    def period(self) -> float:
        return self.columns * self.cell.vectors[0][0]

    def place(self, sites: np.ndarray) -> np.ndarray:
        """The x and y of flat site indices."""
        cells, place = np.divmod(sites, len(self.cell.sites))
        row, column = np.divmod(cells, self.columns)
        points = np.column_stack([column, row]) @ np.array(self.cell.vectors)
        points += np.take(self.cell.sites, place, axis=0)
        if self.folded:
            points[:, 0] = (points[:, 0] + 1e-6) % self.period - 1e-6
        return points

    @functools.cached_property
    def spacing(self) -> float:
        return spacing_of(self.cell)

    @functools.cached_property
    def longest_bond(self) -> float:
        sites, vectors = np.array(self.cell.sites), np.array(self.cell.vectors)
        bonds = np.array(self.cell.bonds)
        steps = sites[bonds[:, 1]] - sites[bonds[:, 0]] + bonds[:, 2:] @ vectors
        return float(np.linalg.norm(steps, axis=1).max())

    @functools.cached_property
    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The lowest and the highest x and y, with room for the stubs."""
        corners = np.array([(c, r) for c in (0, self.columns - 1) for r in (0, self.rows - 1)])
        points = (corners @ np.array(self.cell.vectors))[:, None] + np.array(self.cell.sites)
        low, high = points.min(axis=(0, 1)), points.max(axis=(0, 1))
        if self.folded:
            low[0], high[0] = 0, self.period
        margin = max(self.longest_bond, self.spacing)
        return low - margin, high + margin

    @property
    def size(self) -> np.ndarray:
        return self.bounds[1] - self.bounds[0]

    def segments(self, config: Configuration) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The lines to draw, as the bond, start and step of each. A wrapped bond makes two."""
        first, second = self.place(config.bonds[:, 0]), self.place(config.bonds[:, 1])
        steps = config.bond_vectors
        wrapped = np.flatnonzero(abs(second - first - steps).sum(axis=1) > 1e-3 * self.spacing)
        steps = np.concatenate([steps, -STUB * steps[wrapped]])
        steps[wrapped] *= STUB
        bonds = np.concatenate([np.arange(len(first)), wrapped])
        return bonds, np.concatenate([first, second[wrapped]]), steps

    def site_by_pixel(self, side: int) -> np.ndarray:
        """The flat site under each pixel of an image of `bounds`, or -1 outside the lattice."""
        vectors, sites = np.array(self.cell.vectors), np.array(self.cell.sites)
        inverse = np.linalg.inv(vectors)
        # Solve one cell, on a fine grid. Each site has copies in the cells around.
        homes = -np.floor(sites @ inverse).astype(int)
        around = np.ndindex(3, 3, len(sites))
        copies = np.array([(*(homes[s] + (c - 1, r - 1)), s) for c, r, s in around], np.int32)
        fine = (np.indices((FINE, FINE)).reshape(2, -1).T + 0.5) / FINE @ vectors
        gaps = fine[:, None] - (copies[:, :2] @ vectors + sites[copies[:, 2]])
        nearest = copies[np.linalg.norm(gaps, axis=2).argmin(axis=1)].T

        pixels = np.maximum(self.size * side / self.size.max(), 1).astype(int)
        low, pitch = self.bounds[0], self.size / pixels
        x, y = (low[k] + (np.arange(pixels[k]) + 0.5) * pitch[k] for k in (0, 1))
        (column, across), (row, down) = (
            np.divmod(np.floor((x * a + y[:, None] * b) * FINE).astype(np.int32), FINE)
            for a, b in inverse.T
        )
        columns, rows, place = nearest[:, across * FINE + down]
        column, row = column + columns, row + rows
        inside = (row >= 0) & (row < self.rows)
        if self.folded:
            inside &= (x >= 0) & (x < self.period)
            column %= self.columns
        inside &= (column >= 0) & (column < self.columns)
        return np.where(inside, (row * self.columns + column) * len(sites) + place, -1)
