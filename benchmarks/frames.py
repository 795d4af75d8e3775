"""Time the explorer in Chromium, without a GPU: from an input to the finished frame."""

import statistics
from collections.abc import Iterator

from playwright.sync_api import Page

import colorperc_core as cp
from benchmarks.measuring import Line
from tools.browser import mount, plain_pages

VIEWS = ("colors", "bonds", "clusters", "spanning", "burning")
TARGETS = {128: 16, 1024: 100}  # milliseconds, by L
# The wait for the screen's next refresh is left out. Reading a pixel makes the browser finish.
DRAG = """async ([frames, pause]) => {
    const slider = document.querySelector(".cp-control-p input");
    const copy = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
    const times = [];
    for (let k = 0; k < frames; k++) {
        const start = performance.now();
        slider.value = 0.6 + (k % 31) / 100;
        slider.dispatchEvent(new Event("input"));
        explorer.draw();
        copy.drawImage(explorer.canvas, 0, 0);
        copy.getImageData(0, 0, 1, 1);
        document.body.getBoundingClientRect();
        times.push(performance.now() - start);
        if (k % pause === 0) await new Promise(requestAnimationFrame);
    }
    return times;
}"""


def frame_times(page: Page, lattice: str, size: int, view: str) -> list[float]:
    """The milliseconds of each frame, as p is dragged from 0.6 to 0.9."""
    mount(page, cp.Model(n=3, lattice=lattice), size, view=view)
    page.wait_for_selector(".cp-chart[aria-busy=false]")
    times: list[float] = page.evaluate(DRAG, [31, 1])
    return times


def slowest_view(page: Page, lattice: str, size: int) -> tuple[str, float]:
    """A description of the view whose median frame is the slowest, and that median."""
    times = {view: frame_times(page, lattice, size, view) for view in VIEWS}
    medians = {view: statistics.median(times[view]) for view in VIEWS}
    slowest = max(medians, key=medians.__getitem__)
    # A fire that dies at once costs nothing, so a median over p can hide what one that spans costs.
    spanning_fire = statistics.median(times["burning"][-3:])
    return f"slowest view: {slowest}; fire near p = 0.9: {spanning_fire:.0f} ms", medians[slowest]


def megabytes_held(page: Page) -> float:
    session = page.context.new_cdp_session(page)
    session.send("HeapProfiler.collectGarbage")
    usage = session.send("Runtime.getHeapUsage")
    return sum(x for name, x in usage.items() if name != "totalSize") / 1e6


def frames() -> Iterator[Line]:
    """The slowest view at each size."""
    with plain_pages() as new_page:
        for density, lattices in ((1, ("square", "triangular", "kagome")), (2, ("square",))):
            page = new_page(device_scale_factor=density)
            for lattice in lattices:
                for size, target in TARGETS.items():
                    job = f"explorer frame, {lattice}, L = {size}{', 2× pixels' * (density > 1)}"
                    detail, median = slowest_view(page, lattice, size)
                    yield Line(job, detail, median, " ms", at_most=target)
        mount(page := new_page(), cp.Model(n=3), 24)
        page.evaluate(DRAG, [500, 10])
        before = megabytes_held(page)
        page.evaluate(DRAG, [5000, 10])
        growth = megabytes_held(page) - before
        yield Line(
            "explorer memory, 5,000 more frames", f"from {before:.1f} MB", growth, " MB more"
        )
