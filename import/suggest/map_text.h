// Writes a map file with comments. The text is valid YAML whatever the cells that it quotes.

#ifndef FABTRACK_IMPORT_SUGGEST_MAP_TEXT_H_
#define FABTRACK_IMPORT_SUGGEST_MAP_TEXT_H_

#include <string>
#include <string_view>

namespace fabtrack::importing {

// Returns all of `text` as a YAML scalar in double quotes.
std::string YamlString(std::string_view text);

// Each method takes the `depth` of a line, which is 0 for a key at the top of the map.
class MapText {
 public:
  // Adds an empty line.
  void StartSection() { text_ += '\n'; }

  // Adds a comment, in as many lines as it needs.
  void Comment(int depth, std::string_view text);

  // Adds `yaml`, such as "between: PRD", with `remark` as its comment unless that is empty.
  void Line(int depth, std::string_view yaml, std::string_view remark = "");

  // Adds a comment on a choice that the user should check.
  void Guess(int depth, const std::string& text) { Comment(depth, "GUESS: " + text); }

  // Adds a comment on something that only the user knows.
  void Ask(int depth, const std::string& text) { Comment(depth, "QUESTION: " + text); }

  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_SUGGEST_MAP_TEXT_H_
