#include <fmt/core.h>

#include <algorithm>

#include "overtake/report/markup.hpp"
#include "overtake/report/panels.hpp"
#include "overtake/report/plot.hpp"

namespace overtake {
namespace {

constexpr double kWidth = 1200;
constexpr Range kColumns{20, kWidth - 20};
constexpr double kGutter = 12;
constexpr double kLine = 17;
constexpr std::size_t kLineCharacters = 190;
constexpr std::size_t kMaxListedEvents = 24;
/// A lane that is narrower than this on the overview, in pixels, is shown straightened as well.
constexpr double kLegibleLane = 20;

struct Key {
  std::string_view style;
  std::string_view meaning;
  bool is_area = false;
};

constexpr std::array<Key, 19> kKeys{{{"drivable", "drivable", true},
                                     {"sweepable", "overhangs only", true},
                                     {"low", "low obstacle: overhangs only", true},
                                     {"obstacle", "obstacle", true},
                                     {"assumed", "length assumed", true},
                                     {"moving", "moving", true},
                                     {"ghost", "the same at that number", true},
                                     {"swept", "swept", true},
                                     {"off-road", "swept off the road", true},
                                     {"cells", "cost", true},
                                     {"driven", "rear axle"},
                                     {"planned", "plan"},
                                     {"rejected", "rejected"},
                                     {"search", "search"},
                                     {"guide", "guide"},
                                     {"control", "control point"},
                                     {"scan", "scan"},
                                     {"goal", "goal"},
                                     {"limit", "vehicle's limit"}}};

/// The canvas, filled from the top down.
struct Page {
  Canvas canvas;
  double y = 8;

