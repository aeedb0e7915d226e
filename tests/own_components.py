"""Components as a user would write them."""

from evapfmu.modelling import Component, Section, celsius, declare, units


class Cup(Section):
    capacity = declare(1500.0, units.HEAT_CAPACITY, "Of cup and tea")
    conductance = declare(0.5, units.CONDUCTANCE, "To the room")
    start = declare(celsius(80), units.TEMPERATURE, "When it is poured")
    colour = declare(1.0, units.ONE, "Of no consequence")


class Kitchen(Section):
    room = declare(celsius(20), units.TEMPERATURE, "Around the cup", (200.0, 400.0))


def cup():
    component = Component("cup", "Tea that cools.")
    size, kitchen = component.parameters_of(Cup), component.inputs_of(Kitchen)
    component.require(size.capacity > 0, "The cup must hold something.")
    heat = component.state("heat", units.JOULE, "Above 0 K", size.capacity * size.start, nominal=1e3)
    temperature = heat / size.capacity
    lost = size.conductance * (temperature - kitchen.room)
    component.equation(heat, -lost)
    component.store("energy", heat)
    component.total("lost_heat", units.JOULE, "To the room", lost, nominal=1e3, sign=-1)
    component.output("temperature", units.TEMPERATURE, "Of the tea", temperature)
    component.mark("time_to_drink", "When it is cool enough", celsius(55) - temperature)
    return component


def decay(write, name="toy", unit=units.TEMPERATURE):
    """One state `x` that starts at 300, and whatever `write` adds."""
    component = Component(name)
    write(component, component.state("x", unit, "", 300.0, nominal=1.0))
    return component
