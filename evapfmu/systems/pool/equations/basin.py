"""A well-mixed pool basin: the balances of its water, with walls, heater, pump and make-up."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from evapfmu import units, variables
from evapfmu.correlations import Correlation, Film
from evapfmu.equations.component import Component
from evapfmu.parts.control import CONTROL_TIME, UNMET_KELVIN, supply
from evapfmu.parts.surface import Air
from evapfmu.parts.wall import MassiveWall
from evapfmu.physics import Value, pipes, water
from evapfmu.physics.constants import DAY, HOUR, ZERO_CELSIUS
from evapfmu.physics.smooth import clamp, step
from evapfmu.physics.walls import Wall
from evapfmu.physics.water import MAINS_DENSITY, SOLAR_ABSORPTANCE
from evapfmu.systems.pool.basin_keys import BasinUse, Bathers, Heater, Pump, Treatment, Walls, Water, about
from evapfmu.systems.pool.equations.surface import TERMS, pool_surface

LOWEST_LEVEL = 0.05
"""The share of its water at which a basin starts to count as dry."""
FREEZES = "The water freezes. Ice is treated as open water, so losses are too high."


@dataclass(frozen=True)
class Surroundings:
    air: Air
    radiant_temperature: Value
    sun: Value
    """W/m² on the water."""
    rain: Value = 0.0
    """kg/(m² s), at the air's temperature."""


@dataclass(frozen=True)
class Layout:
    """What shapes a pool's equations, as opposed to their numbers."""

    basins: Mapping[str, Mapping[str, str]] = field(default_factory=lambda: {"": {}})
    """By the scope of each basin, which is empty for the main one: the kind of each attraction by its scope."""
    humidity: str = "relative_humidity"


