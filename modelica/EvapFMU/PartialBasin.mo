within EvapFMU;
partial model PartialBasin "All of a basin but its ports to the air"
  extends Interfaces.MixedWater(
    A=data.A,
    activityFactor=data.activityFactor,
    beta=data.beta,
    final batherDensity=0,
    final quietOption=if method == Types.Method.vdi_2089 then 7 elseif method == Types.Method.shah then 0 else 0.5);
  import EvapFMU.Properties.Water;

  // As a parameter, the record would keep OpenModelica from changing A, depth and TSet after compiling.
  constant Data.Pool data = Data.Pool() "A typical pool, which gives the defaults of size, set point, use, pump and heater"
    annotation (Dialog, choicesAllMatching=true);
  parameter Types.Length depth = data.depth "Mean depth";
  parameter Types.Temperature TSet = data.TSet "Set point of the water";
  parameter Types.Start initialState = Types.Start.given "What sets the water's temperature at the start"
    annotation (Evaluate=true, Dialog(tab="Start"));
  parameter Types.Temperature T_start = TSet "Of the water at the start, if that is given"
    annotation (Dialog(tab="Start"));
  parameter Types.Power QHeater_max = data.heaterPerArea*A "Most heat from the heater; 0 for none";
  parameter Types.Area ABather = 2.5 "Wet skin and waves of one bather" annotation (Dialog(tab="Use"));
  parameter Types.Velocity vStirring = 0.36 "Speed with which bathers stir the air at the surface" annotation (Dialog(tab="Use"));
  parameter Types.Area ADeck = 2 "Deck that one bather keeps wet" annotation (Dialog(tab="Use"));
  parameter Types.Area AGutter = 0.15*perimeter "Overflow gutter, wet while the pool is in use" annotation (Dialog(tab="Use"));
  parameter Types.Power QBather_flow = 0 "Body heat that one bather gives to the water" annotation (Dialog(tab="Use"));
  parameter Integer nSlides(min=0) = 0 "Slides that run while there are bathers" annotation (Evaluate=true, Dialog(tab="Attractions"));
  parameter Data.Slide slide "One of them" annotation (Dialog(tab="Attractions", enable=nSlides > 0));
  parameter Integer nFountains(min=0) = 0 "Fountains that run while there are bathers" annotation (Evaluate=true, Dialog(tab="Attractions"));
  parameter Data.Fountain fountain "One of them" annotation (Dialog(tab="Attractions", enable=nFountains > 0));
  parameter Integer nSprays(min=0) = 0 "Sprays that run while there are bathers" annotation (Evaluate=true, Dialog(tab="Attractions"));
  parameter Data.Spray spray "One of them" annotation (Dialog(tab="Attractions", enable=nSprays > 0));
  parameter Boolean use_waves = false "Whether there is a wave machine, with the input waves"
    annotation (Evaluate=true, Dialog(tab="Attractions"));
  parameter Types.Length waveHeight = 0.7 "Up to 1.3 m; it sets only the machine's electricity"
    annotation (Dialog(tab="Attractions", enable=use_waves));
  parameter Types.Length waveWidth = sqrt(A/2) "Of the machine's outlet" annotation (Dialog(tab="Attractions", enable=use_waves));
  parameter Boolean use_sun = false "Whether sun falls on the water, by the input sun" annotation (Evaluate=true, Dialog(group="Sun"));
  parameter Boolean sunFromRoom = false "Whether the room already counts that sun, and gives it up through the port radiation"
    annotation (Dialog(group="Sun", enable=use_sun));
  parameter Types.Fraction coverSolarShare = 0.4 "Share of the sun that still reaches the water" annotation (Dialog(tab="Cover"));
  parameter Types.Fraction coverLeakage = 0.1 "Share of the evaporation that goes on" annotation (Dialog(tab="Cover"));
  parameter Types.CoefficientOfHeatTransfer UCover = 10 "Through the cover" annotation (Dialog(tab="Cover"));
  parameter Types.Temperature TFresh = 283.15 "Of mains water" annotation (Dialog(tab="Treatment"));
  parameter Types.MassFlowRate mBather_flow = 30/Constants.hour "Water replaced for each bather"
    annotation (Dialog(tab="Treatment"));
  parameter Types.MassFlowRate mBackwash_flow = 40*A/(7*Constants.day) "Filter backwash, spread over the week"
    annotation (Dialog(tab="Treatment"));
  parameter Types.Fraction drainRecovery = 0 "Effectiveness of a heat exchanger between drain and mains water"
    annotation (Dialog(tab="Treatment"));
  parameter Types.VolumeFlowRate VPump_flow = data.turnovers*A*depth/Constants.day "Circulation; 0 for no pump"
    annotation (Dialog(tab="Pump"));
  parameter Types.Length pipeLength = 100 "With the equivalent length of fittings" annotation (Dialog(tab="Pump"));
  parameter Types.Length pipeDiameter = max(sqrt(max(VPump_flow, 0)/1.5*4/Constants.pi), 0.01) "Inside; by default for 1.5 m/s"
    annotation (Dialog(tab="Pump"));
  parameter Types.Pressure dpFilter = 80e3 "Filter, nozzles and lift, at full flow" annotation (Dialog(tab="Pump"));
  parameter Types.Fraction pumpEfficiency = 0.7 "Pump and motor together" annotation (Dialog(tab="Pump"));
  parameter Boolean use_pumpShare = false "Whether the input pumpShare turns the pump down" annotation (Evaluate=true, Dialog(tab="Pump"));
  parameter Types.Area AWall = A + perimeter*depth "Wetted floor and walls" annotation (Dialog(tab="Walls"));
  parameter Types.Length wallThickness = 0.3 "Concrete" annotation (Dialog(tab="Walls"));
  parameter Types.ThermalInsulance RLining = 0.02 "Water film, tiles and screed" annotation (Dialog(tab="Walls"));
  parameter Types.ThermalInsulance RInsulation = 2 "Insulation and soil" annotation (Dialog(tab="Walls"));
  parameter Types.Temperature TGround = 285.15 "Behind them" annotation (Dialog(tab="Walls", enable=not use_TGround_in));
  parameter Boolean use_TGround_in = false "Whether the input TGround_in replaces TGround" annotation (Evaluate=true, Dialog(tab="Walls"));
  final parameter Types.Length perimeter = 6*sqrt(A/2) "Of a pool twice as long as it is wide";
  final parameter Types.Mass m = A*depth*Water.density(TSet) "Water in the basin";

  Interfaces.RealInput bathers "People in the water"
    annotation (Placement(transformation(extent={{-120,-30},{-100,-10}})));
  Interfaces.RealInput covered(unit="1") "Share of the surface under the cover"
    annotation (Placement(transformation(extent={{-120,-70},{-100,-50}})));
  Interfaces.RealInput sun(unit="W/m2") if use_sun "Sun that falls on the water or its cover"
    annotation (Placement(transformation(extent={{-10,-10},{10,10}}, rotation=270, origin={-60,110})));
  Interfaces.RealInput waves(unit="1") if use_waves "Share of the time in which the wave machine runs"
    annotation (Placement(transformation(extent={{-120,0},{-100,20}})));
  Interfaces.RealInput pumpShare(unit="1") if use_pumpShare "Share of its flow at which the pump runs; at 0 the heater is off too"
    annotation (Placement(transformation(extent={{-120,-95},{-100,-75}})));
  Interfaces.RealInput TGround_in(unit="K", displayUnit="degC") if use_TGround_in "Behind the walls"
    annotation (Placement(transformation(extent={{-10,-10},{10,10}}, rotation=90, origin={30,-110})));
  Interfaces.RadiantPort radiation "The mean radiant temperature, and the long-wave radiation from the water"
    annotation (Placement(transformation(extent={{50,90},{70,110}})));
  Interfaces.HeatPort water "For a heater, or for further water of your own; may be left open"
    annotation (Placement(transformation(extent={{-10,-110},{10,-90}})));
  Interfaces.RealOutput QHeater_flow(unit="W") "Heat from the heater"
    annotation (Placement(transformation(extent={{100,-30},{120,-10}})));
  Interfaces.RealOutput mFresh_flow(unit="kg/s") "Mains water"
    annotation (Placement(transformation(extent={{100,-60},{120,-40}})));
  Interfaces.RealOutput PEl(unit="W") "Electricity for pump and wave machine"
    annotation (Placement(transformation(extent={{100,-10},{120,10}})));

  Real dT(unit="K", start=if initialState == Types.Start.steadyState then 0 else T_start - TSet,
    fixed=initialState == Types.Start.given, stateSelect=StateSelect.prefer)
    "Water minus set point; as the state, it keeps the solver's error out of the heater's power";
  Types.MassFlowRate mQuiet_flow "Evaporation from the quiet surface";
  Types.MassFlowRate mUse_flow "Evaporation that bathers and the gutter add";
  Types.MassFlowRate mStirring_flow "The part of that which the open water gains from stirred air";
  Types.MassFlowRate mDeck_flow "Evaporation from the wet deck";
  Types.MassFlowRate mAttractions_flow "Evaporation from the drops of slides, fountains and sprays";
  Types.MassFlowRate mWaves_flow "Evaporation that waves add";
  Types.MassFlowRate mDrain_flow "Water sent to the drain";
  Types.Power QSun_flow "Sun that the water absorbs";
  Types.Power QRad_flow "Long-wave radiation from the water";
  Types.Power QWall_flow "Heat into floor and walls";
  Types.Power QPump_flow "Pump work left in the water";
  Types.Power QRecovered_flow "Heat recovered from drained water";
  Types.Power QDrain_flow "Heat in drained water, less that recovered and that in mains water";
  Types.Power PPump "Electricity for the pump";
  Types.Power PWaves "Electricity for the wave machine";
  Types.Power QGain_flow "Net gain of the water, without the heater";
