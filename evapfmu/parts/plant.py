from evapfmu.variables import Section


class Plant(Section): ...


class WaterPlant(Plant): ...


class AirPlant(Plant): ...
