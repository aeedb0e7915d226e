"""A well-mixed spent-fuel pool, from the loss of cooling to the top of the fuel."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evapfmu import units
from evapfmu.correlations import CATALOGUE, Correlation, Film
from evapfmu.equations.component import Component
from evapfmu.equations.routines import repeat
from evapfmu.parts.surface import Air, Exchange, exchange_outputs, humidity_input, one_of
from evapfmu.parts.wall import MassiveWall
from evapfmu.physics import Value, droplets, radiation, water
from evapfmu.physics.constants import DAY, GRAVITY, ZERO_CELSIUS
from evapfmu.physics.smooth import ramp, step
from evapfmu.physics.walls import Wall
from evapfmu.systems.fuel import keys as data
from evapfmu.systems.fuel.equations.building import FuelBuilding
from evapfmu.systems.fuel.equations.timeline import Timeline

FLASH_TIME = 10.0
"""s in which heat beyond the boiling point turns to steam, and water above the rim runs off."""
WALL_SLICES = tuple(1.5**index for index in range(12))
"""Thin at the water, to follow the first hours of heating."""
OUTSIDE_FILM = 0.13
BAND = 0.01
"""m of level over which valves close and pumps lose suction."""
NEAR_BOILING = 1.0
"""K. Evaporation can hold a pool just short of boiling while it dries out as fast as if it boiled."""


class FuelPool:
    def __init__(self, component: Component, plan: data.Plan, pressure: Value) -> None:
        self.component, self.timeline = component, Timeline(component, plan)
        self.pool, self.fuel = pool, fuel = component.parameters_of(data.Water), component.parameters_of(data.Fuel)
        component.require(fuel.top < pool.depth, "fuel.top must be below water.depth.")
        component.require(pool.rim >= pool.depth, "water.rim must not be below water.depth.")
        component.require(fuel.volume < fuel.top * pool.area, "fuel.volume must fit below fuel.top.")
        first = (pool.area * pool.depth - fuel.volume) * water.density(pool.temperature)
        energy = first * water.enthalpy(pool.temperature) + fuel.heat_capacity * (pool.temperature - ZERO_CELSIUS)
        self.mass = component.state("water_mass", units.KILOGRAM, "Water in the pool", first, 0.01 * first)
        self.energy = component.state("water_energy", units.JOULE, "Heat in water, fuel and racks", energy, 1e4 * first)
        component.store("water", self.mass)
        component.store("energy", self.energy)

        self.capacity = self.mass * water.NOMINAL_SPECIFIC_HEAT + fuel.heat_capacity
        heated = ZERO_CELSIUS + self.energy / self.capacity
        for _ in range(2):
            held = self.mass * water.enthalpy(heated) + fuel.heat_capacity * (heated - ZERO_CELSIUS)
            heated = heated - (held - self.energy) / (self.mass * water.specific_heat(heated) + fuel.heat_capacity)
        self.boiling = water.saturation_temperature(pressure)
        self.superheat = heated - self.boiling
        self.temperature = np.minimum(heated, self.boiling)
        self.density = water.density(self.temperature)
        self.level = (self.mass / self.density + fuel.volume) / pool.area
        self._full = step(self.level - pool.depth + BAND, BAND)

    def heat_total(self, name: str, description: str, flow: Value, sign: int = 0) -> None:
        self.component.total(name, units.JOULE, description, flow, 1e8 * self.pool.area, sign)

    def mass_total(self, name: str, description: str, flow: Value, sign: int = 0) -> None:
        self.component.total(name, units.KILOGRAM, description, flow, 50 * self.pool.area, sign)

    def surface(self, models: Sequence[Correlation], above: Air, losses: Value) -> Exchange:
        """Evaporation and convection, and the steam of boiling."""
        film = Film(self.temperature, *above, self.pool.area)
        transfer, in_range = one_of(self.component, models, film)
        steam = self.capacity * ramp(self.superheat - 5e-4, 1e-3) / (FLASH_TIME * film.latent_heat)
        vapour = losses * self.pool.area * transfer.flux + steam
        convection = losses * self.pool.area * transfer.heat_coefficient * film.temperature_difference
        exchange = Exchange(vapour, vapour * water.vapour_enthalpy(self.temperature), convection)
        exchange_outputs(self.component, exchange, vapour * film.latent_heat)
        self.component.output("in_range", units.ONE, "1 where the model's data cover the state", in_range)
        self.mass_total("boiled_mass", "The part of the vapour that came from boiling", steam)
        return exchange

    def walls(self, losses: Value) -> Value:
        walls = self.component.parameters_of(data.Walls)
        layers = Wall.concrete(walls.thickness, WALL_SLICES, walls.lining, OUTSIDE_FILM)
        wall = MassiveWall(
            self.component, "wall", layers, losses * walls.area, (self.pool.temperature, walls.outside_temperature)
        )
        taken, lost = wall.conduct(self.temperature, walls.outside_temperature)
        self.heat_total("wall_heat", "Heat from the water into the concrete", taken)
        self.heat_total("behind_wall_heat", "Heat lost behind the concrete", lost, -1)
        return taken

    def cooling(self) -> Value:
        cooling = self.component.parameters_of(data.Cooling)
        running = self.timeline.switched_on("cooling", cooling.running)
        suction = step(self.level - cooling.lowest_level, BAND)
        self.component.warn(running * (suction < 0.5), "Cooling is on, but the level is below cooling.lowest_level.")
        removed = running * suction * cooling.conductance * np.maximum(self.temperature - cooling.temperature, 0.0)
        self.heat_total("cooling_heat", "Heat removed by the heat exchanger", removed, -1)
        working = running * suction * (cooling.conductance > 0)
        self.component.output("cooling_works", units.ONE, "1 while cooling is on and has suction", working)
        self.component.total("cooled_time", units.SECOND, "How long cooling has worked", working, DAY)
        return removed

    def outflow(self) -> Value:
        """kg/s through the leaks, by Torricelli's law, and over the rim."""
        leaking: Value = 0.0
        for leak, active in self.timeline.active("leak"):
            head = np.maximum(self.level - leak.height, 0.0)
            speed = np.sqrt(2 * GRAVITY) * head / np.sqrt(head + 1e-4)  # with a finite slope as the hole runs dry
            leaking = leaking + active * leak.discharge_coefficient * leak.area * self.density * speed
        overflow = ramp(self.level - self.pool.rim - 5e-5, 1e-4) * self.pool.area * self.density / FLASH_TIME
        self.mass_total("leaked_mass", "Water lost through leaks", leaking, -1)
        self.mass_total("overflow_mass", "Water lost over the rim", overflow, -1)
        self.heat_total("outflow_heat", "Heat in both", (leaking + overflow) * water.enthalpy(self.temperature), -1)
        self.component.output("leak_rate", units.MASS_FLOW, "Through all leaks", leaking)
        self.component.output("overflow_rate", units.MASS_FLOW, "Over the rim", overflow)
        return leaking + overflow

    def inflow(self, above: Air) -> tuple[Value, Value, Value, Value]:
        """kg/s and W of make-up and spray that reach the pool, and kg/s and W that the spray gives to the air."""
        supplied = self.component.parameter(data.HOLDING_FLOW) * (1 - self._full)
        heat, vapour, to_air = supplied * water.enthalpy(data.Event.fields["temperature"].default), 0.0, 0.0
        for kind in ("make-up", "spray"):
            for event, active in self.timeline.active(kind):
                flow = active * event.flow * (1 - event.holds_level * self._full)
                supplied, heat = supplied + flow, heat + flow * water.enthalpy(event.temperature)
                if kind == "spray":
                    state = above.temperature, above.vapour_pressure, above.pressure
                    drops = event.drop_diameter, np.maximum(event.height, 1e-3), event.temperature
                    landing = droplets.Landing(*repeat(droplets.flight, *drops, *state))
                    landed = (1 - landing.evaporated) * water.enthalpy(landing.temperature)
                    vapour, to_air = (
                        vapour + flow * landing.evaporated,
                        to_air + flow * (water.enthalpy(event.temperature) - landed),
                    )
        self.mass_total("added_mass", "Make-up and spray supplied", supplied, +1)
        self.heat_total("added_heat", "Heat in them", heat, +1)
        self.component.output("added_rate", units.MASS_FLOW, "Make-up and spray supplied", supplied)
        self.component.output("spray_vapour_rate", units.MASS_FLOW, "Evaporation in flight, less condensation", vapour)
        return supplied - vapour, heat - to_air, vapour, to_air

    def marks(self, plan: data.Plan) -> None:
        component = self.component
        component.mark("time_to_boil", "When the water first boils", self.superheat)
        component.mark(
            "time_to_uncover", "When the level reaches the top of the fuel", self.fuel.top - self.level, stops=True
        )
        for kind, count in (("temperature", plan.temperature_marks), ("level", plan.level_marks)):
            for number in range(1, count + 1):
                name = f"{kind}_mark_{number}"
                mark = component.parameter(replace(data.Marks.fields[f"{kind}s"], name=name, key=name))
                if kind == "temperature":  # 100 °C means boiling, which comes at 99.97 °C
                    mark = np.where(mark < self.boiling + 0.1, np.minimum(mark, self.boiling), mark)
                reached = (
                    self.boiling + np.minimum(self.superheat, 1e-3) - mark
                    if kind == "temperature"
                    else mark - self.level
                )
                component.mark(f"time_to_{name}", f"When the {kind} reaches {name}", reached)
        near = f"When the water first comes within {NEAR_BOILING:g} K of boiling"
        component.mark("time_to_near_boiling", near, self.superheat + NEAR_BOILING)


