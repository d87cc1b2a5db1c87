#include "eight_blocks.h"

#include <math.h>
#include <stdlib.h>

const block_soil block_soils[SOILS] = {
    {"sandstone", 0.153, 0.25, 1.1692, 10.4, 1, 0.0135},
    {"silt loam", 0.131, 0.396, 0.62604, 2.06, 0.04592593, 0.0135},
    {"clay", 0, 0.446, 0.22496, 1.17, 0.0007592593, 0.0135}};
const block_layout layout_described = {
    "described",
    {SANDSTONE, SILT_LOAM, SILT_LOAM, SILT_LOAM, SANDSTONE, CLAY, CLAY, SANDSTONE},
    false};
const block_layout layout_listed = {
    "listed",
    {SILT_LOAM, SILT_LOAM, SILT_LOAM, SANDSTONE, SANDSTONE, SANDSTONE, CLAY, CLAY},
    false};
const double block_step = 0.01;

static const double ramp_time = 0.2, block_width = 0.5;

/* The effective saturation and Mualem's integral with no air entry, and their slopes in p. */
typedef struct curve {
    double saturation, saturation_slope, integral, integral_slope;
} curve;

static curve curve_at(const block_soil *law, double pressure)
{
    const double suction = fmax(-pressure, law->air_entry), scaled = law->alpha * suction;
    const double power = pow(scaled, law->n), saturation = pow(1 + power, 1 / law->n - 1);
    const double rate = -pressure > law->air_entry ? (law->n - 1) / ((1 + power) * suction) : 0;
    const double rest = saturation * power / scaled;
    return (curve){saturation, saturation * power * rate, 1 - rest, rest * rate};
}

static int saturation(void *user, int64_t n, const double *pressure, double *value, double *slope)
{
    const block_soil *law = user;
    const double residual = law->theta_r / law->theta_s, full = curve_at(law, 0).saturation;
    for (int64_t i = 0; i < n; i++) {
        const curve at = curve_at(law, pressure[i]);
        value[i] = 1 - (1 - residual) * (1 - at.saturation / full);
        if (slope)
            slope[i] = (1 - residual) * at.saturation_slope / full;
    }
    return 0;
}

static int permeability(void *user, int64_t n, const double *pressure, double *value, double *slope)
{
    const curve full = curve_at(user, 0);
    for (int64_t i = 0; i < n; i++) {
        const curve at = curve_at(user, pressure[i]);
        const double factor =
            sqrt(at.saturation / full.saturation) * at.integral / (full.integral * full.integral);
        value[i] = factor * at.integral;
        if (slope)
            slope[i] = value[i] * at.saturation_slope / (2 * at.saturation) +
                       2 * factor * at.integral_slope;
    }
    return 0;
}

mlrdd_material *block_material(int soil, bool sharp)
{
    mlrdd_material *material;
    block_soil *law = allocate(1, sizeof *law);
    *law = block_soils[soil];
    if (sharp)
        law->air_entry = 1e-100; /* not 0, by which the slopes would divide */
    check(mlrdd_material_create(saturation, permeability, law, &material));
    check(mlrdd_material_set_destructor(material, free));
    check(mlrdd_material_set_permeability_argument(material, MLRDD_ARGUMENT_PRESSURE));
    check(mlrdd_material_set_porosity(material, block_soils[soil].theta_s));
    check(mlrdd_material_set_conductivity(material, 1, &block_soils[soil].ks));
    return material;
}

double block_stabilization(int soil)
{
    mlrdd_material *material = block_material(soil, false);
    double lipschitz;
    check(mlrdd_material_estimate_lipschitz(material, 0, -HUGE_VAL, HUGE_VAL, &lipschitz));
    mlrdd_material_destroy(material);
    return 0.55 * lipschitz;
}

static double admittance(int soil)
{
    const double k = block_soils[soil].ks;
    return hypot(sqrt(k * block_stabilization(soil) / block_step), k / block_width);
}

