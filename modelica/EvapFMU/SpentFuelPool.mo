within EvapFMU;
model SpentFuelPool "A well-mixed spent-fuel pool, from the loss of cooling to the top of the fuel"
  extends Interfaces.MixedSurface(A=130.54);
  import EvapFMU.Properties.Water;

  parameter Types.Length level_start = 1510/130.54 "Above the floor";
  parameter Types.Temperature T_start = 313.15 "Of the water";
  parameter Types.Length rim = 1.05*level_start "Level at which the pool overflows";
  parameter Types.Temperature TMakeUp = 298.15 "Of make-up water";
  parameter Types.Length fuelTop = min(4.3, level_start/2) "Above the floor; the simulation ends there"
    annotation (Dialog(group="Fuel"));
  parameter Types.Volume VFuel = 0 "Solid volume of fuel and racks" annotation (Dialog(group="Fuel"));
  parameter Types.HeatCapacity CFuel = 3e6*VFuel "Of fuel and racks" annotation (Dialog(group="Fuel"));
  parameter Types.Area AWall = A + 4*sqrt(A)*level_start "Floor and walls" annotation (Dialog(tab="Walls"));
  parameter Types.Length wallThickness = 1.8 "Concrete" annotation (Dialog(tab="Walls"));
  parameter Types.ThermalInsulance RLining = 0.005 "Water film, liner and the gap behind it" annotation (Dialog(tab="Walls"));
  parameter Types.Temperature TRooms = 303.15 "Behind the walls" annotation (Dialog(tab="Walls"));
  final parameter Types.Temperature TBoil = Water.saturationTemperature(p) "At the surface";

  Interfaces.RealInput QDecay_flow(unit="W") "Decay heat"
    annotation (Placement(transformation(extent={{-120,-30},{-100,-10}})));
  Interfaces.RealInput mMakeUp_flow(unit="kg/s") "Water added"
    annotation (Placement(transformation(extent={{-120,-70},{-100,-50}})));
  Interfaces.RadiantPort radiation "The mean radiant temperature, and the long-wave radiation from the water"
    annotation (Placement(transformation(extent={{50,90},{70,110}})));
  Interfaces.HeatPort water "For a cooling circuit; may be left open"
    annotation (Placement(transformation(extent={{-10,-110},{10,-90}})));
  Interfaces.RealOutput level(unit="m") "Above the floor"
    annotation (Placement(transformation(extent={{100,-30},{120,-10}})));

  Types.Mass m(start=(A*level_start - VFuel)*Water.density(T_start), fixed=true, nominal=1e6) "Water in the pool";
  Types.MassFlowRate mSteam_flow(nominal=1) "The part of the vapour that comes from boiling";
  Types.MassFlowRate mOverflow_flow(nominal=1) "Water lost over the rim";
  Real superheat(unit="K", start=T_start - TBoil, fixed=true) "Temperature above the boiling point; negative below it";
protected
  Types.MassFlowRate mStored_flow(nominal=1) = mMakeUp_flow - mOverflow_flow - mWat_flow;
  Wall wall(
    A=AWall, thickness=wallThickness, shares={1.5^i for i in 0:11}, RInside=RLining, ROutside=0.13,
    TInside_start=T_start, TOutside_start=TRooms) "Thin slices at the water follow the first hours of heating"
    annotation (Placement(transformation(extent={{20,-70},{40,-50}})));
  Sources.Temperature lining(T=T)
    annotation (Placement(transformation(extent={{-30,-70},{-10,-50}})));
  Sources.Temperature rooms(T=TRooms)
    annotation (Placement(transformation(extent={{20,-30},{40,-10}})));
