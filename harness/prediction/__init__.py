"""The rounds of a run that is not simulated: a protocol's cost formula on a graph's shape."""

from .result import Prediction, predict

__all__ = ["Prediction", "predict"]
