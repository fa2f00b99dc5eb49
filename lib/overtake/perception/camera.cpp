#include "overtake/perception/camera.hpp"

#include <algorithm>

#include "overtake/core/text.hpp"

namespace overtake {
namespace {

/// The least intersection over union of an image box and a cluster's image.
constexpr double kLeastOverlap = 0.3;
constexpr double kNearestDepth = 0.3;

/// The bounds of the columns' image, down to the ground, within the picture.
Bounds image_of(const Detection& detection, const Columns& columns, const Camera& camera,
                const Transform& sensor_from_cloud) {
  Bounds image;
  for (const std::uint32_t i : detection.columns) {
    const Column& column = columns[i];
    for (const double height : {0.0, column.height.max}) {
      const Vec3 p = sensor_from_cloud.apply({column.at.x, column.at.y, column.ground + height});
      const auto row = [&](std::size_t first) {
        const double* m = &camera.projection[first];
        return m[0] * p.x + m[1] * p.y + m[2] * p.z + m[3];
      };
      if (row(8) < kNearestDepth) continue;
      image.include(Vec2{Range{0, camera.image_size.x}.clamp(row(0) / row(8)),
                         Range{0, camera.image_size.y}.clamp(row(4) / row(8))});
    }
  }
  return image;
}

double overlap(const Bounds& a, const Bounds& b) {
  if (!a.overlaps(b)) return 0;
  const auto shared = [](const Range& p, const Range& q) {
    return std::min(p.max, q.max) - std::max(p.min, q.min);
  };
  const double both = shared(a.x, b.x) * shared(a.y, b.y);
  return both / (a.x.size() * a.y.size() + b.x.size() * b.y.size() - both + 1e-9);
}

/// A box in the image also frames the wall behind its object, and the post in front of it.
bool could_be(const Detection& detection, ObjectClass kind) {
  const double size = 2 * std::max(detection.seen.half_length, detection.seen.half_width);
  return size < 1.5 * std::max(size_of(kind).safe_length, 1.2);
}

}  // namespace

std::optional<ObjectClass> class_from_label(std::string_view label) {
  using enum ObjectClass;
  constexpr std::array<std::pair<std::string_view, ObjectClass>, 15> kLabels{
      {{"person", kPedestrian},
       {"pedestrian", kPedestrian},
       {"person_sitting", kPedestrian},
       {"bicycle", kCyclist},
       {"cyclist", kCyclist},
       {"rider", kCyclist},
       {"motorcycle", kCyclist},
       {"motorbike", kCyclist},
       {"car", kCar},
       {"van", kVan},
       {"truck", kTruck},
       {"lorry", kTruck},
       {"bus", kBus},
       {"tram", kBus},
       {"train", kBus}}};
  const std::string wanted = lower_case(label);
  for (const auto& [name, kind] : kLabels) {
    if (name == wanted) return kind;
  }
  return std::nullopt;
}

void name_by_camera(std::vector<Detection>& detections, const Columns& columns,
                    const CameraFrame& frame, const Transform& sensor_from_cloud) {
  struct Match {
    double overlap = 0;
    std::size_t detection = 0;
    std::size_t box = 0;
  };
  std::vector<Match> matches;
  for (std::size_t i = 0; i < detections.size(); ++i) {
    const Bounds image = image_of(detections[i], columns, frame.camera, sensor_from_cloud);
    for (std::size_t box = 0; box < frame.boxes.size(); ++box) {
      const double share = overlap(image, frame.boxes[box].pixels);
      if (share > kLeastOverlap && could_be(detections[i], frame.boxes[box].kind)) {
        matches.push_back({share, i, box});
      }
    }
  }
  std::ranges::stable_sort(matches, std::greater{}, &Match::overlap);
  std::vector<bool> used(frame.boxes.size());
  for (const Match& match : matches) {
    Detection& detection = detections[match.detection];
    if (used[match.box] || detection.named_by_camera) continue;
    used[match.box] = true;
    detection.named_by_camera = true;
    detection.kind = frame.boxes[match.box].kind;
    // What is wider than its class is seen from the side.
    const Box& box = detection.seen;
    if (2 * box.half_width > size_of(detection.kind).usual_width + 0.7 &&
        box.half_width > box.half_length) {
      align_axis(detection, left_of(box.axis));
    }
  }
}

}  // namespace overtake
