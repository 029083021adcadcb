#!/usr/bin/env bash
# Tries the documented ways to deploy a binary: the container recipe's commands, BenchExec's tool
# definition, and shards under GNU parallel. Usage: deployment.sh BINARY
set -euo pipefail
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
competition/install.sh "$1" "$scratch/staged"
export PATH="$scratch/staged/bin:$PATH"

# As the competition's runner: some user without rights, in a folder that cannot be written.
install -D --mode 644 programs/digit_sum.ari "$scratch/jobs/problem"
chmod 555 "$scratch/jobs"
unprivileged=()
if [ "$(id -u)" = 0 ]; then unprivileged=(setpriv --reuid 65534 --regid 65534 --clear-groups); fi
runner() { (cd "$scratch/jobs" && "${unprivileged[@]}" env -i "$scratch/staged/bin/solver" "$@") | sed -n 1p; }
[ "$(runner --name)" = synth ]
[ "$(runner --timeout=60 --category=Integer_Transition_Systems problem)" = YES ]

synth prove programs/missed_zero.its >"$scratch/output"
PYTHONPATH=. PYTHONDONTWRITEBYTECODE=1 python -m benchexec.test_tool_info --no-container \
  competition.synth_tool --tool-output "$scratch/output" >"$scratch/report" 2>&1
grep -q 'false(termination)' "$scratch/report"
python .ci/benchexec_tool.py "$1"

parallel --will-cite synth batch programs --timeout 1 --threads 1 --shard {}/3 --out "$scratch/rows" --resume ::: 1 2 3 >/dev/null
[ "$(cut -d, -f1 "$scratch/rows" | sort -u | wc -l)" = "$(find programs -type f | wc -l)" ]
[ "$(wc -l <"$scratch/rows")" = "$(find programs -type f | wc -l)" ]
echo "deployment: the runner, BenchExec and GNU parallel all work"
