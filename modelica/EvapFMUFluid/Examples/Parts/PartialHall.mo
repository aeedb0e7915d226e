within EvapFMUFluid.Examples.Parts;
partial model PartialHall "A pool in use, the hall's controls, and the balances of air and water together"
  extends Modelica.Icons.Example;
  replaceable package MediumAir = Modelica.Media.Air.MoistAir constrainedby Modelica.Media.Interfaces.PartialCondensingGases;

  Pool pool(redeclare package MediumAir = MediumAir)
    annotation (Placement(transformation(extent={{70,-90},{130,-30}})));
  OpeningHours use
    annotation (Placement(transformation(extent={{-5,-75},{25,-45}})));
  Controls controls(T=pool.TAir, phi=pool.phi)
    annotation (Placement(transformation(extent={{-220,0},{-180,40}})));
  Meter supply(redeclare package Medium = MediumAir)
    annotation (Placement(transformation(extent={{22,12},{38,28}})));
  Meter extract(redeclare package Medium = MediumAir)
    annotation (Placement(transformation(extent={{38,-18},{22,-2}})));
  Modelica.Thermal.HeatTransfer.Sensors.HeatFlowSensor radiation "From the pool to the room's surfaces"
    annotation (Placement(transformation(extent={{-8,-8},{8,8}}, rotation=90, origin={150,10})));
  Balance vapour(
    typical=30,
    stored=mVapRoom,
    inflow=supply.mVap_flow - extract.mVap_flow + pool.mFresh_flow - pool.mDrain_flow,
    exchange=pool.mEva_flow) "Water in the hall's air and in the basin, whose level is held"
    annotation (Placement(transformation(extent={{-220,-140},{-200,-120}})));
  Balance energy(
    typical=1e8,
    stored=URoom + pool.m*EvapFMU.Properties.Water.enthalpy(pool.TWater),
    inflow=supply.H_flow - extract.H_flow + QRoom_flow - radiation.Q_flow + QBoiler_flow + pool.QHeater_flow + pool.QPump_flow
      - pool.QWall_flow - pool.QDrain_flow,
    exchange=pool.HEva_flow) "Energy in the same air and water"
    annotation (Placement(transformation(extent={{-180,-140},{-160,-120}})));
  inner Modelica.Fluid.System system(energyDynamics=Modelica.Fluid.Types.Dynamics.FixedInitial, T_start=controls.TSet)
    annotation (Placement(transformation(extent={{-140,-140},{-120,-120}})));

  Modelica.Units.SI.Mass mVapRoom "Vapour that the room holds";
  Modelica.Units.SI.Energy URoom "Energy that the room's air holds";
  Modelica.Units.SI.HeatFlowRate QRoom_flow "Heat to that air from surfaces, lights and heaters";
  Modelica.Units.SI.HeatFlowRate QBoiler_flow "Heat into a water circuit";
  Modelica.Units.SI.Energy poolHeat(start=0, fixed=true, nominal=1e8) "Heat to the water so far";
equation
  der(poolHeat) = QBoiler_flow + pool.QHeater_flow;
  connect(use.airSpeed, pool.airSpeed)
    annotation (Line(points={{27,-51},{46,-51},{46,-48},{67,-48}}, color={0,0,127}));
  connect(use.bathers, pool.bathers)
    annotation (Line(points={{27,-60},{50,-60},{50,-66},{67,-66}}, color={0,0,127}));
  connect(use.covered, pool.covered)
    annotation (Line(points={{27,-69},{46,-69},{46,-78},{67,-78}}, color={0,0,127}));
  connect(pool.radiation, radiation.port_a)
    annotation (Line(points={{118,-30},{118,-16},{150,-16},{150,2}}, color={191,0,0}));
  annotation (
    Diagram(coordinateSystem(extent={{-240,-160},{200,160}})),
    Documentation(info="<html>
<p>An example adds the room and its air handling, and binds the room's quantities. The balances enclose the room's air and
the basin's water. What the pool gives to the air appears in neither, so any of it that is lost or counted twice on the way
shows as <code>error</code>, as a share of the evaporated mass or of its enthalpy.</p>
</html>"));
end PartialHall;
