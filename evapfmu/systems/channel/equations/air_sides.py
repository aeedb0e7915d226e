"""The air side of a channel: given, a stream that changes on its way, or a well-mixed room."""

import numpy as np

from evapfmu import units
from evapfmu.parts.air_state import AirState, humidity_input
from evapfmu.parts.air_volume import AirFlows, AirVolume, beyond_saturation
from evapfmu.parts.surface import Exchange
from evapfmu.physics import Value, air, water
from evapfmu.systems.channel import keys
from evapfmu.systems.channel.equations.frame import FOG, Frame, inlet_weight
from evapfmu.variables import Variable

START_DENSITY = Variable(
    1.2, units.DENSITY, "Of the room's dry air; it fixes the mass", 1e-6, 3.0, name="air_density", key="air_density"
)
"""A parameter, because the mass must stay what it was at the start while the inputs change."""
ROOM_HEAT = "room_heat_out", "Net heat lost with air and fog, and through the walls"
ROOM_MOISTURE = "room_moisture_out", "Net vapour exhausted, and fog that settled"


class _RoomAir(AirVolume):
    FLOWS = AirFlows(ROOM_MOISTURE, ROOM_HEAT, ROOM_MOISTURE, ROOM_HEAT)
    _WATCHES_ITSELF = False


class GivenAir:
    """Also the base of the solved sides, for which the given air is the incoming air."""

    solved = False

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        fields = keys.Air.fields
        temperature, speed, pressure = (frame.given(fields[name]) for name in ("temperature", "speed", "pressure"))
        if frame.shape.humidity == "relative_humidity":
            vapour = frame.given(fields["relative_humidity"]) * water.saturation_pressure(temperature)
            frame.warn(
                vapour >= pressure, "The humidity needs more vapour pressure than the total pressure, and is cut."
            )
        else:
            vapour = humidity_input(frame.component, frame.shape.humidity, temperature, pressure)
        self.incoming = AirState(
            temperature, np.minimum(vapour, air.MOST_VAPOUR * pressure), np.maximum(speed, 0.0), pressure
        )
        self.local = self.outlet = self.incoming
        """The air that drives a segment's exchange, and the air that leaves it."""
        self.fog: Value = 0.0

    def transfer_units(self, conductance: Value) -> Value:
        """NTU of a segment whose air-side conductance is this many kg/s."""
        return 0.0

    def close(self, exchange: Exchange, transfer_units: Value) -> None:
        """Write the balances, with what one segment gives to the air."""


class Stream(GivenAir):
    """Plug flow without storage. Water beyond saturation is carried along as fog."""

    solved = True

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame)
        segments, inlet = frame.segments, self.incoming
        if frame.shape.air == "metered stream":
            self.flow = frame.component.input(keys.Air.fields["flow"])
        else:
            least = frame.component.parameter(keys.Air.fields["least_speed"])
            frame.warn(inlet.speed < least, "The air is slower than air.least_speed, at which the stream is renewed.")
            section = frame.component.parameter(keys.Air.fields["height"]) * frame.geometry.width
            self.flow = section * np.maximum(inlet.speed, least) * inlet.dry_density
        self.first = inlet.temperature, inlet.moisture
        temperature = segments.algebraic("air_outlet_temperature", self.first[0], nominal=100.0, stride=0.07, low=160.0)
        moisture = segments.algebraic("air_outlet_moisture", self.first[1], nominal=0.03, stride=1.0, low=0.0)
        self.weight = segments.algebraic("air_inlet_weight", 0.5, nominal=100.0, stride=1.0, low=0.0)
        self.leaving = temperature, moisture
        self.entering = tuple(
            segments.neighbour(x, -1, at_end) for x, at_end in zip(self.leaving, self.first, strict=True)
        )
        mean = [out + self.weight * (entering - out) for entering, out in zip(self.entering, self.leaving, strict=True)]
        self.local, self.fog = self._split(*mean)
        self.outlet, outlet_fog = self._split(*self.leaving)
        frame.warn(outlet_fog > 1e-5, FOG)

    def _split(self, temperature: Value, moisture: Value) -> tuple[AirState, Value]:
        """The gas, and the kg/kg of fog in it."""
        pressure = self.incoming.pressure
        fog = beyond_saturation(moisture, air.saturated_humidity_ratio(temperature, pressure))
        return self.incoming._replace(
            temperature=temperature, vapour_pressure=air.vapour_pressure(moisture - fog, pressure)
        ), fog

    def _enthalpy(self, temperature: Value, moisture: Value) -> Value:
        return air.enthalpy(temperature, moisture) - self._split(temperature, moisture)[1] * water.latent_heat(
            temperature
        )

    def transfer_units(self, conductance: Value) -> Value:
        return conductance / self.flow

    def close(self, exchange: Exchange, transfer_units: Value) -> None:
        frame, segments = self.frame, self.frame.segments
        heat_out, moisture_out = self._enthalpy(*self.leaving), self.leaving[1]
        segments.equation(self.leaving[0], self.flow * (self._enthalpy(*self.entering) - heat_out) + exchange.energy)
        segments.equation(moisture_out, self.flow * (self.entering[1] - moisture_out) + exchange.evaporation)
        segments.equation(self.weight, inlet_weight(transfer_units) - self.weight)
        heat, moisture = (self.flow * segments.sum(segments.is_last * value) for value in (heat_out, moisture_out))
        frame.heat_total("air_heat_in", "Enthalpy of the air that enters", self.flow * self._enthalpy(*self.first), +1)
        frame.heat_total("air_heat_out", "Enthalpy of the air that leaves", heat, -1)
        frame.mass_total("air_moisture_in", "Vapour in the air that enters", self.flow * self.first[1], +1)
        frame.mass_total("air_moisture_out", "Vapour and fog in the air that leaves", moisture, -1)


class Room(GivenAir):
    solved = True

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame)
        component, outside = frame.component, self.incoming
        walls, fields = component.parameters_of(keys.Air), keys.Air.fields
        volume, density = component.parameter(fields["volume"]), component.parameter(START_DENSITY)
        self.room = room = _RoomAir(
            component, volume, outside, density, solids=walls.wall_heat_capacity, typical=frame.typical
        )
        room.ventilate(component.input(fields["ventilation"]) * outside.dry_density, outside)
        room.lose_heat(*ROOM_HEAT, walls.wall_conductance * (room.temperature - outside.temperature))
        self.local = self.outlet = room.state
        component.warn(room.state.vapour_pressure >= room.saturated * (1 - 1e-12), FOG)
        component.output("room_vapour", units.KILOGRAM, "The room's part of stored_water", room.mass)
        component.output("room_energy", units.JOULE, "The room's part of stored_energy", room.energy)

    def close(self, exchange: Exchange, transfer_units: Value) -> None:
        whole = self.frame.segments.sum
        self.room.take(water=whole(exchange.evaporation), heat=whole(exchange.energy))


AIR_SIDES = {"given": GivenAir, "stream": Stream, "metered stream": Stream, "room": Room}
