#!/bin/bash
# One run for each value of a setting, as a job array with one index for each value, from 0.
# Submit it again to continue the runs that ran out of time.
#SBATCH --job-name=octaflow-sweep
#SBATCH --array=0-2
#SBATCH --ntasks=64
#SBATCH --hint=nomultithread
#SBATCH --mem-per-cpu=1G
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --output=%x-%A_%a.log
#SBATCH --open-mode=append
# module load ...
octaflow=octaflow
launcher=(srun --mpi=pmix) # or (mpirun)
case_file=cavity.yaml
key=constants.Re
values=(100 400 1000)
folder=sweep
options=() # such as (--set time.end=100)
# ---- Nothing below this line needs editing. ----

if ((SLURM_ARRAY_TASK_ID >= ${#values[@]})); then
  echo "sweep: no value has index $SLURM_ARRAY_TASK_ID; use --array=0-$((${#values[@]} - 1))" >&2
  exit 2
fi
if ((SLURM_ARRAY_TASK_COUNT < ${#values[@]})); then
  echo "sweep: this array runs only $SLURM_ARRAY_TASK_COUNT of the ${#values[@]} values" >&2
fi
value=${values[SLURM_ARRAY_TASK_ID]}
output=$folder/${key##*.}-${value//\//_}
options+=(--set "$key=$value")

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
