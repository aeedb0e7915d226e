"""What a part is given in the wrong unit, order or sign is refused, or warned of."""

import pytest

from evapfmu import InputError
from evapfmu.modelling import Component, celsius, declare, simulate, units
from evapfmu.parts import AirState, AirVolume, Dehumidifier, Heater, Layers, Room, Ventilation, Wall, WaterBody, install
from evapfmu.physics import droplets

AIR = AirState.of(celsius(20), 0.5)
DRY_DENSITY = (101325 - 0.9 * 2339.3) / (287.05 * 293.15)
CONCRETE = Layers.concrete(0.1, (1, 2), 0.1, 1.0)


def run(write, values=None, duration=600):
    def written():
        component = Component("slip")
        write(component, WaterBody(component, 10.0, celsius(40), 101325.0))
        return component

    return simulate(written, duration, values=values)


def heater_first(component, water):
    room = Room(component, 100.0, AIR, celsius(25), 0.6)
    water.evaporate(1.0, room)
    install(water, Heater)
    install(room, Dehumidifier)


SLIPS = {
    "The water of 'mains' is below 130 K": lambda c, w: w.fill("mains", "", 0.1, 12.0),
    "The flow of 'mains' is negative": lambda c, w: w.fill("mains", "", -0.1, 285.0),
    "The flow of 'tap' is negative": lambda c, w: w.drain("tap", "", -0.1),
    "What the water radiates to is below 130 K": lambda c, w: w.radiate(1.0, 20.0),
    "Water radiates to a temperature or to a Wall": lambda c, w: w.radiate(1.0, AIR),
    "The area that radiates is negative": lambda c, w: w.radiate(-0.1, 290.0),
    "must have an area above zero": lambda c, w: w.evaporate(-1.0, AIR),
    "The air must be an AirState": lambda c, w: w.evaporate(1.0, 293.0),
    "The air over the water has an impossible humidity": lambda c, w: w.evaporate(1.0, AirState.of(293.0, 55)),
    "The air over the water is below 130 K": lambda c, w: w.evaporate(1.0, AirState.of(20.0, 0.5)),
    "Pressures are in Pa": lambda c, w: w.evaporate(1.0, AirState.of(293.0, 0.5, 0.1, 101.3)),
    "other: The water is under less than 30 kPa": lambda c, w: WaterBody(c, 1.0, 300.0, 101.3, name="other"),
    "The set point is below 130 K": lambda c, w: WaterBody(c, 1.0, 300.0, 1e5, set_point=60.0, name="other"),
    "The drops of 'jet' must be": lambda c, w: w.spray("jet", 1.0, AIR, diameter=2.0, height=1.0),
    "behind the wall 'bed' is below 130 K": lambda c, w: Wall(w, "bed", 1.0, CONCRETE, 12.0),
    "The area of the wall 'bed' is negative": lambda c, w: Wall(w, "bed", -1.0, CONCRETE, 285.0),
    "needs at least one slice": lambda c, w: Wall(w, "bed", 1.0, Layers([], [1.0]), 285.0),
    "one resistance more than it has slices": lambda c, w: Wall(w, "bed", 1.0, Layers([1e3], [1.0]), 285.0),
    "cannot join two volumes": lambda c, w: Wall(w, "bed", 1.0, CONCRETE, AirVolume(c, 10.0, AIR)),
    "The air at the start has an impossible humidity": lambda c, w: Room(c, 10.0, AIR, 300.0, 60),
    "The ventilation is negative": lambda c, w: AirVolume(c, 10.0, AIR).ventilate(-0.1, AIR),
    "install it before the water's own plant": heater_first,
}


@pytest.mark.parametrize("message", SLIPS)
def test_a_slip_in_a_number_is_refused_with_its_line(message):
    with pytest.raises(InputError, match=r"test_slips.py, line \d+: ") as caught:
        run(SLIPS[message])
    assert message in str(caught.value)


def test_a_slip_in_a_parameter_is_refused_when_it_is_given():
    def write(component, water):
        water.fill("mains", "", 0.1, component.parameter(declare(285.0, units.TEMPERATURE, "", name="mains")))

    assert run(write).warnings == []
    with pytest.raises(InputError, match="The water of 'mains' is below 130 K.* Check mains."):
        run(write, {"mains": 12})


