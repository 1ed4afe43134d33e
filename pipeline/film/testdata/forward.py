"""Print the XYZ and the scanned densities of random amounts of a film's dyes, as JSON.

The film file is on standard input, and the folder of CIE tables is the argument.
This runs forward only: it inverts neither a matrix nor a curve.
"""
import json
import sys

import numpy as np
import yaml

COLOURS = 5000


def table(name):
    with open(f"{sys.argv[1]}/{name}", encoding="utf-8") as file:
        return np.loadtxt([line for line in file if line[0].isdigit()], delimiter=",")


film = yaml.safe_load(sys.stdin)
dyes, curve = film["dyes"], film["curve"]


def dye_densities(nm):
    return np.array([np.interp(nm, dyes["wavelengths"], dyes[name]) for name in ("cyan", "magenta", "yellow")])


amounts = np.random.default_rng(1).uniform(-0.6, 2.6, (4 * COLOURS, 3))
log_exposure = -amounts @ dye_densities(film["scanner"]["lines"])
on_curve = ((log_exposure > curve["log_exposure"][0]) & (log_exposure < curve["log_exposure"][-1])).all(axis=1)
amounts, log_exposure = amounts[on_curve][:COLOURS], log_exposure[on_curve][:COLOURS]
scanned = np.column_stack(
    [np.interp(log_exposure[:, i], curve["log_exposure"], curve[name]) for i, name in enumerate(("red", "green", "blue"))]
)

observer, d65 = table("cie1931.csv"), table("d65.csv")
nm = np.arange(360, 831)
# Band-limited interpolation of the 5 nm observer, unlike the product's.
matching = np.sinc((nm[:, None] - observer[:, 0]) / 5) @ observer[:, 1:]
weights = np.interp(nm, d65[:, 0], d65[:, 1])[:, None] * matching
xyz = 100 * 10 ** -(amounts @ dye_densities(nm)) @ weights / weights[:, 1].sum()
json.dump({"scanned": scanned.ravel().tolist(), "xyz": xyz.tolist()}, sys.stdout)
