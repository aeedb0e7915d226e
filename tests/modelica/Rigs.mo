package Rigs "Media, a room and a water circuit whose steady states have a closed form"
  import Modelica.Fluid.Interfaces.FluidPort_a;

  partial package Gases "Vapour and gases like dry air, with any zero of enthalpy for each"
    extends Modelica.Media.Interfaces.PartialMedium(singleState=false, extraPropertiesNames={"CO2"});
    constant Real isWater[nX], zero[nX];
    redeclare record extends ThermodynamicState Real T; end ThermodynamicState;
    redeclare function extends temperature algorithm T := state.T; end temperature;
    redeclare function specificEnthalpy_pTX
      input Real p, T, X[:];
      output Real h;
    algorithm
      h := zero*X + 2500.9e3*(isWater*X) + (1006 + 854*(isWater*X))*(T - 273.15);
    end specificEnthalpy_pTX;
    redeclare function extends setState_phX
    algorithm
      state := ThermodynamicState(273.15 + (h - specificEnthalpy_pTX(p, 273.15, X))/(1006 + 854*(isWater*X)));
    end setState_phX;
  end Gases;

  package Usual extends Gases(substanceNames={"water", "air"}, reducedX=true, isWater={1, 0}, zero={0, 0}); end Usual;
  package WaterLast extends Gases(substanceNames={"air", "Water"}, reducedX=true, isWater={0, 1}, zero={1e5, -2.5e6}); end WaterLast;
  package Unreduced
    extends Gases(substanceNames={"N2", "H2O", "O2"}, reducedX=false, isWater={0, 1, 0}, zero={-3e4, -1.597e7, 4e5});
  end Unreduced;
  package Dry extends Gases(substanceNames={"N2", "O2"}, reducedX=true, isWater={0, 0}, zero={0, 0}); end Dry;

  model Room "Flushed by 3 kg/s at 30 degC with 1 % of vapour. What is too much leaves by itself"
    replaceable package Medium = Usual;
    parameter Integer nPorts = 2;
    parameter Real sealed = 0 "1 if the mass that the ports bring raises the pressure";
    parameter Real dp = 0 "Between one port and the next";
    parameter Real flush = 3 "kg/s";
    FluidPort_a ports[nPorts](redeclare each package Medium = Medium);
    Real X[Medium.nX] = cat(1, Xi, fill(1 - sum(Xi), Medium.nX - Medium.nXi));
    Real T = Medium.temperature(Medium.setState_phX(p, h, X));
    Real vapour = Medium.isWater*X;
    Real p(start=85e3, fixed=true), C(start=1, fixed=true);
  protected
    constant Real others[Medium.nX] = ones(Medium.nX) - Medium.isWater;
    constant Real XIn[Medium.nX] = 0.01*Medium.isWater + (1 - 0.01*sum(Medium.isWater))*others/sum(others);
    parameter Real hIn = Medium.specificEnthalpy_pTX(85e3, 303.15, XIn);
    Real h(start=hIn, fixed=true), Xi[Medium.nXi](start=XIn[1:Medium.nXi], each fixed=true);
  equation
    500*der(p) = sealed*p*sum(ports.m_flow);
    500*der(h) = flush*(hIn - h) + sum(ports[i].m_flow*(actualStream(ports[i].h_outflow) - h) for i in 1:nPorts);
    500*der(C) = flush*(1 - C) + sum(ports[i].m_flow*(actualStream(ports[i].C_outflow[1]) - C) for i in 1:nPorts);
    for j in 1:Medium.nXi loop
      500*der(Xi[j]) = flush*(XIn[j] - Xi[j]) + sum(ports[i].m_flow*(actualStream(ports[i].Xi_outflow[j]) - Xi[j]) for i in 1:nPorts);
    end for;
    for i in 1:nPorts loop
      ports[i].p = p + dp*i;
      ports[i].h_outflow = h;
      ports[i].Xi_outflow = Xi;
      ports[i].C_outflow = {C};
    end for;
  end Room;

  model Source "Gives a flow, or with a pressure takes what comes"
    replaceable package Medium = Usual;
    parameter Boolean holdsPressure = false;
    parameter Real T = 303.15, X[Medium.nX] = {0.01, 0.99};
    input Real m_flow = 0;
    FluidPort_a port(redeclare package Medium = Medium);
  equation
    0 = if holdsPressure then port.p - 85e3 else port.m_flow + m_flow;
    port.h_outflow = Medium.specificEnthalpy_pTX(85e3, T, X);
    port.Xi_outflow = X[1:Medium.nXi];
    port.C_outflow = ones(Medium.nC);
  end Source;

  model Parts "With the air still to be connected"
    replaceable package Medium = Usual;
    EvapFMUFluid.Pool pool(redeclare package MediumAir = Medium, airSpeed=0.1, bathers=20, covered=0);
    EvapFMU.Sources.Temperature walls(T=302.15);
  equation
    connect(walls.port, pool.radiation);
  end Parts;

  model Hall
    extends Parts;
    Room room(redeclare package Medium = Medium);
  equation
    connect(pool.air, room.ports[1:2]);
  end Hall;

  model Heated "2 kg/s forwards at 40 degC for an hour, none for an hour, and then 1 kg/s backwards at 50 degC"
    extends Hall(pool(use_waterPorts=true, data=EvapFMU.Data.SportPool()));
    package Water = Modelica.Media.Water.ConstantPropertyLiquidWater;
    Source a(redeclare package Medium = Water, T=313.15, X={1}, m_flow=if time < 3600 then 2 elseif time < 7200 then 0 else -1);
    Source b(redeclare package Medium = Water, T=323.15, X={1}, holdsPressure=true);
  equation
    connect(a.port, pool.water_a);
    connect(b.port, pool.water_b);
  end Heated;
end Rigs;
