"""Declare a component of your own, check it and simulate it. `evapfmu.export` writes it as an FMU.

A component is a function that writes equations on a `Component` and returns it. All values are in SI units.
"""

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.modelling.simulating import Simulated, simulate
from evapfmu.variables import Section, celsius, declare

__all__ = ["Component", "Section", "Simulated", "celsius", "declare", "simulate", "units"]
