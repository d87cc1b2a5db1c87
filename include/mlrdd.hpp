/* mlrdd for C++17: handles that own, failures that throw, and lambdas as callbacks.
 *
 * A member is the C function of the same name, as Solver::step is mlrdd_solver_step, and <mlrdd.h>
 * gives its units and rules. Handles move but are not copied, and may go in any order. For a
 * function that has no member, pass get() to it and its status to check().
 *
 * An exception that leaves a lambda never enters the library. The callback fails, the library
 * recovers as from any failure, and the same exception is rethrown on the calling thread. */
#ifndef MLRDD_HPP
#define MLRDD_HPP

#include "mlrdd.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace mlrdd
{
// Renamed when a class's layout changes, so that code built with two releases can share a process.
inline namespace v1
{

using Reals = std::vector<double>;
using Indices = std::vector<std::int64_t>;

// A failed call, with the text of mlrdd_last_error().
class Error : public std::runtime_error
{
  public:
    Error(mlrdd_status status, const std::string &text) : std::runtime_error(text), status_(status)
    {
    }
    mlrdd_status status() const noexcept
    {
        return status_;
    }

  private:
    mlrdd_status status_;
};

// Throws an Error unless the status is MLRDD_OK. Solver::check and Material::check also rethrow
// what their lambdas threw.
inline void check(mlrdd_status status)
{
    if (status != MLRDD_OK)
        throw Error(status, mlrdd_last_error());
}

// What a law returns if it knows its slope.
struct ValueAndSlope {
    double value, slope;
};

// Where and when a condition's parameter is wanted: see mlrdd_value_fn.
struct Site {
    double time, step;
    std::int64_t index;           // of the face or cell
    std::array<double, 3> center; // 0 past the mesh's dimension
};

namespace detail
{

template <class T> std::int64_t length(const std::vector<T> &values)
{
    return static_cast<std::int64_t>(values.size());
}

inline void require(bool condition, const char *text)
{
    if (!condition)
        throw Error(MLRDD_ERROR_ARGUMENT, text);
}

template <class T> void destroy(void *user) noexcept
{
    delete static_cast<T *>(user);
}

template <class T, void (*Destroy)(T *)> class Handle
{
  public:
    // Takes over a handle that the C API created.
    explicit Handle(T *handle) noexcept : handle_(handle)
    {
    }
    // The C handle, borrowed. It is null after a move, and calls then throw.
    T *get() const noexcept
    {
        return handle_.get();
    }

  protected:
    template <class Create, class... Arguments> static T *make(Create create, Arguments... given)
    {
        T *handle = nullptr;
        mlrdd::check(create(given..., &handle));
        return handle;
    }

  private:
    struct Deleter {
        void operator()(T *handle) const noexcept
        {
            Destroy(handle);
        }
    };
    std::unique_ptr<T, Deleter> handle_;
};

// Keeps exceptions while the library unwinds. Several solvers and their threads may share a law,
// so each exception has a ticket, which comes back in the message of the call that it failed.
class Trap
{
  public:
    // Runs a callback's body, and returns what the callback should.
    template <class Body> int run(const Body &body) noexcept
    {
        try {
            return body();
        } catch (const std::exception &exception) {
            keep(exception.what());
        } catch (...) {
            keep("not a std::exception");
        }
        return -1;
    }

    void rethrow_named_in(std::string_view message)
    {
        const std::lock_guard<std::mutex> lock(mutex_);
        for (auto kept = kept_.begin(); kept != kept_.end(); ++kept)
            if (message.find(kept->ticket) != std::string_view::npos) {
                const std::exception_ptr exception = kept->exception;
                kept_.erase(kept);
                std::rethrow_exception(exception);
            }
    }

    void rethrow_first()
    {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (!kept_.empty())
            std::rethrow_exception(std::exchange(kept_, {}).front().exception);
    }

  private:
    void keep(const char *what) noexcept
    {
        try {
            const std::lock_guard<std::mutex> lock(mutex_);
            const std::string ticket = "[exception " + std::to_string(++count_) + " of " +
                                       std::to_string(reinterpret_cast<std::uintptr_t>(this)) + "]";
            // When several threads throw in one call, only one exception is claimed.
            if (kept_.size() == most_unclaimed)
                kept_.pop_front();
            kept_.push_back({ticket, std::current_exception()});
            mlrdd_set_last_error((ticket + " " + what).c_str());
        } catch (...) {
            mlrdd_set_last_error(what); // Out of memory: an Error will carry the text.
        }
    }

    struct Kept {
        std::string ticket;
        std::exception_ptr exception;
    };
    static constexpr std::size_t most_unclaimed = 4096;
    std::mutex mutex_;
    std::deque<Kept> kept_;
    std::uint64_t count_ = 0;
};

template <class Law> constexpr bool takes_cell = !std::is_invocable_v<const Law &, double>;

template <class Law>
auto apply_law(const Law &law, [[maybe_unused]] std::int64_t cell, double argument)
{
    if constexpr (takes_cell<Law>)
        return law(cell, argument);
    else
        return law(argument);
}

template <class Law>
constexpr bool gives_slope =
    std::is_same_v<decltype(apply_law(std::declval<const Law &>(), 0, 0.0)), ValueAndSlope>;

template <class Saturation, class Permeability> struct Laws {
    std::pair<Saturation, Permeability> laws;
    std::shared_ptr<Trap> trap;

    template <std::size_t Which>
    static int by_cell(void *user, std::int64_t n, const std::int64_t *cells,
                       const double *argument, double *value, double *slope) noexcept
    {
        const Laws &self = *static_cast<const Laws *>(user);
        return self.trap->run([&] {
            for (std::int64_t i = 0; i < n; i++)
                store(apply_law(std::get<Which>(self.laws), cells ? cells[i] : 0, argument[i]),
                      value + i, slope ? slope + i : nullptr);
            return 0;
        });
    }
    template <std::size_t Which>
    static int uniform(void *user, std::int64_t n, const double *argument, double *value,
                       double *slope) noexcept
    {
        return by_cell<Which>(user, n, nullptr, argument, value, slope);
    }
    static void store(double result, double *value, double * /*slope*/)
    {
        *value = result;
    }
    static void store(ValueAndSlope result, double *value, double *slope)
    {
        *value = result.value;
        if (slope)
            *slope = result.slope;
    }
};

template <class Function> struct Values {
    Function function;
    std::shared_ptr<Trap> trap;
    std::int64_t dimension;

    static int call(void *user, double time, double step, std::int64_t n,
                    const std::int64_t *indices, const double *centers, double *values) noexcept
    {
        Values &self = *static_cast<Values *>(user);
        return self.trap->run([&] {
            for (std::int64_t i = 0; i < n; i++) {
                Site site{time, step, indices[i], {}};
                std::copy_n(centers + self.dimension * i, self.dimension, site.center.begin());
                values[i] = self.function(std::as_const(site));
            }
            return 0;
        });
    }
};

template <class Function> struct Messages {
    Function function;
    std::shared_ptr<Trap> trap;

    static int call(void *user, mlrdd_message kind, const char *text) noexcept
    {
        Messages &self = *static_cast<Messages *>(user);
        return self.trap->run([&] {
            static_assert(std::is_void_v<decltype(self.function(kind, text))>,
                          "a message callback returns nothing: it throws to stop the solver");
            self.function(kind, text);
            return 0;
        });
    }
};

} // namespace detail

class Mesh : public detail::Handle<mlrdd_mesh, mlrdd_mesh_destroy>
{
  public:
    using Handle::Handle;

    static Mesh create(int dimension, const Reals &coordinates, const Indices &cell_vertices)
    {
        detail::require(dimension >= 1 && dimension <= 3, "a mesh has 1, 2 or 3 dimensions");
        const std::int64_t reals = detail::length(coordinates);
        const std::int64_t corners = detail::length(cell_vertices);
        detail::require(reals % dimension == 0, "the coordinates end within a vertex");
        detail::require(corners % (dimension + 1) == 0, "the cells' vertices end within a cell");
        return Mesh(make(mlrdd_mesh_create, dimension, reals / dimension, coordinates.data(),
                         corners / (dimension + 1), cell_vertices.data()));
    }
    static Mesh create_box(const Reals &lower, const Reals &upper, const Indices &divisions)
    {
        detail::require(lower.size() == divisions.size() && upper.size() == divisions.size(),
                        "a box needs one lower bound, upper bound and division for each axis");
        return Mesh(make(mlrdd_mesh_create_box, static_cast<int>(divisions.size()), lower.data(),
                         upper.data(), divisions.data()));
    }
    static Mesh read_gmsh(const std::string &path)
    {
        return Mesh(make(mlrdd_mesh_read_gmsh, path.c_str()));
    }

    void add_group(mlrdd_group kind, const std::string &name, const Indices &members)
    {
        check(mlrdd_mesh_add_group(get(), kind, name.c_str(), detail::length(members),
                                   members.data()));
    }
    Indices find_faces(const Indices &face_vertices) const
    {
        const auto dimension = static_cast<std::size_t>(get_count(MLRDD_MESH_DIMENSION));
        detail::require(face_vertices.size() % dimension == 0, "the vertices end within a face");
        Indices faces(face_vertices.size() / dimension);
        check(mlrdd_mesh_find_faces(get(), detail::length(faces), face_vertices.data(),
                                    faces.data()));
        return faces;
    }

    std::int64_t get_count(mlrdd_mesh_count what) const
    {
        std::int64_t count = 0;
        check(mlrdd_mesh_get_count(get(), what, &count));
        return count;
    }
    Indices get_topology(mlrdd_topology what) const
    {
        Indices indices(size_of(what));
        check(mlrdd_mesh_get_topology(get(), what, detail::length(indices), indices.data()));
        return indices;
    }
    Reals get_geometry(mlrdd_geometry what) const
    {
        Reals values(size_of(what));
        check(mlrdd_mesh_get_geometry(get(), what, detail::length(values), values.data()));
        return values;
    }

  private:
    std::size_t size_of(mlrdd_mesh_count what) const
    {
        return static_cast<std::size_t>(get_count(what));
    }
    std::size_t size_of(mlrdd_topology what) const
    {
        const std::size_t dimension = size_of(MLRDD_MESH_DIMENSION);
        switch (what) {
        case MLRDD_TOPOLOGY_CELL_VERTICES:
        case MLRDD_TOPOLOGY_CELL_FACES:
            return (dimension + 1) * size_of(MLRDD_MESH_CELLS);
        case MLRDD_TOPOLOGY_FACE_VERTICES:
            return dimension * size_of(MLRDD_MESH_FACES);
        case MLRDD_TOPOLOGY_FACE_CELLS:
            return 2 * size_of(MLRDD_MESH_FACES);
        case MLRDD_TOPOLOGY_WHOLE_VERTICES:
            return size_of(MLRDD_MESH_VERTICES);
        case MLRDD_TOPOLOGY_WHOLE_CELLS:
            return size_of(MLRDD_MESH_CELLS);
        case MLRDD_TOPOLOGY_WHOLE_FACES:
            return size_of(MLRDD_MESH_FACES);
        }
        return 0;
    }
    std::size_t size_of(mlrdd_geometry what) const
    {
        const std::size_t dimension = size_of(MLRDD_MESH_DIMENSION);
        switch (what) {
        case MLRDD_GEOMETRY_VERTICES:
            return dimension * size_of(MLRDD_MESH_VERTICES);
        case MLRDD_GEOMETRY_CELL_CENTERS:
            return dimension * size_of(MLRDD_MESH_CELLS);
        case MLRDD_GEOMETRY_CELL_MEASURES:
            return size_of(MLRDD_MESH_CELLS);
        case MLRDD_GEOMETRY_FACE_CENTERS:
        case MLRDD_GEOMETRY_FACE_NORMALS:
            return dimension * size_of(MLRDD_MESH_FACES);
        case MLRDD_GEOMETRY_FACE_MEASURES:
            return size_of(MLRDD_MESH_FACES);
        }
        return 0;
    }
};

class Material : public detail::Handle<mlrdd_material, mlrdd_material_destroy>
{
  public:
    using Handle::Handle;

    // Each law takes (double argument) or (std::int64_t cell, double argument), and returns a
    // double or a ValueAndSlope. Unless both give slopes, the library takes differences. NaN
    // refuses the iterate. The laws are moved into the library, live as long as it needs them, and
    // may be called on several threads at once.
    template <class Saturation, class Permeability>
    static Material create(Saturation saturation, Permeability permeability)
    {
        using Laws = detail::Laws<Saturation, Permeability>;
        auto trap = std::make_shared<detail::Trap>();
        std::unique_ptr<Laws> laws(
            new Laws{{std::move(saturation), std::move(permeability)}, trap});
        Material material(detail::takes_cell<Saturation> || detail::takes_cell<Permeability>
                              ? make(mlrdd_material_create_by_cell, Laws::template by_cell<0>,
                                     Laws::template by_cell<1>, laws.get())
                              : make(mlrdd_material_create, Laws::template uniform<0>,
                                     Laws::template uniform<1>, laws.get()));
        material.check(mlrdd_material_set_destructor(material.get(), detail::destroy<Laws>));
        laws.release(); // NOLINT(bugprone-unused-return-value): the library owns it now
        material.trap_ = std::move(trap);
        material.check(mlrdd_material_set_slopes_supplied(
            material.get(), detail::gives_slope<Saturation> && detail::gives_slope<Permeability>));
        return material;
    }
    static Material create_law(const std::string &law)
    {
        return Material(make(mlrdd_material_create_law, law.c_str()));
    }
    static Material create_soil(const std::string &soil, double metres, double seconds)
    {
        return Material(make(mlrdd_material_create_soil, soil.c_str(), metres, seconds));
    }

    void set_parameter(const std::string &name, double value)
    {
        check(mlrdd_material_set_parameter(get(), name.c_str(), value));
    }
    void set_parameter_by_cell(const std::string &name, const Reals &values)
    {
        check(mlrdd_material_set_parameter_by_cell(get(), name.c_str(), detail::length(values),
                                                   values.data()));
    }
    void set_conductivity(const Reals &components)
    {
        check(
            mlrdd_material_set_conductivity(get(), detail::length(components), components.data()));
    }
    void set_conductivity_by_cell(std::int64_t components, const Reals &values)
    {
        detail::require(components > 0 && detail::length(values) % components == 0,
                        "the conductivities do not have that many components for each cell");
        check(mlrdd_material_set_conductivity_by_cell(get(), detail::length(values) / components,
                                                      components, values.data()));
    }
    void set_permeability_argument(mlrdd_argument argument)
    {
        check(mlrdd_material_set_permeability_argument(get(), argument));
    }

    Reals evaluate(mlrdd_property property, const Reals &pressure, const Indices &cells = {}) const
    {
        detail::require(cells.empty() || cells.size() == pressure.size(),
                        "give one cell for each pressure, or none");
        Reals values(pressure.size());
        check(mlrdd_material_evaluate(get(), property, detail::length(pressure),
                                      cells.empty() ? nullptr : cells.data(), pressure.data(),
                                      values.data()));
        return values;
    }

    // For the status of a C call on get().
    void check(mlrdd_status status) const
    {
        if (status != MLRDD_OK && trap_)
            trap_->rethrow_named_in(mlrdd_last_error());
        mlrdd::check(status);
    }

  private:
    friend class Solver;
    std::shared_ptr<detail::Trap> trap_;
};

class Partition : public detail::Handle<mlrdd_partition, mlrdd_partition_destroy>
{
  public:
    using Handle::Handle;

    static Partition create(const Mesh &mesh, const Indices &subdomains)
    {
        return Partition(make(mlrdd_partition_create, mesh.get(), detail::length(subdomains),
                              subdomains.data()));
    }
    static Partition create_balanced(const Mesh &mesh, std::int64_t count)
    {
        return Partition(make(mlrdd_partition_create_balanced, mesh.get(), count));
    }
};

class Solver : public detail::Handle<mlrdd_solver, mlrdd_solver_destroy>
{
  public:
    using Handle::Handle;

    static Solver create(const Mesh &mesh)
    {
        return Solver(make(mlrdd_solver_create, mesh.get(), nullptr));
    }
    static Solver create(const Mesh &mesh, const Partition &partition)
    {
        detail::require(partition.get() != nullptr, "the partition has been moved from");
        return Solver(make(mlrdd_solver_create, mesh.get(), partition.get()));
    }

    // The problem

    void set_material(const Material &material)
    {
        watch(material.trap_);
        check(mlrdd_solver_set_material(get(), nullptr, material.get()));
    }
    void set_material(const std::string &region, const Material &material)
    {
        watch(material.trap_);
        check(mlrdd_solver_set_material(get(), region.c_str(), material.get()));
    }
    void set_material_on_cells(const Indices &cells, const Material &material)
    {
        watch(material.trap_);
        check(mlrdd_solver_set_material_on_cells(get(), detail::length(cells), cells.data(),
                                                 material.get()));
    }
    void set_boundary(const std::string &patch, mlrdd_boundary type, double value)
    {
        check(mlrdd_solver_set_boundary(get(), patch.c_str(), type, value));
    }
    void add_boundary(const std::string &name, mlrdd_boundary type, const std::string &patch)
    {
        check(mlrdd_solver_add_boundary(get(), name.c_str(), type, patch.c_str()));
    }
    void add_source(const std::string &name, mlrdd_source type)
    {
        check(mlrdd_solver_add_source(get(), name.c_str(), type, nullptr));
    }
    void add_source(const std::string &name, mlrdd_source type, const std::string &region)
    {
        check(mlrdd_solver_add_source(get(), name.c_str(), type, region.c_str()));
    }
    void set_value(const std::string &condition, const std::string &parameter, double value)
    {
        check(mlrdd_solver_set_value(get(), condition.c_str(), parameter.c_str(), value));
    }
    void set_value_array(const std::string &condition, const std::string &parameter,
                         const Reals &values)
    {
        check(mlrdd_solver_set_value_array(get(), condition.c_str(), parameter.c_str(),
                                           detail::length(values), values.data()));
    }
    std::int64_t get_condition_size(const std::string &condition) const
    {
        std::int64_t count = 0;
        check(mlrdd_solver_get_condition_size(get(), condition.c_str(), &count));
        return count;
    }
    // The function takes a const Site & and returns a double. It lives until it is replaced.
    template <class Function>
    void set_value_callback(const std::string &condition, const std::string &parameter,
                            Function function)
    {
        using Values = detail::Values<Function>;
        const mlrdd_mesh *mesh = nullptr;
        std::int64_t dimension = 0;
        check(mlrdd_solver_get_mesh(get(), &mesh));
        check(mlrdd_mesh_get_count(mesh, MLRDD_MESH_DIMENSION, &dimension));
        std::unique_ptr<Values> values(new Values{std::move(function), own_trap(), dimension});
        hand_over(values, mlrdd_solver_set_value_callback(get(), condition.c_str(),
                                                          parameter.c_str(), Values::call,
                                                          values.get(), detail::destroy<Values>));
    }

    // Options and messages

    void set_option(const std::string &name, const std::string &value)
    {
        check(mlrdd_solver_set_option(get(), name.c_str(), value.c_str()));
    }
    void set_option_number(const std::string &name, double value)
    {
        check(mlrdd_solver_set_option_number(get(), name.c_str(), value));
    }
    // The function takes (mlrdd_message kind, const char *text). To stop the solver, it throws,
    // which counts as a return other than 0 from an mlrdd_message_fn.
    template <class Function> void set_message_callback(Function function)
    {
        using Messages = detail::Messages<Function>;
        std::unique_ptr<Messages> messages(new Messages{std::move(function), own_trap()});
        hand_over(messages, mlrdd_solver_set_message_callback(get(), Messages::call, messages.get(),
                                                              detail::destroy<Messages>));
    }

    // Steps

    void begin_step(double length)
    {
        check(mlrdd_solver_begin_step(get(), length));
    }
    // Whether the iteration has converged. After it throws, call reject_step().
    bool iterate()
    {
        int converged = 0;
        check(mlrdd_solver_iterate(get(), &converged));
        return converged != 0;
    }
    void accept_step()
    {
        check(mlrdd_solver_accept_step(get()));
    }
    void reject_step()
    {
        check(mlrdd_solver_reject_step(get()));
    }
    void step(double length)
    {
        check(mlrdd_solver_step(get(), length));
    }
    void step_toward(double time)
    {
        check(mlrdd_solver_step_toward(get(), time));
    }
    void advance_to(double time)
    {
        check(mlrdd_solver_advance_to(get(), time));
    }
    void solve_steady()
    {
        check(mlrdd_solver_solve_steady(get()));
    }

    // Trials

    void begin_trial()
    {
        check(mlrdd_solver_begin_trial(get()));
    }
    void rewind_trial()
    {
        check(mlrdd_solver_rewind_trial(get()));
    }
    void replay_trial()
    {
        check(mlrdd_solver_replay_trial(get()));
    }
    void accept_trial()
    {
        check(mlrdd_solver_accept_trial(get()));
    }
    void reject_trial()
    {
        check(mlrdd_solver_reject_trial(get()));
    }
    Reals get_trial_outflow(const std::string &boundary) const
    {
        Reals volumes(static_cast<std::size_t>(get_condition_size(boundary)));
        check(mlrdd_solver_get_trial_outflow(get(), boundary.c_str(), detail::length(volumes),
                                             volumes.data()));
        return volumes;
    }
    Reals get_trial_slopes(const std::string &boundary, const std::string &raised, double span = 0)
    {
        Reals slopes(static_cast<std::size_t>(get_condition_size(boundary)));
        check(mlrdd_solver_get_trial_slopes(get(), boundary.c_str(), raised.c_str(), span,
                                            detail::length(slopes), slopes.data()));
        return slopes;
    }

    // State and results

    void fill(mlrdd_field field, double value)
    {
        check(mlrdd_solver_fill(get(), field, value));
    }
    void set_field(mlrdd_field field, const Reals &values)
    {
        check(mlrdd_solver_set_field(get(), field, detail::length(values), values.data()));
    }
    Reals get_field(mlrdd_field field)
    {
        std::int64_t length = 0;
        check(mlrdd_solver_get_field_length(get(), field, &length));
        Reals values(static_cast<std::size_t>(length));
        check(mlrdd_solver_get_field(get(), field, length, values.data()));
        return values;
    }
    double get_scalar(mlrdd_scalar scalar)
    {
        double value = 0;
        check(mlrdd_solver_get_scalar(get(), scalar, &value));
        return value;
    }
    std::int64_t get_counter(mlrdd_counter counter)
    {
        std::int64_t value = 0;
        check(mlrdd_solver_get_counter(get(), counter, &value));
        return value;
    }
    double get_budget(const std::string &condition, mlrdd_budget term) const
    {
        double value = 0;
        check(mlrdd_solver_get_budget(get(), condition.c_str(), term, &value));
        return value;
    }
    void write_vtu(const std::string &path)
    {
        check(mlrdd_solver_write_vtu(get(), path.c_str()));
    }

    // For the status of a C call on get().
    void check(mlrdd_status status) const
    {
        // A message callback can throw in a call that has nothing left to stop, and so succeeds.
        if (trap_)
            trap_->rethrow_first();
        if (status == MLRDD_OK)
            return;
        for (const auto &watched : law_traps_)
            if (const auto trap = watched.lock())
                trap->rethrow_named_in(mlrdd_last_error());
        mlrdd::check(status);
    }

  private:
    std::shared_ptr<detail::Trap> own_trap()
    {
        if (!trap_)
            trap_ = std::make_shared<detail::Trap>();
        return trap_;
    }
    void watch(const std::shared_ptr<detail::Trap> &trap)
    {
        const auto stale = [&](const auto &old) { return old.expired() || old.lock() == trap; };
        law_traps_.erase(std::remove_if(law_traps_.begin(), law_traps_.end(), stale),
                         law_traps_.end());
        law_traps_.push_back(trap);
    }
    template <class T> void hand_over(std::unique_ptr<T> &user, mlrdd_status status) const
    {
        if (status == MLRDD_OK)
            user.release(); // NOLINT(bugprone-unused-return-value): the library owns it now
        check(status);
    }

    std::shared_ptr<detail::Trap> trap_; // of values and messages, which only this solver calls
    std::vector<std::weak_ptr<detail::Trap>> law_traps_;
};

} // namespace v1
} // namespace mlrdd

#endif
