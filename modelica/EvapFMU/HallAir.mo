within EvapFMU;
model HallAir "Well-mixed hall air, with outdoor air to hold its humidity and a heater to hold its temperature"
  import EvapFMU.Functions.step;
  import EvapFMU.Functions.supply;
  import EvapFMU.Properties.Air;
  import EvapFMU.Properties.Water;

  parameter Types.Volume V = 4375 "Air in the hall";
  parameter Types.Pressure p = Constants.p0 "Total pressure";
  parameter Types.Temperature TSet = 303.15 "Set point of the air";
  parameter Types.Fraction phiSet = 0.55 "Highest relative humidity";
  parameter Types.Temperature T_start = TSet annotation (Dialog(group="Start"));
  parameter Types.Fraction phi_start = phiSet annotation (Dialog(group="Start"));
  parameter Types.Power QHeater_max = 30*V "Most heat to the air; 0 for none" annotation (Dialog(group="Plant"));
  parameter Types.VolumeFlowRate VMax_flow = 5*V/Constants.hour "Most outdoor air" annotation (Dialog(group="Plant"));
  parameter Types.VolumeFlowRate VMin_flow = min(0.0016125*V/7, VMax_flow)
    "Least outdoor air in a hall 7 m high: 2.4 l/(s.m2) on the 62.5 % that is water and wet deck, and 0.3 on the rest"
    annotation (Dialog(group="Plant"));
  parameter Types.VolumeFlowRate VLeak_flow = 0.05*V/Constants.hour "Infiltration" annotation (Dialog(group="Plant"));
  parameter Types.Fraction heatRecovery = 0.65 "Sensible effectiveness, with a bypass" annotation (Dialog(group="Plant"));
  parameter Types.Temperature TFrost = 275.15 "Recovery never cools the exhaust below this" annotation (Dialog(group="Plant"));
  final parameter Types.Mass m = 1.14*V "Dry air at a hall's usual density; it sets only how fast the air responds";

  Interfaces.HeatPort air "Sensible heat from water, walls, lights and people"
    annotation (Placement(transformation(extent={{-10,-110},{10,-90}})));
  Interfaces.RealInput TOut(unit="K", displayUnit="degC") "Outdoor temperature"
    annotation (Placement(transformation(extent={{-120,60},{-100,80}})));
  Interfaces.RealInput phiOut(unit="1") "Outdoor relative humidity"
    annotation (Placement(transformation(extent={{-120,20},{-100,40}})));
  Interfaces.RealInput mWat_flow(unit="kg/s") "Vapour into the hall"
    annotation (Placement(transformation(extent={{-120,-40},{-100,-20}})));
  Interfaces.RealInput HWat_flow(unit="W") "Enthalpy of that vapour above liquid at 0 degC"
    annotation (Placement(transformation(extent={{-120,-80},{-100,-60}})));
  Interfaces.RealOutput phi(unit="1") "Relative humidity"
    annotation (Placement(transformation(extent={{100,50},{120,70}})));
  Interfaces.RealOutput QHeater_flow(unit="W") "Heat from the heater"
    annotation (Placement(transformation(extent={{100,-10},{120,10}})));

  Types.Temperature T(start=T_start, fixed=true) "Of the air";
  Types.HumidityRatio x(start=Air.humidityRatio(phi_start*Water.saturationPressure(T_start), p), fixed=true);
  Types.MassFlowRate mFresh_flow(nominal=1) "Dry outdoor air through the plant";
  Types.MassFlowRate mFog_flow "Water that settles out of saturated air";
  Types.Power QRecovered_flow "Heat recovered from the exhaust";
protected
  constant Types.HumidityRatio uselessDrying = 2e-4 "Outdoor air that is not about this much drier stays out";
  Types.Pressure pSat = Air.saturatedVapourPressure(T, p);
  Types.Pressure pVap = min(Air.vapourPressure(x, p), pSat);
  Types.Pressure pSatHeld = Water.saturationPressure(max(T, TSet - Constants.unmetKelvin))
    "A hall that is too cold is held at its dew point: chasing phiSet with outdoor air would chill it further";
  Types.Density rho = Air.dryDensity(T, pVap, p);
  Types.HumidityRatio xOut = Air.humidityRatio(phiOut*Water.saturationPressure(TOut), p);
  Types.MassFlowRate mCooling_flow(nominal=1) "Outdoor air that cools a hall more than 1 K too warm, while the humidity holds";
  Types.MassFlowRate mLetIn_flow(nominal=1) "Outdoor air for the occupants or for cooling";
  Types.MassFlowRate mSurplus_flow "Vapour that this air would leave behind";
  Types.MassFlowRate mDrying_flow(nominal=1) "Further outdoor air that holds the humidity";
  Types.MassFlowRate mExchanged_flow(nominal=1) = mFresh_flow + rho*VLeak_flow;
  Types.MassFlowRate mStored_flow "Net gain of vapour";
  Types.Power QGain_flow "Net sensible gain, without recovery and heater";
  Types.Power QDemand_flow "Heat that would hold the set point";
