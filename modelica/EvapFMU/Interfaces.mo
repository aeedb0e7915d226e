within EvapFMU;
package Interfaces "Connectors, and what the water surfaces share"
  extends Icons.Package;

  connector HeatPort "Heat port, compatible with that of the Modelica Standard Library"
    Types.Temperature T "Temperature";
    flow Types.Power Q_flow "Heat flow into the component";
    annotation (
      Icon(graphics={Rectangle(extent={{-100,100},{100,-100}}, lineColor={191,0,0}, fillColor={191,0,0}, fillPattern=FillPattern.Solid)}),
      Diagram(graphics={Rectangle(extent={{-50,50},{50,-50}}, lineColor={191,0,0}, fillColor={191,0,0}, fillPattern=FillPattern.Solid)}));
  end HeatPort;

  connector RadiantPort "The same port, drawn as one for long-wave radiation"
    Types.Temperature T "Mean radiant temperature";
    flow Types.Power Q_flow "Heat flow into the component";
    annotation (
      Icon(graphics={Ellipse(extent={{-100,100},{100,-100}}, lineColor={191,0,0}, fillColor={255,170,0}, fillPattern=FillPattern.Solid)}),
      Diagram(graphics={Ellipse(extent={{-50,50},{50,-50}}, lineColor={191,0,0}, fillColor={255,170,0}, fillPattern=FillPattern.Solid)}));
  end RadiantPort;

  connector RealInput = input Real "Real input signal" annotation (
    Icon(graphics={Polygon(points={{-100,100},{100,0},{-100,-100}}, lineColor={0,0,127}, fillColor={0,0,127}, fillPattern=FillPattern.Solid)}));
  connector RealOutput = output Real "Real output signal" annotation (
    Icon(graphics={Polygon(points={{-100,100},{100,0},{-100,-100}}, lineColor={0,0,127}, fillColor={255,255,255}, fillPattern=FillPattern.Solid)}));
  connector BooleanOutput = output Boolean "Boolean output signal" annotation (
    Icon(graphics={Polygon(points={{-100,100},{100,0},{-100,-100}}, lineColor={255,0,255}, fillColor={255,255,255}, fillPattern=FillPattern.Solid)}));

  partial model Correlated "The choice of correlation, and the checks of the air that it is given"
    extends Icons.Evaporating;
    import EvapFMU.Types.Method;

    parameter Method method = Method.auto "Evaporation correlation" annotation (Evaluate=true, Dialog(group="Evaporation"));
    parameter Real activityFactor(min=0) = 1 "0.5 empty or residential, 0.65 therapy, 0.8 hotel, 1 public, 1.5 to 2 waves"
      annotation (Dialog(group="Evaporation", enable=method == Method.ashrae or method == Method.energyplus));
    parameter Real beta(unit="m/h", min=0) = 7 "0.7 covered, 7 unused, 21 private, 28 deep, 40 shallow, 50 waves"
      annotation (Dialog(group="Evaporation", enable=method == Method.vdi_2089));
    parameter Real batherDensity(unit="1/m2", min=0) = 0 "Bathers per area of water"
      annotation (Dialog(group="Evaporation", enable=method == Method.shah));

    RealInput airSpeed(unit="m/s") "0.3 m above the water"
      annotation (Placement(transformation(extent={{-120,30},{-100,50}})));
    BooleanOutput inRange "Whether the correlation's data cover the state"
      annotation (Placement(transformation(extent={{100,-90},{120,-70}})));
    Types.Power QCon_flow "Sensible heat from water to air";
  protected
    parameter Real option = if method == Method.vdi_2089 then beta elseif method == Method.shah then batherDensity
      else activityFactor "The second argument of the chosen correlation";
    parameter Types.HumidityForm form = Types.HumidityForm.massFraction "Of moisture";
    Real moisture "The air's humidity";
    Types.Pressure pAir(start=Constants.p0) "Total pressure";
    Real margin "Negative outside the correlation's range";
    Types.Temperature THumidity "Of the air that has this moisture";
    Real saturation = Properties.Air.saturationOfSignal(form, moisture, THumidity, pAir);
    parameter Real possibleSaturation = if form == Types.HumidityForm.relativeHumidity
      then Properties.Air.mostSaturation else 3 "A room model without fog may pass saturation, but not by this much";
  equation
    assert(Checks.isPressure(pAir), "p must be from 30000 to 130000 Pa.");
    assert(option >= 0, "activityFactor, beta and batherDensity must not be negative.");
    assert(Checks.isTemperature(THumidity), "The air's temperature must be from 193.15 to 573.15 K. Is it in degC?");
    assert(Checks.isSignalBetween(airSpeed, 0, 100), "airSpeed must be from 0 to 100 m/s. Give abs() of a velocity that reverses.");
    assert(Checks.isSignalBetween(saturation, 0, possibleSaturation),
      "humidity is negative or far beyond saturation. Is it in per cent or g/kg, or not in the form that humidityForm names?");
    assert(Checks.isSignalBetween(saturation, 0, Properties.Air.mostSaturation),
      "humidity is beyond saturation, and is cut to it.", AssertionLevel.warning);
    inRange = margin >= 0;
    assert(inRange, "The water or the air is outside the range of the evaporation correlation.", AssertionLevel.warning);
    annotation (Icon(graphics={
      Text(extent={{-96,46},{-36,34}}, textString="airSpeed", horizontalAlignment=TextAlignment.Left),
      Text(extent={{32,-74},{92,-86}}, textString="inRange", horizontalAlignment=TextAlignment.Right, textColor={255,255,255})}));
  end Correlated;

  partial model VapourSignals "The air's humidity as an input, and the vapour as outputs"
    parameter Types.HumidityForm humidityForm = Types.HumidityForm.relativeHumidity "Meaning of the input humidity"
      annotation (Evaluate=true, Dialog(group="Air"));
    parameter Types.Pressure p = Constants.p0 "Total pressure" annotation (Dialog(group="Air"));

    RealInput humidity "Of the air, in the chosen form"
      annotation (Placement(transformation(extent={{-120,70},{-100,90}})));
    RealOutput mWat_flow(unit="kg/s") "Vapour from water to air; the air must also receive HWat_flow"
      annotation (Placement(transformation(extent={{100,70},{120,90}})));
    RealOutput HWat_flow(unit="W") "Enthalpy of that vapour above liquid at 0 degC, latent heat included"
      annotation (Placement(transformation(extent={{100,40},{120,60}})));
    RealOutput QLat_flow(unit="W") "Latent heat of that vapour"
      annotation (Placement(transformation(extent={{100,10},{120,30}})));
    annotation (Icon(graphics={
      Text(extent={{-96,76},{-36,64}}, textString="humidity", horizontalAlignment=TextAlignment.Left),
      Text(extent={{36,76},{96,64}}, textString="mWat", horizontalAlignment=TextAlignment.Right),
      Text(extent={{36,56},{96,44}}, textString="HWat", horizontalAlignment=TextAlignment.Right),
      Text(extent={{36,26},{96,14}}, textString="QLat", horizontalAlignment=TextAlignment.Right)}));
  end VapourSignals;

  partial model AirPort "Those signals, and a heat port for the air"
    extends VapourSignals;
    HeatPort air "The air's temperature, and the sensible heat that it receives"
      annotation (Placement(transformation(extent={{-10,90},{10,110}})));
  equation
    assert(cardinality(air) > 0 or Checks.flows(air.Q_flow), "The port air is not connected. Connect it to the air's temperature.");
    assert(not terminal() or Checks.flows(air.Q_flow),
      "No heat passes the port air. Unless air and water are equally warm, its connection leads nowhere.", AssertionLevel.warning);
    annotation (Icon(graphics={
      Text(extent={{-25,89},{25,77}}, textString="air")}));
  end AirPort;

  partial model Evaporating "The choice of correlation, and the signals of every water surface"
    extends Correlated(final form=humidityForm, final moisture=humidity, final pAir=p);
    extends VapourSignals;
  end Evaporating;

  partial model MixedWater "Water of one temperature under air of one state, with no ports to that air"
    extends Correlated;
    parameter Types.Area A = 312.5 "Water surface";

    Types.Temperature T "Of the water";
    Types.MassFlowRate mEva_flow "All evaporation";
    Types.Power HEva_flow = mEva_flow*Properties.Water.vapourEnthalpy(T) "Its enthalpy above liquid at 0 degC";
    Types.Power QEva_flow = mEva_flow*Properties.Water.latentHeat(T) "Its latent heat";
    Correlations.Film film = Correlations.filmAt(
      T, THumidity, Properties.Air.vapourPressureOfSignal(form, moisture, THumidity, pAir), airSpeed, pAir, A);
    Types.MassFlux flux = Correlations.fluxBy(method, film, quietOption) "Evaporation from the quiet surface";
    Types.Velocity k = Correlations.massCoefficient(method, film, quietOption) "Mass-transfer coefficient";
    Types.CoefficientOfHeatTransfer hCon = Correlations.heatCoefficient(film, k) "Coefficient of convection";
  protected
    parameter Real quietOption = option "The correlation's second argument for the quiet surface";
  equation
    assert(A > 0, "A must be above zero.");
    margin = Correlations.rangeMargin(method, film);
  end MixedWater;

  partial model MixedSurface "The same, joined to the air by signals and a heat port"
    extends MixedWater(final form=humidityForm, final moisture=humidity, final pAir=p, final THumidity=air.T);
    extends AirPort(mWat_flow=mEva_flow, HWat_flow=HEva_flow, QLat_flow=QEva_flow);
  equation
    air.Q_flow = -QCon_flow;
  end MixedSurface;

  annotation (Documentation(info="<html>
<p>Modelica matches connectors by structure, so these connect to
<code>Modelica.Thermal.HeatTransfer.Interfaces</code> and <code>Modelica.Blocks.Interfaces</code> without using them.</p>
</html>"));
end Interfaces;
