"""Pieces of text that several commands print."""
