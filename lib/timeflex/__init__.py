"""timeflex."""
