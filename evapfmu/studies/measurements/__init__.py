"""Released names of `evapfmu.measurements`."""
