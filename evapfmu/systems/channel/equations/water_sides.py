"""The water side of a channel: given, standing, or flowing with or without storage."""

from typing import Literal

import numpy as np

from evapfmu import units
from evapfmu.equations.component import Equations
from evapfmu.parts.boiling import Boiling
from evapfmu.parts.control_volume import Typical
from evapfmu.parts.open_water import Water
from evapfmu.parts.surface import Exchange
from evapfmu.parts.water_body import WaterBody
from evapfmu.physics import Value, water
from evapfmu.physics.constants import ZERO_CELSIUS
from evapfmu.physics.smooth import step
from evapfmu.systems.channel.equations.frame import Frame, inlet_weight
from evapfmu.variables import Variable

DRY = 1e-4
"""The share of its water that is left in a dry segment, so that it keeps a temperature."""
TRICKLE = 1e-6
"""The same for a flow."""
ENTHALPY_OFFSET = 4e5
"""J/kg added in the energy states. They stay clear of zero, so their error is relative to the mass that is left."""
LEVEL_TIME = 600.0
"""s in which a drained segment of a flowing channel refills."""
LIMITER_FLOOR = 30.0
"""J/kg over the whole length below which the limiter fades out, so that noise does not switch it."""
START_DENSITY = Variable(
    998.0, units.DENSITY, "Turns the depth into a mass", 900.0, 1100.0, name="water_density", key="water_density"
)


class _MixedBody(WaterBody):
    _RESOLUTION = Typical(DRY, DRY * ENTHALPY_OFFSET)
    _ENTHALPY_OFFSET = ENTHALPY_OFFSET
    _WATCHES_ITSELF = False


class _SegmentBody(_MixedBody):
    _IN_SEGMENTS = True


class GivenWater:
    """Also the base of the solved sides, for which the given temperature is that at the start and the inlet."""

    solved = False
    boiling: Boiling
    """Of the water that leaves a segment, if it is solved."""

    def __init__(self, frame: Frame, pressure: Value) -> None:
        self.frame, self.pressure = frame, pressure
        self.given = frame.given(Water.fields["temperature"])
        self.temperature = self.outlet_temperature = self.given
        self.wet: Value = 1.0
        self.level: Value = 1.0

    def _hold(self, mean: Value, outlet: Value, freezes: bool = True) -> None:
        """Take the temperatures from J/kg. They stop at the boiling point, and at 0 °C until all is ice."""

        def unbounded(enthalpy: Value) -> Value:
            supercooled = ZERO_CELSIUS + enthalpy / water.specific_heat(ZERO_CELSIUS)
            kelvin = water.temperature_at(enthalpy)
            return kelvin if freezes else np.where(enthalpy < 0, supercooled, kelvin)

        self.boiling = Boiling.of(unbounded(outlet), self.pressure)
        self.temperature = np.minimum(unbounded(mean), self.boiling.point)
        self.outlet_temperature = self.boiling.temperature
        self._watch(outlet, freezes)

    def _watch(self, enthalpy: Value, freezes: bool = True) -> None:
        warn = self.frame.warn
        warn(enthalpy < 0, "The water reaches freezing. Ice is treated as open water, so losses are too high.")
        if freezes:
            warn(enthalpy < -water.HEAT_OF_FUSION, "The water freezes solid, and what follows is not reliable.")
        warn(self.boiling.superheat > 0, "The water boils. The steam is counted as evaporation.")

    def transfer_units(self, conductance: Value) -> Value:
        """NTU of a segment whose water-side conductance is this many W/K."""
        return 0.0

    def close(self, exchange: Exchange, gain: Value, transfer_units: Value) -> None:
        """Write the balances, with what one segment gives to the air and the W that it gains otherwise."""


