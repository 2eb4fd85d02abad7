"""Dragging a slider in a browser, and measuring the picture that follows it."""

import io

import numpy as np
from PIL import Image


def drag(page, handle, track, moves):
    """Take hold of a slider at its left end, and drag it to its right end."""
    start, whole = handle.bounding_box(), track.bounding_box()
    middle = start["y"] + start["height"] / 2
    page.mouse.move(start["x"] + 5, middle)
    page.mouse.down()
    page.mouse.move(whole["x"] + whole["width"], middle, steps=moves)


def red_share(png):
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))
    return np.all(pixels == (255, 0, 0), axis=2).mean()
