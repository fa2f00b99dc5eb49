#include "overtake/simulation/examples.hpp"

#include "overtake/core/named.hpp"

namespace overtake {

// Each group of examples is one file, which defines its function, and its lines here.
std::vector<Example> everyday_examples();
std::vector<Example> shuttle_examples();
std::vector<Example> bus_examples();
std::vector<Example> moving_lead_examples();

const std::vector<Example>& examples() {
  static const std::vector<Example> table = [] {
    std::vector<Example> all;
    const auto add = [&](const std::vector<Example>& group) {
      all.insert(all.end(), group.begin(), group.end());
    };
    add(everyday_examples());
    add(shuttle_examples());
    add(bus_examples());
    add(moving_lead_examples());
    return all;
  }();
  return table;
}

Scene example_scene(std::string_view name) {
  Scene scene = find_named(examples(), name, "example").make();
  scene.name = name;
  return scene;
}

}  // namespace overtake
