"""A released name of `evapfmu.coupling.energyplus.write_coupled_run`."""

from evapfmu.coupling.energyplus import write_coupled_run

__all__ = ["write_coupled_run"]
