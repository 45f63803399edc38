"""One offline HTML page about one log."""

from .writing import Report, report_of, write_report

__all__ = ["Report", "report_of", "write_report"]
