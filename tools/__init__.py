"""The tools that build the book. They are not part of the installed package."""

from tools import startup  # noqa: F401  It must run before the libraries are imported.
