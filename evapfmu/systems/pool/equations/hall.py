"""The well-mixed air of a swimming hall, its envelope, and the plant that holds its temperature and humidity."""

import numpy as np

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.parts.air_volume import RoomAir
from evapfmu.parts.control import CONTROL_TIME, UNMET_HUMIDITY, UNMET_KELVIN, supply
from evapfmu.parts.outdoors import WeatherPorts, outdoor_air
from evapfmu.parts.surface import Air, Exchange
from evapfmu.parts.wall import MassiveWall
from evapfmu.physics import Value, air, water
from evapfmu.physics.constants import HOUR
from evapfmu.physics.smooth import step
from evapfmu.physics.walls import Wall
from evapfmu.systems.pool import hall_keys as data
from evapfmu.variables import FRACTION, Section, celsius, declare

WALL_CONVECTION = 3.0
GLASS_FILM = 7.7
"""W/(m² K) inside walls, by convection alone, and inside glass, with radiation (ISO 6946)."""
NOMINAL_DENSITY = 1.14
"""kg/m³ of dry air in a hall at sea level. It sets only how fast the air responds."""
COIL_TEMPERATURE = celsius(10)
"""Of the dehumidifier, which cannot dry the air below this dew point."""
USELESS_DRYING = 2e-4
"""kg/kg. Outdoor air that is not at least about this much drier is not brought in."""


class Opening(Section):
    is_open = declare(1.0, units.ONE, "1 during opening hours and 0 outside them", FRACTION)


