"""The tree of the barriers and of the shared hashes (docs/reference/protocols/butterfly.md)."""


class BarrierTree:
    """By node id: its `parents` (0 for node 1), `children` and `depths`, of which `height` is D."""

    def __init__(self, n: int, log_n: int, sigma: int | None) -> None:
        self.fan_out = sigma + 1 if sigma else log_n
        """No node has more children."""
        self.parents = [0, 0]
        self.depths = [0, 0]
        self.children: list[list[int]] = [[] for _ in range(n + 1)]
        for index in range(1, n):
            if sigma:
                parent = (index - 1) // self.fan_out + 1
            else:  # a log that states no σ: the index without its highest bit
                parent = index - 2 ** (index.bit_length() - 1) + 1
            self.parents.append(parent)
            self.children[parent].append(index + 1)
            self.depths.append(self.depths[parent] + 1)
        self.height = max(self.depths)
