"""Apply the settings in `sitecustomize`, and say where another Python process finds them."""

from pathlib import Path

from tools.startup import sitecustomize

FOLDER = str(Path(sitecustomize.__file__).parent)
