"""Imports go one way."""

import ast
import importlib.util

import pytest

from tools.notebooks import ROOT

PACKAGE = ROOT / "colorperc_core"
# Each line may import from itself and from those before it.
LAYERS = """
_version _engine.checks _engine.limits kernels
lattice
model
origin
results
analysis
_engine
io.grid_labels io.grid_frames io.grid_pictures io.cluster_table
io.grid_files io.grid_text io.grid_margins io.grid_picture_files
configuration
measure
io stored
paper
viz
exercises
""".strip().splitlines()


def layer_of(module):
    names = {name: rank for rank, line in enumerate(LAYERS) for name in line.split()}
    parts = module.split(".")[1:]
    return names.get(".".join(parts[:2]), names.get("".join(parts[:1])))


@pytest.mark.parametrize(
    "path",
    [path for path in PACKAGE.rglob("*.py") if path.parent != PACKAGE or path.name[0] != "_"],
    ids=lambda path: path.relative_to(PACKAGE).as_posix(),
)
def test_no_module_imports_from_above(path):
    module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            source = importlib.util.resolve_name(relative, module.rpartition(".")[0])
            for name in node.names if source.startswith(PACKAGE.name) else ():
                assert (layer_of(f"{source}.{name.name}") or 0) <= layer_of(module), source


def test_the_top_folder_stays_small():
    assert len(list(PACKAGE.glob("*.py"))) <= 12
