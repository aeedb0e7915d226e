within EvapFMUFluid.Examples.Parts;
block OpeningHours "Open from 7 to 22 h, and covered at night"
  parameter Real most = 40 "Bathers in the early evening";
  Modelica.Blocks.Interfaces.RealOutput airSpeed(unit="m/s") = 0.1 "Over the water"
    annotation (Placement(transformation(extent={{100,50},{120,70}})));
  Modelica.Blocks.Interfaces.RealOutput bathers = most*day.y[1]
    annotation (Placement(transformation(extent={{100,-10},{120,10}})));
  Modelica.Blocks.Interfaces.RealOutput covered(unit="1") = day.y[2]
    annotation (Placement(transformation(extent={{100,-70},{120,-50}})));
  Modelica.Blocks.Sources.CombiTimeTable day(
    table=[0, 0, 1; 6, 0, 1; 7, 0, 0; 8, 0.5, 0; 18, 1, 0; 22, 0, 0; 23, 0, 1; 24, 0, 1],
    timeScale=3600, extrapolation=Modelica.Blocks.Types.Extrapolation.Periodic) "Hour, share of the most bathers, and cover"
    annotation (Placement(transformation(extent={{-10,-10},{10,10}})));
  annotation (
    Icon(graphics={
      Rectangle(extent={{-100,100},{100,-100}}, lineColor={95,95,95}, fillColor={245,248,252}, fillPattern=FillPattern.Solid),
      Text(extent={{0,71},{94,49}}, textString="airSpeed", horizontalAlignment=TextAlignment.Right),
      Text(extent={{0,11},{94,-11}}, textString="bathers", horizontalAlignment=TextAlignment.Right),
      Text(extent={{0,-49},{94,-71}}, textString="covered", horizontalAlignment=TextAlignment.Right),
      Text(extent={{-150,145},{150,110}}, textString="%name", textColor={0,0,255})}),
    Documentation(info="<html>
<p>Every day is the same.</p>
</html>"));
end OpeningHours;