class Stored(GivenWater):
    """Standing water that cools and loses mass: one body if it is mixed, and otherwise one in each segment."""

    solved = True

    def __init__(self, frame: Frame, pressure: Value) -> None:
        super().__init__(frame, pressure)
        component, fields = frame.component, Water.fields
        self.mixed = frame.shape.water == "mixed"
        has_own_start = "water.start_temperature" in frame.shape.optional
        first = component.parameter(fields["start_temperature"]) if has_own_start else self.given
        per_area = component.parameter(START_DENSITY) * component.parameter(fields["depth"])
        sort, area = (_MixedBody, frame.area) if self.mixed else (_SegmentBody, frame.segment_area)
        self.body = body = sort(component, per_area * area, first, pressure)
        self.boiling = body.boiling
        self.temperature = self.outlet_temperature = body.temperature
        self.level = body.mass / body.full
        self.wet = step(self.level - DRY, DRY)
        self._watch(body.enthalpy)

    def close(self, exchange: Exchange, gain: Value, transfer_units: Value) -> None:
        gather = self.frame.segments.sum if self.mixed else lambda value: value
        self.body.take(water=-gather(exchange.evaporation), heat=gather(gain - exchange.energy))


class Settled(GivenWater):
    """Standing water in its steady state. Make-up at its own temperature replaces what evaporates."""

    solved = True

    def __init__(self, frame: Frame, pressure: Value) -> None:
        super().__init__(frame, pressure)
        self.mixed = frame.shape.water == "mixed"
        self.owner: Equations = frame.component if self.mixed else frame.segments
        self.enthalpy = self.owner.algebraic(
            "water_enthalpy", water.enthalpy(self.given), nominal=4e5, stride=0.15, low=-4.5e5
        )
        self._hold(self.enthalpy, self.enthalpy, freezes=False)

    def close(self, exchange: Exchange, gain: Value, transfer_units: Value) -> None:
        segments = self.frame.segments
        # Make-up has no superheat. That also keeps the balance linear in it, or Newton's method would cycle.
        make_up_heat = exchange.evaporation * np.minimum(self.enthalpy, water.enthalpy(self.boiling.point))
        net = gain - exchange.energy + make_up_heat
        self.owner.equation(self.enthalpy, segments.sum(net) if self.mixed else net)
        self.frame.mass_total("water_in", "Make-up water", segments.sum(exchange.evaporation), +1)
        self.frame.heat_total("water_heat_in", "Its heat", segments.sum(make_up_heat), +1)


class _Current:
    """The direction of flowing water, its inlet, and the flow out of each segment."""

    def __init__(self, frame: Frame, inlet_temperature: Value, least: float) -> None:
        self.frame, segments, against = frame, frame.segments, frame.shape.against
        limits = (-1e9, -least) if against else (least, 1e9)
        self.flow = np.abs(frame.signed(Water.fields["flow"], *limits))
        self.inlet_enthalpy = water.enthalpy(inlet_temperature)
        self.upstream: Literal[-1, 1] = 1 if against else -1
        self.downstream: Literal[-1, 1] = -1 if against else 1
        self.at_inlet, self.at_outlet = (
            (segments.is_last, segments.is_first) if against else (segments.is_first, segments.is_last)
        )

    def account(self, flow_out: Value, heat_in: Value, heat_out: Value) -> None:
        frame = self.frame
        flow, heat = (frame.segments.sum(self.at_outlet * value) for value in (flow_out, heat_out))
        frame.mass_total("water_in", "Water that enters", self.flow, +1)
        frame.mass_total("water_out", "Water that leaves", flow, -1)
        frame.heat_total("water_heat_in", "Heat in the water that enters", heat_in, +1)
        frame.heat_total("water_heat_out", "Heat in the water that leaves", heat, -1)
        frame.component.output("water_outlet_flow", units.MASS_FLOW, "Water that leaves", flow)


