"""The browser's lattice is the core's, bit for bit, and its views are those of the stills."""

import dataclasses
import json

import lab
import numpy as np
import pytest
import reference
from numpy.testing import assert_array_equal

import colorperc_core as cp
from colorperc_core.viz.still import scene
from tools.browser import plain_pages

pytestmark = [pytest.mark.xdist_group("plain page"), lab.needs_browser]

SAMPLE = """async ({ cell, L, boundary, seed, run, model, painted, fire }) => {
    const [{ bitAt }, { Grid }, { Run }, { VIEWS, makeScene }, { makeWorkspace }] =
        await Promise.all(["bits", "grid", "sample", "scene", "workspace"]
            .map(name => import(`./${name}.js`)));
    const grid = new Grid(cell, L, boundary);
    const numbers = new Run(grid, BigInt(seed), BigInt(run));
    const workspace = makeWorkspace(grid);
    // What is kept of other samples, and of their fires, must not leak.
    makeScene(numbers.sample({ ...model, u: 0.5 }, [], workspace), "burning", 1);
    numbers.sample({ ...model, p: 0.3 }, painted, workspace);
    const sample = numbers.sample(model, painted, workspace);
    const bonds = grid.steps.flatMap((step, k) => [...Array(grid.lines * L).keys()]
        .filter(at => bitAt(sample.linked[k], at))
        .map(at => [at * grid.basis + step.home, step.other + grid.basis *
            grid.cellAt(grid.lineAt(Math.floor(at / L), step), at % L + step.columns)]));
    const occupied = [...sample.colors.keys()].filter(site => sample.colors[site]);
    const scenes = VIEWS.map(view => makeScene(sample, view, fire))
        .map(({ style, tile, path }) => [occupied.map(style), occupied.map(tile), path]);
    const { colors, labels, crossing, wraps } = sample;
    return JSON.stringify({ colors: [...colors], labels: [...labels], crossing: [...crossing],
        sizes: [...sample.sizes], wraps, bonds, scenes });
}"""


@pytest.fixture(scope="module")
def page():
    with plain_pages() as new_page:
        yield new_page()


def random_lattice(rng):
    if rng.random() < 0.6:
        return str(rng.choice(reference.LATTICES))
    sites, bonds = int(rng.integers(1, 4)), set()
    for _ in range(rng.integers(2, 4 * sites + 2)):
        (a, b), (x, y) = rng.integers(sites, size=2).tolist(), rng.integers(-2, 3, 2).tolist()
        bonds.add(max((a, b, x, y), (b, a, -x, -y)))
    bonds = [bond for bond in sorted(bonds) if bond != (bond[1], bond[0], 0, 0)]
    return cp.Lattice(sites=rng.random((sites, 2)), bonds=bonds or [(0, 0, 1, 0)])


def random_model(rng):
    n = int(rng.choice([1, 2, 3, 4, 7, 30, 10_000]))
    model = {"n": n, "lattice": random_lattice(rng), "p": rng.choice([1, rng.uniform(0.4, 1)])}
    if rng.random() < 0.3:
        model["weights"] = rng.random(n) * (rng.random(n) < 0.8) + 0.1 * (np.arange(n) == n // 2)
    elif n > 1:
        model |= {"m": rng.integers(1, n), "q": rng.choice([None, 0, 1, *rng.random(3)])}
    if n <= 30 and rng.random() < 0.3:
        matrix = rng.choice([0, 1, *rng.random(3)], (n, n))
        model["bonds"] = np.maximum(matrix, matrix.T)
    else:
        model |= {name: rng.choice([0, 1, 1, *rng.random(2)]) for name in "uv"}
    return cp.Model(**model)


@pytest.mark.parametrize("batch", range(10))
def test_fifty_random_cases(page, batch):
    rng = np.random.default_rng(batch)
    for _ in range(50):
        model, size = random_model(rng), int(rng.choice([3, 4, 5, 9, 16, 33]))
        if batch >= 8:
            model, size = model.replace(lattice=reference.random_solid(rng)), min(size, 7)
        seed = int(rng.integers(2**62)) ** int(rng.integers(1, 4)) >> int(rng.integers(62))
        run, fire = int(rng.choice([0, 1, 2**62])), rng.choice([1, rng.random()])
        boundary = str(rng.choice(reference.BOUNDARIES))
        config = cp.sample(model, size, seed, run, boundary)
        sites = rng.permutation(config._color.size)[: rng.choice([0, 0, 4])]
        paint = rng.integers(model.n + 1, size=sites.size)
        config._paint(sites, paint)
        case = {"cell": dataclasses.asdict(model.cell), "model": vars(model) | {"lattice": None}}
        case |= {"L": size, "boundary": boundary, "seed": str(seed), "run": str(run)}
        case |= {"painted": np.column_stack([sites, paint]).tolist(), "fire": float(fire)}
        found = json.loads(page.evaluate(f"text => ({SAMPLE})(JSON.parse(text))", json.dumps(case)))

        assert_array_equal(found["colors"], config.colors.ravel())
        assert_array_equal(found["labels"], config.labels.ravel())
        assert_array_equal(found["sizes"][1:], np.bincount(config.labels.ravel())[1:])
        assert sorted(found["bonds"]) == sorted(config.bonds.tolist())
        if boundary == "torus":
            assert found["wraps"] == config.wraps
        else:
            assert sorted(found["crossing"]) == config.spanning_labels.tolist()
        for view, (styles, tiles, path) in zip(scene.VIEWS, found["scenes"], strict=True):
            if view == "burning" and boundary == "torus":
                continue
            step = int(fire * scene.last_step(config) + 0.5) if view == "burning" else None
            still, occupied = scene.make_scene(config, view, step), config.colors.ravel() > 0
            assert_array_equal(styles, still.styles[occupied])
            assert_array_equal(tiles, still.tiles[occupied])
            assert_array_equal(path, still.path)
