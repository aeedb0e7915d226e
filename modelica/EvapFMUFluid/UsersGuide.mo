within EvapFMUFluid;
package UsersGuide "User's guide"
  extends EvapFMU.Icons.Information;

  class Room "Connecting a room"
    extends EvapFMU.Icons.Information;
    annotation (Documentation(info="<html>
<pre>EvapFMUFluid.Pool pool(redeclare package MediumAir = MediumAir, airSpeed=0.1, bathers=25, covered=0);
equation
  connect(pool.air, room.ports[1:2]);
  connect(pool.radiation, room.heaPorRad);</pre>
<p>The inputs <code>airSpeed</code>, <code>bathers</code> and <code>covered</code> each need a value or a connection.
AixLib's <code>ThermalZone</code> needs <code>use_moisture_balance=true</code>, or its own ventilation removes no vapour.</p>
<p>Give the pool the room's own medium, and two ports of the room that nothing else uses. Temperature, humidity and pressure
come from there. Leave the pool's area out of the room's floor.</p>
<p>The pool draws room air through one port, and returns it through the other with the vapour and the sensible heat. That flow,
10 kg/s for each m&sup2; and at most 400 kg/s, is not a real one, and the result does not depend on it. It lets vapour condense
as well as evaporate. The vapour's enthalpy is converted to the medium's own zero, and trace substances pass unchanged.</p>
<p>The vapour adds mass, so the air needs a way out: a pressure boundary, or a leak beside balanced fans.</p>
<p>A room with windows has already counted the sun, so by default the sun that the water absorbs is taken out of the room through
<code>radiation</code>. If your room does not count it, set <code>sunFromRoom=false</code>.</p>
<p>Assertions name an open port, a medium without water, two ports that do not see the same air, and a room whose pressure keeps
rising. They cannot tell that <code>MediumAir</code> differs from the room's medium, if both have as many substances.</p>
</html>"));
  end Room;

  class Circuit "Connecting a water circuit"
    extends EvapFMU.Icons.Information;
    annotation (Documentation(info="<html>
<p>With <code>use_waterPorts=true</code>, connect <code>water_a</code> and <code>water_b</code>, and redeclare <code>MediumWater</code>
as the circuit's own; a mismatch cannot be seen from the ports. The built-in heater and pump
are then off, unless you give <code>QHeater_max</code> or <code>VPump_flow</code>. Control your heater by the output <code>TWater</code>.</p>
<p>The basin acts as a mixing volume without pressure loss. What enters by one port leaves by the other at the basin's
temperature, in either direction, and the flow may be zero. The circuit needs its own pressure boundary. Make-up water and the
drain stay inside the pool. Dissolved substances pass straight through, and are not stored.</p>
</html>"));
  end Circuit;

  annotation (DocumentationClass=true, Documentation(info="<html>
<p><a href=\"modelica://EvapFMUFluid.Pool\">Pool</a> has the equations and parameters of
<a href=\"modelica://EvapFMU.UsersGuide.Basins\">the basin of EvapFMU</a>. These pages describe its ports to a
<a href=\"modelica://EvapFMUFluid.UsersGuide.Room\">room</a> and to a <a href=\"modelica://EvapFMUFluid.UsersGuide.Circuit\">water circuit</a>.</p>
</html>"));
end UsersGuide;
