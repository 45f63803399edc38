"""One offline HTML page about one log."""

from .page import Report, report_of, write_report

__all__ = ["Report", "report_of", "write_report"]