  /// The next band of the page.
  Bounds take(double height) {
    y += height + kGutter;
    return {kColumns, {y - height, y}};
  }
  Vec2 next_line(double indent = 0) { return {kColumns.min + indent, y += kLine}; }
};

std::vector<Highlight> highlights_of(const std::vector<Story>& stories) {
  std::vector<Highlight> highlights;
  for (const Story& story : stories) {
    for (const Moment& moment : story.moments) {
      if (stories.size() == 1 || &moment == story.key_moment())
        highlights.push_back({highlights.size() + 1, &story, &moment});
    }
  }
  return highlights;
}

void draw_heading(Page& page, const Plot& plot, const std::vector<Story>& stories) {
  Canvas& canvas = page.canvas;
  page.y += 26;
  canvas.text("title", {kColumns.min, page.y}, title_of(plot));
  canvas.text("muted end", {kColumns.max, page.y}, setting_of(plot.results.front()));
  page.y += 4;
  std::size_t longest = 0;
  for (const Story& story : stories) longest = std::max(longest, shortened(story.label, 45).size());
  for (const Story& story : stories) {
    if (!story.metrics) continue;
    const Vec2 start = page.next_line();
    canvas.set_colour(story.colour);
    canvas.rectangle("badge", {{start.x, start.x + 18}, {start.y - 9, start.y}});
    canvas.text("strong", start + Vec2{24, 0}, shortened(story.label, 45));
    canvas.text(story.metrics->pass ? "" : "strong alarm",
                start + Vec2{40 + 7.0 * static_cast<double>(longest), 0}, story.outcome);
    canvas.text("muted end", {kColumns.max, start.y}, story.figures);
    if (stories.size() > 1 && story.metrics->pass && story.metrics->done) continue;
    for (const std::string& line :
         wrapped(shortened(story.reason, 4 * kLineCharacters), kLineCharacters))
      canvas.text(story.metrics->pass ? "" : "alarm", page.next_line(24), line);
  }
}

void draw_maps(Page& page, const Sheet& sheet, bool has_scan) {
  const Bounds& extent = sheet.overview.extent;
  const double height = std::clamp(kColumns.size() * extent.y.size() / extent.x.size(),
                                   has_scan ? 420.0 : 110.0, 560.0);
  draw_overview(page.canvas, page.take(height), sheet);
  const double scale = std::min(kColumns.size() / extent.x.size(), height / extent.y.size());
  if (scale * sheet.stories.front().scene.road.lane_width < kLegibleLane)
    draw_straightened(page.canvas, page.take(190), sheet);

  const std::size_t count = sheet.highlights.size();
  const std::size_t columns =
      count > 4 && count % 4 != 0 && count % 3 == 0 ? 3 : std::min<std::size_t>(count, 4);
  Bounds band;
  for (std::size_t i = 0; i < count; ++i) {
    if (i % columns == 0) band = page.take(210);
    const double pitch = (kColumns.size() + kGutter) / static_cast<double>(columns);
    const double left = kColumns.min + pitch * static_cast<double>(i % columns);
    draw_close_up(page.canvas, {{left, left + pitch - kGutter}, band.y}, sheet,
                  sheet.highlights[i]);
  }
}

void draw_event_list(Page& page, const Story& story) {
  if (!story.scene.run) return;
  std::vector<Event> events = story.scene.run->events;
  const std::size_t all = events.size();
  if (all > kMaxListedEvents)
    std::erase_if(events, [](const Event& event) { return event.kind == "replan"; });
  events.resize(std::min(events.size(), kMaxListedEvents));
  page.canvas.set_colour(story.colour);
  for (const Event& event : events) {
    const Vec2 start = page.next_line(44);
    page.canvas.diamond(start - Vec2{0, 4});
    page.canvas.text("end", start + Vec2{52, 0}, fmt::format("{:.1f} s", event.t));
    page.canvas.text("", start + Vec2{62, 0}, shortened(describe(event), kLineCharacters - 20));
  }
  if (events.size() < all)
    page.canvas.text("muted", page.next_line(106), fmt::format("and {} more", all - events.size()));
}

void draw_keys(Page& page, std::string_view colour) {
  Canvas& canvas = page.canvas;
  canvas.set_colour(colour);
  page.y += 6;
  Vec2 at = page.next_line();
  for (const Key& key : kKeys) {
    if (!canvas.has_drawn(key.style)) continue;
    const double width = 44 + 5.8 * static_cast<double>(key.meaning.size());
    if (at.x + width > kColumns.max) at = page.next_line();
    const Bounds swatch{{at.x, at.x + 20}, {at.y - 9, at.y + 1}};
    if (key.is_area) {
      canvas.rectangle(key.style, swatch);
      canvas.rectangle("frame", swatch);
    } else if (key.style == "control" || key.style == "scan") {
      canvas.draw({key.style, Shape::Kind::kDots, {{at + Vec2{6, -3}, at + Vec2{16, -5}}}});
    } else {
      canvas.line(key.style, {at + Vec2{0, -4}, at + Vec2{20, -4}});
    }
    canvas.text("small muted", at + Vec2{26, 0}, key.meaning);
    at.x += width;
  }
}

void draw_plot(Page& page, const Plot& plot) {
  const std::vector<Story> stories = stories_of(plot.results);
  const Sheet sheet{stories, ground_of(*stories.front().world, stretch_of(stories), plot.scan),
                    overview_of(stories), highlights_of(stories)};
  page.canvas.forget_styles();
  draw_heading(page, plot, stories);
  draw_maps(page, sheet, !plot.scan.standing.empty());
  if (std::ranges::any_of(stories, [](const Story& story) { return story.metrics.has_value(); }))
    draw_charts(page.canvas, page.take(180), sheet);
  if (stories.size() == 1) draw_event_list(page, stories.front());
  draw_keys(page, stories.front().colour);
  page.y += 16;
}

}  // namespace

std::string plots_svg(const std::vector<Plot>& plots) {
  Page page;
  for (const Plot& plot : plots) {
    if (&plot != &plots.front()) page.canvas.line("frame", {{0, page.y}, {kWidth, page.y}});
    draw_plot(page, plot);
  }
  return page.canvas.document(kWidth, page.y, title_of(plots));
}

}  // namespace overtake
