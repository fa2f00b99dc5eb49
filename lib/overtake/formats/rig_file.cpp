#include "overtake/formats/rig_file.hpp"

#include <fmt/core.h>

#include <array>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/json.hpp"
#include "overtake/formats/number_table.hpp"

namespace overtake {
namespace {

constexpr std::size_t kMaxSensors = 32;
constexpr std::size_t kMaxRigBytes = std::size_t{1} << 20;
constexpr std::array kPoseKeys{"x", "y", "z", "roll", "pitch", "yaw"};

/// Of the part of a pose that is `index` in kPoseKeys.
double parse_part(std::string_view text, std::size_t index) {
  if (index < 3) return require_within(parse_quantity(text, "m"), {-1e8, 1e8}, "the distance", "m");
  const double angle = parse_quantity(text, "rad");
  if (std::abs(angle) > 2 * kPi + 0.01) {
    throw InputError(
        fmt::format("{:g} rad is more than a full turn; for degrees write {:g}deg", angle, angle));
  }
  return angle;
}

double part_from_json(const JsonView& json, std::size_t index) {
  const std::string text =
      json.is(Json::Type::kString) ? json.text() : fmt::format("{}", json.number());
  try {
    return parse_part(text, index);
  } catch (const InputError& error) {
    json.fail(error.what());
  }
}

template <class Part>
Transform pose_from(Part&& part) {
  const std::array v{part(0), part(1), part(2), part(3), part(4), part(5)};
  return transform_from_rpy({v[0], v[1], v[2]}, v[3], v[4], v[5]);
}

RigSensor sensor_from_json(const JsonView& json, std::size_t index) {
  json.allow_keys(
      {"name", "x", "y", "z", "roll", "pitch", "yaw", "scans", "model", "field_of_view"});
  RigSensor sensor{.name = fmt::format("sensor {}", index + 1)};
  if (const auto name = json.find("name")) sensor.name = name->text();
  if (const auto scans = json.find("scans")) sensor.scans = scans->text();
  if (const auto model = json.find("model")) sensor.model = model->text();
  sensor.vehicle_from_sensor = pose_from_json(json);
  if (const auto open = json.find("field_of_view")) {
    sensor.field_of_view = part_from_json(*open, kPoseKeys.size() - 1);
    if (sensor.field_of_view <= 0) open->fail("must be above 0");
  }
  return sensor;
}

Rig rig_from_json(const Json& json) {
  const JsonView root(json);
  root.allow_keys({"format", "meta", "sensors"});
  if (const auto format = root.find("format"))
    static_cast<void>(format->choice({"overtake-rig/1"}));
  Rig rig;
  for (const JsonView& sensor : root.at("sensors").items(kMaxSensors)) {
    rig.push_back(sensor_from_json(sensor, rig.size()));
  }
  return rig;
}

/// Pairs of lines: "device_id: 1", then "(Roll,Pitch,Yaw,tx,ty,tz): 0 0 90 0 0.6 -0.3" in degrees.
Rig rig_from_opencalib(std::string_view text) {
  Rig rig;
  std::string name;
  std::vector<std::string_view> words;
  for (const std::string_view line : split(text, '\n')) {
    if (line.empty() || line.starts_with('#')) continue;
    const std::size_t colon = line.find(':');
    split_words(line.substr(colon + 1), words);
    if (line.starts_with("device_id") && words.size() == 1) {
      name = fmt::format("device {}", words[0]);
    } else if (colon != std::string_view::npos && words.size() == 6 && !name.empty() &&
               rig.size() < kMaxSensors) {
      rig.push_back({name, at_place(name, [&] {
                       return parse_sensor_pose(fmt::format("{},{},{},{}deg,{}deg,{}deg", words[3],
                                                            words[4], words[5], words[0], words[1],
                                                            words[2]));
                     })});
    } else {
      throw InputError(in_quotes(line) + " is neither JSON nor a line of OpenCalib's extrinsics");
    }
  }
  return rig;
}

}  // namespace

Transform parse_sensor_pose(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, ',');
  if (parts.size() != kPoseKeys.size()) {
    throw InputError(fmt::format("{} has {} values; expected x,y,z,roll,pitch,yaw", in_quotes(text),
                                 parts.size()));
  }
  return pose_from([&](std::size_t i) {
    return at_place(kPoseKeys[i], [&] { return parse_part(parts[i], i); });
  });
}

Transform pose_from_json(const JsonView& json) {
  return pose_from([&](std::size_t i) {
    const std::optional<JsonView> part = json.find(kPoseKeys[i]);
    return part ? part_from_json(*part, i) : 0.0;
  });
}

Rig read_rig_file(const std::string& path) {
  ByteStream bytes = ByteStream::open(path);
  Rig rig = at_place(std::string(bytes.name()), [&] {
    bytes.decode_text();
    const std::string text = bytes.read_all(kMaxRigBytes);
    Rig read =
        trim(text).starts_with('{') ? rig_from_json(parse_json(text)) : rig_from_opencalib(text);
    if (read.empty()) throw InputError("a rig needs at least one sensor");
    return read;
  });
  for (RigSensor& sensor : rig) {
    if (sensor.scans.empty() || sensor.scans.starts_with('/')) continue;
    sensor.scans.insert(0, path, 0, path.rfind('/') + 1);
  }
  return rig;
}

}  // namespace overtake
