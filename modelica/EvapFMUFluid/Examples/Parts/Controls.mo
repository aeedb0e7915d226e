within EvapFMUFluid.Examples.Parts;
block Controls "Holds a hall's temperature and limits its humidity"
  parameter Modelica.Units.SI.Temperature TSet = 303.15 "Of the air";
  parameter Real phiSet = 0.55 "Highest relative humidity";
  Modelica.Blocks.Interfaces.RealInput T(unit="K") "Of the hall"
    annotation (Placement(transformation(extent={{-120,50},{-100,70}})));
  Modelica.Blocks.Interfaces.RealInput phi(unit="1") "Of the hall"
    annotation (Placement(transformation(extent={{-120,-70},{-100,-50}})));
  Modelica.Blocks.Interfaces.RealOutput heating "Share of the heater's power"
    annotation (Placement(transformation(extent={{100,50},{120,70}})));
  Modelica.Blocks.Interfaces.RealOutput cooling = EvapFMU.Functions.step(T - TSet - 0.5, 3) "Share of the outdoor air for cooling"
    annotation (Placement(transformation(extent={{100,-10},{120,10}})));
  Modelica.Blocks.Interfaces.RealOutput drying "Share of the outdoor air for drying"
    annotation (Placement(transformation(extent={{100,-70},{120,-50}})));
  Modelica.Blocks.Continuous.LimPID thermostat(
    controllerType=Modelica.Blocks.Types.SimpleController.PI, k=0.3, Ti=1800, yMax=1, yMin=0, u_s=TSet)
    annotation (Placement(transformation(extent={{-10,70},{10,90}})));
  Modelica.Blocks.Continuous.LimPID hygrostat(
    controllerType=Modelica.Blocks.Types.SimpleController.PI, k=5, Ti=1800, yMax=1, yMin=0.1, u_m=phiSet)
    annotation (Placement(transformation(extent={{-10,-70},{10,-50}})));
equation
  connect(T, thermostat.u_m)
    annotation (Line(points={{-110,60},{0,60},{0,68}}, color={0,0,127}));
  connect(thermostat.y, heating)
    annotation (Line(points={{11,80},{60,80},{60,60},{110,60}}, color={0,0,127}));
  connect(phi, hygrostat.u_s)
    annotation (Line(points={{-110,-60},{-12,-60}}, color={0,0,127}));
  connect(hygrostat.y, drying)
    annotation (Line(points={{11,-60},{110,-60}}, color={0,0,127}));
  annotation (
    Icon(graphics={
      Rectangle(extent={{-100,100},{100,-100}}, lineColor={95,95,95}, fillColor={245,248,252}, fillPattern=FillPattern.Solid),
      Text(extent={{-94,71},{0,49}}, textString="T", horizontalAlignment=TextAlignment.Left),
      Text(extent={{-94,-49},{0,-71}}, textString="phi", horizontalAlignment=TextAlignment.Left),
      Text(extent={{0,71},{94,49}}, textString="heating", horizontalAlignment=TextAlignment.Right),
      Text(extent={{0,11},{94,-11}}, textString="cooling", horizontalAlignment=TextAlignment.Right),
      Text(extent={{0,-49},{94,-71}}, textString="drying", horizontalAlignment=TextAlignment.Right),
      Text(extent={{-150,145},{150,110}}, textString="%name", textColor={0,0,255})}),
    Documentation(info="<html>
<p>A tenth of the outdoor air always flows. Outdoor air that bypasses the heat recovery cools a hall that is too warm.</p>
</html>"));
end Controls;
