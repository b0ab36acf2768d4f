"""Flows that show the accuracy of high degrees, as texts of case files."""

import sys
from pathlib import Path

import numpy as np
from numpy.polynomial import chebyshev

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
import msh_writer  # noqa: E402

# Fischer, J. Comput. Phys. 133 (1997), for Re 7500 and a wave of length 2 pi
WAVE = {"growth rate": 0.002234975649, "phase speed": 0.2498915356}

CUBE = "box: {min: [-1, -1, -1], max: [1, 1, 1], cells: [2, 2, 2]}"
PIPE = ("file: 'FOLDER/pipe.msh', shapes: "
        "[{boundary: wall, cylinder: {centre: [0, 0, 0], axis: [1, 0, 0], radius: 0.5}}]")
MESHES = {"box": CUBE, "hanging": CUBE + ", regions: [{where: 'min(x, y, z) > 0'}]", "curved": PIPE}

SQUARE = "box: {min: [-1, -1], max: [1, 1], cells: [2, 2]}"
RING = (f"file: '{Path(__file__).resolve().parents[2]}/meshes/annulus.msh', dimensions: 2, shapes: "
        "[{boundary: inner, cylinder: {centre: [0, 0], radius: 1}},"
        " {boundary: outer, cylinder: {centre: [0, 0], radius: 2}}]")
HANGING = ", regions: [{where: 'min(x, y) > 0.01'}]"
PLANE_MESHES = {"square": SQUARE, "hanging square": SQUARE + HANGING, "ring": RING,
                "hanging ring": RING + HANGING}


def beltrami(x, y, z):
    return f'"-a*(exp(a*{x})*sin(a*{y} + d*{z}) + exp(a*{z})*cos(a*{x} + d*{y}))*exp(-nu*d^2*t)"'


def ethier_steinman(mesh, level, degree, folder):
    """Int. J. Numer. Meth. Fluids 19 (1994). The folder takes a mesh file. Where some leaves are
    refined, they are the same at every level."""
    (Path(folder) / "pipe.msh").write_bytes(msh_writer.Writer("4.1").write(msh_writer.pipe(1)))
    cells, block = MESHES[mesh].replace("FOLDER", folder), 2**level if mesh == "hanging" else "auto"
    return f"""
constants: {{a: pi/4, d: pi/2, nu: 0.1}}
mesh: {{{cells}, refine: {level}, block: {block}, degree: {degree}}}
fluid: {{viscosity: nu}}
initial: {{velocity: &flow [{beltrami(*"xyz")}, {beltrami(*"yzx")}, {beltrami(*"zxy")}]}}
exact: {{velocity: *flow}}
boundaries: {{default: {{type: velocity, velocity: *flow}}}}
time: {{end: {0.02 if mesh == "curved" else 0.1}}}
"""


def drifting_vortices(mesh, level, degree):
    """Taylor's decaying vortices in 2D, carried by a uniform stream. The explicit scheme's short
    steps keep the error in time below that of the mesh."""
    x, y, decay = "2*(x - 0.6*t)", "2*(y - 0.3*t)", "exp(-8*nu*t)"
    block = min(2**level, 16 // degree) if "hanging" in mesh else "auto"
    return f"""
constants: {{nu: 0.1}}
mesh: {{{PLANE_MESHES[mesh]}, refine: {level}, block: {block}, degree: {degree}}}
fluid: {{viscosity: nu}}
initial:
  velocity: &flow ["0.6 + sin({x})*cos({y})*{decay}", "0.3 - cos({x})*sin({y})*{decay}"]
exact: {{velocity: *flow}}
boundaries: {{default: {{type: velocity, velocity: *flow}}}}
time: {{end: 0.1, scheme: explicit-star}}
"""


def least_stable_mode(reynolds, count=72):
    """The Chebyshev series of its stream function, by collocation on (1 - y^2)^2 T_n, n even."""
    y = np.cos(np.pi * (np.arange(count // 2) + 0.5) / count)
    clamp = chebyshev.Chebyshev(chebyshev.poly2cheb([1, 0, -2, 0, 1]))
    basis = [clamp * chebyshev.Chebyshev.basis(n) for n in range(0, count, 2)]
    value, second, fourth = (np.array([each.deriv(order)(y) for each in basis]).T
                             for order in (0, 2, 4))
    laplacian = second - value
    transport = ((1 - y**2)[:, None] * laplacian + 2 * value
                 + 1j / reynolds * (fourth - 2 * second + value))
    speeds, modes = np.linalg.eig(np.linalg.solve(laplacian, transport))
    growths = np.where(abs(speeds) < 1, speeds.imag, -1)  # faster ones are artefacts
    stream = sum(each * weight for each, weight in zip(basis, modes[:, growths.argmax()]))
    return stream / stream(0)


def wave_expression(series):
    """The real part of the series times exp(i x)."""
    def text(values):
        return "".join(f"{value:+.7f}*cos({n}*acos(y))" for n, value in enumerate(values)
                       if abs(value) > 1e-6)
    return f"(0{text(series.coef.real)})*cos(x) - (0{text(series.coef.imag)})*sin(x)"


def orr_sommerfeld():
    """Plane Poiseuille flow with a small Tollmien-Schlichting wave, for two of its periods."""
    stream = least_stable_mode(7500)
    return f"""
mesh:
  box: {{min: [0, -1], max: [2*pi, 1], cells: [4, 4], periodic: [x],
        grading: {{y: {{ratio: 6, towards: both}}}}}}
fluid: {{viscosity: 1/7500, force: [2/7500, 0]}}
initial:
  velocity:
    - 1 - y^2 + 1e-5*({wave_expression(stream.deriv())})
    - 1e-5*({wave_expression(-1j * stream)})
boundaries: {{default: {{type: wall}}}}
time: {{end: 50}}
monitors: {{probes: {{first: [0, 0], second: [pi/2, 0]}}}}
"""


def measure_wave(probes):
    """From the second half of the run. The probes are a quarter of a wave apart."""
    late = probes[probes["time"] > probes["time"][-1] / 2]
    wave = late["v_first"] + 1j * late["v_second"]
    slopes = (np.polyfit(late["time"], values, 1)[0]
              for values in (np.log(abs(wave)), np.unwrap(np.angle(wave))))
    return dict(zip(WAVE, slopes))
