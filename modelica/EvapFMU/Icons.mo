within EvapFMU;
package Icons "Icons that several classes share"
  partial package Package "Icon of a package"
    annotation (Icon(graphics={
      Rectangle(extent={{-100,-100},{100,100}}, radius=25, lineColor={128,128,128}, fillColor={245,248,252}, fillPattern=FillPattern.Solid)}));
  end Package;

  partial class Information "Icon of a page of text"
    annotation (Icon(graphics={
      Ellipse(extent={{-100,-100},{100,100}}, pattern=LinePattern.None, fillColor={70,150,220}, fillPattern=FillPattern.Solid),
      Text(extent={{-60,70},{60,-70}}, textString="i", textColor={255,255,255})}));
  end Information;

  partial model Example "Icon of a runnable model"
    annotation (Icon(graphics={
      Ellipse(extent={{-100,-100},{100,100}}, lineColor={40,130,90}, fillColor={255,255,255}, fillPattern=FillPattern.Solid),
      Polygon(points={{-30,55},{60,0},{-30,-55}}, pattern=LinePattern.None, fillColor={40,130,90}, fillPattern=FillPattern.Solid)}));
  end Example;

  partial model Evaporating "Icon of water with vapour above it"
    annotation (Icon(graphics={
      Rectangle(extent={{-100,100},{100,-100}}, lineColor={128,128,128}, fillColor={240,247,255}, fillPattern=FillPattern.Solid),
      Rectangle(extent={{-100,0},{100,-100}}, pattern=LinePattern.None, fillColor={70,150,220}, fillPattern=FillPattern.Solid),
      Line(points={{-40,10},{-50,30},{-30,50},{-40,70}}, color={70,150,220}, smooth=Smooth.Bezier),
      Line(points={{0,10},{-10,30},{10,50},{0,70}}, color={70,150,220}, smooth=Smooth.Bezier),
      Line(points={{40,10},{30,30},{50,50},{40,70}}, color={70,150,220}, smooth=Smooth.Bezier),
      Text(extent={{-150,-115},{150,-145}}, textString="%name", textColor={0,0,255})}));
  end Evaporating;

  annotation (Documentation(info="<html><p>Extend one of these to give a class its icon.</p></html>"));
end Icons;
