"""Cases that run in a moment, for tests of what surrounds the solver."""

import math

# 20 steps on a mesh with hanging nodes, with one of each kind of monitor.
CAVITY = """\
mesh:
  box: {cells: [8, 8, 8]}
  block: 2
  regions: [{where: "y > 0.75 && x > 0.5", refine: 1}]
fluid: {viscosity: 0.01}
boundaries:
  ymax: {type: velocity, velocity: [1, 0, 0]}
  default: {type: wall}
time: {end: 0.2, step: 0.01}
pressure: {tolerance: 1e-11}
monitors:
  probes: {centre: [0.5, 0.5, 0.5]}
  lines: {vertical: {from: [0.6, 0, 0.5], to: [0.6, 1, 0.5], points: 9}}
  forces: [ymax]
output: {interval: 0.1}
"""

# Plane Couette flow, u = (y, 0, 0), which trilinear elements hold exactly.
SHEAR = """\
mesh:
  box: {max: [2, 1, 1], cells: [8, 4, 4]}
  block: 2
  regions: [{where: "y < 0.5 && z < 0.5", refine: 1}]
fluid: {viscosity: 0.1}
initial: {velocity: [y, 0, 0]}
boundaries:
  default: {type: velocity, velocity: [y, 0, 0]}
time: {end: 0.02, step: 0.01}
pressure: {tolerance: 1e-11}
"""

# A steady flow that elements of degree p hold exactly, with hanging nodes.
POLYNOMIAL = """\
constants: {p: 4}
mesh:
  box: {cells: [1, 2, 2], periodic: [x]}
  degree: p
  regions: [{where: "y < 0.5 && z < 0.5", refine: 1}]
fluid: {viscosity: 0.001, force: ["-0.001*(p*(p - 1)*y^(p - 2) + 2)", 0, 0]}
initial: {velocity: &flow [y^p + z^2, 0, 0]}
exact: {velocity: *flow}
boundaries:
  default: {type: velocity, velocity: *flow}
time: {end: 0.002, step: 0.001}
pressure: {tolerance: 1e-11}
"""

# A fluid between two cylinders that turns with them, u = (-y, x, 0); write `annulus_mesh` first.
TURNING = """\
mesh:
  file: annulus.msh
  refine: 2
  block: 2
  shapes:
    - {boundary: inner, cylinder: {centre: [0, 0, 0], axis: [0, 0, 1], radius: 1}}
    - {boundary: outer, cylinder: {centre: [0, 0, 0], axis: [0, 0, 1], radius: 2}}
fluid: {viscosity: 0.1}
initial: {velocity: [-y, x, 0], pressure: (x^2 + y^2) / 2}
boundaries:
  default: {type: velocity, velocity: [-y, x, 0]}
time: {end: 0.02, step: 0.01}
pressure: {tolerance: 1e-11}
"""


def annulus_mesh(sectors=8):
    """A Gmsh file of one ring of hexahedra, between the radii 1 and 2 and of height 1."""
    def node(sector, radius, z):
        return 4 * (sector % sectors) + 2 * (radius - 1) + z + 1

    nodes = [f"{node(sector, radius, z)} {radius * math.cos(2 * math.pi * sector / sectors)!r} "
             f"{radius * math.sin(2 * math.pi * sector / sectors)!r} {z}"
             for sector in range(sectors) for radius in (1, 2) for z in (0, 1)]
    elements = []
    for sector in range(sectors):
        around = [(sector, 1), (sector, 2), (sector + 1, 2), (sector + 1, 1)]
        bottom, top = ([node(*corner, z) for corner in around] for z in (0, 1))
        elements += [(5, 4, bottom + top), (3, 3, bottom), (3, 3, top),
                     (3, 1, [bottom[0], bottom[3], top[3], top[0]]),
                     (3, 2, [bottom[1], bottom[2], top[2], top[1]])]
    listed = [f"{number} {kind} 2 {group} {group} {' '.join(map(str, corners))}"
              for number, (kind, group, corners) in enumerate(elements, 1)]
    return "\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat",
        "$PhysicalNames", "3", '2 1 "inner"', '2 2 "outer"', '2 3 "ends"', "$EndPhysicalNames",
        "$Nodes", str(len(nodes)), *nodes, "$EndNodes",
        "$Elements", str(len(listed)), *listed, "$EndElements", ""])
