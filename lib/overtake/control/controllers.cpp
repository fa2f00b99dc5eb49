#include "overtake/control/controller.hpp"
#include "overtake/core/named.hpp"

namespace overtake {

// A controller is one file, which defines its function, and its lines here.
ControllerType pure_pursuit_controller();
ControllerType feedback_controller();
ControllerType nmpc_controller();
ControllerType tentacles_controller();

const std::vector<ControllerType>& controllers() {
  static const std::vector<ControllerType> table{
      pure_pursuit_controller(),
      feedback_controller(),
      nmpc_controller(),
      tentacles_controller(),
  };
  return table;
}

std::unique_ptr<Controller> make_controller(const World& world, const Trajectory& plan,
                                            Method& method) {
  const ControllerType& type = find_named(controllers(), method.name, "controller");
  method.params = at_place(type.name, [&] { return with_defaults(type.params, method.params); });
  return type.make(world, plan, method.params);
}

}  // namespace overtake
