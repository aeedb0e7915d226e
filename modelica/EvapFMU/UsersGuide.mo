within EvapFMU;
package UsersGuide "User's guide"
  extends Icons.Information;

  class Ports "Ports and signals"
    extends Icons.Information;
    annotation (Documentation(info="<html>
<p>A square heat port is for convection or conduction, and a round one for long-wave radiation. With no radiant node, connect
<code>radiation</code> to the air. <code>airSpeed</code> is the speed 0.3 m above the water, and <code>humidityForm</code> says what <code>humidity</code> means.</p>
<h4>What reaches the air</h4>
<p>Flows at outputs are positive from water to air. The heat port <code>air</code> carries sensible heat only. The
vapour leaves as signals:</p>
<ul>
<li><code>mWat_flow</code> is its mass flow.</li>
<li><code>HWat_flow</code> is its enthalpy above liquid at 0 &deg;C, which includes the latent heat. A room whose
energy balance is in enthalpy takes this with the mass flow. For Buildings' <code>MixingVolumeMoistAir</code>, put it on the
heat port: <code>mWat_flow</code> brings no energy there, and alone would cool the air.</li>
<li><code>QLat_flow</code> is the latent heat alone, for reporting. Never add it to <code>HWat_flow</code>.</li>
</ul>
<h4>Range</h4>
<p>Each water surface has the output <code>inRange</code>, and gives a warning when its state leaves the
<a href=\"modelica://EvapFMU.Correlations.rangeMargin\">range of the correlation</a>.</p>
</html>"));
  end Ports;

  class Basins "Basins and their plant"
    extends Icons.Information;
    annotation (Documentation(info="<html>
<h4>Heater</h4>
<p>The heater is ideal up to <code>QHeater_max</code>. It supplies what is being lost, and closes a small gap to the set
point in about half an hour. From 0.5 K below the set point it gives all it has. If it is too small, the water cools.</p>
<h4>Bathers</h4>
<p>With <code>auto</code>, bathers stir the air, and add wet skin and waves, a wet deck and a wet gutter. With the designers' methods,
<code>activityFactor</code> or <code>beta</code> is that of the pool in use and applies from the first bather, or in a basin
under 20 m&sup2; from 0.05 bathers per m&sup2;. An empty pool takes 0.5 or 7 m/h. <code>shah</code> takes its density from the input
<code>bathers</code>.</p>
<h4>Options</h4>
<p>All of these are off by default. An input exists only when its switch is on.</p>
<table border=\"1\" cellspacing=\"0\" cellpadding=\"3\">
<tr><th>For</th><th>Set</th><th>Effect</th></tr>
<tr><td>A typical pool</td><td><code>data</code></td><td>Size, set point, pump and heater from <a href=\"modelica://EvapFMU.Data\">Data</a></td></tr>
<tr><td>Sun</td><td><code>use_sun</code></td><td>The water absorbs 85 % of <code>sun</code>. With <code>sunFromRoom</code>, the room gives that heat up through <code>radiation</code></td></tr>
<tr><td>Pump</td><td><code>VPump_flow</code>, <code>use_pumpShare</code></td><td>Its hydraulic power warms the water, and its electricity is in <code>PEl</code></td></tr>
<tr><td>Drain heat recovery</td><td><code>drainRecovery</code></td><td>Replaced water warms the mains water</td></tr>
<tr><td>Attractions</td><td><code>nSlides</code>, <code>nFountains</code>, <code>nSprays</code></td><td>Their drops evaporate while there are bathers</td></tr>
<tr><td>Wave machine</td><td><code>use_waves</code></td><td>See below</td></tr>
<tr><td>Ground</td><td><code>use_TGround_in</code></td><td>The input replaces <code>TGround</code></td></tr>
<tr><td>Start</td><td><code>initialState</code></td><td><code>steadyState</code> finds the temperature that lasts; <code>free</code> leaves it to a volume on the port <code>water</code></td></tr>
</table>
<h4>Waves</h4>
<p>No correlation for quiet water covers a wave pool. For the share of the time that the input <code>waves</code> gives, the basin
evaporates at least what the designers allow for one: an activity factor of 1.5 with <code>ashrae</code> or <code>energyplus</code>, and otherwise
VDI 2089 at 50 m/h. That allowance includes bathers and attractions. It has not been checked against measurements here. The
machine's electricity is in <code>PEl</code>, and none of it warms the water.</p>
<h4>Left out</h4>
<p>The Python component <code>basin</code> also has rain, a heat exchanger, a season, an evaporation factor, a limit on make-up water
and ice. Here, freezing or boiling stops the run.</p>
</html>"));
  end Basins;

  annotation (DocumentationClass=true, Documentation(info="<html>
<p>Choose a model by what you already have:</p>
<table border=\"1\" cellspacing=\"0\" cellpadding=\"3\">
<tr><th>You have</th><th>Use</th></tr>
<tr><td>A room with fluid ports</td><td><code>EvapFMUFluid.Pool</code>, in the companion library</td></tr>
<tr><td>The air as signals</td><td><a href=\"modelica://EvapFMU.Basin\">Basin</a> or <a href=\"modelica://EvapFMU.SpentFuelPool\">SpentFuelPool</a></td></tr>
<tr><td>No room</td><td>One of those, with <a href=\"modelica://EvapFMU.HallAir\">HallAir</a> and a <a href=\"modelica://EvapFMU.Wall\">Wall</a></td></tr>
<tr><td>Models of both water and air</td><td><a href=\"modelica://EvapFMU.Surface\">Surface</a>, or along the wind <a href=\"modelica://EvapFMU.SegmentedSurface\">SegmentedSurface</a></td></tr>
</table>
<p>Then read <a href=\"modelica://EvapFMU.UsersGuide.Ports\">Ports</a> and <a href=\"modelica://EvapFMU.UsersGuide.Basins\">Basins</a>.</p>
</html>"));
end UsersGuide;
