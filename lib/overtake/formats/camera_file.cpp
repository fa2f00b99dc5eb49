#include "overtake/formats/camera_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/json.hpp"
#include "overtake/formats/number_table.hpp"
#include "overtake/formats/rig_file.hpp"

namespace overtake {
namespace {

constexpr Vec2 kKittiImage{1242, 375};
constexpr std::size_t kMaxFrames = 1'000'000;
constexpr Range kPixels{-1e6, 1e6};
/// Boxes may reach a little outside the image.
constexpr Range kShare{-0.5, 1.5};

using Words = std::vector<std::string_view>;
using Frames = std::vector<std::vector<ImageBox>>;
using Matrix = std::array<double, 12>;

std::string text_of(ByteStream& stream) {
  stream.decode_text();
  return stream.read_all(kMaxJsonBytes);
}

double number_in(std::string_view word, const Range& range, std::string_view what) {
  const std::optional<double> number = parse_number(word);
  if (!number) throw InputError(what, in_quotes(word) + " is not a number");
  return require_within(*number, range, what);
}

/// Calls `read` with the words of each line that has any.
template <class Read>
void for_each_line(std::string_view text, Read&& read) {
  Words words;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    split_words(line, words);
    if (words.empty() || words[0].starts_with('#')) continue;
    at_place(fmt::format("line {}", number), [&] { read(words); });
  }
}

Matrix product(const Matrix& projection, const Transform& transform) {
  const Transform columns = inverse({transform.rotation});
  Matrix result{};
  for (std::size_t i = 0; i < result.size(); i += 4) {
    const Vec3 row{projection[i], projection[i + 1], projection[i + 2]};
    const Vec3 turned = columns.rotate(row);
    std::ranges::copy(std::array{turned.x, turned.y, turned.z,
                                 dot(row, transform.translation) + projection[i + 3]},
                      &result[i]);
  }
  return result;
}

Camera kitti_camera(std::string_view text) {
  std::map<std::string_view, std::vector<double>> rows;
  for_each_line(text, [&](const Words& words) {
    const std::string_view key = words[0].substr(0, words[0].find(':'));
    if (key != "P2" && !key.starts_with("R") && !key.starts_with("Tr")) return;
    std::vector<double>& row = rows[key] = {};
    for (std::size_t i = 1; i < words.size(); ++i) row.push_back(number_in(words[i], kPixels, key));
  });
  const auto matrix = [&](const Words& keys, std::size_t width) {
    const auto key =
        std::ranges::find_if(keys, [&](std::string_view each) { return rows.contains(each); });
    if (key == keys.end() || rows[*key].size() != 3 * width) {
      throw InputError(
          fmt::format("expected JSON, or KITTI's line {} with {} numbers", keys[0], 3 * width));
    }
    Matrix result{};
    for (std::size_t i = 0; i < 3 * width; ++i) result[i / width * 4 + i % width] = rows[*key][i];
    return result;
  };
  const Matrix projection = matrix({"P2"}, 4);
  Transform camera_from_lidar =
      transform_from_matrix(matrix({"Tr_velo_to_cam", "Tr_velo_cam", "Tr"}, 4));
  // The odometry set's "Tr" is rectified already.
  if (!rows.contains("Tr")) {
    camera_from_lidar = transform_from_matrix(matrix({"R0_rect", "R_rect"}, 3)) * camera_from_lidar;
  }
  return {product(projection, camera_from_lidar), kKittiImage};
}

Camera json_camera(const Json& json) {
  const JsonView root(json);
  root.allow_keys({"format", "meta", "width", "height", "fx", "fy", "cx", "cy", "x", "y", "z",
                   "roll", "pitch", "yaw"});
  if (const auto format = root.find("format"))
    static_cast<void>(format->choice({"overtake-camera/1"}));
  const auto pixels = [&](const char* key) { return root.at(key).number({1, kPixels.max}); };
  const Matrix intrinsics{
      pixels("fx"), 0, pixels("cx"), 0, 0, pixels("fy"), pixels("cy"), 0, 0, 0, 1, 0};
  const Transform optical_from_body{{{{0, -1, 0}, {0, 0, -1}, {1, 0, 0}}}};
  return {product(intrinsics, optical_from_body * inverse(pose_from_json(root))),
          {pixels("width"), pixels("height")}};
}

void add_box(std::vector<ImageBox>& boxes, std::string_view label, const Bounds& pixels) {
  if (pixels.x.empty() || pixels.y.empty()) throw InputError("a box must not have a negative size");
  if (const auto kind = class_from_label(label)) boxes.push_back({*kind, pixels});
}

/// From shares of the image's width and height.
Bounds in_pixels(Vec2 center, Vec2 size, Vec2 image) {
  return {{(center.x - size.x / 2) * image.x, (center.x + size.x / 2) * image.x},
          {(center.y - size.y / 2) * image.y, (center.y + size.y / 2) * image.y}};
}

Frames darknet_frames(const Json& json, Vec2 image) {
  const JsonView root(json);
  Frames frames;
  for (const JsonView& frame : root.is(Json::Type::kArray) ? root.items() : std::vector{root}) {
    frames.emplace_back();
    for (const JsonView& object : frame.at("objects").items()) {
      const JsonView box = object.at("relative_coordinates");
      const auto share = [&](const char* key) { return box.at(key).number(kShare); };
      add_box(frames.back(), object.at("name").text(),
              in_pixels({share("center_x"), share("center_y")}, {share("width"), share("height")},
                        image));
    }
  }
  return frames;
}

void add_yolo_box(std::vector<ImageBox>& boxes, const Words& words, Vec2 image,
                  const std::vector<std::string>& class_names) {
  // COCO's first eight; none of the others is a road user.
  constexpr std::array kCoco{"person",   "bicycle", "car",   "motorcycle",
                             "airplane", "bus",     "train", "truck"};
  std::string_view label = words[0];
  if (parse_number(label)) {
    const std::size_t number = parse_count(label, "the class");
    if (!class_names.empty() && number >= class_names.size()) {
      throw InputError(
          fmt::format("class {} is not among the {} names given", number, class_names.size()));
    }
    if (!class_names.empty()) {
      label = class_names[number];
    } else if (number < kCoco.size()) {
      label = kCoco[number];
    }
  }
  const auto share = [&](std::size_t i) {
    return number_in(words[i], kShare, "a share of the image");
  };
  add_box(boxes, label, in_pixels({share(1), share(2)}, {share(3), share(4)}, image));
}

/// `first` is where the class stands.
void add_kitti_box(std::vector<ImageBox>& boxes, const Words& words, std::size_t first) {
  const auto pixel = [&](std::size_t i) { return number_in(words[first + i], kPixels, "a pixel"); };
  add_box(boxes, words[first], {{pixel(4), pixel(6)}, {pixel(5), pixel(7)}});
}

Frames text_frames(std::string_view text, Vec2 image, const std::vector<std::string>& class_names) {
  Frames frames(1);
  for_each_line(text, [&](const Words& words) {
    if (words.size() == 5 || words.size() == 6) {
      add_yolo_box(frames[0], words, image, class_names);
    } else if (words.size() == 15 || words.size() == 16) {
      add_kitti_box(frames[0], words, 0);
    } else if (words.size() == 17 || words.size() == 18) {
      const auto frame =
          static_cast<std::size_t>(number_in(words[0], {0, kMaxFrames}, "the frame"));
      frames.resize(std::max(frames.size(), frame + 1));
      add_kitti_box(frames[frame], words, 2);
    } else {
      throw InputError(
          fmt::format("{} values; expected 5 or 6 (YOLO), or 15 to 18 (KITTI)", words.size()));
    }
  });
  return frames;
}

}  // namespace

Camera read_camera(ByteStream& stream, std::optional<Vec2> image_size) {
  return at_place(std::string(stream.name()), [&] {
    const std::string text = text_of(stream);
    Camera camera =
        trim(text).starts_with('{') ? json_camera(parse_json(text)) : kitti_camera(text);
    camera.image_size = image_size.value_or(camera.image_size);
    return camera;
  });
}

std::vector<std::vector<ImageBox>> read_image_boxes(ByteStream& stream, Vec2 image_size,
                                                    const std::vector<std::string>& class_names) {
  return at_place(std::string(stream.name()), [&] {
    const std::string text = text_of(stream);
    const bool is_json = trim(text).starts_with('[') || trim(text).starts_with('{');
    return is_json ? darknet_frames(parse_json(text), image_size)
                   : text_frames(text, image_size, class_names);
  });
}

}  // namespace overtake