protected
  constant Types.CoefficientOfHeatTransfer hRad = 5.8 "Near room temperature; it only sets how much the cover matters";
  Real inUse = min(bathers/min(0.05*A, 1), 1) "Full use starts at one bather, or in a small basin at 0.05 per m2";
  constant Types.Area reach = 20 "Over which one bather stirs the air";
  Real stirred = if method == Types.Method.auto then 1 - exp(-reach*bathers/A) else 0 "Share of the surface";
  Correlations.Film stirredFilm = Correlations.filmAt(T, film.TAir, film.pVap, sqrt(film.v^2 + vStirring^2 + 1e-12), pAir, A);
  Types.Velocity kStirring = stirred*max(Correlations.autoCoefficient(stirredFilm) - k, 0) "What stirring adds to k";
  Types.MassFlux fluxStirring = stirred*max(Correlations.auto(stirredFilm) - flux, 0);
  Types.MassFlowRate mReplaced_flow = mBather_flow*bathers + mBackwash_flow;
  Types.Area AExposed = A*(1 - covered + covered*UCover/(UCover + hCon + hRad)) "Bare area that would lose as much heat";
  Types.Power QAdded_flow "Heat from plant that an extending model adds";
  Interfaces.RealInput irradiance(unit="W/m2");
  Interfaces.RealInput waving(unit="1");
  Interfaces.RealInput pumping(unit="1");
  Interfaces.RealInput TBehind(unit="K");
  Real circulating = Functions.clamp(pumping/0.01, 0, 1) "A hundredth of the flow carries all of the heater's heat";
  parameter Boolean byActivity = method == Types.Method.ashrae or method == Types.Method.energyplus;
  parameter Types.Method waveMethod = if byActivity then method else Types.Method.vdi_2089;
  parameter Real waveOption = if byActivity then 1.5 else 50 "From this value up, a method includes waves and attractions";
  parameter Boolean included = method == waveMethod and option >= waveOption;
  Plant.Drops slides(n=nSlides, data=slide, film=film);
  Plant.Drops fountains(n=nFountains, data=fountain, film=film);
  Plant.Drops sprays(n=nSprays, data=spray, film=film);
  Real spraying = if included then 0 else inUse;
  Wall wall(
    A=AWall, thickness=wallThickness, shares={1, 3}, RInside=RLining, ROutside=RInsulation,
    TInside_start=T_start, TOutside_start=TGround, steadyStart=use_TGround_in or initialState <> Types.Start.given)
    annotation (Placement(transformation(extent={{20,-70},{40,-50}})));
  Sources.Temperature lining(T=T)
    annotation (Placement(transformation(extent={{-30,-70},{-10,-50}})));
  Sources.Temperature ground(T=TBehind)
    annotation (Placement(transformation(extent={{20,-30},{40,-10}})));

  function deckFlux "Evaporation from a wet floor, which sits near the wet bulb (Penman's linearisation)"
    input Correlations.Film film;
    input Types.Velocity k "Mass-transfer coefficient";
    output Types.MassFlux flux;
  protected
    Types.Pressure pSat;
    Real slope, psychrometric "In Pa/K";
  algorithm
    pSat := Water.saturationPressure(film.TAir);
    slope := Water.saturationSlope(film.TAir);
    psychrometric := Properties.Air.cpDry*film.p/(Constants.molarMassRatio*Water.latentHeat(film.TWater));
    flux := k*psychrometric/(psychrometric + slope)*max(pSat - film.pVap, 0)/(Constants.RVapour*film.TAir);
  end deckFlux;
