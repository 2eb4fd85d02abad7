"""Settings that save time in a short-lived Python process. They change no result.

Importing `tools` applies them. Python also imports a module of this name as it starts, so putting
this folder in PYTHONPATH applies them to a kernel or to pip.
"""

import atexit
import gc
import sys

# jsonschema, which nbformat imports, loads these checkers of addresses and durations if it can.
# That takes two seconds, and no notebook is checked with them.
UNUSED_CHECKERS = ["rfc3987_syntax", "rfc3986_validator", "isoduration"]
# A kernel loads a debugger if it can, and papermill never uses it. Importing `tools` keeps it.
UNUSED_DEBUGGER = ["debugpy"] if __name__ == "sitecustomize" else []

for name in UNUSED_CHECKERS + UNUSED_DEBUGGER:
    sys.modules.setdefault(name, None)  # type: ignore[arg-type]  # None makes it unavailable.

# By default Python looks for garbage after every 700 new objects. Imports, Sphinx and the parsers
# make millions that stay in use, so those searches find little.
gc.set_threshold(100_000)
# At exit Python searches all objects several times more, unless they are frozen.
atexit.register(gc.freeze)
