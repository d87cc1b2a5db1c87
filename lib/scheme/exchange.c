/* All that passes between subdomains: traces, and sums in a fixed order. */
#include "scheme/subdomain.h"

#include <math.h>

typedef struct subdomain_round {
    mlr_system *system;
    mlr_subdomain_fn function;
} subdomain_round;

static mlrdd_status run_one(void *context, int64_t index)
{
    const subdomain_round *work = context;
    return work->function(work->system, &work->system->subdomains[index]);
}

mlrdd_status mlr_each_subdomain(mlr_system *system, mlr_subdomain_fn function)
{
    subdomain_round work = {system, function};
    return mlr_workers_run(system->workers, system->layout.count, run_one, &work);
}

void mlr_exchange_traces(mlr_system *system)
{
    for (int64_t index = 0; index < system->layout.count; index++) {
        const mlr_piece *piece = &system->layout.pieces[index];
        for (int32_t i = 0; i < piece->link_count; i++) {
            const mlr_link *link = &piece->links[i];
            system->subdomains[index].interfaces[i].other =
                system->subdomains[link->neighbor].interfaces[link->twin].own;
        }
    }
}

void mlr_reduce_sums(const mlr_system *system, double sums[MLR_SUM_COUNT])
{
    for (int sum = 0; sum < MLR_SUM_COUNT; sum++) {
        sums[sum] = 0;
        for (int64_t index = 0; index < system->layout.count; index++)
            sums[sum] += system->subdomains[index].sums[sum];
    }
}

double mlr_reduce_largest(const mlr_system *system, int which)
{
    double largest = 0;
    for (int64_t index = 0; index < system->layout.count; index++)
        largest = fmax(largest, system->subdomains[index].largest[which]);
    return largest;
}

void mlr_reduce_supplies(mlr_system *system)
{
    for (int32_t condition = 0; condition < system->source_limit; condition++) {
        mlr_supply total = {0};
        for (int64_t index = 0; index < system->layout.count; index++) {
            total.demand += system->subdomains[index].supplies[condition].demand;
            total.met += system->subdomains[index].supplies[condition].met;
        }
        system->supplies[condition] = total;
    }
}
