/* The processes that share one problem, each with its own piece of the mesh. A NULL team is a
 * process alone, for which every call here does nothing. All members make the same calls in the
 * same order, from the thread that calls the solver, and all get the same bits. */
#ifndef MLR_TEAM_H
#define MLR_TEAM_H

#include "base/base.h"

#include <mlrdd/team.h>

typedef struct mlr_team mlr_team;

/* Copies the table, but leaves its `user` to the caller. The `count` shared faces, out of the
 * piece's `face_count`, come by rising neighbour and in the order that the neighbour has them. */
mlrdd_status mlr_team_create(const mlrdd_team *table, int64_t face_count, int64_t count,
                             const int64_t *faces, const int64_t *neighbors, mlr_team **team);
void mlr_team_destroy(mlr_team *team);
const mlrdd_team *mlr_team_table(const mlr_team *team);

int mlr_team_rank(const mlr_team *team);
int mlr_team_size(const mlr_team *team);

/* The faces of this piece's boundary that another member has too, in the piece's numbering. */
int64_t mlr_team_shared_count(const mlr_team *team);
const int64_t *mlr_team_shared_faces(const mlr_team *team);
/* The member across each of them. */
const int *mlr_team_neighbors(const mlr_team *team);
/* A face's place among them, or -1. */
int64_t mlr_team_shared_index(const mlr_team *team, int64_t face);

/* Once the table has failed these give NaN, and mlr_team_agree gives the failure. */
void mlr_team_sum(const mlr_team *team, int count, double *values);
/* A member's NaN counts as infinity. */
void mlr_team_largest(const mlr_team *team, int count, double *values);
/* Sends `width` values for each shared face, at most MLR_TEAM_WIDTH, and gets the other side's. */
enum { MLR_TEAM_WIDTH = 4 };
void mlr_team_swap(const mlr_team *team, int width, const double *own, double *other);

/* The status and message of the lowest member that failed. Whatever can fail on one member alone
 * must come here before the next call above, or the others would wait for ever. */
mlrdd_status mlr_team_agree(const mlr_team *team, mlrdd_status status);

static inline bool mlr_team_any(const mlr_team *team, bool own)
{
    double value = own;
    mlr_team_largest(team, 1, &value);
    return value > 0;
}

#endif
