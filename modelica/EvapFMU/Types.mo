within EvapFMU;
package Types "SI types and choices"
  extends Icons.Package;

  type Method = enumeration(
      auto "The default: natural and forced flow, for any size",
      ashrae "ASHRAE Handbook, with an activity factor",
      energyplus "EnergyPlus indoor pool, with an activity factor",
      vdi_2089 "VDI 2089, with a transfer coefficient",
      shah "Shah, with a density of bathers") "Evaporation correlation";
  type HumidityForm = enumeration(
      relativeHumidity "Relative humidity over liquid water, 0 to 1",
      humidityRatio "kg of vapour per kg of dry air",
      massFraction "kg of vapour per kg of moist air") "Meaning of a humidity signal";
  type Start = enumeration(
      given "T_start",
      steadyState "The temperature at which the first gains and losses balance",
      free "Another model, such as a water volume on the port water") "What sets a temperature at the start";

  type Area = Real(final quantity="Area", final unit="m2", min=0);
  type CoefficientOfHeatTransfer = Real(final quantity="CoefficientOfHeatTransfer", final unit="W/(m2.K)");
  type Density = Real(final quantity="Density", final unit="kg/m3", displayUnit="kg/m3");
  type Diffusivity = Real(final quantity="DiffusionCoefficient", final unit="m2/s", nominal=1e-5);
  type DynamicViscosity = Real(final quantity="DynamicViscosity", final unit="Pa.s", nominal=1e-5);
  type Energy = Real(final quantity="Energy", final unit="J", displayUnit="kW.h", nominal=1e8);
  type Fraction = Real(final unit="1", min=0, max=1);
  type HeatCapacity = Real(final quantity="HeatCapacity", final unit="J/K", min=0, nominal=1e6);
  type HumidityRatio = Real(final unit="kg/kg", displayUnit="g/kg", nominal=0.01);
  type KinematicViscosity = Real(final quantity="KinematicViscosity", final unit="m2/s", nominal=1e-5);
  type Length = Real(final quantity="Length", final unit="m");
  type Mass = Real(final quantity="Mass", final unit="kg", nominal=1e3);
  type MassFlowRate = Real(final quantity="MassFlowRate", final unit="kg/s", nominal=0.01);
  type MassFlux = Real(final unit="kg/(m2.s)", nominal=1e-4);
  type Power = Real(final quantity="Power", final unit="W", displayUnit="kW", nominal=1e4);
  type Pressure = Real(final quantity="Pressure", final unit="Pa", displayUnit="kPa", nominal=1e4);
  type SpecificEnthalpy = Real(final quantity="SpecificEnergy", final unit="J/kg", displayUnit="kJ/kg", nominal=1e5);
  type SpecificHeatCapacity = Real(final quantity="SpecificHeatCapacity", final unit="J/(kg.K)", nominal=1e3);
  type Temperature = Real(
    final quantity="ThermodynamicTemperature", final unit="K", displayUnit="degC", min=0, start=293.15, nominal=300);
  type ThermalConductivity = Real(final quantity="ThermalConductivity", final unit="W/(m.K)");
  type ThermalInsulance = Real(final quantity="ThermalInsulance", final unit="m2.K/W", min=0);
  type Time = Real(final quantity="Time", final unit="s");
  type Velocity = Real(final quantity="Velocity", final unit="m/s");
  type Volume = Real(final quantity="Volume", final unit="m3", min=0);
  type VolumeFlowRate = Real(final quantity="VolumeFlowRate", final unit="m3/s", displayUnit="m3/h");

  annotation (Documentation(info="<html>
<p>Quantities and units are spelt as in the Modelica Standard Library, so that tools accept connections to it.</p>
</html>"));
end Types;
