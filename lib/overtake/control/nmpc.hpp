#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "overtake/control/controller.hpp"
#include "overtake/control/nmpc_problem.hpp"

namespace overtake::nmpc {

/// Solves one sampling time's problem from a warm start. Empty if it fails.
using Solver = std::function<std::optional<Qp::Trajectory>(const Problem&, Qp::Trajectory guess)>;

/// The SQP of optim/, which the controller `nmpc` uses.
[[nodiscard]] Solver sqp_solver(int max_iterations);

/// The controller `nmpc` on any solver. The arguments are those of `ControllerType::make`.
///
/// A failed solve is counted in the figure `failed_solves`. The vehicle then steers by the rest of
/// the last solution, and afterwards holds its wheels. From the second failure in a row it also
/// brakes as hard as it can, until a solve succeeds.
[[nodiscard]] std::unique_ptr<Controller> make_with(Solver solver, const World& world,
                                                    const Trajectory& plan, Params& params);

}  // namespace overtake::nmpc
