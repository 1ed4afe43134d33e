"""Writes TIFFs in many layouts into a folder, each with its samples as native float32 in NAME.want."""
import itertools
import sys

import numpy as np
import tifffile

random = np.random.default_rng(1)
LAYOUTS = {
    "strips": dict(rowsperstrip=5),
    "planes": dict(rowsperstrip=5, planarconfig="separate"),
    "tiles": dict(tile=(16, 32), bigtiff=True),
    "deflate": dict(compression="zlib"),
    "deflatedplanes": dict(tile=(16, 16), planarconfig="separate", compression="zlib"),
}


def samples(dtype):
    if dtype[0] == "f":
        return random.normal(0, 100, (41, 37, 3)).astype(dtype)
    limits = np.iinfo(dtype)
    return random.integers(limits.min, limits.max, (41, 37, 3), dtype, endpoint=True)


for dtype, order, layout in itertools.product("u1 u2 u4 i1 i2 i4 f2 f4 f8".split(), "<>", LAYOUTS):
    name = f"{sys.argv[1]}/{dtype}-{'little' if order == '<' else 'big'}-{layout}"
    data, options = samples(dtype), LAYOUTS[layout]
    data.astype("f4").tofile(name + ".want")
    if "planarconfig" in options:
        data = np.moveaxis(data, 2, 0)
    predictor = layout == "deflate" and dtype[0] != "f"
    tifffile.imwrite(name + ".tif", data, byteorder=order, photometric="rgb", predictor=predictor, **options)
