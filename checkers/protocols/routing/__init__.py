"""The checks of `routing-apsp` and `oracle-sssp` (docs/reference/protocols/variants-routing.md)."""
