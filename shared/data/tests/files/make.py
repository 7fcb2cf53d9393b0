"""Writes the files beside it with NumPy and Pillow. Each holds x + 10 y, for x to 3 and y to 2."""

import numpy as np
from PIL import Image

values = np.add.outer(10 * np.arange(3), np.arange(4))
np.save("double.npy", values.astype("<f8"))
np.save("half-by-columns.npy", np.asfortranarray(values.astype(">f2")))
np.save("bytes-in-a-batch.npy", values.astype("u1")[None])
np.save("complex.npy", values + 0j)
np.save("list.npy", np.zeros((40, 3), "u1"))

picture = values[::-1].astype("u1")
Image.fromarray(picture).save("grey.png")
Image.fromarray(picture).convert("P").save("palette.png")
Image.fromarray(257 * picture.astype("u2")).save("deep.png")
Image.fromarray(np.dstack([picture, picture, picture * (picture != 12)])).save("coloured.png")
Image.fromarray(np.dstack([picture, 255 * (picture != 12).astype("u1")])).save("holed.png")
