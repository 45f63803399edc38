"""What a sweep has found."""

from dataclasses import dataclass
from typing import Any

from hybridsp.certificates.rows import Row
from hybridsp.certificates.scaling import Series
from hybridsp.checkers.auditor import html_summary

from .findings import findings, luck, warnings
from .tables import fit_record, for_json, point_records, run_records

_NOT_IN_TABLE = ("family", "settings", "accepted")


class Rows(list[Row]):
    """The runs. Call it for one flat dict each, with the columns of ``runs.csv``."""

    def __call__(self) -> list[dict[str, Any]]:
        return run_records(self)


@dataclass(frozen=True, repr=False)
class Sweep:
    """The outcome of ``run_sweep``."""

    rows: Rows
    """Every run, the baseline's included. ``rows()`` is for ``pandas.DataFrame``."""
    series: list[Series]
    """The fits for the protocols that were asked for."""
    reused: int
    """How many of the runs were in the directory already."""

    def __repr__(self) -> str:
        caveats = ", see .accepted" if self.accepted else ""
        return f"<Sweep of {len(self.rows)} runs: {self.verdict}{caveats}>"

    def _repr_html_(self) -> str:
        texts = [f"{each.name}: {' '.join([*findings(each), luck(each)])}" for each in self.series]
        points = [
            point | {"protocol": each.name} for each in self.series for point in point_records(each)
        ]
        filled = (key for point in points for key, value in point.items() if value is not None)
        shown = [key for key in dict.fromkeys(filled) if key not in _NOT_IN_TABLE]
        table = [{key: point.get(key) for key in shown} for point in points]
        title = f"Sweep of {len(self.rows):,} runs: {self.verdict}"
        return html_summary(title, self.accepted, table, texts)

    @property
    def verdict(self) -> str:
        """``violated`` if any run is, else ``unlucky`` if any is, else ``holds``."""
        verdicts = {row.measured.verdict for row in self.rows}
        return next(v for v in ("violated", "unlucky", "holds") if v in verdicts)

    @property
    def accepted(self) -> tuple[str, ...]:
        """The caveats of all runs: what was not checked."""
        caveats = {text for row in self.rows for text in row.measured.accepted}
        return tuple(sorted(caveats.union(*(each.accepted for each in self.series))))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why a series shows less than it seems to."""
        return tuple(f"{each.name}: {text}" for each in self.series for text in warnings(each))

    def to_json(self) -> dict[str, Any]:
        """What ``hybridsp sweep --json`` prints."""
        return {
            "verdict": self.verdict,
            "accepted": "; ".join(self.accepted),
            "warnings": list(self.warnings),
            "runs": len(self.rows),
            "reused": self.reused,
            "series": [
                fit_record(each) | {"points": [*map(for_json, point_records(each))]}
                for each in self.series
            ],
        }
