"""Words for those who cannot see a figure, from its own titles, labels and legends.

`execute` starts its kernel with this file, and keeps the words in the cell's metadata for the book.
"""

import os
import re
import unicodedata
from pathlib import Path
from typing import Any

NOTE = "COLORPERC_FIGURE_WORDS"  # names the file that gets the words of the last figure drawn
SPOKEN = {"ell": "l", "infty": "infinity", "mathrm": "", "text": ""}


def _spelled(command: re.Match[str]) -> str:
    case = "CAPITAL" if command[1][0].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {command[1]}")
    except KeyError:
        return SPOKEN.get(command[1], command[1])


def _plain(text: str) -> str:
    text = re.sub(r"\\([A-Za-z]+)", _spelled, text.replace(r"\,", " ").replace("\n", ", "))
    return " ".join(re.sub(r"[$\\]", "", text).replace("{", "(").replace("}", ")").split())


def _sentences(ax: Any) -> list[str]:
    found = [ax.get_title()]
    if not ax.axison:
        found += [ax.get_label() if " " in ax.get_label() else ""]  # not a mosaic's letter
        found += [text.get_text() for text in ax.texts if " " in text.get_text()][:2]
    elif labels := " against ".join(filter(None, (ax.get_ylabel(), ax.get_xlabel()))):
        found.append(f"A plot of {labels}")
    if ax.get_legend():
        found.append("Key: " + "; ".join(text.get_text() for text in ax.get_legend().get_texts()))
    return found


def describe(figure: Any) -> str:
    """What several panels share is said once."""
    parts = [figure.get_suptitle(), *(part for ax in figure.axes for part in _sentences(ax))]
    sentences = dict.fromkeys(filter(None, map(_plain, parts)))
    return " ".join(each if each[-1] in ".?" else f"{each}." for each in sentences)


def _watch_figures(note: Path) -> None:
    from matplotlib.figure import Figure

    draw = Figure.draw

    def draw_and_note(figure: Figure, renderer: Any) -> None:
        draw(figure, renderer)
        note.write_text(describe(figure), encoding="utf-8")

    Figure.draw = draw_and_note  # type: ignore[method-assign, assignment]


if __name__ == "__main__":
    _watch_figures(Path(os.environ[NOTE]))
