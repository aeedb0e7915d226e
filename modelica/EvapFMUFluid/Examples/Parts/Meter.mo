within EvapFMUFluid.Examples.Parts;
model Meter "Measures the enthalpy and the vapour that pass"
  extends Modelica.Fluid.Sensors.BaseClasses.PartialFlowSensor;
  Modelica.Units.SI.EnthalpyFlowRate H_flow = port_a.m_flow*actualStream(port_a.h_outflow);
  Modelica.Units.SI.MassFlowRate mVap_flow = port_a.m_flow*actualStream(port_a.Xi_outflow[1]);
  annotation (
    Icon(graphics={
      Line(points={{-100,0},{100,0}}, color={0,127,255}),
      Ellipse(extent={{-60,60},{60,-60}}, lineColor={0,127,255}, fillColor={255,255,255}, fillPattern=FillPattern.Solid),
      Line(points={{0,0},{30,40}})}),
    Documentation(info="<html>
<p>For air whose first substance is water, as in all three libraries.</p>
</html>"));
end Meter;
