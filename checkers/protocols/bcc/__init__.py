"""The checks of `bcc-sssp`: the broadcast clique on the skeleton, and SSSP in it (Section 5.2)."""
