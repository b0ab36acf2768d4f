# The laminar boundary layer on a flat plate at Re 100,000, in 2D.
# Blasius gives the shear stress 0.332/sqrt(Re x), and on `plate` the drag 0.664/sqrt(Re) = 0.0021.
# The wall runs on beyond x = 1, since an outflow disturbs the last cells before it.
constants:
  Re: 1e5
  # The cells are shortest at the leading edge, which 10 of the 32 precede. The last 2 follow x = 1.
  a: 6
  length: sinh(a*20/32)
mesh:
  degree: 2
  box:
    min: [sinh(-a*10/32)/length, 0]
    max: [sinh(a*22/32)/length, 0.1]
    cells: [32, 16]
    grading:
      x: sinh(a*(s - 10/32))
      y: {ratio: 40, towards: min}
fluid: {viscosity: 1/Re}
initial: {velocity: [1, 0]}
boundaries:
  xmin: {type: velocity, velocity: [1, 0]}
  ahead: {type: slip, where: "y < 1e-9 && x < 0"}
  plate: {type: wall, where: "y < 1e-9 && x > 0 && x < 1"}
  ymin: {type: wall}
  default: {type: outflow}
time: {end: 5}
monitors:
  forces: [plate]
  lines:
    wall: {from: [0.1, 1e-5], to: [1, 1e-5], points: 19} # the shear stress is u/(Re y)
    profile: {from: [0.5, 0], to: [0.5, 0.02], points: 41}
