#!/bin/bash
# One run. If time runs out it stops with a checkpoint; submit it again to continue.
#SBATCH --job-name=octaflow
#SBATCH --ntasks=64
#SBATCH --hint=nomultithread
#SBATCH --mem-per-cpu=1G
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
# module load ...
octaflow=octaflow
launcher=(srun --mpi=pmix) # or (mpirun)
case_file=cavity.yaml
output=cavity.out
options=() # such as (--set time.end=100)
# ---- Nothing below this line needs editing. ----

# Shortly before the time limit SLURM signals this script. A STOP file passes that on through any
# launcher or wrapper. A signal also interrupts `wait`, hence the loop.
out_of_time=false
trap 'out_of_time=true; mkdir -p "$output"; touch "$output/STOP"' USR1
trap : TERM # the ranks get their own, and need time for the checkpoint
"${launcher[@]}" -n "$SLURM_NTASKS" "$octaflow" run "$case_file" \
  --output "$output" --restart "${options[@]}" &
run=$!
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
status=$?
if $out_of_time; then rm -f "$output/STOP"; fi
exit "$status"
