"""What a connection joins: variables of FMUs, and series that are known before the run."""

from dataclasses import dataclass

from evapfmu.coupling.cosim.fmu_file import Fmu, Port
from evapfmu.coupling.cosim.series import Series
from evapfmu.errors import InputError
from evapfmu.units import Unit


@dataclass(frozen=True)
class End:
    """A variable of an FMU, by the FMU's name in the system."""

    owner: str
    port: Port

    @classmethod
    def of(cls, fmu: Fmu, name: str) -> "End":
        port = fmu.port(name)
        if not port.is_scalar or port.type in ("Binary", "Clock"):
            raise InputError(f"{fmu.name}.{name} is not a scalar number, which is all that can be coupled")
        return cls(fmu.name, port)

    @property
    def unit(self) -> Unit | None:
        return self.port.unit

    @property
    def storage(self) -> tuple[object, ...]:
        """What aliases of one variable have in common."""
        return self.owner, self.port.type, self.port.reference, self.port.place

    def __str__(self) -> str:
        return f"{self.owner}.{self.port.name}"


Source = End | Series


def how_to_relabel(end: End, key: str) -> str:
    return f'add {key} = ["{end.port.name}"] to [fmus.{end.owner}]'


def how_to_declare(end: Source) -> str:
    table, name = ("fmus", end.port.name) if isinstance(end, End) else ("tables", end.name)
    return f'add units = {{"{name}" = "..."}} to [{table}.{end.owner}]'