class Passing(GivenWater):
    """Plug flow without storage."""

    solved = True

    def __init__(self, frame: Frame, pressure: Value) -> None:
        super().__init__(frame, pressure)
        segments = frame.segments
        self.current = current = _Current(frame, self.given, 1e-12)
        self.heat_out = segments.algebraic(
            "water_outlet_enthalpy", current.inlet_enthalpy, nominal=4e5, stride=0.15, low=-7e5
        )
        self.flow_out = segments.algebraic("water_outlet_flow", current.flow, nominal=current.flow, stride=1.0, low=0.0)
        self.weight = segments.algebraic("water_inlet_weight", 0.5, nominal=100.0, stride=1.0, low=0.0)
        self.heat_in = segments.neighbour(self.heat_out, current.upstream, current.inlet_enthalpy)
        self.flow_in = segments.neighbour(self.flow_out, current.upstream, current.flow)
        self.trickle = TRICKLE * current.flow
        self.level = self.flow_out / current.flow
        self.wet = (1 + TRICKLE) * self.flow_out / (np.maximum(self.flow_out, 0.0) + self.trickle)
        self._hold(self.heat_out + self.weight * (self.heat_in - self.heat_out), self.heat_out)

    def transfer_units(self, conductance: Value) -> Value:
        return conductance / (water.NOMINAL_SPECIFIC_HEAT * (np.maximum(self.flow_in, 0.0) + self.trickle))

    def close(self, exchange: Exchange, gain: Value, transfer_units: Value) -> None:
        segments, current = self.frame.segments, self.current
        heat_out = (self.flow_out + self.trickle) * self.heat_out
        segments.equation(
            self.heat_out, (self.flow_in + self.trickle) * self.heat_in - heat_out + gain - exchange.energy
        )
        segments.equation(self.flow_out, self.flow_in - self.flow_out - exchange.evaporation)
        segments.equation(self.weight, inlet_weight(transfer_units) - self.weight)
        heat_in = (current.flow + self.trickle) * current.inlet_enthalpy
        current.account(self.flow_out, heat_in, heat_out)


class Flowing(Stored):
    """Plug flow with storage, by finite volumes. The level holds unless the inflow fails.

    The enthalpy at a segment's outlet is extrapolated with van Albada's limiter: second order, with no overshoot at
    a front. The last segment passes on its own mean, which the balance makes a second-order outlet value.
    """

    def __init__(self, frame: Frame, pressure: Value) -> None:
        super().__init__(frame, pressure)
        segments = frame.segments
        self.current = current = _Current(frame, self.given, 0.0)
        self.flow_out = segments.algebraic(
            "water_outlet_flow", current.flow, nominal=current.flow + 1e-3 * frame.area, stride=1e9
        )
        self.heat_out = segments.algebraic("water_outlet_enthalpy", current.inlet_enthalpy, nominal=4e5, stride=1e9)

    def _beside(self, side: Literal[-1, 1]) -> Value:
        """The mean enthalpy of a neighbour, or this segment's own where there is none."""
        energy, mass = (
            self.frame.segments.neighbour(state, side, state) for state in (self.body.energy, self.body.mass)
        )
        return energy / mass - ENTHALPY_OFFSET

    def close(self, exchange: Exchange, gain: Value, transfer_units: Value) -> None:
        segments, current = self.frame.segments, self.current
        behind = (self.body.enthalpy - self._beside(current.upstream)) / 2
        behind = behind + current.at_inlet * (self.body.enthalpy - current.inlet_enthalpy)
        ahead = (self._beside(current.downstream) - self.body.enthalpy) / 2
        rise = (
            np.maximum(behind * ahead, 0.0)
            * (behind + ahead)
            / (behind**2 + ahead**2 + (LIMITER_FLOOR / segments.count) ** 2)
        )
        flow_in = segments.neighbour(self.flow_out, current.upstream, current.flow)
        heat_in = flow_in * segments.neighbour(self.heat_out, current.upstream, current.inlet_enthalpy)
        spilling = flow_in - exchange.evaporation + (self.body.mass - self.body.full) / LEVEL_TIME
        segments.equation(self.flow_out, np.maximum(spilling, 0.0) - self.flow_out)
        segments.equation(self.heat_out, self.body.enthalpy + rise - self.heat_out)
        heat_out = self.flow_out * self.heat_out
        self.body.take(
            water=flow_in - self.flow_out - exchange.evaporation, heat=heat_in - heat_out + gain - exchange.energy
        )
        current.account(self.flow_out, current.flow * current.inlet_enthalpy, heat_out)


def water_side(frame: Frame, pressure: Value) -> GivenWater:
    shape = frame.shape
    if shape.water == "given":
        return GivenWater(frame, pressure)
    if shape.water == "flowing":
        return Flowing(frame, pressure) if shape.stores_heat else Passing(frame, pressure)
    return Stored(frame, pressure) if shape.stores_heat else Settled(frame, pressure)
