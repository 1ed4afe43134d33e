"""Judges what the guest left in the work folder, against the pattern of devices/internal/usbip/simcamera."""

import json
import sys
from pathlib import Path

import numpy as np
import tifffile

WIDTH, HEIGHT = 1284, 962
work = Path(sys.argv[1])


def counts(microseconds):
    """The sensor's 14-bit counts."""
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    return (7 * x + 131 * y + x * y + microseconds) % 16381


def unpack_12p(payload):
    low, middle, high = payload.reshape(-1, 3).astype(np.uint16).T
    return np.stack([low | (middle & 15) << 8, middle >> 4 | high << 4], axis=1)


def expect_pixels(name, got, want):
    if got.shape != want.shape:
        sys.exit(f"{name} has shape {got.shape}, want {want.shape}")
    if len(wrong := np.argwhere(got != want)):
        y, x = wrong[0]
        sys.exit(f"{name}: {len(wrong)} pixels are wrong; ({x}, {y}) is {got[y, x]}, want {want[y, x]}")
    print(f"{name}: all {want.size} pixels are right")


def expect_listed(name, listing):
    if "P0001" not in listing:
        sys.exit(f"{name} does not list the camera: {listing}")


expect_listed("tristim", json.dumps(json.loads((work / "devices.json").read_text())))
for microseconds in 10000, 25000:
    name = f"{microseconds}us.tif"
    expect_pixels(name, tifffile.imread(work / name), counts(microseconds))

expect_listed("Aravis", (work / "aravis-list.txt").read_text())
for pixel_format, unpack, want in (
    ("Mono16", lambda payload: payload.view("<u2"), counts(5000) << 2),
    ("Mono12p", unpack_12p, counts(6000) >> 2),
    ("Mono8", lambda payload: payload, counts(7000) >> 6),
):
    for index in range(3):
        name = f"aravis-{pixel_format}-{index}.raw"
        expect_pixels(name, unpack(np.fromfile(work / name, np.uint8)).reshape(-1, WIDTH), want)
