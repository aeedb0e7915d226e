within EvapFMU;
model Surface "A bare water surface without storage"
  extends Interfaces.MixedSurface;

  Interfaces.HeatPort water "The water's temperature, and the sensible and latent heat that it loses"
    annotation (Placement(transformation(extent={{-10,-110},{10,-90}})));
equation
  assert(cardinality(water) > 0 or Checks.flows(water.Q_flow), "The port water is not connected. Connect it to the water's temperature.");
  assert(not terminal() or Checks.flows(water.Q_flow),
    "No heat passes the port water. Unless the water has settled at the wet bulb, its connection leads nowhere.", AssertionLevel.warning);
  assert(Checks.isBetween(T, 263.15, 383.15), "The water's temperature must be from 263.15 to 383.15 K. Is it in degC?");
  T = water.T;
  mWat_flow = flux*A;
  QCon_flow = hCon*A*(T - air.T);
  water.Q_flow = QCon_flow + QLat_flow;
  annotation (
    Icon(graphics={
      Text(extent={{-90,-20},{90,-50}}, textString="A=%A", textColor={255,255,255}),
      Text(extent={{-25,-76},{25,-88}}, textString="water", textColor={255,255,255})}),
    Documentation(info="<html>
<p>Put it between your own models of water and air; both heat ports must be connected.</p>
<p>The port <code>water</code> takes the sensible and the latent heat. A water model that also loses the mass
<code>mWat_flow</code> loses it as liquid at its own temperature. The air then receives what the water gives:
<code>QCon_flow</code> through its port and <code>HWat_flow</code> with the vapour.</p>
<p>There is no radiation, boiling or ice. This is the Python component <code>surface</code>.</p>
</html>"));
end Surface;
