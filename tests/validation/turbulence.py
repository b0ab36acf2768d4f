#!/usr/bin/python3
"""The turbulent channels, the cube at Re 10,000 and the sphere at Re 300: tables and a plot.

If OCTAFLOW_REFERENCE names a folder with the published profiles, the plot shows them too:
channel_re180.csv and channel_re395.csv, with the columns y_plus,U_plus,uu_plus,vv_plus,ww_plus.
"""

import matplotlib.pyplot as plt
import numpy as np
import turbulent_flows as flows
from boxes import published
from runs import beside, parse_arguments, print_table, runner

VREMAN, WALE = {"turbulence.model": "vreman"}, {"turbulence.model": "wale"}
SHORT = {"time.end": 240}
LINEAR = SHORT | {"mesh.degree": 1, "mesh.box.cells": [40, 40, 40], "mesh.box.grading.y.ratio": 12}

CHANNELS = [(180, "none", {}), (180, "vreman", VREMAN | {"time.end": 250}),
            (180, "wale", SHORT | WALE),
            (180, "coarser", SHORT | {"mesh.box.cells": [8, 8, 8]}),
            (180, "linear", LINEAR), (180, "linear-damped", LINEAR | {"time.damping": 0.3}),
            (180, "linear-vreman", LINEAR | VREMAN), (180, "linear-wale", LINEAR | WALE),
            (395, "none", {})]
PLOTTED = {"none": "damping alone", "vreman": "and Vreman's model"}

CUBES = [(1, "none", {}), (1, "undamped", VREMAN | {"time.damping": 0}),
         (1, "damping", {"time.damping": 0.3}), (1, "both", VREMAN | {"time.damping": 0.3}),
         (1, "vreman", VREMAN), (1, "wale", WALE), (2, "vreman", VREMAN),
         (4, "none", {}), (4, "weak", VREMAN | {"time.damping": 0.3}),
         (4, "vreman", VREMAN), (4, "refined", VREMAN | flows.FINER_CUBE)]


def plot_reference(axes, friction_reynolds):
    table = published(f"channel_re{friction_reynolds}.csv")
    if table is not None:
        axes[0].plot(table["y_plus"], table["U_plus"], "k:", label="Moser, Kim and Mansour")
        for stress in "uu", "vv", "ww":
            axes[1].plot(table["y_plus"], np.sqrt(table[f"{stress}_plus"]), "k:")
    axes[0].set(xscale="log", xlim=(1, friction_reynolds), xlabel="y+", ylabel="U+",
                title=f"Re_τ {friction_reynolds}")
    axes[1].set(xlim=(0, friction_reynolds), xlabel="y+", ylabel="rms of u+, w+ and v+")
    axes[0].legend()


def study_channels(arguments):
    figure, grid = plt.subplots(2, 2, figsize=(9, 6.4), layout="constrained")
    axes, rows = dict(zip(flows.CHANNEL, grid)), []
    for reynolds, name, settings in CHANNELS:
        found = flows.channel(runner(arguments), reynolds, name, settings)
        rows.append([reynolds, name, *(beside(found.figures, flows.CHANNEL[reynolds], figure, 2)
                                       for figure in found.figures), f"{found.summary['steps']:,}"])
        if name in PLOTTED:
            height, mean, *deviations = found.curves
            line, = axes[reynolds][0].plot(height[1:], mean[1:], label=PLOTTED[name])
            axes[reynolds][1].plot(height, np.transpose(deviations), color=line.get_color())
    print_table(["Re_τ", "run", *flows.CHANNEL[180], "steps"], rows)
    for reynolds, pair in axes.items():
        plot_reference(pair, reynolds)
    figure.savefig(arguments.folder / "channel.png", dpi=90)


def study_cubes(arguments):
    rows = []
    for degree, name, settings in CUBES:
        found = flows.cube(runner(arguments), name, degree, settings)
        rows.append([degree, name, f"{found.figures['noise']:.1%}", f"{found.figures['drag']:.2f}",
                     f"{found.summary['steps']:,}"])
    print_table(["degree", "run", "noise", "drag", "steps"], rows)


def study_sphere(arguments):
    figures = flows.sphere(runner(arguments)).figures
    print_table(flows.SPHERE, [[beside(figures, flows.SPHERE, name, 4) for name in flows.SPHERE]])


def main():
    studies = {"channels": study_channels, "cubes": study_cubes, "sphere": study_sphere}
    arguments = parse_arguments(__doc__, studies)
    for name in arguments.only:
        studies[name](arguments)


if __name__ == "__main__":
    main()
