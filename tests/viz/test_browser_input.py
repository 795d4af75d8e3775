"""The explorer on a plain page, with no kernel: mouse, fingers and keys."""

import io

import lab
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image
from playwright.sync_api import expect

import colorperc_core as cp
from colorperc_core import viz
from colorperc_core.viz.widgets import canvas
from tools.browser import mount, plain_pages

pytestmark = [pytest.mark.xdist_group("plain page"), lab.needs_browser]
MODEL = cp.Model(n=3, p=0.83)
PHONE = {"viewport": {"width": 400, "height": 800}, "has_touch": True, "device_scale_factor": 3}


@pytest.fixture(scope="module")
def new_page():
    with plain_pages() as new_page:
        yield new_page


@pytest.fixture
def page(new_page, request):
    page = new_page(**getattr(request, "param", {}))
    mount(page, MODEL, 12)
    yield page
    page.close()


def read(page, expression):
    """Once the next frame is drawn."""
    return page.evaluate(
        f"async () => {{ await new Promise(requestAnimationFrame); return {expression} }}"
    )


def spot(page, site):
    box = page.locator(".cp-board").bounding_box()
    x, y = read(page, f"explorer.viewport.siteOnScreen({site})")
    return box["x"] + x * box["width"], box["y"] + y * box["height"]


def colors(page):
    return np.array(read(page, "[...explorer.sample.colors]"))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def screen(page):
    return np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB")).astype(int)


@pytest.mark.parametrize("lattice", ["square", "triangular", "honeycomb", "kagome"])
@pytest.mark.parametrize("L", [6, 50])
def test_each_site_is_drawn_in_its_color_where_the_pointer_finds_it(page, lattice, L):
    config = cp.sample(MODEL.replace(lattice=lattice, p=1), L)
    mount(page, config.model, L, view="colors")
    sites = np.random.default_rng(1).permutation(config.colors.size)[:30].tolist()
    points = read(page, f"{sites}.map(site => explorer.viewport.siteOnScreen(site))")
    assert read(page, f"{points}.map(point => explorer.viewport.siteAt(point))") == sites
    pixels, box = screen(page), page.locator(".cp-board").bounding_box()
    beside_letter = (
        0.29 * read(page, "explorer.viewport.spacing / explorer.viewport.across") * (L < 9)
    )
    for site, (x, y) in zip(sites, points, strict=True):
        found = pixels[
            int(box["y"] + y * box["height"]), int(box["x"] + (x + beside_letter) * box["width"])
        ]
        gaps = [abs(found - 255 * np.array(to_rgb(viz.series_color(k)))).sum() for k in range(3)]
        assert np.argmin(gaps) + 1 == config.colors.flat[site]


def test_pointing_lights_a_cluster_up_and_describes_it(page):
    config, before = cp.sample(MODEL, 12), read(page, "explorer.canvas.toDataURL()")
    site = np.flatnonzero(config.labels == config.spanning_labels[0])[0]
    page.mouse.move(*spot(page, site))
    color = "ABC"[config.colors.flat[site] - 1]
    words = f"color {color}, in a cluster of {config.sizes[0]} sites that spans"
    expect(page.get_by_role("status").filter(has_text="Row")).to_contain_text(words)
    assert read(page, "explorer.canvas.toDataURL()") != before
    page.mouse.move(0, 0)
    assert read(page, "explorer.canvas.toDataURL()") == before


def test_nothing_paints_before_a_brush_is_chosen_or_after_it_is_put_down(page):
    def sites_painted():
        page.mouse.click(*spot(page, 30))
        page.mouse.down()
        page.mouse.move(*spot(page, 33))
        page.mouse.up()
        for key in ("ArrowDown", "Enter", "ArrowDown", "Delete"):
            page.keyboard.press(key)
        count = len(read(page, "explorer.settings.painted"))
        page.evaluate("explorer.update({ painted: [] })")
        return count

    assert sites_painted() == 0
    for put_down in (
        lambda: press(page, "Look"),
        lambda: page.keyboard.press("Escape"),
        lambda: page.evaluate("explorer.update({ n: 2 })"),  # which takes color C away
    ):
        press(page, "Paint C")
        expect(page.locator(".cp-pointer")).to_contain_text("To stop, choose Look")
        assert sites_painted() >= 5
        put_down()
        expect(page.get_by_role("button", name="Look")).to_have_attribute("aria-pressed", "true")
        assert sites_painted() == 0


