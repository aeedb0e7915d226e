within EvapFMUFluid.Examples;
model BuildingsHall "A 25 m pool with a heating circuit, in a room of Buildings with its air handling; needs Buildings"
  extends Parts.PartialHall(
    redeclare package MediumAir = Buildings.Media.Air,
    pool(use_waterPorts=true, redeclare package MediumWater = MediumWater, use_sun=true),
    mVapRoom=room.air.vol.mXi[1], URoom=room.air.vol.U, QRoom_flow=room.air.vol.heatPort.Q_flow, QBoiler_flow=boiler.Q_flow);
  import Buildings.Types.Azimuth;
  import Buildings.Types.Tilt;
  package MediumWater = Buildings.Media.Water;

  parameter Buildings.HeatTransfer.Data.OpaqueConstructions.Generic shell(nLay=2, material={
    Buildings.HeatTransfer.Data.Solids.InsulationBoard(x=0.14, nStaRef=1), Buildings.HeatTransfer.Data.Solids.Concrete(x=0.15, nStaRef=2)})
    annotation (Placement(transformation(extent={{-220,130},{-200,150}})));
  parameter Buildings.HeatTransfer.Data.GlazingSystems.DoubleClearAir13Clear glazing
    annotation (Placement(transformation(extent={{-180,130},{-160,150}})));
  Buildings.ThermalZones.Detailed.MixedAir room(
    redeclare package Medium = MediumAir, AFlo=640, hRoo=7, nPorts=4, nConPar=0, nSurBou=0,
    nConExt=4,
    datConExt(
      layers={shell, shell, shell, shell}, A={640, 224, 140, 140}, til={Tilt.Ceiling, Tilt.Wall, Tilt.Wall, Tilt.Wall},
      azi={Azimuth.S, Azimuth.N, Azimuth.E, Azimuth.W}),
    nConExtWin=1,
    datConExtWin(layers={shell}, A={224}, glaSys={glazing}, wWin={25}, hWin={3}, til={Tilt.Wall}, azi={Azimuth.S}),
    nConBou=1,
    datConBou(layers={shell}, A={640 - pool.A}, til={Tilt.Floor}, each stateAtSurface_a=false),
    qGai_flow={3, 5, 0}*(1 - use.covered),
    energyDynamics=Modelica.Fluid.Types.Dynamics.FixedInitial, T_start=controls.TSet, X_start={0.014, 0.986}, p_start=99500)
    "Its floor is the deck alone, and its lights are on while the pool is uncovered"
    annotation (Placement(transformation(extent={{70,50},{150,130}})));
  Modelica.Thermal.HeatTransfer.Sources.FixedTemperature basement(T=288.15)
    annotation (Placement(transformation(extent={{184,32},{168,48}})));
  Buildings.BoundaryConditions.WeatherData.ReaderTMY3 weather(
    filNam=Modelica.Utilities.Files.loadResource("modelica://Buildings/Resources/weatherdata/USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.mos"),
    pAtmSou=Buildings.BoundaryConditions.Types.DataSource.File, computeWetBulbTemperature=false)
    annotation (Placement(transformation(extent={{-120,130},{-100,150}})));
  Modelica.Blocks.Sources.RealExpression sun(y=room.QTraGlo[1]/room.AFlo) "What the window lets in, spread over the floor"
    annotation (Placement(transformation(extent={{44,-28},{68,-12}})));
  Parts.BuildingsAirHandler airHandler(redeclare package Medium = MediumAir, m_flow_nominal=7, Q_flow_nominal=130e3)
    annotation (Placement(transformation(extent={{-100,0},{-60,40}})));

  Buildings.Fluid.Movers.FlowControlled_m_flow pump(
    redeclare package Medium = MediumWater, m_flow_nominal=5, m_flow_in=5, nominalValuesDefineDefaultPressureCurve=true,
    addPowerToMedium=false, use_riseTime=false, energyDynamics=Modelica.Fluid.Types.Dynamics.SteadyState)
    annotation (Placement(transformation(extent={{150,-140},{130,-120}})));
  Buildings.Fluid.HeatExchangers.HeaterCooler_u boiler(
    redeclare package Medium = MediumWater, m_flow_nominal=5, dp_nominal=30e3, Q_flow_nominal=190e3,
    energyDynamics=Modelica.Fluid.Types.Dynamics.SteadyState)
    annotation (Placement(transformation(extent={{110,-140},{90,-120}})));
  Buildings.Fluid.Sources.Boundary_pT vessel(redeclare package Medium = MediumWater, nPorts=1) "Sets the circuit's pressure"
    annotation (Placement(transformation(extent={{192,-118},{176,-102}})));
  Modelica.Blocks.Continuous.LimPID thermostat(
    controllerType=Modelica.Blocks.Types.SimpleController.PI, k=10, Ti=3600, yMax=1, yMin=0, u_s=pool.TSet)
    annotation (Placement(transformation(extent={{-8,-8},{8,8}}, rotation=270, origin={170,-70})));