equation
  assert(cardinality(radiation) > 0 or Checks.flows(radiation.Q_flow),
    "The port radiation is not connected. With no radiant node, connect it to the air.");
  assert(not terminal() or Checks.flows(radiation.Q_flow) and Checks.flows(radiation.Q_flow + air.Q_flow),
    "No heat leaves by the port radiation. Unless room and water are equally warm, its connection leads nowhere.", AssertionLevel.warning);
  assert(Checks.isTemperature(radiation.T), "The radiant temperature must be from 193.15 to 573.15 K. Is it in degC?");
  assert(Checks.isSignalBetween(QDecay_flow, 0, 1e11), "QDecay_flow must be from 0 to 1e11 W. Connect any cooling to the port water.");
  assert(Checks.isSignalBetween(mMakeUp_flow, 0, 1e6), "mMakeUp_flow must be from 0 to 1e6 kg/s. It cannot stand for a leak.");
  assert(Checks.isBetween(T_start, 273.15, 378.15) and Checks.isBetween(TMakeUp, 273.15, 378.15) and Checks.isTemperature(TRooms),
    "T_start and TMakeUp must be those of liquid water, and TRooms above 193.15 K. Is one in degC?");
  assert(0 < fuelTop and fuelTop < level_start and level_start <= rim,
    "level_start must lie between fuelTop and rim, and fuelTop above the floor.");
  assert(VFuel >= 0 and VFuel < fuelTop*A and CFuel >= 0, "VFuel must fit below fuelTop, and neither it nor CFuel may be negative.");
  assert(Checks.isSignalBetween(T, Constants.T0, 400), "The water falls below 0 degC, and ice is not modelled.", AssertionLevel.warning);

  T = TBoil + min(superheat, 0);
  level = (m/Water.density(T) + VFuel)/A;

  mSteam_flow = (m*Water.cpNominal + CFuel)*Functions.onset(superheat, 1e-3)/(Constants.settlingTime*Water.latentHeat(T));
  mOverflow_flow = A*Water.density(T)*Functions.onset(level - rim, 1e-4)/Constants.settlingTime;
  mWat_flow = flux*A + mSteam_flow;
  QCon_flow = hCon*A*(T - air.T);
  radiation.Q_flow = Water.emissivity*Constants.sigma*A*(radiation.T^4 - T^4);

  der(m) = mStored_flow;
  (m*Water.specificHeat(TBoil + superheat) + CFuel)*der(superheat) =
    QDecay_flow + water.Q_flow - wall.inside.Q_flow + radiation.Q_flow - QCon_flow - HWat_flow
    + mMakeUp_flow*Water.enthalpy(TMakeUp) - mOverflow_flow*Water.enthalpy(T) - mStored_flow*Water.enthalpy(TBoil + superheat);

  water.T = T;
  connect(lining.port, wall.inside)
    annotation (Line(points={{-10,-60},{12,-60},{20,-60}}, color={191,0,0}));
  connect(rooms.port, wall.outside)
    annotation (Line(points={{40,-20},{50,-20},{50,-60},{40,-60}}, color={191,0,0}));
  when level < fuelTop then
    terminate("The water has fallen to the top of the fuel.");
  end when;
  annotation (
    Icon(graphics={
      Line(points={{-96,20},{-96,-96},{96,-96},{96,20}}, color={95,95,95}, thickness=2),
      Rectangle(extent={{-30,-30},{30,-72}}, fillColor={255,190,60}, fillPattern=FillPattern.Vertical),
      Text(extent={{-92,-14},{-32,-26}}, textString="QDecay", horizontalAlignment=TextAlignment.Left, textColor={255,255,255}),
      Text(extent={{-92,-54},{-32,-66}}, textString="mMakeUp", horizontalAlignment=TextAlignment.Left, textColor={255,255,255}),
      Text(extent={{32,-14},{92,-26}}, textString="level", horizontalAlignment=TextAlignment.Right, textColor={255,255,255}),
      Text(extent={{35,89},{85,77}}, textString="radiation"),
      Text(extent={{-25,-76},{25,-88}}, textString="water", textColor={255,255,255})}),
    Documentation(info="<html>
<p>A scoping model, not a licensed safety code. The defaults are the reference BWR pool of the US National Academies.</p>
<p>The water loses heat by evaporation, convection, radiation and conduction into the concrete, so a small decay heat
may never bring it to the boil. Heat beyond the boiling point turns to steam within seconds, which makes the model stiff.</p>
<p>This is the Python component <code>spent-fuel-pool</code> in the open, without its building, leaks, sprays, sun, timed
events and decay-heat curves. Give decay heat and make-up as signals, and connect any cooling to <code>water</code>.</p>
</html>"));
end SpentFuelPool;
