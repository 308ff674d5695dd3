"""The objects that the examples in the docstrings start from: a roof beam in Ottawa, and a small simulated one."""

from reliab.members.beam import Beam
from reliab.members.glulam import Glulam
from reliab.members.loads.loads import Loads
from reliab.members.loads.snow import Snow
from reliab.members.situation import DesignSituation

beam = Beam(Glulam.grade("24f-E"), width="130 mm", depth="456 mm", span="8 m")
roof = DesignSituation(beam, Loads(dead="1 kPa", snow=Snow(site="Ottawa")), spacing="2.4 m")
lay_up = Beam(Glulam.simulated("T1 2*D Cc", count=2000), width="130 mm", span="3 m")