equation
  connect(pool.air, room.ports[1:2])
    annotation (Line(points={{100,-30},{100,40},{80,40},{80,70}}, color={0,127,255}));
  connect(radiation.port_b, room.heaPorRad)
    annotation (Line(points={{150,18},{150,30},{108,30},{108,82}}, color={191,0,0}));
  connect(sun.y, pool.sun)
    annotation (Line(points={{69,-20},{82,-20},{82,-27}}, color={0,0,127}));
  connect(supply.port_b, room.ports[3])
    annotation (Line(points={{38,20},{60,20},{60,74},{80,74}}, color={0,127,255}));
  connect(room.ports[4], extract.port_a)
    annotation (Line(points={{80,70},{66,70},{66,-10},{38,-10}}, color={0,127,255}));
  connect(basement.port, room.surf_conBou[1])
    annotation (Line(points={{168,40},{122,40},{122,58}}, color={191,0,0}));
  connect(weather.weaBus, room.weaBus)
    annotation (Line(points={{-100,140},{146,140},{146,126}}, color={255,204,51}));
  connect(weather.weaBus, airHandler.weaBus)
    annotation (Line(points={{-100,140},{-80,140},{-80,40}}, color={255,204,51}));
  connect(controls.heating, airHandler.heating)
    annotation (Line(points={{-178,32},{-102,32}}, color={0,0,127}));
  connect(controls.cooling, airHandler.cooling)
    annotation (Line(points={{-178,20},{-102,20}}, color={0,0,127}));
  connect(controls.drying, airHandler.drying)
    annotation (Line(points={{-178,8},{-102,8}}, color={0,0,127}));
  connect(airHandler.supply, supply.port_a)
    annotation (Line(points={{-60,20},{22,20}}, color={0,127,255}));
  connect(extract.port_b, airHandler.extract)
    annotation (Line(points={{22,-10},{-40,-10},{-40,4},{-60,4}}, color={0,127,255}));
  connect(pool.water_b, pump.port_a)
    annotation (Line(points={{90,-90},{90,-110},{160,-110},{160,-130},{150,-130}}, color={0,127,255}));
  connect(vessel.ports[1], pump.port_a)
    annotation (Line(points={{176,-110},{160,-110},{160,-130},{150,-130}}, color={0,127,255}));
  connect(pump.port_b, boiler.port_a)
    annotation (Line(points={{130,-130},{110,-130}}, color={0,127,255}));
  connect(boiler.port_b, pool.water_a)
    annotation (Line(points={{90,-130},{79,-130},{79,-90}}, color={0,127,255}));
  connect(pool.TWater, thermostat.u_m)
    annotation (Line(points={{133,-36},{150,-36},{150,-70},{160,-70}}, color={0,0,127}));
  connect(thermostat.y, boiler.u)
    annotation (Line(points={{170,-79},{170,-100},{126,-100},{126,-124},{112,-124}}, color={0,0,127}));
  annotation (
    experiment(StopTime=31536000, Interval=3600, Tolerance=1e-6),
    Diagram(coordinateSystem(extent={{-240,-160},{200,160}})),
    Documentation(info="<html>
<p>The hall stands in Chicago, and the pool takes the weather's pressure from the room. The room has counted the sun that its
window lets in, so the pool takes its share of it out of the room through <code>radiation</code>.</p>
<p>Plot <code>pool.mEva_flow</code>, <code>pool.phi</code>, <code>boiler.Q_flow</code> and <code>airHandler.coil.Q_flow</code>.</p>
</html>"));
end BuildingsHall;