def test_one_site_cuts_the_spanning_cluster_and_undo_mends_it(page):
    grid = cp.sample(MODEL, 12).colors

    def spans_without(site):
        cut = np.where(np.arange(144).reshape(12, 12) == site, 0, grid)
        return cp.Configuration.from_colors(cut, boundary="cylinder").spans

    site = next(site for site in range(144) if not spans_without(site))
    press(page, "Empty")
    for mend in (lambda: press(page, "Undo"), lambda: page.mouse.click(*spot(page, site))):
        page.mouse.click(*spot(page, site))
        expect(page.locator(".cp-badge")).to_have_text("does not span")
        mend()
        expect(page.locator(".cp-badge")).to_have_text("spans")


def test_clicks_go_through_the_colors_and_a_drag_is_one_stroke(page):
    start, seen = colors(page), []
    press(page, "Next color")
    for _ in range(4):
        page.mouse.click(*spot(page, 30))
        seen.append(colors(page)[30])
    assert seen == [(start[30] + k) % 4 for k in (1, 2, 3, 4)]
    press(page, "Paint B")
    page.mouse.move(*spot(page, 48))
    page.mouse.down()
    page.mouse.move(*spot(page, 59))
    page.mouse.up()
    painted = np.where(np.arange(144) // 12 == 4, 2, start)
    for button, expected in [("Reset", start), ("Undo", painted), ("Undo", start)]:
        press(page, button)
        assert (colors(page) == expected).all()


def test_zooming_goes_from_a_million_sites_to_a_few(page):
    mount(page, MODEL, 1024)
    expect(page.locator(".cp-key")).to_contain_text("not site colors")
    site = 300 * 1024 + 700
    page.mouse.move(*spot(page, site))
    page.keyboard.down("Control")
    for _ in range(18):
        page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    expect(page.locator(".cp-key")).to_contain_text("ABC")
    middle = read(page, "explorer.viewport.siteAt([0.5, 0.5])")
    assert abs(np.subtract(divmod(middle, 1024), (300, 700))).max() < 6
    page.mouse.move(*spot(page, middle + 1))
    page.mouse.down()
    page.mouse.move(*spot(page, middle))
    page.mouse.up()
    assert read(page, "[explorer.viewport.siteAt([0.5, 0.5]), explorer.settings.painted]") == [
        middle + 1,
        [],
    ]


def test_unrolled_a_cylinder_goes_on_across_its_seam(page):
    beyond = "explorer.viewport.siteAt(explorer.viewport.onScreen(3, 12, 0))"
    assert read(page, beyond) == -1
    press(page, "Unroll")
    assert read(page, beyond) == 36


def test_keys_point_paint_undo_and_zoom(page):
    start = colors(page)
    page.get_by_role("button", name="Next color").press("Enter")
    page.locator(".cp-board").focus()
    page.keyboard.press("ArrowRight")
    site = read(page, "explorer.cursor") + 13
    for key in ("ArrowRight", "ArrowDown", "Enter", "+"):
        page.keyboard.press(key)
    assert colors(page)[site] == (start[site] + 1) % 4
    expect(page.locator(".cp-pointer")).to_contain_text(f"Row {site // 12}, column {site % 12}")
    assert read(page, "explorer.viewport.across < explorer.viewport.whole")
    page.keyboard.press("Control+z")
    assert (colors(page) == start).all()


@pytest.mark.parametrize("page", [PHONE], indirect=True)
def test_on_a_phone_it_fits_is_sharp_and_follows_fingers(page):
    assert read(page, "document.documentElement.scrollWidth") == 400
    assert read(page, "explorer.canvas.width / explorer.canvas.clientWidth") == 3
    x, y = spot(page, 78)
    start, session = colors(page), page.context.new_cdp_session(page)
    for kind, gaps in [
        ("touchStart", [-20]),
        ("touchStart", [-20, 20]),
        ("touchMove", [-40, 40]),
        ("touchEnd", []),
    ]:
        fingers = [{"x": x + gap, "y": y, "id": k} for k, gap in enumerate(gaps)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert read(page, "explorer.viewport.whole / explorer.viewport.across") == pytest.approx(
        2, 0.05
    )
    page.touchscreen.tap(*spot(page, 78))
    expect(page.locator(".cp-pointer")).to_contain_text("Row 6, column 6")
    assert (colors(page) == start).all()
    press(page, "Next color")
    page.touchscreen.tap(*spot(page, 78))
    assert np.flatnonzero(colors(page) != start).tolist() == [78]


@pytest.mark.parametrize("page", [PHONE], indirect=True)
def test_a_swipe_scrolls_unless_the_lattice_is_zoomed_or_a_brush_is_chosen(page):
    def swipe():
        (x, y), session = spot(page, 90), page.context.new_cdp_session(page)
        for kind, rise in [("touchStart", 0), *(("touchMove", 20 * k) for k in range(1, 7))]:
            fingers = [{"x": x, "y": y - rise}]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        session.send("Input.dispatchTouchEvent", {"type": "touchCancel", "touchPoints": []})

    swipe()
    page.wait_for_function("scrollY > 0")
    assert not read(page, "explorer.settings.painted")
    page.get_by_role("button", name="Zoom in").click()
    page.evaluate("scrollTo(0, 0)")
    before = read(page, "explorer.viewport.center[1]")
    swipe()
    assert read(page, "explorer.viewport.center[1]") > before + 1
    assert read(page, "[scrollY, explorer.settings.painted]") == [0, []]
    press(page, "Fit")
    press(page, "Empty")
    page.evaluate("scrollTo(0, 0)")
    swipe()
    assert len(read(page, "explorer.settings.painted")) > 2


def test_it_follows_the_theme_of_the_system_and_of_the_page(page):
    paper = "explorer.board.pen.getImageData(2, 2, 1, 1).data[0]"
    page.add_style_tag(content="@media (prefers-color-scheme: dark) { body { color: white } }")
    page.evaluate("document.body.style.color = ''")
    assert read(page, paper) == 255
    page.emulate_media(color_scheme="dark")
    page.wait_for_function(f"{paper} < 50")
    page.evaluate("document.body.style.color = 'black'")
    page.wait_for_function(f"{paper} == 255")


def test_a_download_reaches_a_page_that_catches_it_as_vs_code_does(page):
    page.evaluate("""() => document.body.addEventListener("click", async event => {
        const link = event.composedPath().find(node => node.href?.startsWith("blob:"));
        if (!link) return;
        event.preventDefault();
        await new Promise(resume => setTimeout(resume, 200));
        const bytes = await (await fetch(link.href)).arrayBuffer();
        window.saved = [link.download, new TextDecoder().decode(bytes.slice(1, 4))];
    })""")
    press(page, "PNG")
    assert page.wait_for_function("window.saved").json_value() == ["lattice.png", "PNG"]
    assert page.locator("a").count() == 0


def test_the_charts_samples_leave_the_one_on_show_whole(page):
    page.wait_for_selector(".cp-chart[aria-busy=false]")
    assert read(page, "[...explorer.sample.labels]") == cp.sample(MODEL, 12).labels.ravel().tolist()


def test_play_runs_to_the_end_and_the_chart_is_of_this_run(page):
    page.wait_for_selector(".cp-chart[aria-busy=false]")
    points = read(page, "explorer.chart.points")
    assert len(points) > 10
    for p, share in points[::10]:
        assert share == cp.sample(MODEL.replace(p=p), 12).sizes[:1].sum() / 144
    press(page, "Play")
    expect(page.locator(".cp-control-p .cp-number")).to_have_value("1.000")
    expect(page.locator(".cp-play")).to_have_attribute("aria-pressed", "false")


@pytest.mark.parametrize(("typed", "p"), [("7", 1), ("-1", 0), ("", 0.83), ("0.8074", 0.8074)])
def test_whatever_is_typed_leaves_a_valid_model(page, typed, p):
    field = page.locator(".cp-control-p .cp-number")
    field.fill(typed)
    field.press("Enter")
    assert read(page, "explorer.settings.p") == p == float(field.input_value())


def test_a_lattices_name_stays_text(page):
    name = "<img src=x onerror=alert(1)>"
    mount(page, cp.Model(lattice=cp.Lattice(name=name, bonds=[(0, 0, 1, 0)])), 4)
    expect(page.locator("option:checked")).to_have_text(f"{name} (yours)")
    assert page.locator("img").count() == 0


@pytest.mark.parametrize(("lattice", "most"), [("square", 3344), ("kagome", 1930), ("cubic", 203)])
def test_python_and_the_browser_refuse_the_same_sizes(page, monkeypatch, lattice, most):
    model = MODEL.replace(lattice=lattice)
    mount(page, model, 4)
    page.evaluate("explorer.drawLattice = () => {}")
    page.evaluate(f"explorer.update({{ L: {most} }})")
    assert read(page, "explorer.message.textContent") == ""
    assert canvas.drawable_size(model.cell, most) == most
    page.evaluate(f"explorer.update({{ L: {most + 1} }})")
    expect(page.get_by_role("alert")).to_contain_text(f"L = {most + 1} is too large")
    monkeypatch.delattr(cp.Configuration, "_of_shape")  # nothing may be sampled first
    with pytest.raises(ValueError, match=f"L = {most + 1} is too large.*L = {most}.*viz.picture"):
        viz.explorer(model, L=most + 1)


def test_a_closed_explorer_leaves_nothing_running(page):
    mount(page, MODEL, 256)
    press(page, "Play")
    page.evaluate("""() => {
        explorer.close();
        window.calls = 0;
        for (const name of ["setTimeout", "requestAnimationFrame"]) window[name] = () => ++calls;
        explorer.draw = explorer.chart.show = () => ++calls;
    }""")
    page.set_viewport_size({"width": 500, "height": 500})
    page.wait_for_timeout(500)
    assert page.evaluate("[calls, document.body.children.length]") == [0, 0]


def test_a_solid_is_turned_sliced_pointed_at_and_painted(page):
    model = cp.Model(n=3, p=0.6, lattice="cubic")
    mount(page, model, 6, view="colors")
    assert (colors(page) == cp.sample(model, 6).colors.ravel()).all()
    box, before = page.locator(".cp-board").bounding_box(), read(page, "[...explorer.angles]")
    page.mouse.move(box["x"] + 20, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + 50, box["y"] + 30, steps=3)
    page.mouse.up()
    after = read(page, "explorer.angles")
    assert after[0] < before[0] and after[1] > before[1]

    page.locator(".cp-control-slice .cp-number").fill("0.5")
    page.keyboard.press("Enter")
    in_sight = np.array(
        read(page, "[...new Set(explorer.viewport.siteByPixel)].filter(x => x >= 0)")
    )
    assert set(in_sight // 6 % 6) == {0, 1, 2}
    site = int(in_sight[in_sight // 6 % 6 == 2].min())
    page.mouse.move(*spot(page, site))
    expect(page.locator(".cp-pointer")).to_contain_text(
        f"Layer {site // 36}, row 2, column {site % 6}"
    )
    press(page, "Empty")
    page.mouse.click(*spot(page, site))
    assert colors(page)[site] == 0
