/* Sums, swaps and agreement among processes, over the host's exchange-and-reduce table. */
#include "base/team.h"

#include <math.h>
#include <string.h>

/* What changes behind a const team. */
typedef struct scratch {
    bool broken;
    double letters[1 + MLR_MESSAGE_SIZE];
} scratch;

struct mlr_team {
    mlr_arena arena;
    mlrdd_team table;
    int64_t shared_count, *shared_faces;
    int *neighbors;
    int32_t *place_of_face; /* counted from 1; 0 for a face that is not shared */
    int64_t peer_count, *peers, *peer_faces, *peer_values;
    scratch *scratch;
};

mlrdd_status mlr_team_create(const mlrdd_team *table, int64_t face_count, int64_t count,
                             const int64_t *faces, const int64_t *neighbors, mlr_team **team)
{
    int64_t peers = 0;
    for (int64_t i = 0; i < count; i++)
        peers += i == 0 || neighbors[i] != neighbors[i - 1];
    mlr_team made = {.table = *table, .shared_count = count};
    made.shared_faces = MLR_ARRAY(&made.arena, int64_t, count);
    made.neighbors = MLR_ARRAY(&made.arena, int, count);
    made.place_of_face = MLR_ARRAY(&made.arena, int32_t, face_count);
    made.peers = MLR_ARRAY(&made.arena, int64_t, peers);
    made.peer_faces = MLR_ARRAY(&made.arena, int64_t, peers);
    made.peer_values = MLR_ARRAY(&made.arena, int64_t, peers);
    made.scratch = MLR_ARRAY(&made.arena, scratch, 1);
    *team = MLR_ARRAY(&made.arena, mlr_team, 1);
    if (!*team) {
        mlr_arena_free(&made.arena);
        return MLRDD_ERROR_MEMORY;
    }
    for (int64_t i = 0; i < count; i++) {
        made.shared_faces[i] = faces[i];
        made.neighbors[i] = (int)neighbors[i];
        made.place_of_face[faces[i]] = (int32_t)(i + 1);
        if (i == 0 || neighbors[i] != neighbors[i - 1])
            made.peers[made.peer_count++] = neighbors[i];
        made.peer_faces[made.peer_count - 1]++;
    }
    **team = made;
    return MLRDD_OK;
}

void mlr_team_destroy(mlr_team *team)
{
    if (team)
        mlr_arena_free(&team->arena);
}

const mlrdd_team *mlr_team_table(const mlr_team *team)
{
    return team ? &team->table : NULL;
}

int mlr_team_rank(const mlr_team *team)
{
    return team ? (int)team->table.rank : 0;
}

int mlr_team_size(const mlr_team *team)
{
    return team ? (int)team->table.rank_count : 1;
}

int64_t mlr_team_shared_count(const mlr_team *team)
{
    return team ? team->shared_count : 0;
}

const int64_t *mlr_team_shared_faces(const mlr_team *team)
{
    return team ? team->shared_faces : NULL;
}

const int *mlr_team_neighbors(const mlr_team *team)
{
    return team ? team->neighbors : NULL;
}

int64_t mlr_team_shared_index(const mlr_team *team, int64_t face)
{
    return team ? team->place_of_face[face] - 1 : -1;
}

static void break_off(const mlr_team *team, int64_t count, double *values)
{
    team->scratch->broken = true;
    for (int64_t i = 0; i < count; i++)
        values[i] = (double)NAN;
}

static void reduce(const mlr_team *team, mlrdd_reduction kind, int count, double *values)
{
    if (team->scratch->broken ||
        (count > 0 && team->table.reduce(team->table.user, kind, count, values) != 0))
        break_off(team, count, values);
}

void mlr_team_sum(const mlr_team *team, int count, double *values)
{
    if (team)
        reduce(team, MLRDD_REDUCTION_SUM, count, values);
}

void mlr_team_largest(const mlr_team *team, int count, double *values)
{
    if (!team)
        return;
    /* Whether a NaN survives a comparison depends on its side, so members could disagree. */
    for (int i = 0; i < count; i++)
        if (isnan(values[i]))
            values[i] = HUGE_VAL;
    reduce(team, MLRDD_REDUCTION_LARGEST, count, values);
}

void mlr_team_swap(const mlr_team *team, int width, const double *own, double *other)
{
    if (!team)
        return;
    for (int64_t i = 0; i < team->peer_count; i++)
        team->peer_values[i] = width * team->peer_faces[i];
    if (team->scratch->broken ||
        team->table.exchange(team->table.user, team->peer_count, team->peers, team->peer_values,
                             own, other) != 0)
        break_off(team, width * team->shared_count, other);
}

/* As a sum to which only `teller` adds, which spares the table a broadcast. */
static mlrdd_status hear_failure(const mlr_team *team, int teller, mlrdd_status status)
{
    double *letters = team->scratch->letters;
    char message[MLR_MESSAGE_SIZE] = "";
    memset(letters, 0, sizeof team->scratch->letters);
    if (mlr_team_rank(team) == teller) {
        const char *own = mlrdd_last_error();
        for (int i = 0; i < MLR_MESSAGE_SIZE - 1 && own[i]; i++)
            letters[i] = own[i];
        letters[MLR_MESSAGE_SIZE] = (int)status;
    }
    mlr_team_sum(team, MLR_LENGTH(team->scratch->letters), letters);
    if (team->scratch->broken)
        return status;
    for (int i = 0; i < MLR_MESSAGE_SIZE - 1; i++)
        message[i] = (char)letters[i];
    mlrdd_set_last_error(message);
    return (mlrdd_status)(int)letters[MLR_MESSAGE_SIZE];
}

mlrdd_status mlr_team_agree(const mlr_team *team, mlrdd_status status)
{
    if (!team)
        return status;
    const int size = mlr_team_size(team);
    double votes[2] = {status == MLRDD_OK ? 0 : size - mlr_team_rank(team), status == MLRDD_OK};
    mlr_team_largest(team, 2, votes);
    if (votes[0] > 0) {
        const int teller = size - (int)votes[0];
        status = hear_failure(team, teller, status);
        if (votes[1] > 0 && strncmp(mlrdd_last_error(), "rank ", strlen("rank ")) != 0)
            mlr_prefix_error("rank %d", teller);
    }
    if (team->scratch->broken)
        return MLR_FAIL(MLRDD_ERROR_CALLBACK,
                        "rank %d cannot reach the others any more; destroy the solver",
                        mlr_team_rank(team));
    return status;
}
