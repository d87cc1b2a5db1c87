/* Finding the faces that pieces on different ranks have in common. */
#ifndef MLR_RENDEZVOUS_H
#define MLR_RENDEZVOUS_H

#include "base/team.h"
#include "mesh/mesh.h"

/* Every rank calls this, with a number for each vertex of its piece, and all get one status. */
mlrdd_status mlr_form_team(const mlrdd_team *table, const mlrdd_mesh *piece,
                           const int64_t *vertex_numbers, mlr_team **team);

#endif
