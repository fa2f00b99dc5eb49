#include "overtake/study/external_plan.hpp"

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/json_stream.hpp"
#include "overtake/formats/result_json.hpp"
#include "overtake/formats/scene_fields.hpp"
#include "overtake/planning/speed_profile.hpp"

namespace overtake {
namespace {

Trajectory timed_path(const World& world, const JsonView& points) {
  std::vector<Vec2> places;
  double length = 0;
  for (const JsonView& point : points.items()) {
    point.allow_keys({"x", "y"});
    const Vec2 place{point.at("x").number(scene_fields::kCoordinate, "m"),
                     point.at("y").number(scene_fields::kCoordinate, "m")};
    const double step = places.empty() ? 0 : norm(place - places.back());
    if (places.empty() || step > 1e-6) places.push_back(place);
    length += step;
  }
  if (places.size() < 2) points.fail("needs two different points");
  require_within(length, {0, kMaxRoadLength}, "the length of the path", "m");
  return timed(world, path_through(places), {.yields = true});
}

}  // namespace

ExternalAnswer read_external_answer(const World& world, std::string text) {
  if (trim(text).empty()) throw InputError("it is empty");
  ByteStream bytes = ByteStream::of_memory(std::move(text));
  const Json document = read_json(bytes);
  const JsonView json = JsonView(document).find("plan").value_or(JsonView(document));
  const std::optional<JsonView> points = json.find("points");
  const std::vector<JsonView> items = points ? points->items() : std::vector<JsonView>{};
  if (!items.empty() && items.front().find("t")) {
    Plan plan = plan_from_json(json);
    return {{.points = std::move(plan.points),
             .decision = json.find("decision") ? plan.decision : Decision::kOvertake,
             .reason = plan.reason,
             .refusal = plan.violation,
             .figures = plan.figures,
             .sketches = std::move(plan.sketches)},
            plan.controller};
  }
  json.allow_keys({"points", "decision", "reason"});
  Proposal proposal{.reason = scene_fields::text_at(json, "reason")};
  if (const auto decision = json.find("decision")) {
    proposal.decision =
        static_cast<Decision>(decision->choice({kDecisionNames.begin(), kDecisionNames.end()}));
  }
  if (!items.empty()) {
    proposal.points = timed_path(world, *points);
  } else if (!proposal.reason.empty()) {
    proposal.refusal = Violation{.kind = "declined", .message = proposal.reason};
  }
  return {std::move(proposal)};
}

}  // namespace overtake
