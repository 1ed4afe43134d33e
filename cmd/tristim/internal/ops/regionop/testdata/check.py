"""Measures regions again with NumPy, and fails if tristim's figures differ.

    tristim probe IMAGE.tif --regions FILE --json | python3 check.py IMAGE.tif
"""
import json
import sys

import numpy as np
import tifffile

TOLERANCE = 1e-6
MAX_FLAGGED_SHARE = 0.05

result = json.load(sys.stdin)
white = np.array(result["white"])
with tifffile.TiffFile(sys.argv[1]) as file:
    xyz = file.pages[0].asarray().astype(float)
    usable = np.isfinite(xyz).all(axis=2)
    if len(file.pages) > 1:
        usable &= file.pages[1].asarray() == 0
ys, xs = np.indices(usable.shape)
checked = 0


def check(what, got, want):
    global checked
    checked += np.size(want)
    np.testing.assert_allclose(got, want, rtol=TOLERANCE, atol=TOLERANCE, err_msg=what)


def lab(colours):
    t = colours / white
    f = np.where(t > 216 / 24389, np.cbrt(t), (24389 / 27 * t + 16) / 116)
    return np.stack([116 * f[..., 1] - 16, 500 * (f[..., 0] - f[..., 1]), 200 * (f[..., 1] - f[..., 2])], axis=-1)


def uv(colour):
    return np.array([4 * colour[0], 9 * colour[1]]) / (colour @ [1, 15, 3])


def ciede2000(first, second):
    lightness, a, b = np.array([first, second]).T

    def weight(chroma):
        return np.sqrt(chroma**7 / (chroma**7 + 25.0**7))

    def cos(degrees):
        return np.cos(np.radians(degrees))

    a = a * (1.5 - weight(np.hypot(a, b).mean()) / 2)
    chroma, hue = np.hypot(a, b), np.degrees(np.arctan2(b, a)) % 360
    turn = (hue[1] - hue[0] + 180) % 360 - 180
    h, c, middle = (hue[0] + turn / 2) % 360, chroma.mean(), (lightness.mean() - 50) ** 2
    t = 1 - 0.17 * cos(h - 30) + 0.24 * cos(2 * h) + 0.32 * cos(3 * h + 6) - 0.2 * cos(4 * h - 63)
    dl = (lightness[1] - lightness[0]) / (1 + 0.015 * middle / np.sqrt(20 + middle))
    dc = (chroma[1] - chroma[0]) / (1 + 0.045 * c)
    dh = 2 * np.sqrt(chroma.prod()) * np.sin(np.radians(turn / 2)) / (1 + 0.015 * c * t)
    rotation = -2 * weight(c) * np.sin(np.radians(60 * np.exp(-(((h - 275) / 25) ** 2))))
    return np.sqrt(dl**2 + dc**2 + dh**2 + rotation * dc * dh)


def in_box(x, y, width, height):
    return (xs >= x) & (xs < x + width) & (ys >= y) & (ys < y + height)


def in_polygon(corners):
    # Rays go upwards. The nudge puts a centre on a left or top edge inside.
    x, y = xs + 1e-5, ys + 1e-10
    crossings = np.zeros(xs.shape, int)
    for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, 1, axis=0)):
        if x0 != x1:
            crossings += ((x0 < x) != (x1 < x)) & (y0 + (x - x0) * (y1 - y0) / (x1 - x0) < y)
    return crossings % 2 == 1


def line_pixels(ends):
    first, last = np.floor(np.array(ends) + 0.5).astype(int)
    steps = max(np.abs(last - first).max(), 1)
    return first + (2 * np.outer(np.arange(steps + 1), last - first) + steps) // (2 * steps)


def pixels_of(region):
    if region["shape"] == "polygon":
        return in_polygon(region["points"])
    if region["shape"] == "line":
        inside = np.zeros_like(usable)
        x, y = line_pixels(region["points"]).T
        inside[y, x] = True
        return inside
    x, y, width, height = region["box"]
    if region["shape"] == "ellipse":
        return np.hypot((xs - x - (width - 1) / 2) / width, (ys - y - (height - 1) / 2) / height) <= 0.5
    return in_box(x, y, width, height)


def check_reading(name, reading, inside):
    """Returns the mean XYZ, or None if too many pixels are left out for it to be compared."""
    pixels, flagged = xyz[inside & usable], (inside & ~usable).sum()
    assert (reading is None) == (len(pixels) == 0), name
    if reading is None:
        return None
    mean = pixels.mean(axis=0)
    check(f"{name}: counts", [reading["pixels"], reading["flagged"]], [len(pixels), flagged])
    check(f"{name}: mean", reading["xyz"] + reading["lab"], [*mean, *lab(mean)])
    check(f"{name}: chromaticity", reading["xy"] + reading["uv"], [*mean[:2] / mean.sum(), *uv(mean)])
    for key, statistic in {"spread": np.std, "minimum": np.min, "maximum": np.max}.items():
        check(f"{name}: {key}", [reading[key]["xyz"], reading[key]["lab"]], statistic([pixels, lab(pixels)], axis=1))
    return mean if flagged <= MAX_FLAGGED_SHARE * inside.sum() else None


def check_profile(line):
    pixels = line_pixels(line["points"])
    distances = np.linspace(0, np.hypot(*(pixels[-1] - pixels[0])), len(pixels))
    want = [[x, y, d, *xyz[y, x], *lab(xyz[y, x])] for (x, y), d in zip(pixels, distances) if usable[y, x]]
    check(line["name"], [[s["x"], s["y"], s["distance"], *s["xyz"], *s["lab"]] for s in line["profile"]], want)


def check_grid(grid):
    name, figures = grid["name"], grid["uniformity"]
    x, y, width, height = grid["box"]
    lefts = x + np.arange(grid["columns"] + 1) * width // grid["columns"]
    tops = y + np.arange(grid["rows"] + 1) * height // grid["rows"]
    cells = [in_box(left, top, w, h) for top, h in zip(tops, np.diff(tops)) for left, w in zip(lefts, np.diff(lefts))]
    means = [check_reading(name, reading, cell) for reading, cell in zip(figures["cells"], cells, strict=True)]
    got = [figures["luminance"], figures["delta_uv"], figures["delta_e00"]]
    if any(mean is None for mean in means):
        assert got == [None] * 3, name
        return
    luminances, whole = np.array(means)[:, 1], lab(xyz[pixels_of(grid) & usable].mean(axis=0))
    delta_uv = max(np.hypot(*(uv(one) - uv(other))) for one in means for other in means)
    delta_e00 = max(ciede2000(whole, lab(mean)) for mean in means)
    check(name, got, [100 * luminances.min() / luminances.max(), delta_uv, delta_e00])


def check_comparison(region, means):
    name, reference = region["name"], region.get("target")
    if means.get(region.get("against")) is not None:
        reference = lab(means[region["against"]])
    if reference is None or means.get(name) is None:
        assert "delta_e00" not in region and not region.get("pass"), name
        return
    difference = ciede2000(reference, lab(means[name]))
    check(f"{name}: CIEDE2000", region["delta_e00"], difference)
    assert "tolerance" not in region or region["pass"] == (difference <= region["tolerance"]), name


means = {}
for region in result["regions"]:
    if "wholly inside" not in region.get("problem", ""):
        means[region["name"]] = check_reading(region["name"], region.get("reading"), pixels_of(region))
    if "reading" in region and region["shape"] == "line":
        check_profile(region)
    if "reading" in region and region["shape"] == "grid":
        check_grid(region)
for region in result["regions"]:
    check_comparison(region, means)
print(checked, "figures of", len(means), "regions agree")
