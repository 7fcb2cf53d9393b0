#!/usr/bin/env bash
# Trains one shard in each task of a job array. A task that is requeued resumes.
#   sbatch slurm.sh plate.toml
#   gfnet merge plate-*.shard -o plate.gfnet
#SBATCH --job-name=gfnet
#SBATCH --array=1-4
#SBATCH --cpus-per-task=4
#SBATCH --time=00:30:00
#SBATCH --requeue
set -euo pipefail

problem=${1:?give a problem file}
gfnet train "$problem" -o "${problem%.toml}-$SLURM_ARRAY_TASK_ID.shard" \
    --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --threads "$SLURM_CPUS_PER_TASK"
