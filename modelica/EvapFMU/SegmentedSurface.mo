within EvapFMU;
model SegmentedSurface "A strip of water under a stream of air that warms and moistens on its way"
  extends Interfaces.Evaporating;
  import EvapFMU.Properties.Air;
  import EvapFMU.Properties.Water;

  parameter Integer n(min=1) = 5 "Number of segments";
  parameter Types.Length length = 25 "Along the flow of the air";
  parameter Types.Length width = 12.5 "Across it";
  parameter Types.Length height = 1 "Of the stream of air";

  Interfaces.RealInput TIn(unit="K", displayUnit="degC") "Of the air that enters"
    annotation (Placement(transformation(extent={{-120,-10},{-100,10}})));
  Interfaces.HeatPort water[n] "Each segment's water, from where the air enters"
    annotation (Placement(transformation(extent={{-10,-110},{10,-90}})));
  Interfaces.RealOutput TOut(unit="K", displayUnit="degC") "Of the air that leaves"
    annotation (Placement(transformation(extent={{100,-30},{120,-10}})));
  Interfaces.RealOutput xOut(unit="kg/kg") "Vapour and fog per dry air that leaves"
    annotation (Placement(transformation(extent={{100,-60},{120,-40}})));

  Types.MassFlowRate mAir_flow(nominal=1) "Dry air";
  Types.Temperature TAir[n + 1] "Of the air at the edges of the segments";
  Types.HumidityRatio x[n + 1](each start=0.01) "Vapour and fog per dry air at those edges";
  Types.MassFlux flux[n] "Evaporation from each segment";
protected
  constant Types.Velocity slowest = 0.001 "In a calm, the stream is taken to move this fast";
  parameter Types.Area dA = length*width/n "Of a segment";
  Types.Pressure pVapIn = Air.vapourPressureOfSignal(humidityForm, humidity, TIn, p);
  Real weight[n](each start=0.5) "Of a segment's inlet in the mean air that drives its exchange";
  Types.Temperature TMean[n];
  Types.HumidityRatio xMean[n];
  Correlations.Film film[n];
  Types.Velocity k[n] "Mass-transfer coefficient";
  Types.CoefficientOfHeatTransfer hCon[n] "Coefficient of convection";
  Real NTU[n] "Transfer units";
  Types.Power QCon[n], QLat[n], HWat[n] "Each segment's part of the totals";
  Real margins[n];

  function foggyEnthalpy "Per kg of dry air that carries its surplus water as fog"
    input Types.Temperature T;
    input Types.HumidityRatio x;
    input Types.Pressure p;
    output Types.SpecificEnthalpy h;
  algorithm
    h := Air.enthalpy(T, x) - Air.fog(T, x, p)*Water.latentHeat(T);
  end foggyEnthalpy;
equation
  assert(min({length, width, height}) > 0, "length, width and height must be above zero.");
  THumidity = TIn;
  mAir_flow = width*height*max(airSpeed, slowest)*Air.dryDensity(TIn, pVapIn, p);
  TAir[1] = TIn;
  x[1] = Air.humidityRatio(pVapIn, p);

  for i in 1:n loop
    assert(cardinality(water[i]) > 0 or Checks.flows(water[i].Q_flow) or Checks.isBetween(QLat[i], -1e-3, 1e-3),
      "A port water is not connected. Connect each segment's to its water's temperature.");
    assert(Checks.isBetween(water[i].T, 263.15, 383.15), "The water's temperature must be from 263.15 to 383.15 K. Is it in degC?");
    TMean[i] = TAir[i + 1] + weight[i]*(TAir[i] - TAir[i + 1]);
    xMean[i] = x[i + 1] + weight[i]*(x[i] - x[i + 1]);
    film[i] = Correlations.filmAt(
      water[i].T, TMean[i], Air.vapourPressure(xMean[i] - Air.fog(TMean[i], xMean[i], p), p), airSpeed, p, length*width);
    flux[i] = Correlations.fluxBy(method, film[i], option);
    k[i] = Correlations.massCoefficient(method, film[i], option);
    hCon[i] = Correlations.heatCoefficient(film[i], k[i]);
    margins[i] = Correlations.rangeMargin(method, film[i]);
    NTU[i] = dA*max(k[i]*Air.dryDensity(TMean[i], film[i].pVap, p), hCon[i]/Air.cpDry)/mAir_flow;
    weight[i] = 1/(2 + NTU[i]/3 + NTU[i]^2/4);

    QCon[i] = dA*hCon[i]*(water[i].T - TMean[i]);
    QLat[i] = dA*flux[i]*Water.latentHeat(water[i].T);
    HWat[i] = dA*flux[i]*Water.vapourEnthalpy(water[i].T);
    water[i].Q_flow = QCon[i] + QLat[i];
    x[i + 1] = x[i] + dA*flux[i]/mAir_flow;
    foggyEnthalpy(TAir[i + 1], x[i + 1], p) = foggyEnthalpy(TAir[i], x[i], p) + (QCon[i] + HWat[i])/mAir_flow;
  end for;

  TOut = TAir[n + 1];
  xOut = x[n + 1];
  mWat_flow = dA*sum(flux);
  QCon_flow = sum(QCon);
  QLat_flow = sum(QLat);
  HWat_flow = sum(HWat);
  margin = min(margins);
  annotation (
    Icon(graphics={
      Line(points={{-50,0},{-50,-100}}, color={255,255,255}),
      Line(points={{0,0},{0,-100}}, color={255,255,255}),
      Line(points={{50,0},{50,-100}}, color={255,255,255}),
      Line(points={{-80,85},{80,85}}, color={95,95,95}, arrow={Arrow.None,Arrow.Filled}),
      Text(extent={{-96,14},{-36,2}}, textString="TIn", horizontalAlignment=TextAlignment.Left),
      Text(extent={{36,-14},{96,-26}}, textString="TOut", horizontalAlignment=TextAlignment.Right, textColor={255,255,255}),
      Text(extent={{36,-44},{96,-56}}, textString="xOut", horizontalAlignment=TextAlignment.Right, textColor={255,255,255}),
      Text(extent={{-50,-76},{0,-88}}, textString="water", textColor={255,255,255})}),
    Documentation(info="<html>
<p>The air is in plug flow and stores nothing. <code>TIn</code>, <code>humidity</code> and <code>airSpeed</code> describe it
where it enters. Water beyond saturation is carried along as fog.</p>
<p>The correlation sees the area of the whole surface, so the result converges as <code>n</code> grows. A short segment
is driven by the mean of its inlet and outlet air, which gives second order. A long one leans towards its outlet, so
that the air cannot pass equilibrium with the water.</p>
<p>This is the Python component <code>channel</code> with <code>air.height</code> and given water. For water that flows or
stores heat, connect your own volumes to <code>water</code>, in either direction. Each port takes the sensible and latent
heat of its segment.</p>
</html>"));
end SegmentedSurface;
