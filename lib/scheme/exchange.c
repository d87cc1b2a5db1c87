/* All that passes between subdomains: values on interfaces, and sums in a fixed order. */
#include "scheme/subdomain.h"

#include <math.h>
#include <string.h>

typedef struct subdomain_round {
    mlr_system *system;
    mlr_subdomain_fn function;
    mlr_subdomain_task task;
} subdomain_round;

static mlrdd_status run_one(void *context, int64_t index, int thread)
{
    const subdomain_round *work = context;
    mlr_subdomain *subdomain = &work->system->subdomains[index];
    subdomain->room = &work->system->rooms[thread];
    if (work->function)
        return work->function(work->system, subdomain);
    work->task(work->system, subdomain);
    return MLRDD_OK;
}

mlrdd_status mlr_try_each_subdomain(mlr_system *system, mlr_subdomain_fn function)
{
    subdomain_round work = {system, function, NULL};
    return mlr_team_agree(system->problem->team,
                          mlr_workers_run(system->workers, system->layout.count, run_one, &work));
}

void mlr_each_subdomain(mlr_system *system, mlr_subdomain_task task)
{
    subdomain_round work = {system, NULL, task};
    mlr_workers_run(system->workers, system->layout.count, run_one, &work);
}

/* A trace or a share: where in an interface it is sent from and received. */
typedef struct parcel {
    size_t own, other;
} parcel;

enum { PARCEL_SIZE = MLR_TEAM_WIDTH * sizeof(double) };
_Static_assert(sizeof(mlr_trace) == PARCEL_SIZE && sizeof(mlr_share) == PARCEL_SIZE, "one swap");

static const parcel traces = {offsetof(mlr_interface, own), offsetof(mlr_interface, other)};
static const parcel shares = {offsetof(mlr_interface, own_share),
                              offsetof(mlr_interface, other_share)};

static void send_to_team(const mlr_system *system, parcel kind)
{
    for (int64_t index = 0; index < system->layout.count; index++) {
        const mlr_piece *piece = &system->layout.pieces[index];
        for (int32_t i = 0; i < piece->link_count; i++)
            if (piece->links[i].neighbor < 0)
                memcpy(system->sent + (int64_t)piece->links[i].twin * MLR_TEAM_WIDTH,
                       (const char *)&system->subdomains[index].interfaces[i] + kind.own,
                       PARCEL_SIZE);
    }
    mlr_team_swap(system->problem->team, MLR_TEAM_WIDTH, system->sent, system->received);
}

static void receive(const mlr_system *system, const mlr_subdomain *subdomain, parcel kind)
{
    const mlr_piece *piece = subdomain->block.piece;
    for (int32_t i = 0; i < piece->link_count; i++) {
        const mlr_link *link = &piece->links[i];
        const char *from =
            link->neighbor < 0
                ? (const char *)(system->received + (int64_t)link->twin * MLR_TEAM_WIDTH)
                : (const char *)&system->subdomains[link->neighbor].interfaces[link->twin] +
                      kind.own;
        memcpy((char *)&subdomain->interfaces[i] + kind.other, from, PARCEL_SIZE);
    }
}

static void receive_traces(mlr_system *system, mlr_subdomain *subdomain)
{
    receive(system, subdomain, traces);
}

static void receive_shares(mlr_system *system, mlr_subdomain *subdomain)
{
    receive(system, subdomain, shares);
}

static void exchange(mlr_system *system, parcel kind, mlr_subdomain_task task)
{
    if (system->problem->team)
        send_to_team(system, kind);
    if (system->divided)
        mlr_each_subdomain(system, task);
}

void mlr_exchange_traces(mlr_system *system)
{
    exchange(system, traces, receive_traces);
}

void mlr_exchange_shares(mlr_system *system)
{
    exchange(system, shares, receive_shares);
}

static void reduce(const mlr_system *system, int first, int count, double *sums)
{
    for (int sum = 0; sum < count; sum++)
        sums[sum] = system->subdomains->sums[first + sum];
    for (int64_t index = 1; index < system->layout.count; index++)
        for (int sum = 0; sum < count; sum++)
            sums[sum] += system->subdomains[index].sums[first + sum];
    mlr_team_sum(system->problem->team, count, sums);
}

void mlr_reduce_sums(const mlr_system *system, double sums[MLR_SUM_COUNT])
{
    reduce(system, 0, MLR_SUM_COUNT, sums);
}

double mlr_reduce_sum(const mlr_system *system, int which)
{
    double sum;
    reduce(system, which, 1, &sum);
    return sum;
}

void mlr_reduce_largest(const mlr_system *system, double largest[MLR_LARGEST_COUNT])
{
    for (int which = 0; which < MLR_LARGEST_COUNT; which++) {
        largest[which] = 0;
        for (int64_t index = 0; index < system->layout.count; index++)
            largest[which] = mlr_max(system->subdomains[index].largest[which], largest[which]);
    }
    mlr_team_largest(system->problem->team, MLR_LARGEST_COUNT, largest);
}

void mlr_reduce_supplies(mlr_system *system)
{
    for (int32_t condition = 0; condition < system->source_limit; condition++) {
        double total[2] = {0};
        for (int64_t index = 0; index < system->layout.count; index++) {
            total[0] += system->subdomains[index].supplies[condition].demand;
            total[1] += system->subdomains[index].supplies[condition].met;
        }
        if (system->problem->conditions[condition].type->draw)
            mlr_team_sum(system->problem->team, 2, total);
        system->supplies[condition] = (mlr_supply){total[0], total[1]};
    }
}
