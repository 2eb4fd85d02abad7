"""The tools that build the book. They are not part of the installed package."""

import gc
import sys

# By default Python looks for garbage after every 700 new objects. Sphinx and the parsers make
# millions that stay in use, so those searches find little and slow the build.
gc.set_threshold(100_000)

# jsonschema, which nbformat imports, loads this optional checker of web addresses if it can. That
# takes two seconds in every process, and no notebook is checked with it. None makes it unavailable.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
