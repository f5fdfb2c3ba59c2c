#!/usr/bin/env bash
# Renders a shader as a Slurm array of shards, then joins them in one more job.
#
#   examples/farm/slurm.sh 16 shader.glsl -o clip.mp4 --size 1080p --duration 60
#
# The first argument is the number of shards, and the rest go to `tetra render`. Every node must see the
# working folder and the same `tetra`, which is $TETRA or the one on PATH. Each task gets $CPUS cores, by
# default 4. Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT, apply to both jobs.
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

tetra=${TETRA:-tetra}

case ${1:-} in
    shard)
        exec "$tetra" render --resume --shard "$SLURM_ARRAY_TASK_ID/$2" "${@:3}"
        ;;
    join)
        exec "$tetra" render --resume "${@:2}"
        ;;
esac

if [[ ! ${1:-} =~ ^[1-9][0-9]*$ || $# -lt 4 ]]; then
    echo "usage: $0 SHARDS SHADER -o OUT [tetra render options]" >&2
    exit 2
fi
shards=$1
shift

submit() {
    local answer
    answer=$(sbatch --parsable --cpus-per-task="${CPUS:-4}" "$@") || return
    echo "${answer%%;*}"
}

array=$(submit --job-name=tetra-shard --array="0-$((shards - 1))" --output=tetra-%A-%a.log "$0" shard "$shards" "$@")
# The join runs however the shards ended, since it renders whatever frames they left out.
join=$(submit --job-name=tetra-join --dependency="afterany:$array" --output=tetra-%j.log "$0" join "$@")
echo "job $array renders the shards and job $join joins them; to stop both: scancel $join $array"
