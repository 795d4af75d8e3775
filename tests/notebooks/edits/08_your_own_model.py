lattice, wheel = "3.4.6.4", 4
runs, error, seed = 100, 2e-3, 7


def verify(shown):
    assert "Five colors, 3.4.6.4 lattice" in shown.by("x=densities")
    assert abs(threshold.deviation(table["3.4.6.4", 5])) < 4
    assert lone.runs == 100
    assert all(curve.mean[0] < 0.2 and curve.mean[-1] > 0.9 for curve in spanning.values())
    assert all(abs(ours[key].deviation(known[key])) < 4 for key in known)
    assert all(abs(result.deviation(1 / 2)) < 4 for result in results.values())

    assert abs(live.deviation(table[tiling, 2])) < 4
    for name, count in triangles.items():  # the text's answer for two colors
        assert np.isnan(table[name, 2].value) == (count < 2)

    assert "With 4 colors" in shown
    assert abs(each.deviation(3 * site)) < 4
    assert minerals.clusters.groupby("color")["size"].sum().sum() == np.sum(rock.colors > 0)
    assert np.mean(rock.colors > 0) == 0.52  # whatever the seed: under the threshold of its copies
    assert "in one go: True" in shown
