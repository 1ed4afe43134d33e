"""stats.py write|check DIR: writes test images, or checks the statistics in NAME.tif.json against NumPy."""
import json
import sys

import numpy as np
import tifffile
from numpy.testing import assert_allclose, assert_array_equal

HEIGHT, WIDTH = 150, 203


def field(random, channels):
    """Values from 0 to 1 that are correlated across channels, and differently along rows and columns."""
    noise = random.normal(size=(HEIGHT, WIDTH, channels))
    values = (noise + 0.3 * noise.cumsum(1) + 0.1 * noise.cumsum(0)) @ random.normal(size=(channels, channels))
    return (values - values.min()) / np.ptp(values)


def images():
    random = np.random.default_rng(1)
    holed = (100 * field(random, 3)).astype("f4")
    holed[80, 100, 1], holed[3, 4, 0] = np.nan, np.inf
    lab = (255 * field(random, 3) - [0, 128, 128]).astype("i2")
    return {
        "grey": ((65535 * field(random, 1)).astype("u2"), "minisblack"),
        "rgb": ((255 * field(random, 3)).astype("u1"), "rgb"),
        "cmyk": ((255 * field(random, 4)).astype("u1"), "separated"),
        "lab": (lab, "cielab"),
        "far": ((1e6 + 5 * field(random, 3)).astype("f4"), "rgb"),
        "holed": (holed, "rgb"),
    }


def check_histogram(histogram, values, whole):
    edges = histogram["start"] + histogram["width"] * np.arange(len(histogram["counts"]) + 1)
    assert_array_equal(histogram["counts"], np.histogram(values, edges if whole else 256)[0])
    assert sum(histogram["counts"]) == len(values)


def check_autocorrelation(got, image, keep):
    x, y, width, height = got["window"]
    assert (x, y, width, height, got["lags"]) == (64, 37, 75, 75, 32)
    for key, (dx, dy) in {"horizontal": (1, 0), "vertical": (0, 1)}.items():
        for lag in range(33):
            here = np.s_[y:y + height, x:x + width]
            there = np.s_[y + dy * lag:y + dy * lag + height, x + dx * lag:x + dx * lag + width]
            both = keep[here] & keep[there]
            for c, values in enumerate(got[key]):
                assert_allclose(values[lag], np.corrcoef(image[here][both][:, c], image[there][both][:, c])[0, 1], atol=1e-9)


def check(got, stored):
    image = stored.astype("f8")
    keep = np.isfinite(image).all(2)
    keep[46:59, 56:74] = False
    pixels = image[keep]
    covariance = np.atleast_2d(np.cov(pixels.T, bias=True))
    variances, vectors = np.linalg.eigh(covariance)
    sigma = np.sqrt(variances[::-1])
    assert got["pixels"]["used"] == len(pixels)
    assert_allclose(got["mean"], pixels.mean(0), rtol=1e-9)
    assert_allclose(got["covariance"], covariance, rtol=1e-8)
    assert_allclose(got["principal_sigma"], sigma, rtol=1e-8)
    assert_allclose(abs(got["principal_axes"] @ vectors[:, ::-1]), np.eye(len(sigma)), atol=1e-8)
    for n in 3, 4:
        if len(sigma) < n:
            assert got[f"v{n}"] is None
        else:
            assert_allclose(got[f"v{n}"], sigma[:n].prod(), rtol=1e-8)
    for c, histogram in enumerate(got["histograms"]):
        check_histogram(histogram, pixels[:, c], stored.dtype.kind != "f")
    check_autocorrelation(got["autocorrelation"], image, keep)


step, folder = sys.argv[1:]
for name, (array, photometric) in images().items():
    path = f"{folder}/{name}.tif"
    print(name, flush=True)
    if step == "write":
        tifffile.imwrite(path, array.astype("u1") if name == "lab" else array.squeeze(), photometric=photometric)
    else:
        with open(path + ".json", encoding="utf-8") as file:
            check(json.load(file), array)
