within EvapFMU;
package Data "Typical pools and attractions"
  extends Icons.Package;

  record Pool "The default basin: 25 m by 12.5 m, with no pump"
    parameter Types.Area A = 312.5 "Water surface";
    parameter Types.Length depth = 1.8 "Mean depth";
    parameter Types.Temperature TSet = 301.15 "Set point of the water";
    parameter Real activityFactor = 1 "In use, for the methods ashrae and energyplus";
    parameter Real beta(unit="m/h") = 28 "In use, for the method vdi_2089";
    parameter Real turnovers = 0 "How often in a day the pump passes all of the water";
    parameter Real heaterPerArea(unit="W/m2") = 600 "Most heat from the heater";
  end Pool;

  record SportPool "25 m by 12.5 m at 28 degC, as the Python basin with its pump"
    extends Pool(turnovers=6);
  end SportPool;

  record CompetitionPool "50 m by 25 m at 26.5 degC"
    extends Pool(A=1250, depth=2, TSet=299.65, turnovers=6);
  end CompetitionPool;

  record TeachingPool "12.5 m by 8 m and shallow, at 30 degC"
    extends Pool(A=100, depth=0.9, TSet=303.15, beta=40, turnovers=16, heaterPerArea=900);
  end TeachingPool;

  record LeisurePool "400 m2 and shallow, at 30 degC"
    extends Pool(A=400, depth=1.2, TSet=303.15, beta=40, turnovers=16, heaterPerArea=900);
  end LeisurePool;

  record TherapyPool "10 m by 6 m at 34 degC"
    extends Pool(A=60, depth=1.2, TSet=307.15, activityFactor=0.65, beta=40, turnovers=24, heaterPerArea=1500);
  end TherapyPool;

  record Spa "6 m2 at 37 degC, without its air jets"
    extends Pool(A=6, depth=0.8, TSet=310.15, beta=40, turnovers=144, heaterPerArea=3000);
  end Spa;

  record Attraction "Water that flies through the air as drops"
    parameter Types.MassFlowRate m_flow = 5 "Water, while the basin is in use";
    parameter Types.Fraction dropShare = 0.5 "Share of it that breaks into drops";
    parameter Types.Length height = 2 "How far the drops fall";
    parameter Types.Length dropDiameter = 3e-3 "Of a mean drop";
    parameter Real passes = 2 "1 for drops that fall, and 2 for those that first rise";
  end Attraction;

  record Fountain "A jet whose drops rise and fall"
    extends Attraction;
  end Fountain;

  record Slide "The splash of a water slide"
    extends Attraction(m_flow=30, dropShare=0.2, height=1, dropDiameter=4e-3, passes=1);
  end Slide;

  record Spray "A shower of fine drops"
    extends Attraction(m_flow=1, dropShare=1, height=2.5, dropDiameter=1e-3, passes=1);
  end Spray;

  annotation (Documentation(info="<html>
<p>Give a basin one of the pools, and any attractions:</p>
<pre>EvapFMU.Basin basin(data=EvapFMU.Data.LeisurePool(), depth=1.1, nSlides=1, nFountains=2, fountain(height=3));</pre>
<p>The pool's record is a constant, and a parameter of the basin wins over it.
Sizes, temperatures, turnovers, heaters and all values of the attractions are this
library's own assumptions, not those of a standard: replace them with those of your design. <code>activityFactor</code> is
that of the ASHRAE Handbook for the kind of pool, and <code>beta</code> that of VDI 2089 for its depth. The default method,
<code>auto</code>, uses neither.</p>
</html>"));
end Data;
