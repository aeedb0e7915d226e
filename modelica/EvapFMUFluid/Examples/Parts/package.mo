within EvapFMUFluid.Examples;
package Parts "What the examples share"
  extends Modelica.Icons.BasesPackage;
  annotation (Documentation(info="<html><p>They serve the examples, and are not sized or tuned for other halls.</p></html>"));
end Parts;
