"""Code for a kernel: after each cell, display what it assigned, since it may show nothing itself.

It runs among a chapter's own names, so it leaves none that a chapter might use by mistake.
"""


def _display_assignments(result):
    import dis
    import zlib

    import numpy as np
    from IPython.display import display

    def in_brief(array):
        """Describe every element. NumPy's own text is slow, and leaves most of a long array out."""
        if array.dtype == object:
            return repr(array.tolist())
        return f"array{array.shape} with checksum {zlib.crc32(array.tobytes())}"

    steps = dis.get_instructions(result.info.raw_cell)
    names = sorted({step.argval for step in steps if step.opname == "STORE_NAME"} - {"_"})
    with np.printoptions(override_repr=in_brief):
        lines = [f"{name} = {globals().get(name)!r}" for name in names if name[:2] != "__"]
    display({"text/x-assigned": "\n".join(lines)}, raw=True)


if __name__ == "__main__":
    __import__("IPython").get_ipython().events.register("post_run_cell", _display_assignments)
