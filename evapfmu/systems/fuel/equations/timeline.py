"""What changes with time in a spent-fuel pool: the decay heat and the events."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from evapfmu.equations.component import Component
from evapfmu.equations.routines import repeat
from evapfmu.physics import Value
from evapfmu.physics.constants import DAY
from evapfmu.systems.fuel import keys
from evapfmu.systems.fuel.equations.batches import SHORTFALLS, heat_share
from evapfmu.variables import LARGEST

NEVER: Value = -LARGEST
"""The time of an event that has not come yet."""
TOO_EARLY = "The run starts before a batch in the pool was shut down. Until then, its heat has no meaning."


class Timeline:
    def __init__(self, component: Component, plan: keys.Plan) -> None:
        self.component, self.plan = component, plan

    def _events(self, kind: str) -> Iterator[keys.Event]:
        return (
            self.component.parameters_of(keys.Event, scope) for scope, own in self.plan.events.items() if own == kind
        )

    def active(self, kind: str) -> Iterator[tuple[keys.Event, Value]]:
        """Each event of a kind, with 1 while it lasts and 0 otherwise."""
        for event in self._events(kind):
            yield event, self.component.after(event.time) * (1 - self.component.after(event.until))

    def switched_on(self, plant: str, at_first: Value) -> Value:
        """1 or 0, by whichever of its on and off events came last. Of two at one time, the off wins."""

        def latest(kind: str) -> Value:
            times = (np.where(self.component.after(event.time), event.time, NEVER) for event in self._events(kind))
            return reduce(np.maximum, times, NEVER)

        on, off = latest(f"{plant}-on"), latest(f"{plant}-off")
        return np.where(np.maximum(on, off) > NEVER, 1.0 * (on > off), 1.0 * (at_first > 0.5))

    def _in_pool(self, offload: str) -> Value:
        """The share of a batch that has arrived: evenly until the offload ends, or at once if it has no end."""
        if not offload:
            return 1.0
        event = self.component.parameters_of(keys.Event, offload)
        gradual = np.minimum((self.component.time - event.time) / np.maximum(event.until - event.time, 1e-9), 1.0)
        return self.component.after(event.time) * np.where(
            self.component.after(event.until) + (event.until >= LARGEST / 10), 1.0, gradual
        )

    def decay_power(self) -> Value:
        component, settings = self.component, self.component.parameters_of(keys.DecayHeat)
        power = settings.margin * component.input(keys.DecayHeat.fields["power"])
        # A batch's state is worked out at each event. Between events, all batches share the same exponentials.
        since_event = np.where(component.time >= component.last_event, component.time - component.last_event, 0.0)
        for scope, offload in self.plan.batches.items():
            batch = component.parameters_of(keys.Batch, scope)
            arrival = component.parameters_of(keys.Event, offload).time if offload else 0.0
            component.require(batch.cooling_time + arrival >= 1, f"{scope} is in the pool before its shutdown.")
            component.require(batch.pu239_share + batch.u238_share <= 1, f"{scope}: the shares add up to more than 1.")
            self._watch(batch, settings)
            (share,) = repeat(heat_share, self.plan.method, batch, settings, component.last_event, since_event)
            if not offload:  # for a host that starts long before time 0, the shutdown is an event
                component.warn(1 - component.after(1 - batch.cooling_time), TOO_EARLY, for_hosts=True)
            power = power + self._in_pool(offload) * batch.power * share
        return power

    def _watch(self, batch: keys.Batch, settings: keys.DecayHeat) -> None:
        warn, method, age = self.component.warn, self.plan.method, batch.cooling_time + self.component.time
        if method == "way-wigner":
            warn(age > 100 * DAY, "Way-Wigner is meant for up to 100 days of cooling, and is too high for years after.")
        if method == "ans-1979":
            too_long = settings.capture * (batch.time_at_power > 4.01 * keys.YEAR)
            warn(too_long, "The bound on neutron capture holds only for up to 4 years at power.")
        years, lowest = SHORTFALLS[method][0].from_age, min(each.lowest for each in SHORTFALLS[method])
        warn(
            age > years * keys.YEAR,
            f"Fuel is past {years:g} year{'s' * (years != 1)} of cooling. Before any margin, {method} then gives "
            f"as little as {100 * lowest:.0f} % of the measured heat.",
            for_hosts=True,
        )