class Basin:
    """Writing the equations takes two steps, because heat that a hall recovers depends on the evaporation."""

    def __init__(
        self,
        component: Component,
        scope: str,
        correlation: Correlation,
        around: Surroundings,
        attractions: Mapping[str, str],
    ) -> None:
        self.component, self.scope = component, scope
        self.prefix = variables.prefix(scope)
        self.use = component.inputs_of(BasinUse, scope)
        self.pool = pool = component.parameters_of(Water, scope)
        first = pool.temperature + pool.start_offset
        component.require((first > ZERO_CELSIUS) * (first < 369), "The water must start between 0 and 95 degC.")
        self.full = pool.area * pool.depth * water.density(pool.temperature)
        self.mass = component.state(
            f"{self.prefix}water_mass", units.KILOGRAM, "Water in the basin", self.full, self.full
        )
        self.energy = component.state(
            f"{self.prefix}water_energy",
            units.JOULE,
            "Its heat above 0 degC",
            self.full * water.enthalpy(first),
            self.full * 1e5,
        )
        component.store("water", self.mass)
        component.store("energy", self.energy)
        self.enthalpy = self.energy / self.mass
        self.temperature = water.temperature_at(self.enthalpy)
        self.wet = step(self.mass / self.full - LOWEST_LEVEL / 2, LOWEST_LEVEL / 2)

        self.film = Film(self.temperature, *around.air, pool.area)
        self.surface = pool_surface(
            component, scope, correlation, self.film, self.use, around.radiant_temperature, attractions, self.wet
        )
        self.sun = around.sun * pool.area * SOLAR_ABSORPTANCE * self.surface.solar_share * self.wet
        self.filling, carried = self._water_flows(around)
        self.gain = carried + self.sun + self._pump() - self._walls(first) - self.surface.exchange.energy
        self.gain = self.gain - self.surface.radiation
        shortfall = self.mass * (water.enthalpy(pool.temperature) - self.enthalpy)
        wanted = shortfall / CONTROL_TIME - (self.gain - self.enthalpy * self.filling)
        self.demand = np.maximum(wanted, 0.0) * self.use.in_season
        """W that would hold the set point."""

    def _heat_total(self, name: str, description: str, flow: Value, sign: int = 0) -> None:
        self.component.total(name, units.JOULE, description, flow, 1e3 * HOUR * self.pool.area, sign)

    def _mass_total(self, name: str, description: str, flow: Value, sign: int = 0) -> None:
        self.component.total(name, units.KILOGRAM, description, flow, 2 * self.pool.area, sign)

    def _water_flows(self, around: Surroundings) -> tuple[Value, Value]:
        """Mains water holds the level, and any surplus overflows. Returns the net kg/s, and the W it brings."""
        treatment = self.component.parameters_of(Treatment, self.scope)
        bathers = self.component.parameters_of(Bathers, self.scope)
        replaced = treatment.fresh_water_per_visit * self.use.bathers / bathers.stay
        replaced = MAINS_DENSITY * (replaced + treatment.backwash_per_week / (7 * DAY) * self.use.in_season) * self.wet
        rain = around.rain * self.pool.area
        evaporation = self.surface.exchange.evaporation
        missing = replaced + evaporation - rain + (self.full - self.mass) / CONTROL_TIME
        fresh = clamp(missing, 0.0, treatment.most_make_up)
        drained = replaced + np.maximum(-missing, 0.0)

        mains = water.enthalpy(treatment.fresh_temperature)
        recovered = treatment.heat_recovery * np.minimum(replaced, fresh) * np.maximum(self.enthalpy - mains, 0.0)
        liquid_loss = drained * self.enthalpy - fresh * mains - recovered
        rain_heat = rain * water.enthalpy(np.maximum(around.air.temperature, ZERO_CELSIUS))
        self._mass_total("fresh_water", "Mains water taken", fresh, +1)
        self._mass_total("drained_water", "Water sent to the drain", drained, -1)
        self._mass_total("rain_water", "Rain on the water", rain, +1)
        self._heat_total(
            "drain_heat", "Heat in drained water, less that in mains water and rain", liquid_loss - rain_heat, -1
        )
        self._heat_total("drain_recovered_heat", "Heat recovered from drained water", recovered)
        self.component.output(f"{self.prefix}make_up_rate", units.MASS_FLOW, "Mains water", fresh)
        return fresh + rain - drained - evaporation, rain_heat - liquid_loss

    def _pump(self) -> Value:
        """W that friction leaves in the water. The motor's own loss stays in the plant room."""
        pump = self.component.parameters_of(Pump, self.scope)
        plausible = pump.flow < self.pool.area * self.pool.depth / 30
        self.component.require(plausible, "pump.flow turns the water over in under 30 s. A bare number is in m3/s.")
        pressure = pipes.pressure_drop(pump.flow, pump.pipe_length, pump.pipe_diameter) + pump.filter_pressure_drop
        hydraulic = pump.flow * pressure * self.use.in_season * self.wet
        self._heat_total("pump_heat", "Pump work left in the water", hydraulic, +1)
        self._heat_total("pump_electricity", "Electricity for pumps", hydraulic / pump.efficiency)
        return hydraulic

    def _walls(self, first: Value) -> Value:
        walls = self.component.parameters_of(Walls, self.scope)
        layers = Wall.concrete(walls.thickness, (1, 3), walls.lining, walls.insulation)
        wall = MassiveWall(
            self.component, f"{self.prefix}basin_wall", layers, walls.area, (first, walls.outside_temperature)
        )
        taken, lost = wall.conduct(self.temperature, walls.outside_temperature)
        self._heat_total("ground_heat", "Heat lost behind the basin's walls", lost, -1)
        return taken

    def close(self, recovered: Value = 0.0) -> None:
        """Write the balances, with W that reach the water from a heat pump."""
        component, prefix, exchange = self.component, self.prefix, self.surface.exchange
        heater = component.parameters_of(Heater, self.scope)
        exchanger = heater.conductance * np.maximum(heater.supply_temperature - self.temperature, 0.0)
        most = np.where(heater.conductance > 0, np.minimum(exchanger, heater.power), heater.power)
        too_cold_by = (self.pool.temperature - self.temperature) * self.use.in_season
        heat = supply(self.demand - recovered, most, too_cold_by, UNMET_KELVIN)
        component.equation(self.mass, self.filling)
        component.equation(self.energy, self.gain + heat + recovered)

        self._heat_total("pool_heat", "Heat from the pool heaters", heat, +1)
        self._heat_total("water_solar_heat", "Sun absorbed by the water", self.sun, +1)
        self._heat_total("latent_heat", "Latent heat of the evaporation", exchange.evaporation * self.film.latent_heat)
        for name, cause in TERMS.items():
            self._mass_total(f"{name}_evaporation", f"Evaporation from {cause}", self.surface.terms[name])
        self._mass_total(
            "evaporation_by_stirring", "The part of the bathers' that comes from stirred air", self.surface.by_stirring
        )
        component.output(f"{prefix}water_temperature", units.TEMPERATURE, "Of the basin", self.temperature)
        component.output(f"{prefix}water_level", units.METRE, "Mean depth", self.pool.depth * self.mass / self.full)
        component.output(f"{prefix}heater_heat_flow", units.WATT, "Heat from the heater", heat)
        component.output(f"{prefix}heater_limit", units.WATT, "The most that the heater can give now", most)
        self._watch(too_cold_by * (heater.power > 0))

    def _watch(self, too_cold_by: Value) -> None:
        def warn(when: Value, message: str, for_hosts: bool = False) -> None:
            self.component.warn(when, about(self.scope) + message, for_hosts)

        warn(too_cold_by > UNMET_KELVIN, "The water is too cold: the heater is at its limit.", for_hosts=True)
        warn(self.enthalpy < 0, FREEZES)
        warn(self.enthalpy < -water.HEAT_OF_FUSION, "The water freezes solid, and what follows is not reliable.")
        warn(self.mass < 0.9 * self.full, "Make-up water cannot hold the level.")
        boils = water.saturation_pressure(self.temperature) > self.film.pressure
        warn(boils, "The water boils, which a basin does not include.")

    def account_surface(self, sign: int) -> None:
        """Integrate what crosses the surface: with a sign of -1 if that is the boundary, and 0 inside a hall."""
        exchange = self.surface.exchange
        self._mass_total("evaporated_mass", "All evaporation", exchange.evaporation, sign)
        self._heat_total("vapour_heat", "Enthalpy carried off by the vapour", exchange.vapour_enthalpy, sign)
        self._heat_total("convective_heat", "Sensible heat from water to air", exchange.convection, sign)
        self._heat_total("radiative_heat", "Long-wave radiation from the water", self.surface.radiation, sign)
