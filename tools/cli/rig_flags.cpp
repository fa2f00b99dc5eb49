#include "cli/rig_flags.hpp"

#include "overtake/formats/rig_file.hpp"
#include "overtake/simulation/lidar_model.hpp"

namespace overtake::cli {

RigFlags::RigFlags(Command& command) {
  command.choice("--beams", "of one lidar above the rear axle, 32 unless given",
                 {"16", "32", "64", "128"}, beams_);
  command.option("--sensor-pose", "POSE",
                 "x,y,z,roll,pitch,yaw of that lidar, from the ground beneath the rear axle",
                 [this](const std::string& text) { sensor_pose_ = parse_sensor_pose(text); });
  command.option("--rig", "shuttle|FILE",
                 "several lidars: the shuttle's five, or those of a rig file",
                 [this](const std::string& text) {
                   rig_name_ = text;
                   if (text != "shuttle") from_file_ = read_rig_file(text);
                 });
}

void RigFlags::check() const {
  if (!rig_name_.empty() && (sensor_pose_ || !beams_.empty())) {
    throw InputError(
        "--rig says what the lidars are and where, so leave out --beams and --sensor-pose");
  }
}

Rig RigFlags::rig_for(const Vehicle& vehicle) const {
  if (!rig_name_.empty()) return rig_name_ == "shuttle" ? shuttle_rig(vehicle) : from_file_;
  Rig rig = beams_.empty() ? single_lidar(vehicle) : single_lidar(vehicle, std::stoul(beams_));
  if (sensor_pose_) rig.front().vehicle_from_sensor = *sensor_pose_;
  return rig;
}

}  // namespace overtake::cli
