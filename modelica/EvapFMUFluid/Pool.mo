within EvapFMUFluid;
model Pool "A heated pool that exchanges vapour and heat with a room through its fluid ports"
  extends EvapFMU.PartialBasin(
    final moisture=XRoom[iWater],
    final pAir=air[2].p,
    final THumidity=TAir,
    final QAdded_flow=QCircuit_flow,
    sunFromRoom=true,
    QHeater_max=if use_waterPorts then 0 else data.heaterPerArea*A,
    VPump_flow=if use_waterPorts then 0 else data.turnovers*A*depth/EvapFMU.Constants.day);

  replaceable package MediumAir = Modelica.Media.Interfaces.PartialMedium "The room's moist air"
    annotation (choicesAllMatching=true);
  parameter Boolean use_waterPorts = false "Whether your own circuit replaces the built-in heater and pump"
    annotation (Evaluate=true, Dialog(group="Water circuit"));
  replaceable package MediumWater = Modelica.Media.Water.ConstantPropertyLiquidWater
    constrainedby Modelica.Media.Interfaces.PartialMedium "The circuit's water"
    annotation (choicesAllMatching=true, Dialog(group="Water circuit", enable=use_waterPorts));

  Modelica.Fluid.Interfaces.FluidPorts_b air[2](redeclare each package Medium = MediumAir, m_flow(min={0, -1e5}))
    "Connect to two ports of the room's air volume"
    annotation (Placement(transformation(extent={{-5,-20},{5,20}}, rotation=90, origin={0,100})));
  Modelica.Fluid.Interfaces.FluidPort_a water_a(redeclare package Medium = MediumWater) "From the circuit"
    annotation (Placement(visible=use_waterPorts, transformation(extent={{-80,-110},{-60,-90}})));
  Modelica.Fluid.Interfaces.FluidPort_b water_b(redeclare package Medium = MediumWater) "To the circuit"
    annotation (Placement(visible=use_waterPorts, transformation(extent={{-43,-110},{-23,-90}})));
  EvapFMU.Interfaces.RealOutput TWater(unit="K", displayUnit="degC") = T "The water's temperature"
    annotation (Placement(transformation(extent={{100,70},{120,90}})));
  EvapFMU.Interfaces.RealOutput phi(unit="1") = saturation "The room's relative humidity"
    annotation (Placement(transformation(extent={{100,40},{120,60}})));

  EvapFMU.Types.Temperature TAir "Of the room";
  EvapFMU.Types.Power QCircuit_flow "Heat that the water ports bring";
protected
  constant Integer iWater = max(waterIndex(MediumAir.substanceNames), 1);
  parameter EvapFMU.Types.MassFlowRate mMixing_flow = min(10*A, 400)
    "Room air that carries the exchange: far more than any ventilation, yet within the media's limit of 100 MW of enthalpy";
  parameter EvapFMU.Types.SpecificEnthalpy hOffset = vapourEnthalpyAtZero() - EvapFMU.Properties.Water.vapourEnthalpy(EvapFMU.Constants.T0)
    "The medium's enthalpy of water, less that of EvapFMU";
  parameter EvapFMU.Types.Pressure p_start(fixed=false) "Of the room";
  Real XiRoom[MediumAir.nXi] = inStream(air[2].Xi_outflow);
  Real XRoom[MediumAir.nX] = cat(1, XiRoom, fill(1 - sum(XiRoom), MediumAir.nX - MediumAir.nXi));
  Real dilution = mMixing_flow/(mMixing_flow + mEva_flow);
  EvapFMU.Types.SpecificEnthalpy hWater = MediumWater.specificEnthalpy_pTX(water_a.p, T, MediumWater.X_default);

  function waterIndex "The place of water among a medium's substances; 0 if it has none"
    input String names[:];
    output Integer index;
  algorithm
    index := 0;
    for i in 1:size(names, 1) loop
      if names[i] == "water" or names[i] == "Water" or names[i] == "H2O" then
        index := i;
      end if;
    end for;
  end waterIndex;

  function vapourEnthalpyAtZero "Of vapour at 0 degC in the medium, from two mixtures that are far from saturation"
    output EvapFMU.Types.SpecificEnthalpy h;
  protected
    constant Real share = 1e-3;
    Real vapour[MediumAir.nX], others[MediumAir.nX], dry[MediumAir.nX];
    EvapFMU.Types.SpecificEnthalpy hDry, hMoist;
  algorithm
    vapour := {if i == iWater then 1 else 0 for i in 1:MediumAir.nX};
    others := MediumAir.X_default - MediumAir.X_default[iWater]*vapour;
    dry := others/max(sum(others), 1e-9);
    hDry := MediumAir.specificEnthalpy_pTX(EvapFMU.Constants.p0, EvapFMU.Constants.T0, dry);
    hMoist := MediumAir.specificEnthalpy_pTX(EvapFMU.Constants.p0, EvapFMU.Constants.T0, (1 - share)*dry + share*vapour);
    h := hDry + (hMoist - hDry)/share;
  end vapourEnthalpyAtZero;
initial equation
  p_start = pAir;
