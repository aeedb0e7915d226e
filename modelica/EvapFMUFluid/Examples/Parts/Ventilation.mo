within EvapFMUFluid.Examples.Parts;
model Ventilation "Outdoor air with heat recovery, and an air heater, from the Standard Library alone"
  replaceable package Medium = Modelica.Media.Interfaces.PartialCondensingGases;
  parameter Modelica.Units.SI.MassFlowRate m_flow_nominal "Most outdoor air";
  parameter Modelica.Units.SI.HeatFlowRate Q_flow_nominal "Most heat to the air";
  parameter Real recovery = 0.65 "Sensible effectiveness";
  input Modelica.Units.SI.Temperature TOut "Outdoor temperature" annotation (Dialog);
  input Real phiOut "Outdoor relative humidity" annotation (Dialog);
  Modelica.Blocks.Interfaces.RealInput heating
    annotation (Placement(transformation(extent={{-120,50},{-100,70}})));
  Modelica.Blocks.Interfaces.RealInput cooling
    annotation (Placement(transformation(extent={{-120,-10},{-100,10}})));
  Modelica.Blocks.Interfaces.RealInput drying
    annotation (Placement(transformation(extent={{-120,-70},{-100,-50}})));
  Modelica.Thermal.HeatTransfer.Interfaces.HeatPort_b heatPort "To the room's air"
    annotation (Placement(transformation(extent={{90,70},{110,90}})));
  Modelica.Fluid.Interfaces.FluidPort_b supply(redeclare package Medium = Medium)
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  Modelica.Fluid.Interfaces.FluidPort_a extract(redeclare package Medium = Medium)
    annotation (Placement(transformation(extent={{90,-90},{110,-70}})));
  Modelica.Thermal.HeatTransfer.Sources.PrescribedHeatFlow heater(Q_flow=heating*Q_flow_nominal)
    annotation (Placement(transformation(extent={{-10,70},{10,90}})));
  Modelica.Fluid.Sources.MassFlowSource_T fan(
    redeclare package Medium = Medium, nPorts=1, use_m_flow_in=true, use_T_in=true, use_X_in=true,
    m_flow_in=m_flow_nominal*max(drying, cooling),
    T_in=TOut + recovery*(1 - cooling)*(heatPort.T - TOut),
    X_in={XOut, 1 - XOut})
    annotation (Placement(transformation(extent={{-10,-10},{10,10}})));
  Modelica.Fluid.Valves.ValveLinear duct(
    redeclare package Medium = Medium, m_flow_nominal=m_flow_nominal, dp_nominal=100, opening=1)
    annotation (Placement(transformation(extent={{50,-90},{30,-70}})));
  Modelica.Fluid.Sources.Boundary_pT outdoors(redeclare package Medium = Medium, nPorts=1) "The air's way out"
    annotation (Placement(transformation(extent={{-10,-90},{10,-70}})));
protected
  Real XOut = EvapFMU.Properties.Air.massFraction(phiOut*EvapFMU.Properties.Water.saturationPressure(TOut), outdoors.p);
equation
  connect(heater.port, heatPort)
    annotation (Line(points={{10,80},{100,80}}, color={191,0,0}));
  connect(fan.ports[1], supply)
    annotation (Line(points={{10,0},{100,0}}, color={0,127,255}));
  connect(extract, duct.port_a)
    annotation (Line(points={{100,-80},{50,-80}}, color={0,127,255}));
  connect(duct.port_b, outdoors.ports[1])
    annotation (Line(points={{30,-80},{10,-80}}, color={0,127,255}));
  annotation (
    Icon(graphics={
      Rectangle(extent={{-100,100},{100,-100}}, lineColor={95,95,95}, fillColor={245,248,252}, fillPattern=FillPattern.Solid),
      Text(extent={{-94,71},{0,49}}, textString="heating", horizontalAlignment=TextAlignment.Left),
      Text(extent={{-94,11},{0,-11}}, textString="cooling", horizontalAlignment=TextAlignment.Left),
      Text(extent={{-94,-49},{0,-71}}, textString="drying", horizontalAlignment=TextAlignment.Left),
      Text(extent={{0,91},{94,69}}, textString="heat", horizontalAlignment=TextAlignment.Right),
      Text(extent={{0,11},{94,-11}}, textString="supply", horizontalAlignment=TextAlignment.Right),
      Text(extent={{0,-69},{94,-91}}, textString="extract", horizontalAlignment=TextAlignment.Right),
      Text(extent={{-150,145},{150,110}}, textString="%name", textColor={0,0,255})}),
    Documentation(info="<html>
<p>The recovery warms the outdoor air towards the hall's temperature, and is bypassed for cooling.</p>
</html>"));
end Ventilation;