class Hall:
    """Writing the equations takes two steps: the state of the air first, and the balances once its loads are known."""

    def __init__(self, component: Component, humidity: str) -> None:
        self.component = component
        self.outdoors = outdoor_air(component, humidity)
        self.is_open = component.inputs_of(Opening).is_open
        self.hall, self.glazing = component.parameters_of(data.Hall), component.parameters_of(data.Glazing)
        wanted, envelope = component.parameters_of(data.HallAir), component.parameters_of(data.Envelope)
        pressure = self.outdoors.pressure
        self.set_point = wanted.temperature - wanted.night_set_back * (1 - self.is_open)
        self.humidity_limit = wanted.night_humidity + (wanted.relative_humidity - wanted.night_humidity) * self.is_open

        first = Air(
            self.set_point, self.humidity_limit * water.saturation_pressure(self.set_point), wanted.speed, pressure
        )
        self.room = room = RoomAir(component, self.hall.volume, first, NOMINAL_DENSITY)
        self.air, self.temperature, self.moisture = room.air, room.air.temperature, room.moisture
        self.dry_mass, self.saturated, self.density = room.dry_mass, room.saturated, room.density
        self.too_cold_by = self.set_point - self.temperature
        self.too_humid_by = self.air.vapour_pressure / self.saturated - self.humidity_limit
        self.outdoor_moisture = air.humidity_ratio(self.outdoors.vapour_pressure, pressure)

        layers = Wall.concrete(envelope.thickness, (1, 4), 1 / WALL_CONVECTION, envelope.insulation)
        self.wall = MassiveWall(
            component, "envelope", layers, envelope.area, (self.set_point, self.outdoors.temperature)
        )
        self.radiant_temperature = self.wall.temperatures[0]
        faces = [(getattr(self.glazing, f), component.input(WeatherPorts.fields[f"sun_{f}"])) for f in data.FACES]
        self.glass_area = sum(area for area, _ in faces)
        self.sun = self.glazing.solar_share * sum(area * sun for area, sun in faces)
        self.sun_on_floor = self.sun / self.hall.floor_area

    def _heat_total(self, name: str, description: str, flow: Value, sign: int = 0) -> None:
        self.component.total(name, units.JOULE, description, flow, 500 * HOUR * self.hall.floor_area, sign)

    def close(self, pools: Exchange, radiation: Value, sun_on_water: Value, water_demand: Value) -> Value:
        """Write the balances, with what the pools give and take. Returns the heat pump's W to the water."""
        component, outdoors = self.component, self.outdoors
        plant = component.parameters_of(data.Ventilation)
        leakage = self.hall.infiltration * self.density
        removed, fresh = self._dry(plant, pools.evaporation, leakage)
        fog = self.room.fog
        vented = (fresh + leakage) * (self.moisture - self.outdoor_moisture)
        wetting = pools.evaporation - removed - fog - vented

        dehumidifier = component.parameters_of(data.Dehumidifier)
        compressor = removed * dehumidifier.energy_use
        vapour_enthalpy = water.vapour_enthalpy(self.temperature)
        released = compressor + removed * (vapour_enthalpy - water.enthalpy(COIL_TEMPERATURE))
        to_water = np.minimum(dehumidifier.water_share * released, water_demand)
        condensate_heat = removed * water.enthalpy(COIL_TEMPERATURE) + fog * water.enthalpy(self.temperature)

        # Fans slow down at night, and their power falls with the cube of the flow. Half of it heats the supply air.
        speed = plant.night_share + (1 - plant.night_share) * self.is_open
        speed = np.maximum(speed, fresh / (self.density * plant.max_flow + 1e-12))
        fans, lighting = plant.fan_pressure * plant.max_flow * speed**3, self.hall.lighting * self.is_open
        internal = fans / 2 + lighting + compressor
        colder = self.temperature - outdoors.temperature
        glass = self.glazing.u_value * self.glass_area * colder
        to_wall, wall_loss = self.wall.conduct(
            self.temperature, outdoors.temperature, radiation + self.sun - sun_on_water
        )
        outdoor_enthalpy = air.enthalpy(outdoors.temperature, self.outdoor_moisture)
        exhausted = (fresh + leakage) * (self.room.enthalpy - outdoor_enthalpy)
        gain = pools.energy + internal - to_water - condensate_heat - glass - to_wall - exhausted
        recovered, heat = self._heat(plant, fresh, gain - vapour_enthalpy * wetting)

        self.room.balance(wetting, gain + recovered + heat)
        nominal = self.hall.floor_area
        component.total("vented_vapour", units.KILOGRAM, "Vapour exhausted, less that brought in", vented, nominal, -1)
        component.total("condensate", units.KILOGRAM, "Water from the dehumidifier and fog", removed + fog, nominal, -1)
        component.total("outdoor_air", units.KILOGRAM, "Dry outdoor air brought in", fresh, 1e3 * nominal)
        component.total("dehumidifier_water", units.KILOGRAM, "Water from the dehumidifier alone", removed, nominal)
        self._heat_total("air_heat", "Heat from the air heater", heat, +1)
        self._heat_total("internal_heat", "Heat from fans, lights and compressor", internal, +1)
        self._heat_total("hall_solar_heat", "Sun absorbed by the hall", self.sun - sun_on_water, +1)
        self._heat_total("ventilation_heat", "Enthalpy lost with the air, after recovery", exhausted - recovered, -1)
        self._heat_total("transmission_heat", "Heat lost through roof, walls and glass", wall_loss + glass, -1)
        self._heat_total("condensate_heat", "Heat that leaves with condensate", condensate_heat, -1)
        self._heat_total("air_recovered_heat", "Heat recovered from the exhaust", recovered)
        self._heat_total("heat_pump_water_heat", "Heat from the dehumidifier to the water", to_water)
        self._heat_total("fan_electricity", "Electricity for fans", fans)
        self._heat_total("lighting_electricity", "Electricity for lights", lighting)
        self._heat_total("dehumidifier_electricity", "Electricity for the dehumidifier", compressor)
        self._outputs(fresh, heat, removed)
        return to_water

    def _dry(self, plant: data.Ventilation, evaporation: Value, leakage: Value) -> tuple[Value, Value]:
        """kg/s of water for the dehumidifier, which goes first, and kg/s of outdoor air for the rest."""
        self.component.require(plant.min_flow <= plant.max_flow, "ventilation.min_flow must not exceed max_flow.")
        plausible = plant.max_flow < self.hall.volume / 10
        self.component.require(
            plausible, "ventilation.max_flow changes the air in under 10 s. A bare number is in m3/s."
        )
        least, most = plant.min_flow * self.is_open * self.density, plant.max_flow * self.density
        # There is no chiller. From 1 K above the set point, cooler outdoor air is let in while the humidity holds.
        too_warm = step(self.temperature - self.component.parameters_of(data.HallAir).temperature - 1, 3.0)
        for_cooling = most * too_warm * step(self.temperature - self.outdoors.temperature, 2.0)
        let_in = np.maximum(least, for_cooling * (1 - step(self.too_humid_by, UNMET_HUMIDITY / 2)))

        drier = self.moisture - self.outdoor_moisture
        gained = evaporation - (let_in + leakage) * drier
        above_coil = step(self.air.vapour_pressure - water.saturation_pressure(COIL_TEMPERATURE), 200.0)
        capacity = self.component.parameters_of(data.Dehumidifier).capacity * above_coil
        removed = supply(gained + self._surplus(self.saturated), capacity, self.too_humid_by, UNMET_HUMIDITY)

        # Outdoor air holds a hall that is too cold at its dew point. Chasing the relative humidity would chill it
        # further, which raises that humidity and calls for yet more air.
        saturated = water.saturation_pressure(np.maximum(self.temperature, self.set_point - UNMET_KELVIN))
        wanted = np.maximum(gained + self._surplus(saturated) - removed, 0.0) * drier / (drier**2 + USELESS_DRYING**2)
        useful = (most - let_in) * step(drier, USELESS_DRYING)
        too_humid_by = self.air.vapour_pressure / saturated - self.humidity_limit
        return removed, let_in + supply(wanted, useful, too_humid_by, UNMET_HUMIDITY)

    def _surplus(self, saturated: Value) -> Value:
        """kg/s to take out of the air, to bring it to the humidity limit at this saturation pressure."""
        limit = air.humidity_ratio(self.humidity_limit * saturated, self.outdoors.pressure)
        return self.dry_mass * (self.moisture - limit) / CONTROL_TIME

    def _heat(self, plant: data.Ventilation, fresh: Value, sensible_gain: Value) -> tuple[Value, Value]:
        """W from heat recovery, which goes first, and from the heater."""
        demand = self.dry_mass * air.DRY_SPECIFIC_HEAT * self.too_cold_by / CONTROL_TIME - sensible_gain
        rise = plant.heat_recovery * (self.temperature - self.outdoors.temperature)
        rise = np.maximum(np.minimum(rise, self.temperature - plant.frost_limit), 0.0)
        specific_heat = air.DRY_SPECIFIC_HEAT + air.VAPOUR_SPECIFIC_HEAT * self.outdoor_moisture
        recovered = supply(demand, fresh * specific_heat * rise, self.too_cold_by, UNMET_KELVIN)
        power = self.component.parameters_of(data.AirHeater).power
        return recovered, supply(demand - recovered, power, self.too_cold_by, UNMET_KELVIN)

    def _outputs(self, fresh: Value, heat: Value, removed: Value) -> None:
        output = self.component.output
        glass = self.temperature - self.glazing.u_value / GLASS_FILM * (self.temperature - self.outdoors.temperature)
        misted = (water.saturation_pressure(glass) < self.air.vapour_pressure) * (self.glass_area > 0)
        output("air_temperature", units.TEMPERATURE, "Of the hall", self.temperature)
        output("relative_humidity", units.HUMIDITY, "Of the hall", self.air.vapour_pressure / self.saturated)
        output("humidity_ratio", units.KG_PER_KG, "Of the hall", self.moisture)
        output("outdoor_air_flow", units.VOLUME_FLOW, "Outdoor air, as a volume of hall air", fresh / self.density)
        output("air_heater_heat_flow", units.WATT, "Heat from the air heater", heat)
        output("glazing_condensation", units.ONE, "1 while the glass is below the dew point", misted)
        output("air_shortfall", units.TEMPERATURE_DIFFERENCE, "Set point minus air temperature", self.too_cold_by)
        output("humidity_excess", units.HUMIDITY, "Relative humidity minus its limit", self.too_humid_by)
        output("dehumidifier_rate", units.MASS_FLOW, "Water that the dehumidifier takes from the air", removed)
        cold, humid = self.too_cold_by > UNMET_KELVIN, self.too_humid_by > UNMET_HUMIDITY
        self.component.warn(cold, "The air is too cold: its heater is at its limit.", for_hosts=True)
        self.component.warn(humid, "The humidity is above its limit.", for_hosts=True)
        self.component.warn(
            self.air.vapour_pressure >= self.saturated, "The hall's air is saturated, and fog settles out."
        )
