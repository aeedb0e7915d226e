within EvapFMUFluid.Examples;
model Hall "A 25 m pool with its built-in plant, in a volume of the Standard Library"
  extends Parts.PartialHall(
    pool(data=EvapFMU.Data.SportPool(), drainRecovery=0.6),
    mVapRoom=room.mXi[1], URoom=room.U, QRoom_flow=room.heatPort.Q_flow, QBoiler_flow=0);
  import Modelica.Constants.pi;

  Modelica.Fluid.Vessels.ClosedVolume room(
    redeclare package Medium = MediumAir, V=4375, nPorts=4, use_portsData=false, use_HeatTransfer=true, X_start={0.014, 0.986})
    annotation (Placement(transformation(extent={{80,50},{120,90}})));
  EvapFMU.Wall envelope(A=1325)
    annotation (Placement(transformation(extent={{70,120},{50,140}})));
  EvapFMU.Sources.Temperature outdoors(T=283.15 - 10*cos(2*pi*time/31536000) - 4*cos(2*pi*time/86400)) "A year and a day as waves"
    annotation (Placement(transformation(extent={{-15,115},{15,145}})));
  Parts.Ventilation ventilation(
    redeclare package Medium = MediumAir, m_flow_nominal=7, Q_flow_nominal=130e3, TOut=outdoors.T, phiOut=0.75)
    annotation (Placement(transformation(extent={{-100,0},{-60,40}})));
equation
  connect(pool.air, room.ports[1:2])
    annotation (Line(points={{100,-30},{100,50}}, color={0,127,255}));
  connect(radiation.port_b, envelope.face)
    annotation (Line(points={{150,18},{150,124},{70,124}}, color={191,0,0}));
  connect(supply.port_b, room.ports[3])
    annotation (Line(points={{38,20},{94,20},{94,50}}, color={0,127,255}));
  connect(room.ports[4], extract.port_a)
    annotation (Line(points={{97,50},{97,-10},{38,-10}}, color={0,127,255}));
  connect(envelope.inside, room.heatPort)
    annotation (Line(points={{70,130},{76,130},{76,70},{80,70}}, color={191,0,0}));
  connect(outdoors.port, envelope.outside)
    annotation (Line(points={{15,130},{50,130}}, color={191,0,0}));
  connect(ventilation.heatPort, room.heatPort)
    annotation (Line(points={{-60,36},{-40,36},{-40,70},{80,70}}, color={191,0,0}));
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
<p>Plot <code>pool.mEva_flow</code>, <code>pool.phi</code> and <code>pool.QHeater_flow</code>. The weather is made up, and there is no sun.</p>
</html>"));
end Hall;
