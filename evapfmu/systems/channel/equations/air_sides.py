"""The air side of a channel: given, a stream that changes on its way, or a well-mixed room."""

import numpy as np

from evapfmu import units
from evapfmu.parts.air_volume import START_DENSITY, RoomAir, beyond_saturation
from evapfmu.parts.surface import Air, Exchange, humidity_input
from evapfmu.physics import Value, air, water
from evapfmu.systems.channel import keys as data
from evapfmu.systems.channel.equations.frame import FOG, Frame, inlet_weight


class GivenAir:
    """Also the base of the solved sides, for which the given air is the incoming air."""

    solved = False

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        fields = data.Air.fields
        temperature, speed, pressure = (frame.given(fields[name]) for name in ("temperature", "speed", "pressure"))
        if frame.shape.humidity == "relative_humidity":
            vapour = frame.given(fields["relative_humidity"]) * water.saturation_pressure(temperature)
            frame.warn(
                vapour >= pressure, "The humidity needs more vapour pressure than the total pressure, and is cut."
            )
        else:
            vapour = humidity_input(frame.component, frame.shape.humidity, temperature, pressure)
        self.incoming = Air(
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
            self.flow = frame.component.input(data.Air.fields["flow"])
        else:
            least = frame.component.parameter(data.Air.fields["least_speed"])
            frame.warn(inlet.speed < least, "The air is slower than air.least_speed, at which the stream is renewed.")
            section = frame.component.parameter(data.Air.fields["height"]) * frame.geometry.width
            self.flow = section * np.maximum(inlet.speed, least) * air.dry_density(*inlet[:2], inlet.pressure)
        self.first = inlet.temperature, air.humidity_ratio(inlet.vapour_pressure, inlet.pressure)
        temperature = segments.algebraic("air_outlet_temperature", self.first[0], 100.0, stride=0.07, low=160.0)
        moisture = segments.algebraic("air_outlet_moisture", self.first[1], 0.03, stride=1.0, low=0.0)
        self.weight = segments.algebraic("air_inlet_weight", 0.5, 100.0, stride=1.0, low=0.0)
        self.leaving = temperature, moisture
        self.entering = tuple(
            segments.neighbour(x, -1, at_end) for x, at_end in zip(self.leaving, self.first, strict=True)
        )
        mean = [out + self.weight * (entering - out) for entering, out in zip(self.entering, self.leaving, strict=True)]
        self.local, self.fog = self._split(*mean)
        self.outlet, outlet_fog = self._split(*self.leaving)
        frame.warn(outlet_fog > 1e-5, FOG)

    def _split(self, temperature: Value, moisture: Value) -> tuple[Air, Value]:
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
        self.walls = component.parameters_of(data.Air)
        self.density = air.dry_density(*outside[:2], outside.pressure)
        density = component.parameter(START_DENSITY)
        volume = component.parameter(data.Air.fields["volume"])
        self.room = RoomAir(component, volume, outside, density, self.walls.wall_heat_capacity)
        self.local = self.outlet = self.room.air
        component.warn(self.room.air.vapour_pressure >= self.room.saturated * (1 - 1e-12), FOG)

    def close(self, exchange: Exchange, transfer_units: Value) -> None:
        frame, room, outside = self.frame, self.room, self.incoming
        flow = frame.component.input(data.Air.fields["ventilation"]) * self.density
        moisture = air.humidity_ratio(outside.vapour_pressure, outside.pressure)
        vapour_out = flow * (room.moisture - moisture) + room.fog
        heat_out = flow * (room.enthalpy - air.enthalpy(outside.temperature, moisture))
        heat_out = heat_out + room.fog * water.enthalpy(room.air.temperature)
        heat_out = heat_out + self.walls.wall_conductance * (room.air.temperature - outside.temperature)
        room.balance(
            frame.segments.sum(exchange.evaporation) - vapour_out, frame.segments.sum(exchange.energy) - heat_out
        )
        frame.heat_total("room_heat_out", "Net heat lost with air and fog, and through the walls", heat_out, -1)
        frame.mass_total("room_moisture_out", "Net vapour exhausted, and fog that settled", vapour_out, -1)
        frame.component.output("room_vapour", units.KILOGRAM, "The room's part of stored_water", room.vapour)
        frame.component.output("room_energy", units.JOULE, "The room's part of stored_energy", room.energy)


AIR_SIDES = {"given": GivenAir, "stream": Stream, "metered stream": Stream, "room": Room}
