within EvapFMU;
model Basin "A heated, well-mixed pool with bathers, a cover, walls, make-up water and optional plant"
  extends PartialBasin(
    final form=humidityForm, final moisture=humidity, final pAir=p, final THumidity=air.T, final QAdded_flow=0);
  extends Interfaces.AirPort(mWat_flow=mEva_flow, HWat_flow=HEva_flow, QLat_flow=QEva_flow);
equation
  air.Q_flow = -QCon_flow;
  annotation (Documentation(info="<html>
<p>The <a href=\"modelica://EvapFMU.UsersGuide.Basins\">user's guide</a> describes the heater, the bathers and the optional
plant. Connect <code>radiation</code> to a room's radiant port, or else to the air.</p>
<p>For a room with fluid ports, use <code>EvapFMUFluid.Pool</code>. It has the same equations, and passes the vapour and its
enthalpy by itself.</p>
</html>"));
end Basin;
