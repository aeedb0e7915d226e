"""Every kind of scenario. A new system is a folder beside this file, and an entry here."""

from evapfmu.errors import InputError, suggestion
from evapfmu.scenarios.kind import Kind
from evapfmu.systems.channel.kind import CHANNEL
from evapfmu.systems.fuel.kind import SPENT_FUEL_POOL
from evapfmu.systems.pool.kind import OUTDOOR_POOL, POOL_HALL

KINDS = {kind.name: kind for kind in (POOL_HALL, OUTDOOR_POOL, SPENT_FUEL_POOL, CHANNEL)}
DEFAULT_KIND = POOL_HALL
COMPONENTS = {name: kind for kind in KINDS.values() for name in kind.components}
"""Each FMU that can be exported, and the kind of scenario that gives it its values."""


def find_kind(name: object) -> Kind:
    key = str(name).strip().lower().replace("_", "-").replace(" ", "-")
    if key not in KINDS:
        raise InputError(f"There is no kind '{name}'.{suggestion(key, KINDS)}")
    return KINDS[key]