equation
  assert(cardinality(air) > 0 or Checks.flows(air.Q_flow),
    "The port air is not connected. Connect it to the water's port air, and to the walls.");
  assert(VMin_flow <= VMax_flow, "VMin_flow must not exceed VMax_flow.");
  assert(V > 0 and VMax_flow < V/10, "V must be above zero, and VMax_flow must not change the air in under 10 s. Is it in m3/h?");
  assert(min({QHeater_max, VMin_flow, VLeak_flow}) >= 0, "QHeater_max, VMin_flow and VLeak_flow must not be negative.");
  assert(Checks.isBetween(phiSet, 0.05, 1) and Checks.isBetween(phi_start, 0, 1) and Checks.isBetween(heatRecovery, 0, 1),
    "phiSet must be from 0.05 to 1, and phi_start and heatRecovery from 0 to 1. Is one in per cent?");
  assert(Checks.isPressure(p), "p must be from 30000 to 130000 Pa.");
  assert(Checks.isTemperature(TSet) and Checks.isTemperature(T_start) and Checks.isTemperature(TFrost),
    "TSet, T_start and TFrost must be from 193.15 to 573.15 K. Is one in degC?");
  assert(Checks.isBetween(TOut, 193.15, 343.15), "TOut must be from 193.15 to 343.15 K. Is it in degC?");
  assert(Checks.isSignalBetween(phiOut, 0, Air.mostSaturation), "phiOut must be from 0 to 1. Is it in per cent?");
  assert(Checks.isSignalBetween(HWat_flow*sign(mWat_flow), 2e6*abs(mWat_flow) - 100, 4e6*abs(mWat_flow) + 100),
    "HWat_flow must be the enthalpy of mWat_flow, about 2.55 MJ for each kg. Without it the vapour would cool the air.");

  air.T = T;
  phi = pVap/pSat;

  // Outdoor air
  mCooling_flow = rho*VMax_flow*step(T - TSet - 1, 3)*step(T - TOut, 2)*(1 - step(phi - phiSet, Constants.unmetHumidity/2));
  mLetIn_flow = max(rho*VMin_flow, mCooling_flow);
  mSurplus_flow = mWat_flow - (mLetIn_flow + rho*VLeak_flow)*(x - xOut)
    + m*(x - Air.humidityRatio(phiSet*pSatHeld, p))/Constants.controlTime;
  mDrying_flow = supply(
    max(mSurplus_flow, 0)*(x - xOut)/((x - xOut)^2 + uselessDrying^2),
    (rho*VMax_flow - mLetIn_flow)*step(x - xOut, uselessDrying), pVap/pSatHeld - phiSet, Constants.unmetHumidity);
  mFresh_flow = mLetIn_flow + mDrying_flow;

  // Water
  mFog_flow = m*Air.fog(T, x, p)/Constants.settlingTime;
  mStored_flow = mWat_flow - mFog_flow - mExchanged_flow*(x - xOut);
  m*der(x) = mStored_flow;

  // Heat: recovery goes first, and the heater gives the rest.
  QGain_flow = air.Q_flow + HWat_flow - mExchanged_flow*(Air.enthalpy(T, x) - Air.enthalpy(TOut, xOut))
    - mFog_flow*Water.enthalpy(T) - mStored_flow*Water.vapourEnthalpy(T);
  QDemand_flow = m*Air.cpDry*(TSet - T)/Constants.controlTime - QGain_flow;
  QRecovered_flow = supply(
    QDemand_flow, mFresh_flow*(Air.cpDry + Air.cpVapour*xOut)*max(min(heatRecovery*(T - TOut), T - TFrost), 0),
    TSet - T, Constants.unmetKelvin);
  QHeater_flow = supply(QDemand_flow - QRecovered_flow, QHeater_max, TSet - T, Constants.unmetKelvin);
  m*(Air.cpDry + x*Water.vapourEnthalpySlope(T))*der(T) = QGain_flow + QRecovered_flow + QHeater_flow;
  annotation (
    Icon(graphics={
      Polygon(points={{-100,-100},{-100,70},{0,100},{100,70},{100,-100}}, lineColor={95,95,95}, fillColor={225,240,255}, fillPattern=FillPattern.Solid),
      Ellipse(extent={{-35,35},{35,-35}}, lineColor={95,95,95}, fillColor={255,255,255}, fillPattern=FillPattern.Solid),
      Line(points={{-15,31},{35,0},{-15,-31}}, color={95,95,95}),
      Text(extent={{-96,68},{-36,56}}, textString="TOut", horizontalAlignment=TextAlignment.Left),
      Text(extent={{-96,36},{-36,24}}, textString="phiOut", horizontalAlignment=TextAlignment.Left),
      Text(extent={{-96,-24},{-36,-36}}, textString="mWat", horizontalAlignment=TextAlignment.Left),
      Text(extent={{-96,-64},{-36,-76}}, textString="HWat", horizontalAlignment=TextAlignment.Left),
      Text(extent={{36,66},{96,54}}, textString="phi", horizontalAlignment=TextAlignment.Right),
      Text(extent={{36,6},{96,-6}}, textString="QHeater", horizontalAlignment=TextAlignment.Right),
      Text(extent={{-25,-76},{25,-88}}, textString="air"),
      Text(extent={{-150,145},{150,115}}, textString="%name", textColor={0,0,255})}),
    Documentation(info="<html>
<p>Connect <code>air</code>, <code>mWat_flow</code> and <code>HWat_flow</code> to those of a water surface, and
<code>phi</code> to its <code>humidity</code>. For several surfaces, add up the two signals.</p>
<p>The controls are ideal within their limits. Where the plant is too small, or the outdoor air too humid, the hall leaves
its set points. There is no chiller: outdoor air cools a hall that is more than 1 K too warm, but only while the
humidity is within its limit. A hall that is more than 0.5 K too cold is held at its dew point, not at
<code>phiSet</code>. For a fixed ventilation, make <code>VMin_flow</code> and <code>VMax_flow</code> equal.</p>
<p>This is the air of the Python component <code>pool-hall</code> while it is open, without dehumidifier, night settings,
fans, lights, glazing and sun. Bring their heat in through <code>air</code>. The envelope is a separate
<a href=\"modelica://EvapFMU.Wall\">Wall</a>.</p>
</html>"));
end HallAir;
