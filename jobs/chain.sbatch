#!/bin/bash
# A run longer than the time limit. The job requeues itself until the run finishes, diverges or
# fails. To end the chain early, use scancel or put a file named STOP into the output folder.
#SBATCH --job-name=octaflow-chain
#SBATCH --ntasks=64
#SBATCH --hint=nomultithread
#SBATCH --mem-per-cpu=1G
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
# module load ...
octaflow=octaflow
launcher=(srun --mpi=pmix) # or (mpirun)
case_file=cavity.yaml
output=cavity.out
options=() # such as (--set time.end=100)
max_jobs=100
# ---- Nothing below this line needs editing. ----

cancelled=false
job=$((${SLURM_RESTART_COUNT:-0} + 1))
echo "chain: job $job of at most $max_jobs starts at $(date)"

# Shortly before the time limit SLURM signals this script. A STOP file passes that on through any
# launcher or wrapper. A signal also interrupts `wait`, hence the loop.
out_of_time=false
trap 'out_of_time=true; mkdir -p "$output"; touch "$output/STOP"' USR1
trap 'cancelled=true' TERM
"${launcher[@]}" -n "$SLURM_NTASKS" "$octaflow" run "$case_file" \
  --output "$output" --restart "${options[@]}" &
run=$!
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
status=$?
if $out_of_time; then rm -f "$output/STOP"; fi

# With a GraceTime, SLURM sends SIGTERM to the ranks alone, or to mpirun's daemons. Before version
# 24.05 it does not requeue a job that then ends by itself.
is_preempted() {
  SLURM_TIME_FORMAT=standard scontrol show job "$SLURM_JOB_ID" | grep -q 'PreemptTime=[0-9]'
}

stopped_early=75
cause=
if $cancelled || ((status == 0 || (status >= 2 && status <= 4))); then
  : # SLURM ends the job, or the run has come to an end of its own
elif is_preempted; then
  cause=preempted
elif ((status == stopped_early)); then
  if $out_of_time || grep -q '"reason": "wall_time"' "$output/summary.json"; then
    cause="out of time"
  else
    echo "chain: stopped on request; submit it again to continue"
  fi
fi

if [[ ! $cause ]] || $cancelled; then
  echo "chain: ends with status $status"
elif ((job >= max_jobs)); then
  echo "chain: max_jobs is used up; submit it again to continue"
else
  echo "chain: $cause, requeueing"
  scontrol requeue "$SLURM_JOB_ID" || echo "chain: SLURM refused; submit it again to continue"
fi
exit "$status"
