"""Write reference.md from the declarations. A test fails if the page is out of date."""

from pathlib import Path

from evapfmu.equations.component import Port
from evapfmu.inputs import forms
from evapfmu.inputs.plausibility import usual_span
from evapfmu.scenarios.kind import Kind
from evapfmu.studies.exporting import COMPONENTS, plan_export
from evapfmu.studies.loading import load_scenario
from evapfmu.systems.registry import KINDS
from evapfmu.variables import LARGEST

PAGE = Path(__file__).with_name("reference.md")
INTRODUCTION = """\
# Reference

Every scenario key and FMU variable. `python docs/write_reference.py` writes this page from the code.

A key's unit is that of a bare number. A value outside the [usual range](inputs.md#warnings) gets a warning.
A default or a range that depends on other keys is shown for the default scenario.
In an FMU, a key that the equations use is an SI parameter with `_` for the dot, unless another name is given here.
"""


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows]) + "\n"


def keys_of(kind: Kind, seen: dict[str, object]) -> str:
    groups = {group: {"name": {}} for group, sections in kind.groups.items() if len(sections) == 1}
    named, bare = load_scenario({"kind": kind.name, **groups}), load_scenario({"kind": kind.name})
    rows, repeated = [], []
    for key, variable in {**bare.variables, **named.variables}.items():
        value = forms.plain(bare.values.get(key, named[key]), variable)
        if seen.get(key) == (variable.description, variable.source, value):
            repeated.append(key.partition(".")[0])
            continue
        seen[key] = (variable.description, variable.source, value)
        shown = (
            f"{value:.4g}"
            if isinstance(value, float)
            else str(value).lower()
            if isinstance(value, bool)
            else str(value)
        )
        renamed = "." in key and variable.name != key.replace(".", "_") and ".name." not in key
        meaning = variable.description + (f": {', '.join(filter(None, variable.choices))}" if variable.choices else "")
        meaning += f" (FMU: `{variable.name}`)" * renamed
        usual = variable.usual_for({**named.values, **bare.values})
        rows.append(
            [
                f"`{key}`",
                variable.unit.label,
                "" if value in (None, "", [], {}, LARGEST) else shown,
                usual_span(usual, variable.unit) if variable.usual and any(usual) else "",
                meaning,
                variable.source,
            ]
        )
    also = f"Also, as above: {', '.join(f'`{name}`' for name in dict.fromkeys(repeated))}.\n\n" * bool(repeated)
    header = ["Key", "Unit", "Default", "Usual", "Meaning", "Source"]
    return f"## Scenario `{kind.name}`\n\n{also}" + table(header, rows)


def variables_of(name: str, seen: dict[str, object]) -> str:
    component = plan_export(name).compiled.component
    groups: dict[str, list[Port]] = {
        "input": component.inputs,
        "output": [*component.outputs, *component.totals, *component.marks],
    }
    rows, repeated = [], []
    for role, ports in groups.items():
        for port in ports:
            if seen.get(port.name) == (role, port.variable.description):
                repeated.append(f"`{port.name}`")
            else:
                rows.append([f"`{port.name}`", role, port.variable.unit.name, port.variable.description])
            seen[port.name] = (role, port.variable.description)
    also = f"As above: {', '.join(repeated)}.\n\n" * bool(repeated)
    return f"## FMU `{name}`\n\n{also}" + (table(["Name", "Role", "Unit", "Meaning"], rows) if rows else "")


def page() -> str:
    keys: dict[str, object] = {}
    ports: dict[str, object] = {}
    parts = [
        INTRODUCTION,
        *(keys_of(kind, keys) for kind in KINDS.values()),
        *(variables_of(name, ports) for name in COMPONENTS),
    ]
    return "\n".join(part.rstrip() + "\n" for part in parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
