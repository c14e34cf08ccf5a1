#!/usr/bin/env bash
#SBATCH --cpus-per-task=2
#SBATCH --mem=4G
#SBATCH --time=10
# Task i solves line i of the list given as the argument. Each line is "GRAPH K".
set -euo pipefail
read -r graph k < <(sed -n "${SLURM_ARRAY_TASK_ID}p" "$1")
gics-encode "$graph" -k "$k" | gis-solve --time-limit 540 | gis-decode -o "$(basename "$graph").k$k.sensors"
