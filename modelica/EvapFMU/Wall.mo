within EvapFMU;
model Wall "A slab in slices, between an inside and an outside resistance"
  parameter Types.Area A "Area";
  parameter Types.Length thickness = 0.15 "Of the slab";
  parameter Real shares[:] = {1, 4} "Relative thickness of each slice, from the inside";
  parameter Types.ThermalInsulance RInside = 1/3 "Film and lining";
  parameter Types.ThermalInsulance ROutside = 4 "Insulation and film";
  parameter Types.ThermalConductivity lambda = 1.65 "Of the slab; concrete by ISO 10456";
  parameter Real rhoC(unit="J/(m3.K)") = 2.2e6 "Heat capacity per volume of the slab";
  parameter Types.Temperature TInside_start = 303.15 annotation (Dialog(group="Steady state at the start"));
  parameter Types.Temperature TOutside_start = 283.15 annotation (Dialog(group="Steady state at the start"));
  parameter Boolean steadyStart = false "Whether the start is steady between what is connected, in place of those two"
    annotation (Evaluate=true, Dialog(group="Steady state at the start"));
  final parameter Integer n = size(shares, 1) "Number of slices";

  Interfaces.HeatPort inside "Before the inside resistance"
    annotation (Placement(transformation(extent={{-110,-10},{-90,10}})));
  Interfaces.HeatPort outside "Behind the outside resistance"
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  Interfaces.RadiantPort face "The first slice, for radiation"
    annotation (Placement(transformation(extent={{-110,-70},{-90,-50}})));
  Types.Temperature T[n](start=T_start, each fixed=not steadyStart) "Of the slices";
  Real q[n + 1](each unit="W/m2") "Heat flux outwards, before and after each slice";
protected
  parameter Types.Length dx[n] = thickness*shares/sum(shares) "Thickness of the slices";
  parameter Types.Length middle[n] = {sum({if j < i then dx[j] else 0 for j in 1:n}) + dx[i]/2 for i in 1:n} "Their depth";
  parameter Types.Temperature T_start[n] = {TInside_start + (TOutside_start - TInside_start)
    *(RInside + middle[i]/lambda)/(RInside + thickness/lambda + ROutside) for i in 1:n};
initial equation
  if steadyStart then
    der(T) = zeros(n);
  end if;
equation
  assert(cardinality(inside) > 0, "The port inside is not connected, so no heat passes there.", AssertionLevel.warning);
  assert(cardinality(outside) > 0, "The port outside is not connected, so no heat passes there.", AssertionLevel.warning);
  assert(min({A, thickness, lambda, rhoC, min(shares)}) > 0, "A, thickness, lambda, rhoC and all shares must be above zero.");
  assert(thickness <= 10, "thickness must be at most 10 m. Is it in mm or cm?");
  assert(RInside >= 0 and ROutside >= 0, "RInside and ROutside must not be negative.");
  assert(Checks.isTemperature(TInside_start) and Checks.isTemperature(TOutside_start)
    and Checks.isTemperature(inside.T) and Checks.isTemperature(outside.T),
    "The temperatures on both sides of a wall must be from 193.15 to 573.15 K. Is one in degC?");
  q[1] = (inside.T - T[1])/(RInside + dx[1]/(2*lambda));
  rhoC*dx[1]*der(T[1]) = q[1] - q[2] + face.Q_flow/A;
  for i in 2:n loop
    q[i] = (T[i - 1] - T[i])/((dx[i - 1] + dx[i])/(2*lambda));
    rhoC*dx[i]*der(T[i]) = q[i] - q[i + 1];
  end for;
  q[n + 1] = (T[n] - outside.T)/(dx[n]/(2*lambda) + ROutside);
  face.T = T[1];
  inside.Q_flow = A*q[1];
  outside.Q_flow = -A*q[n + 1];
  annotation (
    Icon(graphics={
      Rectangle(extent={{-90,100},{30,-100}}, fillColor={190,190,190}, fillPattern=FillPattern.Backward),
      Rectangle(extent={{30,100},{90,-100}}, fillColor={255,235,150}, fillPattern=FillPattern.CrossDiag),
      Text(extent={{-86,6},{-26,-6}}, textString="inside", horizontalAlignment=TextAlignment.Left),
      Text(extent={{26,6},{86,-6}}, textString="outside", horizontalAlignment=TextAlignment.Right),
      Text(extent={{-86,-54},{-26,-66}}, textString="face", horizontalAlignment=TextAlignment.Left),
      Text(extent={{-150,-115},{150,-145}}, textString="%name", textColor={0,0,255})}),
    Documentation(info="<html>
<p>One-dimensional conduction. The defaults are the envelope of a pool hall: concrete, insulated on the outside. The area
must be above zero. A port that is left open passes no heat, which for <code>inside</code> and <code>outside</code> gives a
warning.</p>
</html>"));
end Wall;
