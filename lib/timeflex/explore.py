"""Pictures with sliders, from one definition, in a notebook and on a static website.

Under a kernel an explorer is made of ipywidgets and is redrawn on demand. When the environment
variable ``TIMEFLEX_STATIC`` is set, as it is in the book's build, every setting of the sliders
is drawn ahead, and the website's script switches between the pictures.
"""

import base64
import io
import itertools
import json
import math
import os
from collections.abc import Callable, Iterable, Sequence
from html import escape
from numbers import Real
from typing import Any

from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from timeflex import plots

__all__ = ["Slider", "explore"]

_MAX_FRAMES = 400
_FRAME_PIXELS = 960


class Slider:
    """A control that steps through a list of values.

    Parameters
    ----------
    label
        What the slider sets, with its unit.
    values
        Two or more different numbers or short strings.
    start
        The value shown first; by default the first of `values`.

    Examples
    --------
    >>> Slider("Period (months)", [0.5, 1, 3, 12], start=3).position
    2
    """

    def __init__(self, label: str, values: Iterable[Any], start: Any = None) -> None:
        self.label = label
        self.values = tuple(values)
        if not label.strip():
            raise ValueError("a slider needs a label")
        for value in self.values:
            if not (isinstance(value, str) or isinstance(value, Real) and math.isfinite(value)):
                raise ValueError(f"{label}: values must be finite numbers or text, not {value!r}")
        self._texts = [_text(value) for value in self.values]
        if len(self._texts) < 2 or len(set(self._texts)) < len(self._texts):
            raise ValueError(f"{label}: give two or more values, all different, not {self._texts}")
        # Matching by text lets start=0.3 find the 0.30000000000000004 of a numpy range.
        if start is not None and _text(start) not in self._texts:
            raise ValueError(f"{label}: start={start!r} must be one of {', '.join(self._texts)}")
        self.position = 0 if start is None else self._texts.index(_text(start))


def explore(draw: Callable[..., str], caption: str, *, panels: int = 1, **sliders: Slider) -> None:
    """Display a picture that follows its sliders.

    Parameters
    ----------
    draw
        Called as ``draw(ax, **values)`` with fresh axes and a value from each slider. It sets
        the same axis limits every time, and returns a sentence of plain text that is shown under
        the picture and serves as its alt text.
    caption
        What the explorer shows, in plain text.
    panels
        How many sets of axes to stack; with more than one, ``ax`` is an array.
    **sliders
        A :class:`Slider` for each further argument of `draw`.
    """
    if not caption.strip():
        raise ValueError("caption must say something")
    if not sliders:
        raise ValueError("give at least one slider, as name=Slider(label, values)")
    for name, slider in sliders.items():
        if not isinstance(slider, Slider):
            raise ValueError(f"{name} must be a Slider(label, values), not {slider!r}")
    painter = _Painter(draw, panels, sliders)
    present = _static if os.environ.get("TIMEFLEX_STATIC") else _live
    display(present(painter, list(sliders.values()), caption), raw=True)


def _text(value: Any) -> str:
    return f"{float(value):.6g}" if isinstance(value, Real) else str(value)


class _Painter:
    """Draws frames. The first is laid out; the rest reuse its layout, so the axes hold still."""

    def __init__(self, draw: Callable[..., str], panels: int, sliders: dict[str, Slider]) -> None:
        self.draw, self.panels, self.sliders = draw, panels, sliders
        self.layout: list[Any] = []

    def paint(self, positions: Sequence[int], **encoding: Any) -> tuple[bytes, str]:
        """Return the encoded picture and the readout with the sliders at `positions`."""
        values = {
            name: slider.values[position]
            for (name, slider), position in zip(self.sliders.items(), positions, strict=True)
        }
        self.figure, ax = plots.figure(self.panels)
        try:
            readout = self.draw(ax, **values)
        except Exception as error:
            error.add_note(f"The sliders were at {values}.")
            raise
        if not isinstance(readout, str) or not readout.strip():
            raise ValueError(f"draw must return a sentence about the picture, not {readout!r}")
        if self.layout:
            self.figure.set_layout_engine("none")
            for axes, box in zip(self.figure.axes, self.layout, strict=False):
                axes.set_position(box)
        self.figure.set_dpi(_FRAME_PIXELS / self.figure.get_figwidth())
        canvas = FigureCanvasAgg(self.figure)
        canvas.draw()
        self.layout = self.layout or [a.get_position(original=True) for a in self.figure.axes]
        size = canvas.get_width_height()
        picture = io.BytesIO()
        Image.frombytes("RGBA", size, canvas.buffer_rgba()).convert("RGB").save(picture, **encoding)
        return picture.getvalue(), readout


