"""The keys that several kinds of scenario have."""

from evapfmu.physics.constants import DAY
from evapfmu.variables import Section, setting

LONGEST_RUN = 100 * 366 * DAY
USUAL_RUN = (1000.0, LONGEST_RUN)


class Titled(Section):
    title = setting("", "text", "Shown at the top of the report")


class Dated(Titled):
    start = setting([], "dates", 'Under weather, the day to start on, such as "07-01"')
