"""Fills in a job template as a user would: by changing lines of its header, and nothing else."""

import re

from program import OCTAFLOW, SOURCE

CASE = """\
constants: {Re: 100}
mesh:
  box: {min: [0, 0, 0], max: [1, 1, 1], cells: [8, 8, 8]}
  block: 4
fluid: {viscosity: 1/Re}
boundaries:
  ymax: {type: velocity, velocity: ["1 + sin(t)/2", 0, 0]}
  default: {type: wall}
time: {end: 0.2, step: 0.01}
monitors:
  probes: {upper: [0.4, 0.7, 0.55]}
output: {format: none}
"""


def fill_in(name, directives=None, **variables):
    text = (SOURCE / "jobs" / f"{name}.sbatch").read_text(encoding="utf-8")
    header, rule, body = text.partition("# ---- Nothing below")
    lines = {f"#SBATCH --{key}": value for key, value in (directives or {}).items()}
    for start, value in {"octaflow": OCTAFLOW, **lines, **variables}.items():
        header, count = re.subn(f"^{start}=.*", f"{start}={value}", header, flags=re.MULTILINE)
        if count != 1:
            raise KeyError(f"the header of {name}.sbatch has no line {start}=")
    return header + rule + body
