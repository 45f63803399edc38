"""One offline HTML page about one log."""

from .page import write_report

__all__ = ["write_report"]
