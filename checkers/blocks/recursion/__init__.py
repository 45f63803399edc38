"""The checks of one phase of Algorithm 13."""
