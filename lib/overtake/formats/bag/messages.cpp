#include "overtake/formats/bag/messages.hpp"

#include <fmt/core.h>

#include "overtake/core/text.hpp"
#include "overtake/formats/bag/cursor.hpp"

namespace overtake::bag {
namespace {

constexpr std::uint32_t kMaxPointFields = 1'000;

/// ROS 1 packs values tightly. CDR aligns them, ends strings with a zero and may be big-endian.
class Fields {
 public:
  explicit Fields(const Message& message)
      : cdr_(message.topic.encoding == "cdr"), logged_(message.time), cursor_(message.data) {
    if (!cdr_ && message.topic.encoding != "ros1") {
      throw InputError(
          fmt::format("the encoding {} is not ros1 or cdr", in_quotes(message.topic.encoding)));
    }
    if (!cdr_) return;
    const auto kind = static_cast<unsigned char>(cursor_.take(4)[1]);
    const bool second_version = kind == 6 || kind == 7 || kind == 0x10 || kind == 0x11;
    if (kind > 1 && !second_version) throw InputError("it is not in plain CDR");
    widest_ = second_version ? 4 : 8;
    cursor_ =
        Cursor(message.data.substr(4), kind % 2 == 1 ? std::endian::little : std::endian::big);
  }

  template <class T>
  T read() {
    if (cdr_) cursor_.align(std::min(sizeof(T), widest_));
    return cursor_.read<T>();
  }
  std::uint32_t count() { return read<std::uint32_t>(); }
  std::string_view bytes() { return cursor_.take(count()); }
  std::string text() {
    const std::string_view raw = bytes().substr(0, kMaxNameBytes);
    return printable(raw.substr(0, raw.find('\0')));
  }
  std::string frame() {
    const std::string name = text();
    return name.substr(name.starts_with('/') ? 1 : 0);
  }
  /// The part of a std_msgs/Header before its frame.
  double stamp() {
    if (!cdr_) count();
    const double whole = count();
    const double time = whole + count() / 1e9;
    return time > 0 ? time : logged_;
  }
  std::optional<Transform> transform() {
    const Vec3 position{read<double>(), read<double>(), read<double>()};
    const Quaternion q{read<double>(), read<double>(), read<double>(), read<double>()};
    const double size = square(q.x) + square(q.y) + square(q.z) + square(q.w);
    if (!(norm(position) < 1e9) || !Range{0.25, 4}.contains(size)) return std::nullopt;
    return transform_from_quaternion(position, q);
  }

 private:
  bool cdr_;
  double logged_;
  Cursor cursor_;
  std::size_t widest_ = 8;
};

RecordLayout read_layout(Fields& fields) {
  constexpr std::array kTypes{Scalar::kInt8,  Scalar::kUint8,  Scalar::kInt16,   Scalar::kUint16,
                              Scalar::kInt32, Scalar::kUint32, Scalar::kFloat32, Scalar::kFloat64,
                              Scalar::kInt64, Scalar::kUint64, Scalar::kUint8};
  RecordLayout layout;
  const std::uint32_t count = fields.count();
  require_within(count, {0, kMaxPointFields}, "the number of fields");
  for (std::uint32_t i = 0; i < count; ++i) {
    RecordField field{.name = fields.text(), .offset = fields.count()};
    const std::size_t type = fields.read<std::uint8_t>();
    field.count = std::max(fields.count(), 1U);  // Some drivers leave it at 0.
    if (field.name.empty() || field.name == "_") continue;
    require_within(static_cast<double>(type), {1, kTypes.size()},
                   "the datatype of " + in_quotes(field.name));
    field.type = kTypes[type - 1];
    layout.fields.push_back(std::move(field));
  }
  layout.big_endian = fields.read<std::uint8_t>() != 0;
  layout.size = fields.count();
  return layout;
}

/// Fields may overlap, but not so that a small message takes much memory.
void require_little_overlap(const RecordLayout& layout) {
  std::size_t total = 0;
  for (const RecordField& field : layout.fields) total += field.count * size_of(field.type);
  if (total <= 2 * layout.size) return;
  throw InputError(fmt::format("its fields take {} bytes, and a point has {}", total, layout.size));
}

PointCloud read_points(Fields& fields) {
  const std::uint64_t height = fields.count();
  const std::uint64_t width = fields.count();
  const RecordLayout layout = read_layout(fields);
  const std::uint64_t row_step = fields.count();
  const std::string_view data = fields.bytes();
  if (height * width == 0 && layout.fields.empty()) return {};
  PointCloud cloud = cloud_with_layout(layout);
  require_little_overlap(layout);
  if (height * width > data.size() / layout.size) {
    throw InputError(fmt::format("{} x {} points of {} bytes do not fit in its {} bytes", height,
                                 width, layout.size, data.size()));
  }
  if (height * width == 0) return cloud;
  // Drivers often leave row_step wrong, so it counts only if the data bears it out.
  const std::uint64_t row = width * layout.size;
  if (row_step > row && (height - 1) * row_step + row <= data.size()) {
    for (std::uint64_t i = 0; i < height; ++i) {
      append_records(cloud, layout, data.substr(i * row_step, row));
    }
  } else {
    append_records(cloud, layout, data.substr(0, height * row));
  }
  cloud.rows = height;
  return cloud;
}

}  // namespace

Content content_of(const Topic& topic) {
  const std::string& type = topic.type;
  if (type == "sensor_msgs/PointCloud2") return Content::kCloud;
  if (type == "tf2_msgs/TFMessage" || type == "tf/tfMessage") {
    return topic.name.ends_with("_static") ? Content::kStaticTransforms : Content::kTransforms;
  }
  if (type == "nav_msgs/Odometry") return Content::kOdometry;
  if (type == "geometry_msgs/PoseStamped" || type == "geometry_msgs/PoseWithCovarianceStamped") {
    return Content::kPose;
  }
  for (const char* sign :
       {"Packet", "VelodyneScan", "PandarScan", "RobosenseScan", "rslidarScan", "UdpFrame"}) {
    if (type.find(sign) != std::string::npos) return Content::kRawPackets;
  }
  return Content::kOther;
}

StampedCloud decode_cloud(const Message& message) {
  Fields fields(message);
  const double time = fields.stamp();
  StampedCloud result{fields.frame(), read_points(fields)};
  result.cloud.info.time = time;
  return result;
}

std::vector<StampedTransform> decode_transforms(const Message& message) {
  const Content content = content_of(message.topic);
  const bool is_list = content == Content::kTransforms || content == Content::kStaticTransforms;
  Fields fields(message);
  std::vector<StampedTransform> transforms;
  for (std::uint32_t left = is_list ? fields.count() : 1; left > 0; --left) {
    StampedTransform next{fields.stamp(), fields.frame()};
    if (content != Content::kPose) next.child = fields.frame();
    if (const std::optional<Transform> motion = fields.transform()) {
      next.parent_from_child = *motion;
      transforms.push_back(std::move(next));
    }
  }
  return transforms;
}

}  // namespace overtake::bag
