#!/bin/bash
# Strong scaling: the same short run on each rank count in turn, and a table in FOLDER/scaling.csv.
#SBATCH --job-name=octaflow-scaling
#SBATCH --ntasks=64
#SBATCH --hint=nomultithread
#SBATCH --mem-per-cpu=1G
#SBATCH --exclusive
#SBATCH --time=01:00:00
#SBATCH --output=%x-%j.log
# module load ...
octaflow=octaflow
launcher=(srun --mpi=pmix) # or (mpirun)
case_file=cavity.yaml
rank_counts=(8 16 32 64) # up to --ntasks
folder=scaling
options=(--set time.end=1) # a few hundred steps are enough
# ---- Nothing below this line needs editing. ----

# The steps, and the seconds that they took, from a summary.json.
stepping() {
  LC_ALL=C awk -F '[":, ]+' '
    /^  "/ { section = $2 }
    /^  "steps"/ { steps = $3 }
    section == "seconds" && $2 ~ /^(momentum|pressure|adapt)$/ { seconds += $3 }
    END { print steps, seconds }' "$1"
}

for ranks in "${rank_counts[@]}"; do
  if ((ranks > SLURM_NTASKS)); then
    echo "scaling: $ranks ranks do not fit into --ntasks=$SLURM_NTASKS" >&2
    exit 2
  fi
done

mkdir -p "$folder" || exit 4
table=$folder/scaling.csv
echo ranks,steps,seconds,speedup,efficiency >"$table"
for ranks in "${rank_counts[@]}"; do
  "${launcher[@]}" -n "$ranks" "$octaflow" run "$case_file" --output "$folder/ranks-$ranks" \
    --overwrite --set output.format=none "${options[@]}" || exit
  read -r steps seconds < <(stepping "$folder/ranks-$ranks/summary.json")
  LC_ALL=C awk -v ranks="$ranks" -v steps="$steps" -v seconds="$seconds" -v OFS=, \
    -v first_ranks="${rank_counts[0]}" -v first_seconds="${first_seconds:=$seconds}" 'BEGIN {
      speedup = first_seconds / seconds
      print ranks, steps, seconds, speedup, speedup * first_ranks / ranks
    }' >>"$table"
done
cat "$table"
