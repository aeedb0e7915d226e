within EvapFMU.Properties;
package Water "Pure water at or near saturation, from 0 to 110 degC"
  extends Icons.Package;
  import EvapFMU.Constants.T0;
  import EvapFMU.Functions.polynomial;

  constant Real emissivity = 0.96 "Long-wave";
  constant Real solarAbsorptance = 0.85 "Of a pool with its floor";
  constant Types.SpecificHeatCapacity cpNominal = 4186 "A round value for the liquid";
  constant Real cpFit[5] = {4217.67, -2.699189, 6.324341e-2, -5.854406e-4, 2.204532e-6} "Liquid, in powers of degC";
  constant Real hVapourFit[3] = {2500.9e3, 1861.85, -1.0989} "Vapour, in powers of degC";

  function saturationPressure "Over the liquid, supercooled below 0 degC (Wagner and Pruss 1993)"
    input Types.Temperature T;
    output Types.Pressure p;
  protected
    constant Types.Temperature TCritical = 647.096;
    constant Types.Pressure pCritical = 22.064e6;
    Real tau;
  algorithm
    tau := 1 - Functions.clamp(T, 150, 640)/TCritical;
    p := pCritical*exp((-7.85951783*tau + 1.84408259*tau^1.5 - 11.7866497*tau^3 + 22.6807411*tau^3.5
      - 15.9618719*tau^4 + 1.80122502*tau^7.5)/(1 - tau));
  end saturationPressure;

  function saturationSlope "Of the saturation pressure, by Clausius and Clapeyron; within 2 %"
    input Types.Temperature T;
    output Real slope(unit="Pa/K");
  algorithm
    slope := saturationPressure(T)*latentHeat(T)/(Constants.RVapour*T^2);
  end saturationSlope;

  function saturationTemperature "Boiling point at a total pressure, or dew point at a vapour pressure"
    input Types.Pressure p;
    output Types.Temperature T;
  protected
    Types.Pressure pPositive;
    Types.Temperature guess;
  algorithm
    pPositive := max(p, 1e-3);
    // Magnus's formula gives a first guess, and Clausius-Clapeyron steps refine it.
    T := T0 + 243.12*log(pPositive/611.2)/(17.62 - log(pPositive/611.2));
    for i in 1:5 loop
      guess := T;
      T := 1/(1/guess + log(saturationPressure(guess)/pPositive)*Constants.RVapour/latentHeat(guess));
    end for;
  end saturationTemperature;

  function density "Of the liquid (Kell 1975)"
    input Types.Temperature T;
    output Types.Density rho;
  algorithm
    rho := polynomial({999.83952, 16.945176, -7.9870401e-3, -46.170461e-6, 105.56302e-9, -280.54253e-12}, T - T0)
      /(1 + 16.879850e-3*(T - T0));
  end density;

  function specificHeat "Of the liquid"
    input Types.Temperature T;
    output Types.SpecificHeatCapacity cp;
  algorithm
    cp := polynomial(cpFit, T - T0);
  end specificHeat;

  function enthalpy "Of the liquid: the integral of its specific heat"
    input Types.Temperature T;
    output Types.SpecificEnthalpy h;
  algorithm
    h := (T - T0)*polynomial({cpFit[1], cpFit[2]/2, cpFit[3]/3, cpFit[4]/4, cpFit[5]/5}, T - T0);
  end enthalpy;

  function vapourEnthalpy "Of saturated vapour, which also serves for the vapour in air"
    input Types.Temperature T;
    output Types.SpecificEnthalpy h;
  algorithm
    h := polynomial(hVapourFit, T - T0);
  end vapourEnthalpy;

  function vapourEnthalpySlope "Derivative of vapourEnthalpy with respect to temperature"
    input Types.Temperature T;
    output Types.SpecificHeatCapacity slope;
  algorithm
    slope := hVapourFit[2] + 2*hVapourFit[3]*(T - T0);
  end vapourEnthalpySlope;

  function latentHeat "Heat that evaporates the liquid"
    input Types.Temperature T;
    output Types.SpecificEnthalpy r;
  algorithm
    r := vapourEnthalpy(T) - enthalpy(T);
  end latentHeat;

  annotation (Documentation(info="<html>
<p>The specific heat and the vapour's enthalpy are least-squares fits to IAPWS-95 along the saturation line.</p>
</html>"));
end Water;
