overtake_add_layer(report
  SOURCES
    canvas.cpp
    chart_panel.cpp
    map_panel.cpp
    markup.cpp
    plot.cpp
    road_panel.cpp
    shapes.cpp
    story.cpp
    svg_plot.cpp
  USES
    evaluation
    formats
)

include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
overtake_embed(overtake_report web/drawing.css drawing_css)
