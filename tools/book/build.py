"""Build the notebooks and the manual into a site that any web host can serve."""

import argparse
import json
import re
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

from colorperc_core.viz.widgets.canvas import BROWSER
from tools import notebooks
from tools.book import pages

HERE = Path(__file__).parent
MANIFEST = ".colorperc-site.json"  # lists what we wrote, which alone we may replace or delete
GITHUB = re.compile(r"https://github\.com/([\w.-]+/[\w.-]+?)(\.git)?/?")
# What `run.py lab` needs. By kind, so that nobody's own files in these folders are published.
COURSE = [
    *("run.py", "pyproject.toml", "README.md", "LICENSE", "docs/*.md", "docs/*.gif"),
    *("notebooks/[0-9][0-9]_*.ipynb", "notebooks/data/*.json", "tools/**/*.py", "tools/**/*.json"),
    *(f"colorperc_core/**/*.{kind}" for kind in ("py", "js", "css", "json")),
]


def pack_course(archive: Path) -> None:
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as packed:
        for path in sorted(path for kind in COURSE for path in notebooks.ROOT.glob(kind)):
            packed.write(path, "colorperc" / path.relative_to(notebooks.ROOT))


def render(source: Path, output: Path, repository: str | None) -> None:
    from sphinx.cmd.build import build_main

    pages.write_sources(source, repository)
    options = ["--fail-on-warning", "--keep-going", "--quiet", "--conf-dir", str(HERE)]
    if build_main([*options, "--doctree-dir", str(source / ".trees"), str(source), str(output)]):
        raise ValueError("the site has warnings or errors, which are listed above")
    shutil.copytree(BROWSER, output / "_static" / "explorer")
    (output / "download").mkdir()
    for path in notebooks.paths():
        shutil.copy(path, output / "download")
    pack_course(output / "download" / "colorperc.zip")
    (output / ".nojekyll").touch()  # or GitHub Pages drops folders that start with _


def _files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def publish(built: Path, folder: Path) -> None:
    """Copy the site into `folder`, and leave all other files there alone."""
    new, there, manifest = _files(built), _files(folder), folder / MANIFEST
    ours = there & set(json.loads(manifest.read_bytes()) if manifest.exists() else ())
    if foreign := new & there - ours:
        raise ValueError(f"FOLDER has its own {min(foreign)}, which the site would replace")
    folder.mkdir(parents=True, exist_ok=True)
    manifest.write_text(json.dumps(sorted(new | ours)))  # first, in case we are interrupted
    shutil.copytree(built, folder, dirs_exist_ok=True)
    for name in ours - new:
        (folder / name).unlink()
    manifest.write_text(json.dumps(sorted(new)))


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="run.py site", description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument("--repository", metavar="URL", help="adds links to Binder and Colab")
    options = parser.parse_args(arguments)
    address = GITHUB.fullmatch(options.repository or "")
    if options.repository and not address:
        parser.error("--repository must be like https://github.com/OWNER/NAME")
    if options.folder.is_file():
        parser.error(f"FOLDER must be a folder, and {options.folder} is a file")
    try:
        with tempfile.TemporaryDirectory() as scratch:
            built = Path(scratch, "site")
            render(Path(scratch, "source"), built, address[1] if address else None)
            publish(built, options.folder)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    print(f"Wrote the site. To look at it: python3 -m http.server -b 127.0.0.1 -d {options.folder}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
