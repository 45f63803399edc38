"""Finding protocols and claims by name, and what the harness knows of the built-in ones."""
