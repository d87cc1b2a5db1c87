/* The Robin coupling. A side holds  pressure - alpha q.n = g,  and takes g from the other side's
 * last trace as  pressure + alpha q.n.  With one alpha that is the published  2 alpha q.n + g. */
#include "scheme/subdomain.h"

#include <math.h>

void mlr_interfaces_init(const mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    for (int32_t i = 0; i < block->piece->link_count; i++) {
        const mlr_link *link = &block->piece->links[i];
        const double measure =
            mlr_mesh_face_measure(system->problem->mesh, block->piece->faces[link->face]);
        const double conductance =
            mlr_block_side_conductance(block, link->cell, link->side) / measure;
        const double given = mlr_method_override(&system->method, subdomain - system->subdomains,
                                                 link->neighbor, system->method.robin);
        subdomain->interfaces[i] =
            (mlr_interface){.measure = measure,
                            .conductivity = conductance * block->volume[link->cell] / measure,
                            .conductance = conductance,
                            .given_robin = given,
                            .accepted_robin = isnan(given) ? 0 : given};
    }
}

static double admittance(const mlr_block *block, const mlr_link *link, const mlr_interface *face,
                         double theta)
{
    const int32_t point = mlr_block_point(block, link->cell, link->side);
    const double mobility = block->points.mobility[point],
                 conductivity = mobility * face->conductivity;
    const double storage = block->points.stabilization[point] / block->step;
    const double across = conductivity / block->extent * 3;
    const double roughest = mobility * face->conductance;
    double smoothest = sqrt(conductivity * storage + across * across);
    if (block->method->nodes_are_faces) {
        const double lumped =
            storage * block->volume[link->cell] / (block->piece->sides * face->measure);
        smoothest = sqrt(smoothest * smoothest + lumped * lumped);
        return pow(smoothest, 1 - theta) * pow(smoothest + roughest, theta);
    }
    smoothest = 1 / sqrt(1 / (smoothest * smoothest) + 1 / (roughest * roughest));
    return pow(smoothest, 1 - theta) * pow(roughest, theta);
}

void mlr_interfaces_publish(mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const double theta = 0.3;
    for (int32_t i = 0; i < block->piece->link_count; i++) {
        const mlr_link *link = &block->piece->links[i];
        mlr_interface *face = &subdomain->interfaces[i];
        face->own.pressure = block->face_pressure[link->face];
        face->own.cell_flux =
            block->flux[link->cell * block->piece->sides + link->side] / face->measure;
        face->own.admittance = admittance(block, link, face, theta);
    }
}

void mlr_interfaces_choose_robin(mlr_subdomain *subdomain)
{
    const double two = 1;
    for (int32_t i = 0; i < subdomain->block.piece->link_count; i++) {
        mlr_interface *face = &subdomain->interfaces[i];
        const bool automatic = isnan(face->given_robin);
        const double mean = sqrt(face->own.admittance * face->other.admittance);
        face->robin = automatic ? 1 / (two ? face->other.admittance : mean) : face->given_robin;
        face->far_robin = automatic ? 1 / (two ? face->own.admittance : mean) : face->given_robin;
    }
}

void mlr_interfaces_receive(mlr_subdomain *subdomain)
{
    double squares = 0;
    subdomain->largest[MLR_LARGEST_CHANGE] = 0;
    for (int32_t i = 0; i < subdomain->block.piece->link_count; i++) {
        mlr_interface *face = &subdomain->interfaces[i];
        face->data = face->other.pressure + face->robin * face->other.robin_flux;
        face->far_data = face->own.pressure + face->far_robin * face->own.robin_flux;
        const double change =
            face->data - (face->own.pressure - face->robin * face->own.robin_flux);
        squares += face->measure * change * change;
        subdomain->largest[MLR_LARGEST_CHANGE] =
            fmax(subdomain->largest[MLR_LARGEST_CHANGE], fabs(change));
    }
    subdomain->sums[MLR_SUM_INTERFACE_CHANGE] = squares;
}

void mlr_system_accept_robin(mlr_system *system)
{
    for (int64_t piece = 0; piece < system->layout.count; piece++)
        for (int32_t i = 0; i < system->layout.pieces[piece].link_count; i++)
            system->subdomains[piece].interfaces[i].accepted_robin =
                system->subdomains[piece].interfaces[i].robin;
}

double mlr_system_robin(const mlr_system *system, int64_t piece, int32_t link, bool accepted)
{
    const mlr_interface *face = &system->subdomains[piece].interfaces[link];
    return accepted ? face->accepted_robin : face->robin;
}
