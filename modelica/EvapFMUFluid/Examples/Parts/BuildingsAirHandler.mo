within EvapFMUFluid.Examples.Parts;
model BuildingsAirHandler "Recirculation, outdoor air with heat recovery and a bypass, and a heating coil; needs Buildings"
  replaceable package Medium = Buildings.Media.Air;
  parameter Modelica.Units.SI.MassFlowRate m_flow_nominal "Supply air";
  parameter Modelica.Units.SI.HeatFlowRate Q_flow_nominal "Most heat from the coil";
  model Fan = Buildings.Fluid.Movers.FlowControlled_m_flow(
    redeclare package Medium = Medium, nominalValuesDefineDefaultPressureCurve=true, use_riseTime=false,
    energyDynamics=Modelica.Fluid.Types.Dynamics.SteadyState) "Gives the flow that it is asked for";
  Modelica.Blocks.Interfaces.RealInput heating
    annotation (Placement(transformation(extent={{-120,50},{-100,70}})));
  Modelica.Blocks.Interfaces.RealInput cooling
    annotation (Placement(transformation(extent={{-120,-10},{-100,10}})));
  Modelica.Blocks.Interfaces.RealInput drying
    annotation (Placement(transformation(extent={{-120,-70},{-100,-50}})));
  Buildings.BoundaryConditions.WeatherData.Bus weaBus
    annotation (Placement(transformation(extent={{-10,90},{10,110}})));
  Modelica.Fluid.Interfaces.FluidPort_b supply(redeclare package Medium = Medium)
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  Modelica.Fluid.Interfaces.FluidPort_a extract(redeclare package Medium = Medium)
    annotation (Placement(transformation(extent={{90,-90},{110,-70}})));
  Buildings.Fluid.Sources.Outside outdoors(redeclare package Medium = Medium, nPorts=3)
    annotation (Placement(transformation(extent={{-90,-16},{-70,4}})));
  Buildings.Fluid.HeatExchangers.ConstantEffectiveness recovery(
    redeclare package Medium1 = Medium, redeclare package Medium2 = Medium, eps=0.65,
    m1_flow_nominal=m_flow_nominal, m2_flow_nominal=m_flow_nominal, dp1_nominal=150, dp2_nominal=150,
    from_dp2=true, linearizeFlowResistance2=true)
    annotation (Placement(transformation(extent={{-50,-16},{-30,4}})));
  Fan outdoorAir(m_flow_nominal=m_flow_nominal, addPowerToMedium=false, m_flow_in=0.9*m_flow_nominal*drying*(1 - 0.9*cooling))
    annotation (Placement(transformation(extent={{-18,-8},{-2,8}})));
  Fan bypass(m_flow_nominal=m_flow_nominal, addPowerToMedium=false, m_flow_in=0.8*m_flow_nominal*cooling)
    annotation (Placement(transformation(extent={{-18,32},{-2,48}})));
  Buildings.Fluid.MixingVolumes.MixingVolume mixingBox(
    redeclare package Medium = Medium, V=20, m_flow_nominal=m_flow_nominal, nPorts=4, T_start=303.15,
    energyDynamics=Modelica.Fluid.Types.Dynamics.FixedInitial, massDynamics=Modelica.Fluid.Types.Dynamics.SteadyState)
    annotation (Placement(transformation(extent={{12,12},{28,28}})));
  Fan fan(m_flow_nominal=m_flow_nominal, m_flow_in=m_flow_nominal)
    annotation (Placement(transformation(extent={{38,-8},{54,8}})));
  Buildings.Fluid.HeatExchangers.HeaterCooler_u coil(
    redeclare package Medium = Medium, m_flow_nominal=m_flow_nominal, dp_nominal=400, Q_flow_nominal=Q_flow_nominal,
    energyDynamics=Modelica.Fluid.Types.Dynamics.SteadyState)
    annotation (Placement(transformation(extent={{66,-10},{86,10}})));
equation
  connect(weaBus, outdoors.weaBus)
    annotation (Line(points={{0,100},{0,80},{-94,80},{-94,-6},{-90,-6}}, color={255,204,51}));
  connect(outdoors.ports[1], recovery.port_a1)
    annotation (Line(points={{-70,-6},{-60,-6},{-60,0},{-50,0}}, color={0,127,255}));
  connect(recovery.port_b1, outdoorAir.port_a)
    annotation (Line(points={{-30,0},{-18,0}}, color={0,127,255}));
  connect(outdoors.ports[2], bypass.port_a)
    annotation (Line(points={{-70,-6},{-64,-6},{-64,40},{-18,40}}, color={0,127,255}));
  connect(outdoorAir.port_b, mixingBox.ports[1])
    annotation (Line(points={{-2,0},{17,0},{17,12}}, color={0,127,255}));
  connect(bypass.port_b, mixingBox.ports[2])
    annotation (Line(points={{-2,40},{6,40},{6,6},{19,6},{19,12}}, color={0,127,255}));
  connect(extract, mixingBox.ports[3])
    annotation (Line(points={{100,-80},{21,-80},{21,12}}, color={0,127,255}));
  connect(mixingBox.ports[4], fan.port_a)
    annotation (Line(points={{23,12},{23,0},{38,0}}, color={0,127,255}));
  connect(fan.port_b, coil.port_a)
    annotation (Line(points={{54,0},{66,0}}, color={0,127,255}));
  connect(coil.port_b, supply)
    annotation (Line(points={{86,0},{100,0}}, color={0,127,255}));
  connect(extract, recovery.port_a2)
    annotation (Line(points={{100,-80},{-20,-80},{-20,-12},{-30,-12}}, color={0,127,255}));
  connect(recovery.port_b2, outdoors.ports[3])
    annotation (Line(points={{-50,-12},{-60,-12},{-60,-8},{-70,-8}}, color={0,127,255}));
  connect(heating, coil.u)
    annotation (Line(points={{-110,60},{60,60},{60,6},{64,6}}, color={0,0,127}));
  annotation (
    Icon(graphics={
      Rectangle(extent={{-100,100},{100,-100}}, lineColor={95,95,95}, fillColor={245,248,252}, fillPattern=FillPattern.Solid),
      Text(extent={{-94,71},{0,49}}, textString="heating", horizontalAlignment=TextAlignment.Left),
      Text(extent={{-94,11},{0,-11}}, textString="cooling", horizontalAlignment=TextAlignment.Left),
      Text(extent={{-94,-49},{0,-71}}, textString="drying", horizontalAlignment=TextAlignment.Left),
      Text(extent={{0,11},{94,-11}}, textString="supply", horizontalAlignment=TextAlignment.Right),
      Text(extent={{0,-69},{94,-91}}, textString="extract", horizontalAlignment=TextAlignment.Right),
      Text(extent={{-150,145},{150,110}}, textString="%name", textColor={0,0,255})}),
    Documentation(info="<html>
<p>The fans set the flows. What does not recirculate leaves through the heat recovery, so the hall follows the weather's pressure.</p>
</html>"));
end BuildingsAirHandler;
