#include "import/bad_rows.h"

#include <algorithm>
#include <cstddef>
#include <iterator>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"

namespace fabtrack::importing {
namespace {

constexpr size_t kShownCauses = 20;
constexpr size_t kShownStates = 200;

std::string YamlString(const std::string& text) {
  return absl::StrCat(
      "\"", absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}, {"\n", "\\n"}}), "\"");
}

}  // namespace

bool RowSet::Insert(Origin row) {
  if (Contains(row)) return false;
  const auto file = static_cast<size_t>(row.file);
  const auto line = static_cast<size_t>(row.line);
  if (file >= lines_.size()) lines_.resize(file + 1);
  if (line >= lines_[file].size()) lines_[file].resize(2 * line + 1);
  lines_[file][line] = true;
  ++size_;
  return true;
}

bool RowSet::Contains(Origin row) const {
  const auto file = static_cast<size_t>(row.file);
  const auto line = static_cast<size_t>(row.line);
  return file < lines_.size() && line < lines_[file].size() && lines_[file][line];
}

bool BadRows::Insert(Origin row) {
  if (!rows_.Insert(row)) return false;
  ++counts_[static_cast<size_t>(row.file)];
  return true;
}

void BadRows::Add(Origin row, std::string cause) {
  if (!Insert(row)) return;
  causes_.emplace(row, std::move(cause));
  if (causes_.size() > kShownCauses) causes_.erase(std::prev(causes_.end()));
}

void BadRows::AddUnknownState(Origin row, const std::string& word) {
  if (!Insert(row)) return;
  if (unknown_states_.size() >= kShownStates && !unknown_states_.contains(word)) return;
  Uses& uses = unknown_states_.try_emplace(word, Uses{.first = row}).first->second;
  uses.first = std::min(uses.first, row);
  ++uses.rows;
}

std::string BadRows::Place(Origin row) const {
  return absl::StrCat(file_names_[static_cast<size_t>(row.file)], ":", row.line);
}

std::vector<std::string> BadRows::Describe() const {
  std::vector<std::string> lines;
  lines.reserve(causes_.size());
  for (const auto& [row, cause] : causes_) lines.push_back(absl::StrCat(Place(row), ": ", cause));
  int64_t unexplained = size() - std::ssize(causes_);
  for (const auto& [word, uses] : unknown_states_) unexplained -= uses.rows;
  if (unexplained > 0) lines.push_back(absl::StrCat("and ", unexplained, " more"));
  if (unknown_states_.empty()) return lines;

  lines.emplace_back(
      "unknown states; put this in a map file (--map), with a state such as PRD, or skip, for "
      "each:");
  lines.emplace_back("states:");
  for (const auto& [word, uses] : unknown_states_) {
    lines.push_back(
        absl::StrCat("  ", YamlString(word), ":   # ", Place(uses.first),
                     uses.rows > 1 ? absl::StrCat(" and ", uses.rows - 1, " more") : ""));
  }
  return lines;
}

}  // namespace fabtrack::importing
