#include "server/tracker/similar_names.h"

#include <utf8proc.h>

#include <cstdlib>
#include <memory>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"

namespace fabtrack::server {
namespace {

// Returns only the letters, marks and digits of `name`, in one case, form and width.
std::string LettersOf(const std::string& name) {
  std::string letters;
  if (absl::c_all_of(name, absl::ascii_isascii)) {
    for (const char c : name) {
      if (absl::ascii_isalnum(c)) letters.push_back(absl::ascii_tolower(c));
    }
    return letters;
  }
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-reinterpret-cast): utf8proc takes unsigned bytes.
  const auto* const bytes = reinterpret_cast<const utf8proc_uint8_t*>(name.c_str());
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> folded(
      utf8proc_NFKC_Casefold(bytes), &std::free);
  for (const utf8proc_uint8_t* next = folded.get(); next != nullptr && *next != 0;) {
    utf8proc_int32_t character = 0;
    const utf8proc_ssize_t size = utf8proc_iterate(next, -1, &character);
    if (size <= 0) break;
    const utf8proc_category_t category = utf8proc_category(character);
    if (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO) {
      letters.append(next, next + size);
    }
    next += size;
  }
  return letters;
}

}  // namespace

std::optional<std::string> SimilarNames::Find(const std::string& name,
                                              const e10::Catalog& catalog) const {
  const auto similar = places_by_letters_.find(LettersOf(name));
  if (similar == places_by_letters_.end()) return std::nullopt;
  const std::optional<e10::EntityId> itself = catalog.Find(name);
  for (const e10::EntityId place : similar->second) {
    const std::optional<e10::EntityId> other = catalog.Find(catalog.NameOf(place));
    if (other && other != itself) return catalog.NameOf(*other);
  }
  return std::nullopt;
}

void SimilarNames::Update(const e10::Catalog& catalog, const std::string& next_name) {
  const size_t known_tools = names_by_tool_.size();
  names_by_tool_.resize(catalog.tools().size());
  for (size_t id = known_tools; id < names_by_tool_.size(); ++id) AddNamesOf(catalog.tools()[id]);
  if (const auto address = catalog.FindAddress(expected_name_)) {
    AddNamesOf(catalog.tool(address->place.tool));
    AddNamesOf(catalog.tool(address->home.tool));
  }
  expected_name_ = next_name;
  if (name_count_ == catalog.name_count()) return;
  for (const e10::Tool& tool : catalog.tools()) AddNamesOf(tool);
}

void SimilarNames::AddNamesOf(const e10::Tool& tool) {
  for (size_t& part = names_by_tool_[tool.id]; part < tool.names.size(); ++part) {
    ++name_count_;
    const std::string letters = LettersOf(tool.names[part]);
    if (letters.empty()) continue;
    places_by_letters_[letters].push_back({tool.id, static_cast<e10::PartId>(part)});
  }
}

}  // namespace fabtrack::server