double block_robin(int soil, int other)
{
    return 1 / sqrt(admittance(soil) * admittance(other));
}

static int block_at(const double *x)
{
    return (x[1] < 0.5) + 2 * (x[0] > 0) + 4 * (x[2] < 0.5);
}

/* Both inlets start at the initial pressure, and ramp to -0.1 on top and to -z at the side. */
static int inlet_pressure(void *user, double time, double step, int64_t n, const int64_t *indices,
                          const double *centers, double *values)
{
    (void)user, (void)step, (void)indices;
    for (int64_t i = 0; i < n; i++) {
        const double z = centers[3 * i + 2];
        values[i] = -1 + (z > 0.5 ? 0.9 : 1 - z) * fmin(time / ramp_time, 1);
    }
    return 0;
}

static void add_inlets(mlrdd_solver *solver, const grid *mesh)
{
    int64_t count = 0, *faces = allocate(mesh->faces, sizeof *faces);
    for (int64_t face = 0; face < mesh->faces; face++) {
        const int block = block_at(mesh->face_centers + 3 * face);
        const double *normal = mesh->normals + 3 * face;
        if (mesh->face_cells[2 * face + 1] < 0 &&
            ((block == 0 && normal[2] > 0.5) || (block == BLOCKS - 1 && normal[0] > 0.5)))
            faces[count++] = face;
    }
    check(mlrdd_solver_add_boundary_on_faces(solver, "inlets", MLRDD_BOUNDARY_PRESSURE, count,
                                             faces));
    check(mlrdd_solver_set_value_callback(solver, "inlets", "value", inlet_pressure, NULL, NULL));
    free(faces);
}

static void fix_parameters(mlrdd_solver *solver, const block_layout *blocks)
{
    for (int block = 0; block < BLOCKS; block++) {
        const int soil = blocks->soils[block];
        check(mlrdd_solver_set_stabilization(solver, block, block_stabilization(soil)));
        for (int other = 0; other < block; other++)
            check(mlrdd_solver_set_robin(solver, block, other,
                                         block_robin(soil, blocks->soils[other])));
    }
}

mlrdd_solver *blocks_solver(const block_layout *blocks, const grid *mesh, const method *how)
{
    mlrdd_partition *partition;
    mlrdd_solver *solver;
    mlrdd_material *materials[SOILS];
    int64_t *owners = allocate(mesh->cells, sizeof *owners);
    for (int64_t cell = 0; cell < mesh->cells; cell++)
        owners[cell] = block_at(mesh->centers + 3 * cell);
    check(mlrdd_partition_create(mesh->mesh, mesh->cells, owners, &partition));
    check(mlrdd_solver_create(mesh->mesh, partition, &solver));
    for (int soil = 0; soil < SOILS; soil++)
        materials[soil] = block_material(soil, blocks->sharp);
    for (int64_t cell = 0; cell < mesh->cells; cell++)
        check(mlrdd_solver_set_material_on_cells(solver, 1, &cell,
                                                 materials[blocks->soils[owners[cell]]]));
    for (int soil = 0; soil < SOILS; soil++)
        mlrdd_material_destroy(materials[soil]);
    mlrdd_partition_destroy(partition);
    free(owners);

    method_apply(how, solver);
    if (how->style == PUBLISHED || how->style == ANDERSON)
        fix_parameters(solver, blocks);
    add_inlets(solver, mesh);
    check(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -1));
    return solver;
}

double saturated_share(mlrdd_solver *solver, const grid *mesh)
{
    double *pressure = field_of(solver, MLRDD_FIELD_PRESSURE), below = 0, whole = 0;
    for (int64_t cell = 0; cell < mesh->cells; cell++) {
        below += pressure[cell] >= 0 ? mesh->volumes[cell] : 0;
        whole += mesh->volumes[cell];
    }
    free(pressure);
    return below / whole;
}
