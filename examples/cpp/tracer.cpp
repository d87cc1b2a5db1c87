// A host with its own tetrahedra, OpenMP threads and soils in Pa and m^2, which carries two tracers
// on mlrdd's fluxes. One is uniform and must stay so; the other comes with the rain. A shower falls
// on a cubic metre of synthetic random soil over a water table. Units are SI.
// c++ -std=c++17 -fopenmp tracer.cpp $(pkg-config --cflags --libs mlrdd) && ./a.out
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <mlrdd.hpp>
#include <omp.h>
#include <random>

namespace
{

using mlrdd::Indices;
using mlrdd::Reals;
using std::size_t;

constexpr double density = 998, gravity = 9.81, viscosity = 1e-3, pi = 3.141592653589793;
constexpr double duration = 6 * 3600, mean_rain = 0.03 / duration;
constexpr int divisions = 6, intervals = 12;

// A lattice of cubes, each cut into the six tetrahedra that walk along its axes in some order.
mlrdd::Mesh make_mesh()
{
    constexpr std::int64_t row = divisions + 1;
    Reals coordinates;
    Indices cells, top, bottom;
    for (std::int64_t vertex = 0; vertex < row * row * row; vertex++) {
        const std::array<std::int64_t, 3> at{vertex % row, vertex / row % row, vertex / row / row};
        for (const std::int64_t index : at)
            coordinates.push_back(static_cast<double>(index) / divisions);
        if (*std::max_element(at.begin(), at.end()) == divisions)
            continue;
        std::array<std::int64_t, 3> walk{1, row, row * row};
        do {
            const std::int64_t second = vertex + walk[0], third = second + walk[1];
            cells.insert(cells.end(), {vertex, second, third, third + walk[2]});
            if (at[2] == 0 && walk[2] == row * row)
                bottom.insert(bottom.end(), {vertex, second, third});
            if (at[2] == divisions - 1 && walk[0] == row * row)
                top.insert(top.end(), {second, third, third + walk[2]});
        } while (std::next_permutation(walk.begin(), walk.end()));
    }
    auto mesh = mlrdd::Mesh::create(3, coordinates, cells);
    mesh.add_group(MLRDD_GROUP_PATCH, "top", mesh.find_faces(top));
    mesh.add_group(MLRDD_GROUP_PATCH, "bottom", mesh.find_faces(bottom));
    return mesh;
}

// A smooth field with mean 0 and variance 1, as a sum of random waves.
Reals random_field(const Reals &centers)
{
    std::mt19937 engine(1); // NOLINT(cert-msc32-c,cert-msc51-cpp): the same soil in every run
    const auto draw = [&] { return static_cast<double>(engine()) / 0x1p31 - 1; };
    std::array<std::array<double, 4>, 32> waves{};
    for (auto &wave : waves)
        wave = {8 * draw(), 8 * draw(), 16 * draw(), pi * draw()};

    Reals field(centers.size() / 3);
#pragma omp parallel for
    for (size_t cell = 0; cell < field.size(); cell++) {
        const double *x = &centers[3 * cell];
        for (const auto &wave : waves)
            field[cell] += std::sqrt(2.0 / waves.size()) *
                           std::cos(wave[0] * x[0] + wave[1] * x[1] + wave[2] * x[2] + wave[3]);
    }
    return field;
}

// Miller-similar soils: where pores are wider, permeability is higher and capillarity weaker.
mlrdd::Material make_soil(const Reals &centers)
{
    Reals alpha, conductivity;
    for (const double deviate : random_field(centers)) {
        const double pore_scale = std::exp(0.4 * deviate);
        const double capillary_pressure = 4000 / pore_scale;         // Pa
        const double permeability = 5e-13 * pore_scale * pore_scale; // m^2
        alpha.push_back(1 / mlrdd_head_from_pressure(capillary_pressure, density, gravity));
        conductivity.push_back(
            mlrdd_conductivity_from_permeability(permeability, density, gravity, viscosity));
    }
    auto soil = mlrdd::Material::create_law("van_genuchten");
    soil.set_parameter("theta_r", 0.05);
    soil.set_parameter("theta_s", 0.4);
    soil.set_parameter("n", 2);
    soil.set_parameter_by_cell("alpha", alpha);
    soil.set_conductivity_by_cell(1, conductivity);
    return soil;
}

// The cell across each of each cell's four faces, or -1 outside.
Indices find_neighbors(const mlrdd::Mesh &mesh)
{
    const Indices face_cells = mesh.get_topology(MLRDD_TOPOLOGY_FACE_CELLS);
    Indices neighbors;
    for (const std::int64_t face : mesh.get_topology(MLRDD_TOPOLOGY_CELL_FACES)) {
        const std::int64_t *pair = face_cells.data() + 2 * face;
        const auto cell = static_cast<std::int64_t>(neighbors.size() / 4);
        neighbors.push_back(pair[0] == cell ? pair[1] : pair[0]);
    }
    return neighbors;
}

// Each cell's water, and the volumes that left through its faces, over one interval.
struct Flow {
    Reals before, after, outflow;
};

struct Tracer {
    Reals concentration;
    double incoming; // the concentration of water from outside
    double gained;   // the net mass through the boundary

