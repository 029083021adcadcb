"""Plots programs solved against time. Usage: plot.py TIMES.tsv OUT.svg

TIMES.tsv has a line for each solved program: the tool, a tab, and the seconds.
"""

import sys
from collections import defaultdict
from pathlib import Path

from matplotlib import pyplot

LIMIT = 60.0

times: dict[str, list[float]] = defaultdict(list)
for line in Path(sys.argv[1]).read_text().splitlines():
    tool, seconds = line.split("\t")
    times[tool].append(max(float(seconds), 0.001))

pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "synth"})
figure, axes = pyplot.subplots(figsize=(7.5, 4), layout="constrained")
for tool, solved in sorted(times.items(), key=lambda entry: -len(entry[1])):
    counts = [*range(1, len(solved) + 1), len(solved)]
    axes.plot([*sorted(solved), max(LIMIT, *solved)], counts, label=f"{tool}: {len(solved)}")
axes.set(xscale="log", xlim=(0.001, LIMIT), xlabel="seconds for one program", ylabel="programs solved")
axes.set_ylim(bottom=0)
axes.xaxis.set_major_formatter("{x:g}")
axes.grid(alpha=0.3)
figure.legend(loc="outside right upper", frameon=False)
figure.savefig(sys.argv[2], metadata={"Date": None, "Creator": None})
