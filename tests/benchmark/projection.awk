# The model of doc/mpi.md. It reads rows of ranks, steps, iterations, neighbours, reductions, their
# bytes, exchanges and their bytes. `alone` is the seconds of the first row's run on one core.

function row(label, iterations, reductions, exchanges) {
    printf "%-10s %10s %10d %10.0f %10.0f %10.0f %10.0f\n", label, iterations, neighbors, reductions,
        reduction_bytes, exchanges, exchange_bytes
}

# The count at `target` ranks, on the power law through the last two rows.
function extend(counts, name,    power) {
    power = log(counts[NR] / counts[NR - 1]) / log(ranks[NR] / ranks[NR - 1])
    printf "%s grow as ranks^%.2f\n", name, power
    return counts[NR] * (target / ranks[NR]) ^ power
}

function project(network, latency, bandwidth,    rounds, messages) {
    rounds = int(log(target - 1) / log(2)) + 1
    messages = far_reductions * rounds * (latency + reduction_bytes / bandwidth)
    messages += far_exchanges * (neighbors * latency + exchange_bytes / bandwidth)
    printf "%-16s %6.1f ms of work and %6.1f ms of messages a step, which are %2.0f %%\n", network,
        1e3 * work, 1e3 * messages, 100 * messages / (work + messages)
}

BEGIN {
    target = 1000
    printf "%-10s %10s %10s %10s %10s %10s %10s\n", "ranks", "iterations", "neighbours", "reductions",
        "bytes each", "exchanges", "bytes each"
}

{
    ranks[NR] = $1
    steps = $2
    neighbors = $4
    reductions[NR] = $5 / steps
    reduction_bytes = $6 / $5
    exchanges[NR] = $7 / steps
    exchange_bytes = $8 / $7
    row($1, sprintf("%.1f", $3 / steps), reductions[NR], exchanges[NR])
}

END {
    far_reductions = extend(reductions, "Reductions")
    far_exchanges = extend(exchanges, "Exchanges")
    row("projected", "", far_reductions, far_exchanges)
    least_work = alone / steps / ranks[1]
    work = least_work * far_exchanges / exchanges[1]
    printf "One core takes %.1f ms a step for a rank's cells. Projected to %d ranks:\n",
        1e3 * least_work, target
    project("2 us, 10 GB/s", 2e-6, 1e10)
    project("50 us, 1 GB/s", 50e-6, 1e9)
}
