#!/usr/bin/env bash
# Checks that slurm.sh gives the bytes of a single run on three nodes, one of which is lost part of the way.
#
#   TETRA=target/release/tetra examples/farm/check-slurm.sh
#
# It needs root, ffmpeg, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2. The cluster lives in a
# temporary folder and in namespaces of its own, with only a loopback network, and ends with this script.
set -euo pipefail

farm=$(dirname "$(realpath "$0")")
nodes=(n1 n2 n3)

if [[ ${1:-} != inside ]]; then
    TETRA=$(realpath "$(command -v "${TETRA:-tetra}")")
    folder=$(mktemp -d)
    cd "$folder"
    TETRA=$TETRA unshare --net --uts --pid --fork --kill-child --mount-proc "$farm/check-slurm.sh" inside &
    cluster=$!
    # unshare ignores gentler signals.
    trap 'jobs -p | xargs -r kill -KILL; wait; rm -rf "$folder"' EXIT
    wait "$cluster"
    exit
fi

fail() {
    echo "$*" >&2
    tail -n 20 ./*.log >&2
    exit 1
}

# Waits up to a number of seconds for a command to succeed.
await() {
    local deadline=$((SECONDS + $1))
    shift
    until "$@"; do
        ((SECONDS < deadline)) || fail "gave up waiting for: $*"
        sleep 0.1
    done
}

start_cluster() {
    hostname localhost
    ip link set lo up
    # Slurm resolves no address at all on a machine that has only 127.0.0.1.
    ip address add 127.0.0.2/8 dev lo
    chmod 755 .
    head -c 128 /dev/urandom >munge.key
    chmod 600 munge.key
    munged --foreground --force --key-file="$PWD/munge.key" --socket="$PWD/munge.socket" \
        --pid-file="$PWD/munge.pid" --seed-file="$PWD/munge.seed" >munge.log 2>&1 &
    await 30 test -S munge.socket

    export SLURM_CONF=$PWD/slurm.conf
    mkdir state
    cat >slurm.conf <<EOF
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket,cred_expire=10
StateSaveLocation=$PWD/state
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdSpoolDir=$PWD/spool-%n
SlurmdPidFile=$PWD/%n.pid
SlurmdParameters=config_overrides
SlurmdTimeout=20
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
MailProg=/bin/true
NodeName=n[1-3] NodeHostname=localhost NodeAddr=127.0.0.1 Port=[6821-6823] CPUs=1
PartitionName=all Nodes=ALL Default=YES
EOF
    slurmctld -D >slurmctld.log 2>&1 &
    for node in "${nodes[@]}"; do
        # In a process namespace, a node's daemon and jobs all die at once, as when a machine loses power.
        unshare --pid --fork --kill-child --mount-proc slurmd -D -N "$node" >"$node.log" 2>&1 &
        daemons[$node]=$!
        disown
    done
    await 60 are_all_idle
}

are_all_idle() { [[ $(sinfo --noheader --states=idle --format=%D 2>/dev/null) == "${#nodes[@]}" ]]; }
is_queue_empty() { [[ -z $(squeue --noheader) ]]; }

declare -A daemons
start_cluster

# Buffers and sound, and slow enough to be caught at work.
mkdir shader
cat >"shader/Buffer A.glsl" <<'EOF'
#pragma iChannel0 buffer_a
void mainImage(out vec4 c, vec2 p) {
    c = texture(iChannel0, (p + 0.7) / iResolution.xy);
    for (int i = 0; i < 40; i++) c += 0.0002 * sin(vec4(p, p.yx) * 0.001 * float(i) + iTime + c.yzwx);
}
EOF
cat >shader/Image.glsl <<'EOF'
#pragma iChannel0 buffer_a
void mainImage(out vec4 c, vec2 p) { c = fract(texture(iChannel0, p / iResolution.xy)); }
EOF
echo 'vec2 mainSound(int samp, float time) { return vec2(0.3 * sin(2764.6 * time)); }' >shader/Sound.glsl
job=(shader --size 320x180 --frames 0..899 --threads 1)

CPUS=1 "$farm/slurm.sh" 6 "${job[@]}" -o farm.mp4

# The second of six shards has frames 150 to 299.
await 300 test -e farm.mp4.parts/frame-00000170.png
lost=$(squeue --noheader --array --name=tetra-shard --format='%K %N' | awk '$1 == 1 { print $2 }')
[[ -n $lost ]] || fail "the second shard ended before its node could be lost"
kill -KILL "${daemons[$lost]}"
sleep 1
[[ ! -e farm.mp4.parts/frame-00000299.png ]] || fail "the second shard ended before its node was lost"
echo "$lost was lost in the middle of the second shard"

await 600 is_queue_empty
grep -q "not responding, setting DOWN" slurmctld.log || fail "Slurm did not notice the loss"
grep -H . tetra-*.log

"$TETRA" render "${job[@]}" -o single.mp4
cmp single.mp4 farm.mp4 || fail "the farm's video differs from a single run's"
[[ ! -e farm.mp4.parts && ! -e .farm.mp4.tetra-lock ]] || fail "parts or a lock are left"
echo "farm.mp4 has the bytes of a single run"
