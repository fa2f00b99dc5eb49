#!/usr/bin/env python3
"""A planner for `compare-planners --external`: a scene on stdin, a plan on stdout.

It takes the road to be straight, and swings around what is parked in the lane along half
cosines. It gives only places; compare-planners adds the speeds, rehearses and judges.
"""
import json
import math
import sys
from typing import Any

Json = dict[str, Any]


def ease(fraction: float) -> float:
    """From 0 to 1 with no kink."""
    return (1 - math.cos(math.pi * min(1.0, max(0.0, fraction)))) / 2


def plan(scene: Json) -> Json:
    ego, vehicle, task = scene["ego"], scene["vehicle"], scene["task"]
    cos, sin = math.cos(ego["yaw"]), math.sin(ego["yaw"])
    side = 1 if scene["road"]["passing_side"] == "left" else -1
    berth = vehicle["width"] / 2 + task["clearance"]

    near, far, swing = math.inf, -math.inf, 0.0
    for obstacle in scene["obstacles"]:
        dx, dy = obstacle["x"] - ego["x"], obstacle["y"] - ego["y"]
        ahead, beside = cos * dx + sin * dy, side * (cos * dy - sin * dx)
        if not 0 < ahead < task["distance"] or abs(beside) > obstacle["width"] / 2 + berth:
            continue
        if obstacle["speed"] > 0 or "trajectory" in obstacle:
            return {"reason": f"{obstacle['id']} is moving"}
        near = min(near, ahead - obstacle["length"] / 2 - vehicle["wheelbase"])
        far = max(far, ahead + obstacle["length"] / 2 + vehicle["rear_overhang"])
        swing = max(swing, beside + obstacle["width"] / 2 + berth + 0.3)
    if swing == 0:
        return {}

    ramp = max(0.1, min(near, 5 * vehicle["wheelbase"] + 2 * task["speed"]))
    points = []
    for step in range(math.ceil(4 * max(task["distance"], far + ramp)) + 5):
        s = step / 4
        offset = side * swing * (ease((s - near) / ramp + 1) - ease((s - far) / ramp))
        points.append({"x": ego["x"] + cos * s - sin * offset,
                       "y": ego["y"] + sin * s + cos * offset})
    return {"points": points, "reason": f"swings out by {swing:.1f} m"}


if __name__ == "__main__":
    json.dump(plan(json.load(sys.stdin)), sys.stdout)
