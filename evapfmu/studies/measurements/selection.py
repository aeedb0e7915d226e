"""A released name of `evapfmu.measurements.selection`."""

from evapfmu.measurements.selection import Survey, models, survey

__all__ = ["Survey", "models", "survey"]
