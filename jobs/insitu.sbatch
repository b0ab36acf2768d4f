#!/bin/bash
# A run with Catalyst scripts on nodes that have no display. Submit it again to continue.
#SBATCH --job-name=octaflow-insitu
#SBATCH --ntasks=64
#SBATCH --hint=nomultithread
#SBATCH --mem-per-cpu=2G
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
# module load ...
octaflow=octaflow
launcher=(srun --mpi=pmix) # or (mpirun)
case_file=cavity.yaml
output=cavity.out
# The scripts are relative to the case file; ../cases/catalyst/slice_data.py needs no display.
scripts="../cases/catalyst/slice.py, ../cases/catalyst/vortices.py"
every=100
live= # HOST:PORT of a ParaView that may watch
virtual_display=true # false if no script renders, or ParaView has OSMesa or EGL
options=() # such as (--set time.end=100)
# ---- Nothing below this line needs editing. ----

options+=(--set "catalyst.scripts=[$scripts]" --set "catalyst.every=$every")
if [[ $live ]]; then options+=(--set "catalyst.live=$live"); fi

# Each rank gets an X server on its own node. The process id keeps them from racing for a number.
display=()
if $virtual_display; then
  # shellcheck disable=SC2016
  display=(bash -c 'exec xvfb-run -n $((100 + $$ % 50000)) -a "$@"' xvfb-run)
fi
export LP_NUM_THREADS=1 # every core has a rank already, so Mesa needs no threads

# Shortly before the time limit SLURM signals this script. A STOP file passes that on through any
# launcher or wrapper. A signal also interrupts `wait`, hence the loop.
out_of_time=false
trap 'out_of_time=true; mkdir -p "$output"; touch "$output/STOP"' USR1
trap : TERM # the ranks get their own, and need time for the checkpoint
"${launcher[@]}" -n "$SLURM_NTASKS" "${display[@]}" "$octaflow" run "$case_file" \
  --output "$output" --restart "${options[@]}" &
run=$!
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
status=$?
if $out_of_time; then rm -f "$output/STOP"; fi
exit "$status"