def _live(painter: _Painter, sliders: list[Slider], caption: str) -> dict[str, Any]:
    """Build the widgets, with a plain picture for viewers that cannot show them."""
    import ipywidgets as widgets  # Slow to import, and the static build does without it.

    # Widget callbacks swallow exceptions, so the first frame is drawn outside them.
    png, sentence = painter.paint([slider.position for slider in sliders], format="png")
    picture = widgets.Image(value=png, format="png", layout={"width": "100%", "margin": "0"})
    readout = widgets.HTML(escape(sentence))
    controls = [
        widgets.SelectionSlider(
            options=slider._texts,
            index=slider.position,
            description=slider.label,
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "98%"},
        )
        for slider in sliders
    ]

    def redraw(_change: object) -> None:
        try:
            picture.value, text = painter.paint([c.index for c in controls], format="png")
            readout.value = escape(text)
        except Exception as error:
            readout.value = f"<b>Could not draw this setting. {escape(repr(error))}</b>"

    for control in controls:
        control.observe(redraw, "index")
    box = widgets.VBox(
        [*controls, picture, readout, widgets.HTML(f"<i>{escape(caption)}</i>")],
        layout={"max_width": f"{plots._WIDTH_PIXELS}px"},
    )
    fallback = {"image/png": base64.b64encode(png).decode(), "text/plain": caption}
    return box._repr_mimebundle_() | fallback


def _static(painter: _Painter, sliders: list[Slider], caption: str) -> dict[str, Any]:
    """Draw every frame and write the HTML that the website's script brings to life."""
    sizes = [len(slider.values) for slider in sliders]
    if math.prod(sizes) > _MAX_FRAMES:
        raise ValueError(
            f"these sliders need {math.prod(sizes)} frames and the limit is {_MAX_FRAMES}; "
            "give them fewer values"
        )
    start = tuple(slider.position for slider in sliders)
    others = (at for at in itertools.product(*map(range, sizes)) if at != start)
    frames = {}
    for positions in (start, *others):
        webp, text = painter.paint(positions, format="webp", lossless=True, method=1, quality=20)
        source = f"data:image/webp;base64,{base64.b64encode(webp).decode()}"
        frames[",".join(map(str, positions))] = (source, text)
    source, readout = next(iter(frames.values()))
    table = json.dumps(frames).replace("<", "\\u003c")
    html = (
        '<figure class="tf-explorer">'
        f'<div class="tf-controls">{"".join(map(_range_input, sliders))}</div>'
        f"{plots._image_tag(painter.figure, source, readout)}"
        f'<p class="tf-readout" role="status">{escape(readout)}</p>'
        f"<figcaption>{escape(caption)}</figcaption>"
        f'<script type="application/json">{table}</script></figure>'
    )
    return {"text/html": html, "text/plain": caption}


def _range_input(slider: Slider) -> str:
    label, shown = escape(slider.label), escape(slider._texts[slider.position])
    return (
        f'<label><span>{label}</span><input type="range" min="0" max="{len(slider.values) - 1}" '
        f'value="{slider.position}" aria-label="{label}" aria-valuetext="{shown}" '
        f'autocomplete="off" data-texts="{escape(json.dumps(slider._texts))}">'
        f'<span class="tf-value" aria-hidden="true">{shown}</span></label>'
    )
