#!/usr/bin/env bash
# Trains one shard in each task of a job array. A task that is requeued resumes.
#   sbatch slurm.sh plate.toml
#   sbatch --array=3 slurm.sh plate.toml 4    # only the third of four, again
#   gfnet merge plate-*.shard -o plate.gfnet
#SBATCH --job-name=gfnet
#SBATCH --array=1-4
#SBATCH --cpus-per-task=4
#SBATCH --time=00:30:00
#SBATCH --requeue
set -euo pipefail

problem=${1:?give a problem file}
shards=${2:-$SLURM_ARRAY_TASK_COUNT}
last=${SLURM_ARRAY_TASK_MAX:-$SLURM_ARRAY_TASK_ID}
# An array of a few tasks does not tell how many shards there are.
if [[ $# -lt 2 && ($last -gt $shards || -e ${problem%.toml}-$((shards + 1)).shard) ]]; then
    echo "error: to train only some shards, give their whole number after the problem file" >&2
    exit 2
fi
gfnet train "$problem" -o "${problem%.toml}-$SLURM_ARRAY_TASK_ID.shard" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "$SLURM_CPUS_PER_TASK"
