within EvapFMUFluid.Examples.Parts;
model Balance "Compares the change of a store with the flows into it"
  parameter Real typical "Size of an hour's exchange, for the solver";
  input Real stored "The amount that is held" annotation (Dialog);
  input Real inflow "Net flow across the boundary" annotation (Dialog);
  input Real exchange "The flow against which the error is measured" annotation (Dialog);
  Real entered(start=0, fixed=true, nominal=typical) "Net inflow so far";
  Real exchanged(start=0, fixed=true, nominal=typical) "Exchange so far";
  Real error = (stored - stored_start - entered)/max(exchanged, typical) "Share of the exchange that came from nowhere";
protected
  parameter Real stored_start(fixed=false);
initial equation
  stored_start = stored;
equation
  der(entered) = inflow;
  der(exchanged) = exchange;
  annotation (
    Icon(graphics={
      Rectangle(extent={{-100,100},{100,-100}}, lineColor={95,95,95}, fillColor={245,248,252}, fillPattern=FillPattern.Solid),
      Text(extent={{0,11},{94,-11}}, textString="error", horizontalAlignment=TextAlignment.Right),
      Text(extent={{-150,145},{150,110}}, textString="%name", textColor={0,0,255})}),
    Documentation(info="<html>
<p>Plot <code>error</code>.</p>
</html>"));
end Balance;