    // Implicit upwind transport, by Jacobi sweeps.
    void carry(const Flow &flow, const Indices &neighbors)
    {
        const Reals old = concentration;
        Reals next(old.size());
        for (double change = 1; change > 1e-14; concentration.swap(next)) {
            change = 0;
#pragma omp parallel for reduction(max : change)
            for (size_t cell = 0; cell < old.size(); cell++) {
                double mass = old[cell] * flow.before[cell], volume = flow.after[cell];
                for (size_t side = 4 * cell; side < 4 * cell + 4; side++) {
                    if (flow.outflow[side] > 0)
                        volume += flow.outflow[side];
                    else
                        mass -= flow.outflow[side] * of(neighbors[side]);
                }
                next[cell] = mass / volume;
                change = std::max(change, std::abs(next[cell] - concentration[cell]));
            }
        }
        for (size_t side = 0; side < neighbors.size(); side++)
            if (const double out = flow.outflow[side]; neighbors[side] < 0)
                gained -= out * (out > 0 ? concentration[side / 4] : incoming);
    }

    double of(std::int64_t cell) const
    {
        return cell < 0 ? incoming : concentration[static_cast<size_t>(cell)];
    }
};

} // namespace

int main()
try {
    const mlrdd::Mesh mesh = make_mesh();
    const Indices neighbors = find_neighbors(mesh);
    const Reals centers = mesh.get_geometry(MLRDD_GEOMETRY_CELL_CENTERS);
    const size_t cells = centers.size() / 3;
    Reals hydrostatic(cells);
    for (size_t cell = 0; cell < cells; cell++)
        hydrostatic[cell] = -centers[3 * cell + 2];

    auto solver = mlrdd::Solver::create(mesh, mlrdd::Partition::create_balanced(mesh, 4));
    solver.set_material(make_soil(centers));
    solver.set_boundary("bottom", MLRDD_BOUNDARY_PRESSURE, 0);
    solver.add_boundary("rain", MLRDD_BOUNDARY_INFLOW, "top");
    solver.set_value_callback("rain", "value", [](const mlrdd::Site &site) {
        return mean_rain * (0.5 + site.center[0]); // heavier toward larger x
    });
    solver.set_field(MLRDD_FIELD_PRESSURE, hydrostatic);
    solver.set_option("scheme", "mlrdd");
    solver.set_option_number("threads", omp_get_max_threads());

    Tracer uniform{Reals(cells, 1), 1, 0}, dye{Reals(cells, 0), 1, 0};
    Flow flow{{}, solver.get_field(MLRDD_FIELD_TRANSPORT_WATER), {}};
    for (int interval = 1; interval <= intervals; interval++) {
        solver.advance_to(duration * interval / intervals);
        flow = {flow.after, solver.get_field(MLRDD_FIELD_TRANSPORT_WATER),
                solver.get_field(MLRDD_FIELD_TRANSPORT_OUTFLOW)};
        uniform.carry(flow, neighbors);
        dye.carry(flow, neighbors);
    }

    double departure = 0, mass = 0;
    for (size_t cell = 0; cell < cells; cell++) {
        departure = std::max(departure, std::abs(uniform.concentration[cell] - 1));
        mass += dye.concentration[cell] * flow.after[cell];
    }
    std::printf("rain [m^3] %.9f\n", solver.get_budget("rain", MLRDD_BUDGET_NET));
    std::printf("dye in the soil %.9f\n", mass);
    std::printf("dye unaccounted for %.1e\n", dye.gained - mass);
    std::printf("largest departure of the uniform tracer %.1e\n", departure);
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