initial equation
  if initialState == Types.Start.steadyState then
    QGain_flow + QHeater_flow = 0;
  end if;
equation
  assert(cardinality(radiation) > 0 or Checks.flows(radiation.Q_flow),
    "The port radiation is not connected. With no radiant node, connect it to the air.");
  assert(not terminal() or Checks.flows(radiation.Q_flow) and Checks.flows(radiation.Q_flow - QCon_flow),
    "No heat leaves by the port radiation. Unless room and water are equally warm, its connection leads nowhere.", AssertionLevel.warning);
  assert(Checks.isTemperature(radiation.T), "The radiant temperature must be from 193.15 to 573.15 K. Is it in degC?");
  assert(Checks.isSignalBetween(bathers, 0, 1e6), "bathers must be from 0 to a million.");
  assert(Checks.isSignalBetween(covered, 0, 1), "covered must be from 0 to 1. Is it in per cent?");
  assert(Checks.isBetween(TSet, 274.15, 368.15) and Checks.isBetween(TFresh, 273.15, 368.15) and Checks.isTemperature(TGround),
    "TSet and TFresh must be those of liquid water, and TGround above 193.15 K. Is one in degC?");
  assert(depth > 0 and UCover > 0, "depth and UCover must be above zero.");
  assert(Checks.isBetween(coverLeakage, 0, 1), "coverLeakage must be from 0 to 1. Is it in per cent?");
  assert(min({QHeater_max, ABather, vStirring, ADeck, AGutter, mBather_flow, mBackwash_flow}) >= 0,
    "QHeater_max, ABather, vStirring, ADeck, AGutter, mBather_flow and mBackwash_flow must not be negative.");
  assert(Checks.isBetween(drainRecovery, 0, 1) and Checks.isBetween(coverSolarShare, 0, 1) and Checks.isBetween(pumpEfficiency, 0.05, 1),
    "drainRecovery and coverSolarShare must be from 0 to 1, and pumpEfficiency from 0.05 to 1. Is one in per cent?");
  assert(VPump_flow >= 0 and VPump_flow < A*depth/30,
    "VPump_flow must not be negative, or turn the water over in under 30 s. Is it in m3/h?");
  assert(min({pipeLength, dpFilter, QBather_flow, waveWidth}) >= 0 and pipeDiameter > 0,
    "pipeLength, dpFilter, QBather_flow and waveWidth must not be negative, and pipeDiameter must be above zero.");
  assert(pipeDiameter <= 5 and (dpFilter <= 0 or dpFilter >= 1000),
    "pipeDiameter must be at most 5 m, and dpFilter zero or at least 1000 Pa. Is one in mm or in kPa?");
  assert(Checks.isBetween(covered, -1, 0.99) or Checks.isBetween(bathers, -1, 0.5),
    "There are bathers under a closed cover. They undo much of what it saves.", AssertionLevel.warning);
  assert((byActivity or Checks.isBetween(activityFactor - data.activityFactor, -1e-9, 1e-9))
    and (method == Types.Method.vdi_2089 or Checks.isBetween(beta - data.beta, -1e-9, 1e-9)),
    "activityFactor is only for the methods ashrae and energyplus, and beta only for vdi_2089. Here it has no effect.",
    AssertionLevel.warning);
  assert(Checks.isBetween(waveHeight, 0, 1.3), "waveHeight must be from 0 to 1.3 m, where the data on wave machines end.");
  // A room model gives the sun at dusk only to within its solver's error.
  assert(Checks.isBetween(irradiance, -0.1, 2000), "sun must be from 0 to 2000 W/m2. Is it in W for the whole surface?");
  assert(Checks.isSignalBetween(waving, 0, 1) and Checks.isSignalBetween(pumping, 0, 1),
    "waves and pumpShare must be from 0 to 1. Is one in per cent?");
  assert(nSlides + nFountains + nSprays == 0 or not included,
    "This activityFactor or beta includes attractions, so they are not added again.", AssertionLevel.warning);

  connect(sun, irradiance);
  connect(waves, waving);
  connect(pumpShare, pumping);
  connect(TGround_in, TBehind);
  if not use_sun then
    irradiance = 0;
  end if;
  if not use_waves then
    waving = 0;
  end if;
  if not use_pumpShare then
    pumping = 1;
  end if;
  if not use_TGround_in then
    TBehind = TGround;
  end if;

  mQuiet_flow = flux*A*(1 - covered + covered*coverLeakage);
  mStirring_flow = fluxStirring*A*(1 - covered);
  if method == Types.Method.auto then
    mUse_flow = mStirring_flow + (max(flux, 0) + fluxStirring)*(ABather*bathers + AGutter*(1 - (1 - inUse)^2));
    mDeck_flow = deckFlux(film, k + kStirring)*ADeck*bathers;
  else
    // The designers' methods have their own allowance for use, which includes deck and gutter.
    mUse_flow = max(Correlations.fluxBy(method, film, if method == Types.Method.shah then bathers/A else option) - flux, 0)
      *A*inUse;
    mDeck_flow = 0;
  end if;
  mAttractions_flow = spraying*(slides.mVap_flow + fountains.mVap_flow + sprays.mVap_flow);
  if use_waves then
    assert(Checks.isSignalBetween(waving, 0, 0) or noEvent(Correlations.rangeMargin(waveMethod, film) >= 0),
      "The water or the air is outside the range of the formula for waves.", AssertionLevel.warning);
    mWaves_flow = waving*max(Correlations.fluxBy(waveMethod, film, waveOption)*A*(1 - covered)
      - mQuiet_flow - mUse_flow - mDeck_flow - mAttractions_flow, 0);
  else
    mWaves_flow = 0;
  end if;
  mEva_flow = mQuiet_flow + mUse_flow + mDeck_flow + mAttractions_flow + mWaves_flow;

  // Deck water leaves the pool as liquid and drops cool as they fall, so there the air supplies latent heat.
  QCon_flow = (hCon*AExposed + Correlations.heatCoefficient(film, kStirring)*A*(1 - covered))*(T - film.TAir)
    - mDeck_flow*Water.latentHeat(T)
    + spraying*(slides.Q_flow + fountains.Q_flow + sprays.Q_flow) - mAttractions_flow*Water.vapourEnthalpy(T);
  QRad_flow = Water.emissivity*Constants.sigma*AExposed*(T^4 - radiation.T^4);
  QSun_flow = irradiance*A*Water.solarAbsorptance*(1 - covered + covered*coverSolarShare);
  radiation.Q_flow = (if sunFromRoom then QSun_flow else 0) - QRad_flow;
  QWall_flow = wall.inside.Q_flow;

  // Friction leaves the pump's hydraulic power in the water. The motors' own losses stay in the plant room.
  QPump_flow = pumping*VPump_flow*(Plant.pipePressureDrop(pumping*VPump_flow, pipeLength, pipeDiameter) + dpFilter*pumping^2);
  PPump = QPump_flow/pumpEfficiency;
  PWaves = waving*waveWidth*Plant.wavePower(waveHeight);
  PEl = PPump + PWaves;

  // Mains water holds the level, and condensate overflows.
  mFresh_flow = max(mReplaced_flow + mEva_flow, 0);
  mDrain_flow = mFresh_flow - mEva_flow;
  QRecovered_flow = drainRecovery*min(mReplaced_flow, mFresh_flow)*max(Water.enthalpy(T) - Water.enthalpy(TFresh), 0);
  QDrain_flow = mDrain_flow*Water.enthalpy(T) - mFresh_flow*Water.enthalpy(TFresh) - QRecovered_flow;

  QGain_flow = water.Q_flow + QAdded_flow + QSun_flow + QPump_flow + QBather_flow*bathers
    - HEva_flow - QCon_flow - QRad_flow - QWall_flow - QDrain_flow;
  QHeater_flow = circulating*Functions.supply(
    m*(Water.enthalpy(TSet) - Water.enthalpy(T))/Constants.controlTime - QGain_flow, QHeater_max, -dT, Constants.unmetKelvin);
  m*Water.specificHeat(T)*der(dT) = QGain_flow + QHeater_flow;
  T = TSet + dT;

  water.T = T;
  connect(lining.port, wall.inside)
    annotation (Line(points={{-10,-60},{12,-60},{20,-60}}, color={191,0,0}));
  connect(ground.port, wall.outside)
    annotation (Line(points={{40,-20},{50,-20},{50,-60},{40,-60}}, color={191,0,0}));
  assert(T > Constants.T0, "The basin freezes, and ice is not modelled. At the start, is T_start in degC?");
  assert(Water.saturationPressure(T) < pAir, "The basin boils; use SpentFuelPool for that.");
  annotation (
    Icon(graphics={
      Line(points={{-98,20},{-98,-98},{98,-98},{98,20}}, color={95,95,95}, thickness=1),
      Line(points={{-30,-60},{-30,-35},{-18,-50},{-6,-35},{6,-50},{18,-35},{30,-50},{30,-60}}, color={191,0,0}, thickness=0.5),
      Text(extent={{-92,-14},{-32,-26}}, textString="bathers", horizontalAlignment=TextAlignment.Left, textColor={255,255,255}),
      Text(extent={{-92,-54},{-32,-66}}, textString="covered", horizontalAlignment=TextAlignment.Left, textColor={255,255,255}),
      Text(visible=use_pumpShare, extent={{-92,-70},{-32,-82}}, textString="pump", horizontalAlignment=TextAlignment.Left, textColor={255,255,255}),
      Text(visible=use_waves, extent={{-92,16},{-32,4}}, textString="waves", horizontalAlignment=TextAlignment.Left),
      Text(visible=use_sun, extent={{-85,96},{-35,84}}, textString="sun"),
      Text(extent={{35,89},{85,77}}, textString="radiation"),
      Text(extent={{-25,-76},{25,-88}}, textString="water", textColor={255,255,255}),
      Text(visible=use_TGround_in, extent={{9,-87},{59,-99}}, textString="TGround", textColor={255,255,255}),
      Text(extent={{32,12},{92,0}}, textString="PEl", horizontalAlignment=TextAlignment.Right),
      Text(extent={{32,-14},{92,-26}}, textString="QHeater", horizontalAlignment=TextAlignment.Right, textColor={255,255,255}),
      Text(extent={{32,-44},{92,-56}}, textString="mFresh", horizontalAlignment=TextAlignment.Right, textColor={255,255,255})}),
    Documentation(info="<html>
<p>The equations of <a href=\"modelica://EvapFMU.Basin\">Basin</a> and of <code>EvapFMUFluid.Pool</code>, which differ only
in how they meet the air. The <a href=\"modelica://EvapFMU.UsersGuide.Basins\">user's guide</a> describes them.</p>
</html>"));
end PartialBasin;
