"""`evapfmu cosim init`."""

import json
import re
import tomllib

import pytest
from cosim_mocks.members import COUNT, MODE, SWITCH, Mock

import evapfmu


def uncommented(path):
    """As a user would have it who trusts every guess."""
    text = re.sub(r'(?m)^( *)# ("[^"]* -> .*|units\..*|absolute = .*)$', r"\1\2", path.read_text(encoding="utf-8"))
    path.write_text(text, encoding="utf-8")
    return tomllib.loads(text)


def building(tmp_path, cli, variables, **arguments):
    Mock(variables=variables, **arguments).write(tmp_path / "room.fmu")
    cli("cosim", "init", "room.fmu")
    return tmp_path / "system.toml"


def variable(causality, reference, **attributes):
    return {"causality": causality, "reference": reference, **attributes}


def test_the_guesses_for_our_own_hall_give_the_single_model(tmp_path, cli):
    evapfmu.export("hall", tmp_path / "hall.fmu")
    cli("cosim", "init", "hall.fmu", "--out", "case/own.toml")
    system = tmp_path / "case/own.toml"
    cli("cosim", system)
    warnings = json.loads((tmp_path / "results/summary.json").read_text())["warnings"]
    assert any("are not connected" in line and "room.evaporation_rate = 0" in line for line in warnings)
    uncommented(system)
    summary, whole = evapfmu.cosimulate(system).summary, evapfmu.run(overrides={"duration": "30 d"}, spread=False)
    assert summary["final"]["basin.evaporated_mass"] == pytest.approx(whole.summary["evaporation_kg"], rel=1e-3)
    assert not any("are not connected" in line for line in summary["warnings"])


def test_a_building_with_a_local_humidity_and_no_units(tmp_path, cli):
    variables = {
        "TOut": variable("output", 5),
        "TSetRoo": variable("output", 4),
        "TRoo": variable("output", 1, unit="K", relativeQuantity=True),
        "zon.sinInf.x_pTphi.phi": variable("local", 4),
        "hvac.coi.vol.Xi[1]": variable("local", 4),
        "zon.roo.air.vol.Xi[1]": variable("local", 5),
        "mWat_flow": variable("input", 2, start=0),
        "QCon_flow": variable("input", 3, start=0, unit="W"),
    }
    system = building(tmp_path, cli, variables, experiment={"startTime": 212 * 86400, "stopTime": 219 * 86400})
    assert '# start = "212 d"' in system.read_text() and "#   TOut [no unit]" in system.read_text()
    document = uncommented(system)
    assert document["connections"][4:] == [
        "room.TRoo -> basin.air_temperature",
        "room.zon.roo.air.vol.Xi[1] -> basin.mass_fraction",
        "basin.evaporation_rate -> room.mWat_flow",
        "(basin.convective_heat_flow + basin.vapour_enthalpy_flow) -> room.QCon_flow",
    ]
    room = document["fmus"]["room"]
    assert (room["units"], room["absolute"]) == ({"zon.roo.air.vol.Xi[1]": "kg/kg", "mWat_flow": "kg/s"}, ["TRoo"])
    assert (document["duration"], document["fmus"]["basin"]["humidity"]) == ("7 d", "mass_fraction")


def test_a_zone_of_buildings_gets_all_the_vapour_and_all_the_heat(tmp_path, cli):
    variables = {"roo.qGai_flow[1]": variable("local", 5)}
    variables |= {name: variable("input", at, start=0, unit="W/m2") for name, at in (("qLat", 2), ("qCon", 3))}
    system = building(tmp_path, cli, variables)
    uncommented(system)
    text = system.read_text().replace("FLOOR_AREA", "500").replace('"30 d"', '"1 h"')
    system.write_text(
        text.replace("record = [", 'record = ["room.qLat", "room.qCon", "basin.vapour_heat", "basin.convective_heat",')
    )
    series = evapfmu.cosimulate(system).series
    latent, sensible = (500 * 900 * series[f"room.{name}"][1:].sum() for name in ("qLat", "qCon"))
    assert latent / (2501014.5 + 1860 * 37) == pytest.approx(series["basin.evaporated_mass"][-1], rel=1e-4)
    assert latent + sensible == pytest.approx(series["basin.vapour_heat"][-1] + series["basin.convective_heat"][-1])


def test_of_several_zones_all_guesses_are_of_one(tmp_path, cli):
    variables = {"Xi[1]": variable("output", 5), "hal.phi": variable("local", 6)}
    for at, (zone, area) in enumerate((("wes", 14), ("hal", 9))):
        variables |= {
            f"{zone}Tdb": variable("output", 10 + at, unit="K"),
            f"{zone}.roo.air.vol.Xi[1]": variable("local", 20 + at),
            f"{zone}.roo.AFlo": variable("parameter", 30 + at, variability="fixed", start=area),
            f"intCon_{'hal' if zone == 'wes' else 'wes'}": variable("input", 40 + at, start=0),
        }
    system = building(tmp_path, cli, variables)
    assert "There may be several zones" in system.read_text()
    document = uncommented(system)
    assert document["connections"][4:] == [
        "room.wesTdb -> basin.air_temperature",
        "room.wes.roo.air.vol.Xi[1] -> basin.mass_fraction",
        "basin.convective_heat_flow / 14 m2 -> room.intCon_wes",
    ]
    assert document["fmus"]["room"]["units"]["intCon_wes"] == "W/m2"


@pytest.mark.parametrize("version", [1, 2, 3])
def test_any_names_types_and_descriptions_give_a_file_that_runs(tmp_path, cli, version):
    odd = variable("input", 2, start=1, description='One line\nformat = "two"')
    variables = {"count": COUNT, "mode": MODE, "on": SWITCH | {"start": True}, 'a.b["c"] # é': odd}
    system = building(tmp_path, cli, variables, version=version)
    held = tomllib.loads(system.read_text(encoding="utf-8"))["fmus"]["room"]["unless_connected"]
    assert held == {"u": 0, "count": 1, "mode": 1, "on": True, 'a.b["c"] # é': 1}
    system.write_text(system.read_text(encoding="utf-8").replace('"30 d"', '"1 h"'), encoding="utf-8")
    assert evapfmu.cosimulate(system).summary["steps"] == 4


def test_it_writes_over_nothing_and_refuses_what_is_no_fmu(tmp_path, cli):
    system = building(tmp_path, cli, {})
    system.write_text("mine")
    assert "already there" in cli("cosim", "init", "room.fmu", code=2).stderr and system.read_text() == "mine"
    assert "not an FMU" in cli("cosim", "init", "system.toml", "-o", "new.toml", code=2).stderr
    assert not (tmp_path / "new.toml").exists()
    assert "evapfmu cosim init room.fmu" in cli("cosim", "room.fmu", code=2).stderr
