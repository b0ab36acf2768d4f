#!/usr/bin/python3
"""The flat plate against Blasius' solution, on the shipped mesh and on a coarser one."""

import benchmarks
from runs import beside, parse_arguments, print_table, runner, steps_and_seconds

MESHES = {"coarse": True, "shipped": False}


def main():
    arguments = parse_arguments(__doc__, MESHES)
    rows = []
    for mesh in arguments.only:
        found = benchmarks.flat_plate(runner(arguments), MESHES[mesh])
        rows.append([f"{found.summary['cells']:,}",
                     *(beside(found.figures, benchmarks.BLASIUS, name, 4)
                       for name in benchmarks.BLASIUS), *steps_and_seconds(found.summary)])
    print_table(["cells", *benchmarks.BLASIUS, "steps", "seconds"], rows)


if __name__ == "__main__":
    main()
