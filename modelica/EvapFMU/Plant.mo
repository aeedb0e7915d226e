within EvapFMU;
package Plant "Pipes, drops and wave machines"
  extends Icons.Package;
  import EvapFMU.Properties.Air;
  import EvapFMU.Properties.Water;

  function pipePressureDrop "Water at 28 degC in a plastic pipe, by Darcy and Weisbach with Haaland's friction factor"
    input Types.VolumeFlowRate V_flow;
    input Types.Length length;
    input Types.Length diameter;
    output Types.Pressure dp;
  protected
    constant Types.Density rho = 996;
    constant Types.KinematicViscosity nu = 0.83e-6;
    constant Types.Length roughness = 1e-5;
    Types.Velocity v;
    Real friction;
  algorithm
    v := V_flow/(Constants.pi/4*diameter^2);
    friction := 1/(1.8*log10((roughness/diameter/3.7)^1.11 + 6.9/max(v*diameter/nu, 2300)))^2;
    dp := friction*length/diameter*rho*v^2/2;
  end pipePressureDrop;

  function wavePower "Electricity of a wave machine, for each metre of its width"
    input Types.Length height "Of the waves, up to 1.3 m";
    output Real P(unit="W/m");
  algorithm
    P := 3500*min(height, 0.7)/0.7 + (6000 - 3500)*Functions.clamp((height - 0.7)/0.2, 0, 1)
      + (12000 - 6000)*max(height - 0.9, 0)/0.4;
    annotation (Documentation(info="<html>
<p>Straight lines through 3.5, 6 and 12 kW/m at 0.7, 0.9 and 1.3 m. The figures are those of AixLib 3.0.1 (RWTH Aachen), which
credits the Deutsche Gesellschaft f&uuml;r das Badewesen (2015) and Saunus (2005).</p>
</html>"));
  end wavePower;

  constant Types.Density rhoDrop = 997;

  function fallTime "Of a drop from rest, with the terminal speed of Turton and Clark (1987)"
    input Types.Length diameter;
    input Types.Length height;
    input Types.Density rho "Of the air";
    input Types.DynamicViscosity mu "Of the air";
    output Types.Time t;
  protected
    Real dStar "Diameter without dimension";
    Types.Velocity vEnd;
    Real depth "Height without dimension";
  algorithm
    dStar := diameter*(Constants.g*rho*rhoDrop/mu^2)^(1/3);
    vEnd := (Constants.g*mu*rhoDrop/rho^2)^(1/3)/((18/dStar^2)^0.824 + (0.321/dStar)^0.412)^(1/0.824);
    depth := Constants.g*height/vEnd^2;
    t := vEnd/Constants.g*(depth + log(1 + sqrt(1 - exp(-2*depth))));
  end fallTime;

  function settledTemperature "At which convection and radiation just feed a drop's evaporation"
    input Correlations.Film film;
    input Real ratio(unit="K/Pa") "Latent heat times mass-transfer coefficient, over that of heat";
    output Types.Temperature T;
  protected
    Types.Temperature guess;
  algorithm
    T := min(film.TAir, 373.15);
    for i in 1:6 loop
      guess := T;
      T := guess + (film.TAir - guess - ratio*(Water.saturationPressure(guess) - film.pVap))/(1 + ratio*Water.saturationSlope(guess));
    end for;
  end settledTemperature;

  record Landing "A drop at the end of its flight"
    Real evaporated "Share of its mass; negative if vapour condenses on it";
    Types.Temperature T;
  end Landing;

  function flight "A drop in air that it does not change"
    input Correlations.Film film "Of the water that it comes from";
    input Types.Length diameter;
    input Types.Length height "That it falls";
    input Real passes "1 for drops that fall, and 2 for those that first rise";
    output Landing landing;
  protected
    Types.Density rho;
    Types.DynamicViscosity mu;
    Types.ThermalConductivity lambda;
    Types.Diffusivity D;
    Types.SpecificEnthalpy r;
    Types.Time falling, lag;
    Types.CoefficientOfHeatTransfer h;
    Types.Temperature TSettled;
    Real k(unit="kg/(m2.s.Pa)");
    Real load(unit="kg/m2") "Mass of a drop over its surface";
    Real wind, slope, remaining, share;
  algorithm
    rho := Air.density(film.TAir, film.pVap, film.p);
    mu := Air.viscosity(film.TAir, film.pVap, film.p);
    lambda := Air.conductivity(film.TAir, film.pVap, film.p);
    D := Air.measuredDiffusivity(film.TAir, film.p);
    r := Water.latentHeat(film.TAir);
    falling := fallTime(diameter, height, rho, mu);
    wind := 0.3*sqrt(rho*height/falling*diameter/mu);
    h := 2*lambda/diameter*(1 + wind*(mu*Air.specificHeat(film.pVap, film.p)/lambda)^(1/3))
      + 4*Water.emissivity*Constants.sigma*film.TAir^3;
    k := 2*D/diameter*(1 + wind*(mu/(rho*D))^(1/3))/(Constants.RVapour*film.TAir);
    TSettled := settledTemperature(film, r*k/h);

    // The saturation curve is taken as a straight line through the way that the temperature goes.
    slope := Water.saturationSlope((film.TWater + TSettled)/2);
    load := rhoDrop*diameter/6;
    lag := load*Water.cpNominal/(h + r*k*slope);
    remaining := exp(-passes*falling/lag);
    share := (h*(film.TAir - TSettled)/r*passes*falling + k*slope*(film.TWater - TSettled)*lag*(1 - remaining))/load;
    landing := Landing(
      evaporated=1 - Functions.clamp(1 - 2/3*share, 1e-12, 4)^1.5, T=TSettled + (film.TWater - TSettled)*remaining);
    // OpenModelica would otherwise write the whole function into one expression, which takes it minutes.
    annotation (Inline=false, Documentation(info="<html>
<p>A drop heats or cools exponentially towards its settled temperature, and shrinks by the D&sup2; law. Transfer is that of
a sphere in still air times 1 + 0.3 Re<sup>1/2</sup> Pr<sup>1/3</sup>. The air round a dense spray is damper than the
hall's, so the result tends to be too high.</p>
</html>"));
  end flight;

  model Drops "Attractions of one kind, while they run"
    parameter Integer n "How many";
    parameter Data.Attraction data "One of them";
    input Correlations.Film film "Of the basin";
    Types.MassFlowRate mVap_flow "Vapour to the air; condensate on the drops is not counted";
    Types.Power Q_flow "Heat to the air, with the enthalpy of that vapour";
  protected
    Landing landing;
  equation
    assert(n >= 0 and data.m_flow >= 0 and Checks.isBetween(data.dropShare, 0, 1) and Checks.isBetween(data.passes, 1, 2),
      "The number and m_flow of an attraction must not be negative. dropShare must be from 0 to 1, and passes from 1 to 2.");
    assert(Checks.isBetween(data.height, 0.01, 200) and Checks.isBetween(data.dropDiameter, 2e-5, 0.01),
      "An attraction's height must be from 0.01 to 200 m, and its dropDiameter from 2e-5 to 0.01 m. Is it in mm?");
    if n > 0 then
      landing = flight(film, data.dropDiameter, data.height, data.passes);
    else
      landing.evaporated = 0;
      landing.T = film.TWater;
    end if;
    mVap_flow = n*data.m_flow*data.dropShare*max(landing.evaporated, 0);
    Q_flow = n*data.m_flow*data.dropShare*(Water.enthalpy(film.TWater) - (1 - landing.evaporated)*Water.enthalpy(landing.T));
  end Drops;

  annotation (Documentation(info="<html><p>The parts behind a basin's optional plant.</p></html>"));
end Plant;
