"""The check of the butterfly's primitives."""

from .convergecast import Aggregation as Aggregation
