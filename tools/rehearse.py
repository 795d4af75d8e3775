"""Install the last commit as it is installed elsewhere, in a temporary folder, and run notebooks.

binder  repo2docker's steps, then one CPU; no kernel may be compiled again
colab   by the first cell of its copies, beside Colab's versions; none of them may change
git     from a git URL
wheel   from a built wheel

Or, with no notebooks run:

systems resolve the install for each system and Python that run.py accepts; all must be wheels
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.book.colab import BRANCH, setup_code
from tools.environment import ROOT, SetupError
from tools.systems import NEWEST, OLDEST, SYSTEMS, Python, System, Version, dotted, objection

# From googlecolab/backend-info, on Python 3.13.
COLAB = """
ipykernel==6.17.1 ipython==7.34.0 ipywidgets==7.7.1 jinja2==3.1.6 jupyter_client==7.4.9
llvmlite==0.44.0 matplotlib==3.10.0 nbclient==0.10.4 numba==0.61.2 numpy==2.1.3 pandas==2.2.3
pillow==11.3.0 psutil==5.9.5 pytest==8.4.2 scipy==1.16.3 threadpoolctl==3.7.0 tqdm==4.67.3
cloudpickle==3.1.2 tifffile==2026.10.15 traitlets==5.7.1 anywidget==0.9.21
""".split()  # noqa: SIM905
# What repo2docker 2026.4 puts in the image before it reads binder/requirements.txt.
BINDER = ["ipykernel==7.0.1", "ipywidgets==8.1.7", "jupyter_server==2.17.0", "jupyterlab==4.4.9"]
RUNNER = ["ipykernel!=7.0.*", "nbclient", "nbval", "pytest", "pytest-xdist"]
EXTRAS = ("lab", "dask", "site", "quick", "test")  # of pyproject.toml; all but a maintainer's


class Stage:
    """A clone of the repository and an empty environment."""

    def __init__(self, folder: Path, python: str) -> None:
        self.folder, self.clone = folder, folder / "clone"
        programs = folder / "env" / ("Scripts" if sys.platform == "win32" else "bin")
        self.python = programs / "python"
        self.variables = {
            **{k: v for k, v in os.environ.items() if not k.startswith(("NUMBA_", "PYTHON"))},
            "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}",
        }
        subprocess.run(["git", "clone", "--quiet", ROOT, self.clone], check=True)
        self.run(python, "-m", "venv", folder / "env")

    def run(self, *command: str | Path) -> None:
        print("+", *command, flush=True)
        subprocess.run(command, cwd=self.clone, env=self.variables, check=True)

    def install(self, *requirements: str | Path) -> None:
        self.run(self.python, "-m", "pip", "install", "--quiet", "--no-compile", *requirements)

    def installed(self) -> set[str]:
        command = [str(self.python), "-m", "pip", "freeze"]
        return set(subprocess.check_output(command, env=self.variables, text=True).splitlines())

    def test_installed_package(self, notebooks: list[str]) -> None:
        """Compare with the stored outputs, then edit the parameters and fire the controls."""
        shutil.rmtree(self.clone / "colorperc_core")
        self.install(*RUNNER)
        only = ["-k", " or ".join(Path(name).stem for name in notebooks)] if notebooks else []
        tests = ["notebooks", "tests/notebooks/test_notebook_edits.py"]
        self.run(self.python, "-m", "pytest", "--nbval", "--quiet", *only, *tests)


def binder(stage: Stage, notebooks: list[str]) -> None:
    stage.install(*BINDER)
    stage.install("--requirement", "binder/requirements.txt")
    stage.run("./binder/postBuild")
    for path in stage.clone.rglob("*"):  # as an image layer does
        os.utime(path, (int(path.stat().st_mtime),) * 2)

    def cache() -> dict[Path, float]:
        return {path: path.stat().st_mtime for path in stage.clone.rglob("*.nb[ci]")}

    warmed = cache()
    stage.run("./binder/start", "python", "-m", "tools.execute", "--one-core", *notebooks)
    if not warmed or cache() != warmed:
        raise SetupError("The notebooks compiled a kernel that postBuild should have cached.")


def colab(stage: Stage, notebooks: list[str]) -> None:
    stage.install(*COLAB)
    before = stage.installed()
    stage.run("git", "branch", "--force", BRANCH)
    first_cell = stage.folder / "first_cell.py"  # in a file, the clone's package is not on the path
    first_cell.write_text(setup_code(stage.clone.as_uri()), encoding="utf-8")
    stage.run(stage.python, first_cell)
    if changed := before - stage.installed():
        raise SetupError(f"Installing colorperc replaced {', '.join(sorted(changed))}.")
    stage.test_installed_package(notebooks)


def git(stage: Stage, notebooks: list[str]) -> None:
    stage.install(f"git+{stage.clone.as_uri()}")
    stage.test_installed_package(notebooks)


def wheel(stage: Stage, notebooks: list[str]) -> None:
    stage.run(stage.python, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", stage.folder, ".")
    stage.install(*stage.folder.glob("*.whl"))
    stage.test_installed_package(notebooks)


def resolved(stage: Stage, system: System, version: Version, *options: str) -> set[str]:
    """Return the versions that uv would install there, or nothing if it finds no way."""
    command = [
        *(str(stage.python), "-m", "uv", "pip", "compile", "pyproject.toml", "--quiet"),
        *("--no-header", "--no-annotate", *(f"--extra={extra}" for extra in EXTRAS)),
        *(f"--python-platform={system.uv_platform}", f"--python-version={dotted(version)}"),
        *options,
    ]
    result = subprocess.run(command, cwd=stage.clone, env=stage.variables, capture_output=True)
    complaint = result.stderr.decode(errors="replace")
    if result.returncode and "No solution found" not in complaint:
        raise SetupError(complaint)
    return set(result.stdout.decode().split())


def wheel_problem(stage: Stage, key: str, version: Version) -> str | None:
    """Return how the index differs from what run.py believes of this system and Python."""
    wheels = resolved(stage, SYSTEMS[key], version, "--only-binary=:all:")
    if objection(Python(key, version)):
        return "refused, although it has wheels" if wheels else None
    if not wheels:
        return "accepted, although a wheel is missing"
    if sources := resolved(stage, SYSTEMS[key], version) - wheels:
        return f"left to itself, an installer would compile {', '.join(sorted(sources))}"
    return None


def systems(stage: Stage, notebooks: list[str]) -> None:
    stage.install("uv")
    has_failed = False
    for key, system in SYSTEMS.items():
        for minor in range(OLDEST[1], NEWEST[1] + 1):
            problem = wheel_problem(stage, key, (3, minor))
            expected = "refused" if objection(Python(key, (3, minor))) else "wheels alone"
            print(f"Python 3.{minor} on {system.name}: {problem or expected}", flush=True)
            has_failed |= problem is not None
    if has_failed:
        raise SetupError("Mend tools/systems.py, or the markers in pyproject.toml.")


def main(arguments: list[str]) -> int:
    places = {place.__name__: place for place in (binder, colab, git, wheel, systems)}
    parser = argparse.ArgumentParser(
        prog="run.py rehearse", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("place", choices=places)
    parser.add_argument("notebooks", nargs="*", type=Path, help="default: all of them")
    parser.add_argument("--python", default=sys.executable, help="default: this one")
    options = parser.parse_args(arguments)
    notebooks = [f"notebooks/{path.name}" for path in options.notebooks]
    for name in notebooks:
        if not (ROOT / name).is_file():
            parser.error(f"there is no {name}")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            places[options.place](Stage(Path(folder), options.python), notebooks)
        except (subprocess.CalledProcessError, OSError) as error:
            raise SetupError(f"The rehearsal failed: {error}") from error
    print("The rehearsal passed.")
    return 0
