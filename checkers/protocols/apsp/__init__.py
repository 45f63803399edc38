"""The checks of the three APSP protocols (Section 4)."""
