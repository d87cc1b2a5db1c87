/* The Robin coupling. A side holds  pressure - alpha q.n = g,  and takes g from the other side's
 * last trace as  pressure + alpha q.n.  With one alpha that is the published  2 alpha q.n + g. */
#include "scheme/subdomain.h"

#include <math.h>

/* The wave number of the smoothest disturbance, times the subdomain's size. */
static const double slowest_mode = 3;
/* See `admittance`. A coarse correction takes the smooth errors, and leaves alpha the rough ones.
 */
static const double plain_roughness = 0.45, corrected_roughness = 0.6;

void mlr_interfaces_init(const mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    for (int32_t i = 0; i < block->piece->link_count; i++) {
        const mlr_link *link = &block->piece->links[i];
        const double measure =
            mlr_mesh_face_measure(system->problem->mesh, block->piece->faces[link->face]);
        const double conductance =
            mlr_block_side_conductance(block, link->cell, link->side) / measure;
        const double given =
            link->neighbor < 0
                ? system->method.robin
                : mlr_method_override(&system->method, subdomain - system->subdomains,
                                      link->neighbor, system->method.robin);
        subdomain->interfaces[i] =
            (mlr_interface){.measure = measure,
                            .conductivity = conductance * block->volume[link->cell] / measure,
                            .conductance = conductance,
                            .given_robin = given,
                            .accepted_robin = isnan(given) ? 0 : given};
    }
}

/* A side resists a smooth disturbance by its storage and its size, and the roughest one by its
 * first cell. The best alpha lies between the two; `roughness` says where, on a logarithmic scale.
 */
static double admittance(const mlr_block *block, const mlr_link *link, const mlr_interface *face,
                         double roughness)
{
    const mlr_points *points = &block->points;
    const bool lumped = block->method->nodes_are_faces;
    const int32_t point = mlr_block_point(block, link->cell, link->side);
    /* Under `face`, a wetter neighbour in the cell raises the mobility that counts. */
    const double mobility =
        lumped ? fmin(block->node_conductance[link->face] / points->conductance[point], 1)
               : points->mobility[point];
    const double conductivity = mobility * face->conductivity,
                 storage = points->stabilization[point] / block->step;
    const double across = slowest_mode * conductivity / block->extent;
    const double rough = mobility * face->conductance,
                 smooth = sqrt(conductivity * storage + across * across);
    if (!lumped)
        return rough * pow(smooth / hypot(smooth, rough), 1 - roughness);
    const double own = hypot(smooth, storage * points->volume[point] / face->measure);
    return own * pow(1 + rough / own, roughness) +
           points->feed[point] * fabs(points->mobility_slope[point]) / face->measure;
}

void mlr_interfaces_publish(mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    for (int32_t i = 0; i < block->piece->link_count; i++) {
        const mlr_link *link = &block->piece->links[i];
        mlr_interface *face = &subdomain->interfaces[i];
        face->own.pressure = block->face_pressure[link->face];
        face->own.cell_flux =
            block->flux[link->cell * block->piece->sides + link->side] / face->measure;
    }
}

static void assemble(mlr_system *system, mlr_subdomain *subdomain)
{
    mlr_subdomain_assemble(system, subdomain);
    mlr_subdomain_write_diagonal(system, subdomain);
}

/* Fills the subdomain's own traces for the next solve. */
static void offer(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const double roughness = system->corrects ? corrected_roughness : plain_roughness;
    if (system->corrects)
        mlr_coarse_correct(system, subdomain);
    else
        mlr_subdomain_assemble(system, subdomain);
    for (int32_t i = 0; i < block->piece->link_count; i++) {
        const mlr_link *link = &block->piece->links[i];
        mlr_interface *face = &subdomain->interfaces[i];
        face->own.admittance = admittance(block, link, face, roughness);
        face->start = block->face_pressure[link->face];
        face->own.pressure =
            face->start + (system->corrects ? subdomain->coarse_change[link->face] : 0);
        if (system->corrects)
            face->own.robin_flux = subdomain->equations.rhs[link->face] / face->measure;
        face->start_flux = face->own.robin_flux;
    }
}

/* Sets alpha and g from the other side's trace, and measures the change in g. */
static void receive(mlr_subdomain *subdomain)
{
    double squares = 0;
    subdomain->largest[MLR_LARGEST_CHANGE] = 0;
    for (int32_t i = 0; i < subdomain->block.piece->link_count; i++) {
        mlr_interface *face = &subdomain->interfaces[i];
        /* Each side takes the other's resistance, so that a contrast speeds the iteration up. */
        face->robin = isnan(face->given_robin) ? 1 / face->other.admittance : face->given_robin;
        face->data = face->other.pressure + face->robin * face->other.robin_flux;

        const double change =
            face->data - (face->own.pressure - face->robin * face->own.robin_flux);
        squares += face->measure * change * change;
        subdomain->largest[MLR_LARGEST_CHANGE] =
            mlr_max(fabs(change), subdomain->largest[MLR_LARGEST_CHANGE]);
    }
    subdomain->sums[MLR_SUM_INTERFACE_CHANGE] = squares;
}

static mlrdd_status solve(mlr_system *system, mlr_subdomain *subdomain)
{
    mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    double *rhs = subdomain->equations.rhs, imbalance = system->corrects ? system->imbalance : 0;
    receive(subdomain);
    for (int32_t i = 0; i < piece->link_count; i++) {
        const mlr_interface *face = &subdomain->interfaces[i];
        const double conductance = face->measure / face->robin;
        rhs[piece->links[i].face] -= conductance * (face->own.pressure - face->data);
        mlr_subdomain_add_conductance(subdomain, piece->links[i].face, conductance);
    }
    mlr_subdomain_write_diagonal(system, subdomain);
    imbalance += mlr_sum_of_sizes(piece->face_count, rhs);
    MLR_TRY(
        mlr_face_system_solve(system, subdomain->faces, rhs, block->face_change, &subdomain->work));
    for (int32_t face = 0; system->corrects && face < piece->face_count; face++)
        block->face_change[face] += subdomain->coarse_change[face];
    MLR_TRY(mlr_subdomain_update(system, subdomain, imbalance));
    for (int32_t i = 0; i < piece->link_count; i++) {
        mlr_interface *face = &subdomain->interfaces[i];
        face->own.robin_flux =
            (block->face_pressure[piece->links[i].face] - face->data) / face->robin;
    }
    return MLRDD_OK;
}

mlrdd_status mlr_robin_advance(mlr_system *system)
{
    if (system->corrects) {
        mlr_each_subdomain(system, assemble);
        MLR_TRY(mlr_coarse_solve(system, &system->corrects));
        if (!system->corrects)
            mlr_anderson_restart(&system->anderson);
    }
    mlr_each_subdomain(system, offer);
    mlr_exchange_traces(system);
    return mlr_try_each_subdomain(system, solve);
}

void mlr_system_accept_robin(mlr_system *system)
{
    for (int64_t piece = 0; system->robin && piece < system->layout.count; piece++)
        for (int32_t i = 0; i < system->layout.pieces[piece].link_count; i++)
            system->subdomains[piece].interfaces[i].accepted_robin =
                system->subdomains[piece].interfaces[i].robin;
}

double mlr_system_robin(const mlr_system *system, int64_t piece, int32_t link, bool accepted)
{
    const mlr_interface *face = &system->subdomains[piece].interfaces[link];
    return accepted ? face->accepted_robin : face->robin;
}