def spent_fuel_pool(correlation: Correlation, plan: data.Plan, alternatives: Sequence[str] = ()) -> Component:
    """`alternatives` names models of the catalogue that a parameter can put in the place of `correlation`."""
    models = [correlation, *(CATALOGUE[name] for name in alternatives)]
    names = " or ".join(f"'{model.name}'" for model in models)
    component = Component(
        "spent-fuel-pool", f"A well-mixed scoping model, not a licensed safety code. Evaporation by {names}."
    )
    temperature, speed, pressure = (
        component.input(data.Air.fields[name]) for name in ("temperature", "speed", "pressure")
    )
    outside = Air(
        temperature, humidity_input(component, plan.humidity, temperature, pressure), np.maximum(speed, 0.0), pressure
    )
    pool = FuelPool(component, plan, pressure)
    building = None if plan.building == "open" else FuelBuilding(component, outside)
    above, radiant = (building.air, building.radiant_temperature) if building else (outside, temperature)

    losses = component.parameters_of(data.Losses).losses
    exchange = pool.surface(models, above, losses)
    radiated = losses * pool.pool.area * radiation.net_flux(pool.temperature, radiant, water.EMISSIVITY)
    sun = 0.0 if building else losses * pool.pool.area * component.input(data.Air.fields["sun"])
    power, outflow = pool.timeline.decay_power(), pool.outflow()
    added, added_heat, spray_vapour, spray_heat = pool.inflow(above)
    gain = power + sun + added_heat - outflow * water.enthalpy(pool.temperature)
    component.equation(pool.mass, added - outflow - exchange.evaporation)
    component.equation(pool.energy, gain - exchange.energy - radiated - pool.walls(losses) - pool.cooling())
    if building:
        ventilating = pool.timeline.switched_on("ventilation", float(plan.building == "ventilated"))
        building.close(exchange.evaporation + spray_vapour, exchange.energy + spray_heat, radiated, ventilating)

    sign = 0 if building else -1  # a building lies inside the boundary
    pool.heat_total("decay_energy", "Decay heat released", power, +1)
    pool.heat_total("solar_heat", "Sun absorbed", sun, +1)
    pool.heat_total("vapour_heat", "Enthalpy carried off by the vapour", exchange.vapour_enthalpy, sign)
    pool.heat_total("convective_heat", "Sensible heat from water to air", exchange.convection, sign)
    pool.heat_total("radiative_heat", "Long-wave radiation from the water", radiated, sign)
    pool.heat_total("spray_heat", "Energy that the spray gave to the air", spray_heat, sign)
    pool.mass_total("evaporated_mass", "All vapour from the pool, with that of boiling", exchange.evaporation, sign)
    pool.mass_total("spray_vapour", "Spray that evaporated in flight", spray_vapour, sign)
    component.output("water_temperature", units.TEMPERATURE, "Of the pool", pool.temperature)
    component.output("water_level", units.METRE, "Above the floor", pool.level)
    component.output("boiling_temperature", units.TEMPERATURE, "At the surface", pool.boiling)
    component.output("decay_power", units.WATT, "With its margin", power)
    component.output("pool_energy", units.JOULE, "Heat in water, fuel and racks", pool.energy)
    component.output("pool_mass", units.KILOGRAM, "Water in the pool", pool.mass)
    component.warn(pool.temperature < ZERO_CELSIUS, "The water falls below 0 degC, and ice is not modelled.")
    component.warn(pool.superheat > 0.5, "The water is above its boiling point, and flashes.")
    pool.marks(plan)
    return component.finish()
