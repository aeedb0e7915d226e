within EvapFMUFluid.Examples;
model AixLibHall "A leisure pool with a slide and fountains, in AixLib's ThermalZone; needs AixLib"
  extends Parts.PartialHall(
    redeclare package MediumAir = AixLib.Media.Air,
    pool(data=EvapFMU.Data.LeisurePool(), nSlides=1, nFountains=2),
    use(most=80),
    controls(TSet=305.15),
    mVapRoom=zone.ROM.volMoiAir.mXi[1], URoom=zone.ROM.volMoiAir.U, QRoom_flow=zone.ROM.volMoiAir.heatPort.Q_flow, QBoiler_flow=0);

  AixLib.ThermalZones.ReducedOrder.ThermalZone.ThermalZone zone(
    redeclare package Medium = MediumAir,
    redeclare AixLib.DataBase.ThermalZones.SwimmingFacility.SwimmingHall zoneParam,
    use_moisture_balance=true, nPorts=4, T_start=controls.TSet, X_start={0.016, 0.984},
    intGains={0, 0, 1 - use.covered}) "With lights while the pool is uncovered"
    annotation (Placement(transformation(extent={{70,50},{130,110}})));
  AixLib.BoundaryConditions.WeatherData.ReaderTMY3 weather(
    filNam=Modelica.Utilities.Files.loadResource("modelica://AixLib/Resources/weatherdata/TRY2015_Jahr_City_Aachen.mos"),
    computeWetBulbTemperature=false)
    annotation (Placement(transformation(extent={{-10,88},{10,108}})));
  AixLib.BoundaryConditions.WeatherData.Bus outdoors
    annotation (Placement(transformation(extent={{32,90},{48,106}})));
  Parts.Ventilation ventilation(
    redeclare package Medium = MediumAir, m_flow_nominal=14, Q_flow_nominal=300e3, TOut=outdoors.TDryBul, phiOut=outdoors.relHum)
    annotation (Placement(transformation(extent={{-100,0},{-60,40}})));
equation
  connect(pool.air, zone.ports[1:2])
    annotation (Line(points={{100,-30},{100,58}}, color={0,127,255}));
  connect(radiation.port_b, zone.intGainsRad)
    annotation (Line(points={{150,18},{150,90},{131,90}}, color={191,0,0}));
  connect(supply.port_b, zone.ports[3])
    annotation (Line(points={{38,20},{90,20},{90,58}}, color={0,127,255}));
  connect(zone.ports[4], extract.port_a)
    annotation (Line(points={{95,58},{95,-10},{38,-10}}, color={0,127,255}));
  connect(weather.weaBus, outdoors)
    annotation (Line(points={{10,98},{40,98}}, color={255,204,51}));
  connect(outdoors, zone.weaBus)
    annotation (Line(points={{40,98},{70,98}}, color={255,204,51}));
  connect(ventilation.heatPort, zone.intGainsConv)
    annotation (Line(points={{-60,36},{140,36},{140,81},{131,81}}, color={191,0,0}));
  connect(controls.heating, ventilation.heating)
    annotation (Line(points={{-178,32},{-102,32}}, color={0,0,127}));
  connect(controls.cooling, ventilation.cooling)
    annotation (Line(points={{-178,20},{-102,20}}, color={0,0,127}));
  connect(controls.drying, ventilation.drying)
    annotation (Line(points={{-178,8},{-102,8}}, color={0,0,127}));
  connect(ventilation.supply, supply.port_a)
    annotation (Line(points={{-60,20},{22,20}}, color={0,127,255}));
  connect(extract.port_b, ventilation.extract)
    annotation (Line(points={{22,-10},{-40,-10},{-40,4},{-60,4}}, color={0,127,255}));
  annotation (
    experiment(StopTime=31536000, Interval=3600, Tolerance=1e-6),
    Diagram(coordinateSystem(extent={{-240,-160},{200,160}})),
    Documentation(info="<html>
<p>The zone is AixLib's record of a swimming hall, in the test reference year of Aachen. Leave the zone's own
<code>use_pools</code> off. Plot <code>pool.mEva_flow</code> and <code>pool.mAttractions_flow</code>.</p>
</html>"));
end AixLibHall;
