"""A released name of `evapfmu.measurements.scoring`."""

from evapfmu.measurements.scoring import ModelScore, Scores, score

__all__ = ["ModelScore", "Scores", "score"]
