"""Settings that save time in a short-lived Python process. They change no result.

Importing `tools` applies them. A kernel runs this file if PYTHONSTARTUP names it. It does so among
a chapter's own names, so the file leaves no name that a chapter might use by mistake.
"""


def _save_time() -> None:
    import atexit
    import gc
    import sys

    # By default Python looks for garbage after every 700 new objects. Imports, Sphinx and the
    # parsers make millions that stay in use, so those searches find little.
    gc.set_threshold(100_000)
    # At exit Python searches all objects several times more, unless they are frozen.
    atexit.register(gc.freeze)
    # jsonschema, which nbformat imports, loads these checkers of addresses and durations if it can.
    # That takes two seconds, and no notebook is checked with them. None makes them unavailable.
    for name in ("rfc3987_syntax", "rfc3986_validator", "isoduration"):
        sys.modules.setdefault(name, None)  # type: ignore[arg-type]


_save_time()
