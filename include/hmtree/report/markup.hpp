// Text, numbers and colours for HTML and SVG.
#pragma once

#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/support/indices.hpp"
#include "hmtree/support/text.hpp"

namespace hmtree::detail::report {

/// Text that stays text, in an element or an attribute. A control character becomes its Unicode picture.
inline std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    switch (c) {
      case '&': safe += "&amp;"; break;
      case '<': safe += "&lt;"; break;
      case '>': safe += "&gt;"; break;
      case '"': safe += "&quot;"; break;
      case '\'': safe += "&#39;"; break;
      default:
        safe += static_cast<unsigned char>(c) < ' ' ? concat("&#", 0x2400 + c, ';') : std::string(1, c);
    }
  }
  return safe;
}

/// At most `most` characters of UTF-8, the last being an ellipsis if there were more.
inline std::string shortened(std::string_view text, int most) {
  std::size_t cut = 0;
  int characters = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((static_cast<unsigned char>(text[i]) & 0xC0U) == 0x80) continue;
    if (++characters == most) cut = i;
    if (characters > most) return concat(text.substr(0, cut), "…");
  }
  return std::string(text);
}

inline std::string percent(double share) { return with_decimals(100 * share, 0) + '%'; }
/// A coordinate, to a tenth of a pixel.
inline double pixel(double value) { return std::round(value * 10) / 10; }

inline constexpr const char* kInk = "#222222";
inline constexpr const char* kGrey = "#999999";
/// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
inline constexpr std::array<const char*, 8> kPalette{"#0072b2", "#e69f00", "#009e73", "#cc79a7",
                                                     "#56b4e9", "#d55e00", "#000000", "#f0e442"};

/// For further states, from Kelly's colours of greatest contrast.
inline constexpr std::array<const char*, 8> kMoreColours{"#875692", "#be0032", "#8db600", "#882d17",
                                                         "#f99379", "#c2b280", "#604e97", "#2b3d26"};
inline constexpr int kColours = 16;

inline const char* colour_of(int state) {
  return at(state % kColours < 8 ? kPalette : kMoreColours, state % 8);
}

/// An SVG text. `content` is escaped here.
inline std::string label(double x, double y, std::string_view content, std::string_view anchor = "middle",
                         std::string_view more = "") {
  return concat("<text x='", pixel(x), "' y='", pixel(y), "' text-anchor='", anchor, '\'', more, '>',
                escaped(content), "</text>");
}

/// The same, reading upward.
inline std::string upright_label(double x, double y, std::string_view content) {
  return label(x, y, content, "middle", concat(" transform='rotate(-90 ", pixel(x), ' ', pixel(y), ")'"));
}

inline std::string rectangle(double x, double y, double width, double height, std::string_view colour,
                             double opacity = 1) {
  return concat("<rect x='", pixel(x), "' y='", pixel(y), "' width='", pixel(width), "' height='",
                pixel(height), "' fill='", colour, "' fill-opacity='", with_decimals(opacity, 2), "'/>");
}

inline std::string stroke(std::string_view path, std::string_view colour, double width = 1,
                          bool dashed = false) {
  return concat("<path d='", path, "' fill='none' stroke='", colour, "' stroke-width='", width,
                dashed ? "' stroke-dasharray='5 4'/>" : "'/>");
}

/// An inline SVG, which shrinks to fit a narrow page.
inline std::string picture(double width, double height, std::string_view content) {
  return concat("<svg viewBox='0 0 ", pixel(width), ' ', pixel(height), "' width='", pixel(width), "'>",
                content, "</svg>\n");
}

inline std::string key(std::string_view colour, std::string_view meaning, double opacity = 1) {
  return concat("<span class='key'><i style='background:", colour, ";opacity:", with_decimals(opacity, 2),
                "'></i>", escaped(meaning), "</span>");
}

inline std::string state_keys(int states) {
  std::string keys;
  for (int s = 0; s < states; ++s) keys += key(colour_of(s), concat("state ", s));
  return keys;
}

/// The first row is the header. The cells are escaped here.
inline std::string html_table(const std::vector<std::vector<std::string>>& rows) {
  std::string html = "<table>";
  for (const std::vector<std::string>& row : rows) {
    const char* tag = &row == rows.data() ? "th>" : "td>";
    html += "<tr>";
    for (const std::string& cell : row) html += concat('<', tag, escaped(cell), "</", tag);
    html += "</tr>\n";
  }
  return html + "</table>\n";
}

/// One part of the page. All but `body` are plain text.
struct Panel {
  std::string heading;
  std::string conclusion;
  std::string caption = {};
  std::string body = {};
};

inline std::string section_of(const Panel& panel) {
  return concat("<section>\n<h2>", escaped(panel.heading), "</h2>\n<p class='conclusion'>",
                escaped(panel.conclusion), "</p>\n<p class='caption'>", escaped(panel.caption), "</p>\n",
                panel.body, "</section>\n");
}

}  // namespace hmtree::detail::report
