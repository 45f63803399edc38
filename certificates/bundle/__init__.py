"""Certificate bundles: their format, documents and verifier (docs/reference/bundles.md)."""