equation
  assert(waterIndex(MediumAir.substanceNames) > 0 and MediumAir.nXi > 0,
    "MediumAir must be moist air: a mixture of variable composition, with a substance named water or H2O.");
  assert(cardinality(air[1]) > 0 and cardinality(air[2]) > 0,
    "The ports air are not both connected. Connect them to two ports of the room: connect(pool.air, room.ports[1:2]).");
  assert(EvapFMU.Checks.isBetween(inStream(air[1].h_outflow) - inStream(air[2].h_outflow), -100, 100)
    and EvapFMU.Checks.isBetween(sum(abs(inStream(air[1].Xi_outflow) - XiRoom)), 0, 2e-5)
    and EvapFMU.Checks.isBetween(air[1].p - air[2].p, -10, 10),
    "The ports air do not see the same air. Give each a port of its own on one room, with no duct or pressure loss between
(use_portsData=false on a ClosedVolume).");
  assert(EvapFMU.Checks.isBetween(pAir - p_start, -1e6, 5e3),
    "The room's pressure has risen by 5 kPa. Has the air a way out, such as a pressure boundary?", AssertionLevel.warning);
  assert(EvapFMU.Checks.isBetween(pAir - p_start, -1e6, 10e3),
    "The room's pressure has risen by 10 kPa. The vapour adds mass, so the air needs a way out, such as a pressure boundary.");
  assert(EvapFMU.Checks.isBetween(saturation, -1, 0.85),
    "The room's humidity is above 85 %. Does its ventilation remove vapour? AixLib's ThermalZone needs use_moisture_balance=true.",
    AssertionLevel.warning);
  assert(EvapFMU.Checks.isBetween(saturation, -1, 2),
    "The room holds twice the vapour that saturates it, so nothing removes the vapour. Ventilate or dehumidify it.");
  assert(use_waterPorts or cardinality(water_a) == 0 and cardinality(water_b) == 0,
    "A water port is connected, so set use_waterPorts=true. The built-in heater would hide what your circuit does.");
  assert(not use_waterPorts or cardinality(water_a) > 0 and cardinality(water_b) > 0,
    "use_waterPorts is true, but water_a and water_b are not both connected.");
  assert(EvapFMU.Checks.isBetween(MediumWater.density_pTX(water_a.p, T, MediumWater.X_default), 900, 1300),
    "MediumWater must be liquid water at the circuit's pressure.");

  TAir = MediumAir.temperature(MediumAir.setState_phX(pAir, inStream(air[2].h_outflow), XRoom));

  // An open port has no flow, so it takes a pressure instead. The model then starts, and the assertion names the port.
  if cardinality(air[1]) > 0 then
    air[1].m_flow = mMixing_flow;
  else
    air[1].p = EvapFMU.Constants.p0;
  end if;
  if cardinality(air[2]) > 0 then
    air[2].m_flow = -mMixing_flow - mEva_flow;
    air[2].h_outflow = dilution*(inStream(air[1].h_outflow) + (QCon_flow + HEva_flow + mEva_flow*hOffset)/mMixing_flow);
    air[2].Xi_outflow = dilution*(inStream(air[1].Xi_outflow) + {if i == iWater then mEva_flow/mMixing_flow else 0 for i in 1:MediumAir.nXi});
  else
    air[2].p = EvapFMU.Constants.p0;
    air[2].h_outflow = MediumAir.h_default;
    air[2].Xi_outflow = MediumAir.X_default[1:MediumAir.nXi];
  end if;
  air[2].C_outflow = dilution*inStream(air[1].C_outflow);
  // Nothing leaves by the first port.
  air[1].h_outflow = MediumAir.h_default;
  air[1].Xi_outflow = MediumAir.X_default[1:MediumAir.nXi];
  air[1].C_outflow = zeros(MediumAir.nC);

  // The level is held, so what enters by one water port leaves by the other, as warm as the basin.
  if cardinality(water_a) > 0 and cardinality(water_b) > 0 then
    water_a.m_flow + water_b.m_flow = 0;
    water_a.p = water_b.p;
    water_a.Xi_outflow = inStream(water_b.Xi_outflow);
    water_b.Xi_outflow = inStream(water_a.Xi_outflow);
    water_a.C_outflow = inStream(water_b.C_outflow);
    water_b.C_outflow = inStream(water_a.C_outflow);
  else
    water_a.p = EvapFMU.Constants.p0;
    water_b.p = EvapFMU.Constants.p0;
    water_a.Xi_outflow = MediumWater.X_default[1:MediumWater.nXi];
    water_b.Xi_outflow = water_a.Xi_outflow;
    water_a.C_outflow = zeros(MediumWater.nC);
    water_b.C_outflow = water_a.C_outflow;
  end if;
  water_a.h_outflow = hWater;
  water_b.h_outflow = hWater;
  QCircuit_flow = semiLinear(water_a.m_flow, inStream(water_a.h_outflow) - hWater, hWater - inStream(water_b.h_outflow));
  annotation (
    defaultComponentName="pool",
    Icon(graphics={
      Text(extent={{-25,89},{25,77}}, textString="air"),
      Text(extent={{36,76},{96,64}}, textString="TWater", horizontalAlignment=TextAlignment.Right),
      Text(extent={{36,56},{96,44}}, textString="phi", horizontalAlignment=TextAlignment.Right),
      Text(visible=use_waterPorts, extent={{-88,-81},{-52,-90}}, textString="water_a", textColor={255,255,255}),
      Text(visible=use_waterPorts, extent={{-51,-81},{-15,-90}}, textString="water_b", textColor={255,255,255})}),
    Documentation(info="<html>
<pre>connect(pool.air, room.ports[1:2]);
connect(pool.radiation, room.heaPorRad);</pre>
<p>That is all of the wiring to the room. The vapour, its enthalpy and the sensible heat pass through <code>air</code>, so add
none of them by other means. <a href=\"modelica://EvapFMUFluid.UsersGuide\">The user's guide</a> has the details, and
<a href=\"modelica://EvapFMU.UsersGuide.Basins\">that of EvapFMU</a> describes the basin.</p>
</html>"));
end Pool;
