within EvapFMUFluid;
package Examples "A year in a pool hall, with the rooms of three libraries"
  extends Modelica.Icons.ExamplesPackage;
  annotation (Documentation(info="<html>
<p><code>Hall</code> needs only the Standard Library. Load Buildings or AixLib before you open the other two. In each,
<code>vapour.error</code> and <code>energy.error</code> show how well the balances close.</p>
</html>"));
end Examples;
