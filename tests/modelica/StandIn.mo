package Modelica "The few names of the Standard Library that EvapFMUFluid.Pool uses, for machines that lack it"
  package Media
    package Interfaces
      partial package PartialMedium
        constant String substanceNames[:] = {"one"};
        constant String extraPropertiesNames[:] = fill("", 0);
        constant Boolean singleState, reducedX = true;
        constant Integer nX = size(substanceNames, 1);
        constant Integer nXi = if reducedX then nX - 1 else nX;
        constant Integer nC = size(extraPropertiesNames, 1);
        constant Real X_default[nX] = fill(1/nX, nX);
        constant Real h_default = specificEnthalpy_pTX(1e5, 293.15, X_default);
        replaceable record ThermodynamicState end ThermodynamicState;
        replaceable partial function setState_phX
          input Real p, h, X[:];
          output ThermodynamicState state;
        end setState_phX;
        replaceable partial function temperature
          input ThermodynamicState state;
          output Real T;
        end temperature;
        replaceable partial function specificEnthalpy_pTX
          input Real p, T, X[:];
          output Real h;
        end specificEnthalpy_pTX;
        replaceable partial function density_pTX
          input Real p, T, X[:];
          output Real d;
        end density_pTX;
      end PartialMedium;
    end Interfaces;

    package Water
      package ConstantPropertyLiquidWater
        extends Interfaces.PartialMedium(singleState=true);
        redeclare function extends specificEnthalpy_pTX algorithm h := 4184*(T - 273.15); end specificEnthalpy_pTX;
        redeclare function extends density_pTX algorithm d := 995.586; end density_pTX;
      end ConstantPropertyLiquidWater;
    end Water;
  end Media;

  package Fluid
    package Interfaces
      connector FluidPort_a
        replaceable package Medium = Media.Interfaces.PartialMedium;
        Real p;
        flow Real m_flow;
        stream Real h_outflow, Xi_outflow[Medium.nXi], C_outflow[Medium.nC];
      end FluidPort_a;
      connector FluidPort_b extends FluidPort_a; end FluidPort_b;
      connector FluidPorts_b extends FluidPort_a; end FluidPorts_b;
    end Interfaces;
  end Fluid;
  annotation (version="4.0.0");
end Modelica;
