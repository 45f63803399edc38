"""What `routing-apsp` and `oracle-sssp` are held to (docs/protocols/variants-routing.md)."""
