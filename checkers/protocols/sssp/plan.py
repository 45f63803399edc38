"""What each phase is meant to do, from the header alone (docs/protocols/exact-sssp.md)."""

from math import isqrt

from ...core.checker import View


def _ceil_sqrt(numerator: int, denominator: int = 1) -> int:
    return isqrt(-(-numerator // denominator) - 1) + 1


class Plan(View):
    """The source, the trees' radius and the promise of each phase. Phases count from 1."""

    def start(self) -> None:
        run = self.run
        self.steps = (run.n - 1).bit_length() + 1
        self.edge_count = len(run.header.graph.edges)
        capacity = run.header.model.lambda_
        self.scheduled = capacity is not None and capacity < 2 * self.edge_count
        """Whether λ is so small that the graph is learned by the scheduled flood."""
        self.multi = run.problem == "multi-source"
        self.sources = sorted(run.header.inputs.sources) if self.multi else [run.source]
        if self.multi:
            self.h, k = run.integer("h"), len(self.sources)
            if not k or ("k" in run.header.parameters and run.integer("k") != k):
                self.fail(f"the header names {k} sources, which does not agree with its k")
            self.per_source = _ceil_sqrt(self.h, k)
            self._radius = min(run.n, _ceil_sqrt(k * self.h))

    def source(self, phase: int) -> int:
        """The source that a phase works for. Surplus phases count for the last."""
        if not self.multi:
            return self.sources[0]
        return self.sources[min((phase - 1) // self.per_source, len(self.sources) - 1)]

    def position(self, phase: int) -> int:
        """The phase's number among those of its source."""
        return (phase - 1) % self.per_source + 1 if self.multi else phase

    def radius(self, phase: int) -> int:
        """The i of the phase's trees T(u, i)."""
        return self._radius if self.multi else phase

    def reach(self, phase: int) -> int:
        """Estimates are owed after the phase for shortest paths of up to this many hops."""
        return self._radius * self.position(phase) if self.multi else phase * (phase + 1) // 2

    def flood(self, phase: int) -> int:
        """How many hops the edges are flooded before the phase."""
        if self.multi:
            return 2 * self._radius if phase == 1 else 0
        if not self.scheduled:
            return 2
        # The radius doubles whenever 2i exceeds it: in the phases 1, 2, 3, 5, 9, 17, ...
        return max(2, 4 * (phase - 1)) if (phase - 1).bit_count() <= 1 else 0

    def learning_rounds(self, phase: int) -> int:
        """How many rounds that flood may take."""
        hops, capacity = self.flood(phase), self.run.header.model.lambda_
        if hops and self.scheduled and capacity:
            return hops + -(-16 * self.edge_count // capacity) - 1
        return hops
