"""Compares exports with the published equations. Usage: equations.py FOLDER X Y Z [adapt]

FOLDER holds scene.npy, and FORMAT.tif for each format. X Y Z is the scene's white.
Prints a line for each format: its name, the largest difference in codes, and the number of pixels out of range.
"""
import sys

import numpy as np
import tifffile

folder, white = sys.argv[1], np.array(sys.argv[2:5], float)
xyz = np.load(f"{folder}/scene.npy").astype(float)
bt709_white = np.array([0.3127, 0.3290, 0.3583]) / 0.3290

if sys.argv[5:] == ["adapt"]:
    cones = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
    d65 = 100 * bt709_white
    xyz = (xyz @ cones.T * (cones @ d65) / (cones @ white)) @ np.linalg.inv(cones).T
else:
    d65 = white

primaries = np.array([[0.64, 0.30, 0.15], [0.33, 0.60, 0.06], [0.03, 0.10, 0.79]])
rgb = xyz / 100 @ np.linalg.inv(primaries * np.linalg.solve(primaries, bt709_white)).T
video = np.where(rgb < 0.018, 4.5 * rgb, 1.099 * np.abs(rgb) ** 0.45 - 0.099)
display = np.where(rgb <= 0.0031308, 12.92 * rgb, 1.055 * np.abs(rgb) ** (1 / 2.4) - 0.055)
share = xyz / d65
fx, fy, fz = np.moveaxis(np.where(share > 216 / 24389, np.cbrt(share), share * 841 / 108 + 4 / 29), -1, 0)
lab = np.stack([2.55 * (116 * fy - 16), 500 * (fx - fy), 200 * (fy - fz)], -1)

for name, exact, low, high in [
    ("shipp-xyz", 600 * xyz, 0, 65535),
    ("shipp-lab", lab, [0, -128, -128], [255, 127, 127]),
    ("shipp-rgb", 255 * video, 0, 255),
    ("scid-xyz", 65535 * share, 0, 65535),
    ("scid-rgb", 255 * video, 0, 255),
    ("scrgb", 8192 * rgb + 4096, 0, 65535),
    ("srgb", 255 * display, 0, 255),
]:
    stored = tifffile.imread(f"{folder}/{name}.tif")
    codes = stored.astype(float)
    if name == "shipp-lab":
        codes[..., 1:] = stored[..., 1:].view(np.int8)
    outside = (np.round(exact) != np.clip(np.round(exact), low, high)).any(-1)
    print(name, np.abs(codes - np.clip(exact, low, high)).max(), outside.sum())
