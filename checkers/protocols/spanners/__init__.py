"""Checks of the spanners and of recursive SSSP (Section 5.3)."""