def test_what_only_the_run_can_show_warns():
    backflow = run(lambda c, w: w.drain("tap", "", 0.001 * (w.temperature - celsius(50))))
    assert "The flow of 'tap' is negative" in backflow.warnings[0]
    overdried = run(lambda c, w: AirVolume(c, 10.0, AIR).condense(2e-4, 283.0))
    assert "More vapour is taken than the air holds" in overdried.warnings[0]


@pytest.mark.parametrize("rate", [0.0, -1e-10])
def test_no_flow_is_no_backflow(rate):
    assert run(lambda c, w: w.drain("tap", "", rate)).warnings == []


def test_water_under_a_lid_boils_off():
    """10 kg take 2.51 MJ to reach the boiling point, and steam takes 2,257 kJ/kg. 10 s of the heat are superheat."""
    result = run(lambda c, w: w.gain_heat("hob_heat", "", 5e3), duration=3000)
    assert result.timeseries.steam_mass.iloc[-1] == pytest.approx((15e6 - 2.515e6 - 5e4) / 2257e3, rel=2e-3)
    assert max(map(abs, result.residuals.values())) < 1e-12 and "The water boils" in result.warnings[0]


@pytest.mark.parametrize("indoors", [False, True])
def test_a_fountain_takes_from_the_water_what_it_gives_to_the_air(indoors):
    def write(component, water):
        water.spray("jet", 0.3, AirVolume(component, 1e6, AIR) if indoors else AIR, 2e-3, 1.5, passes=2)

    result = run(write, duration=0.01)
    end, landing = result.timeseries.iloc[-1], droplets.flight(2e-3, 1.5, celsius(40), celsius(20), 1169.6, 101325.0, 2)
    landed = (1 - landing.evaporated) * (167.5e3 - 4179 * (celsius(40) - landing.temperature))
    assert (end.jet_vapour, 10 - end.water_mass) == pytest.approx([0.003 * landing.evaporated] * 2, rel=1e-3)
    assert end.jet_heat == pytest.approx(0.003 * (167.5e3 - landed), rel=2e-3)
    assert max(map(abs, result.residuals.values())) < 1e-6


def test_of_two_heaters_the_first_takes_the_load():
    class Spare(Heater, table="spare"):
        pass

    def write(component, water):
        water.lose_heat("loss", "", 300.0)
        install(water, Heater, Spare)

    end = run(write, {"heater.power": 200, "spare.power": 900}).timeseries.iloc[-1]
    assert (end.heater_heat_flow, end.spare_heat_flow, end.pool_heat) == pytest.approx((200, 100, 300 * 600))


def test_two_rooms_keep_their_outdoor_air_apart_and_a_refusal_names_its_room():
    def write(component, water):
        for name in ("a", "b"):
            install(Room(component, 500.0, AIR, celsius(20), 0.9, name=name), Ventilation)

    flows = {"a.ventilation.min_flow": 0.1, "b.ventilation.min_flow": 0.3}
    flows |= {"a.ventilation.max_flow": 1, "b.ventilation.max_flow": 1}
    end = run(write, flows, duration=1).timeseries.iloc[-1]
    assert (end.a_outdoor_air, end.b_outdoor_air) == pytest.approx((0.1 * DRY_DENSITY, 0.3 * DRY_DENSITY), rel=1e-3)
    with pytest.raises(InputError, match="b.ventilation.min_flow must not exceed"):
        run(write, flows | {"b.ventilation.max_flow": 0.2})


def test_vapour_that_is_added_brings_its_latent_heat():
    """Saturated vapour at 20 °C has 2,537.4 kJ/kg, so at the air's own temperature it leaves that as it is."""
    end = run(lambda c, w: AirVolume(c, 100.0, AIR).humidify("people", "", 1e-4, celsius(20))).timeseries.iloc[-1]
    assert (end.people_mass, end.people_heat) == pytest.approx((0.06, 0.06 * 2537.4e3), rel=1e-3)
    assert end.room_air_temperature == pytest.approx(celsius(20), abs=1e-6) and end.room_relative_humidity > 0.53


def test_a_hygrometer_may_overshoot_a_little_but_no_further():
    assert run(lambda c, w: w.evaporate(1.0, AirState.of(293.0, 1.06))).timeseries.evaporated_mass.iloc[-1] > 0
    with pytest.raises(InputError, match="impossible humidity"):
        run(lambda c, w: w.evaporate(1.0, AirState.of(293.0, 1.07)))
