"""The checks of Bellman-Ford, exact SSSP and its multi-source form (Section 5.1)."""
