#include "core/e10/aliases.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace fabtrack::e10 {
namespace {

// Returns "/A" for "CT1/A", and "" for "CT1".
absl::string_view SuffixOf(absl::string_view name) { return name.substr(ToolNameOf(name).size()); }

}  // namespace

void Aliases::Add(Kind kind, const std::string& name, const std::string& target) {
  links_[name] = {kind, target};
  if (kind != Kind::kRename) return;
  renamed_from_[target].push_back(name);
  if (!IsToolName(name) || !IsToolName(target)) return;

  // A host may take up the tool's new name before it takes up those of the modules.
  const std::string prefix = name + "/";
  for (auto part = links_.lower_bound(prefix);
       part != links_.end() && absl::StartsWithIgnoreCase(part->first, prefix); ++part) {
    const std::string copy = absl::StrCat(target, SuffixOf(part->first));
    if (!NameEqual()(name, target) && links_.emplace(copy, part->second).second &&
        part->second.kind == Kind::kRename) {
      renamed_from_[part->second.target].push_back(copy);
    }
  }
}

std::string Aliases::Resolve(absl::string_view name) const { return Follow(name).name; }

std::optional<std::string> Aliases::FollowRenames(absl::string_view name) const {
  Destination destination = Follow(name);
  return destination.merged ? std::nullopt : std::optional(std::move(destination.name));
}

std::vector<std::string> Aliases::FormerNames(absl::string_view name) const {
  std::vector<std::string> names = {std::string(name)};
  NameMap<bool> seen = {{names.front(), true}};
  const auto offer = [&](std::string former) {
    if (!seen.emplace(former, true).second) return;
    if (NameEqual()(FollowRenames(former).value_or(""), name)) names.push_back(std::move(former));
  };
  // The list grows on the way, so each name is copied out of it.
  for (size_t next = 0; next < names.size();) {
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization)
    const std::string later = names[next++];
    if (const auto own = renamed_from_.find(later); own != renamed_from_.end()) {
      absl::c_for_each(own->second, offer);
    }
    if (const auto tool = renamed_from_.find(ToolNameOf(later)); tool != renamed_from_.end()) {
      for (const std::string& former : tool->second) offer(absl::StrCat(former, SuffixOf(later)));
    }
  }
  names.erase(names.begin());
  return names;
}

std::optional<std::string> Aliases::FindEndless() const {
  for (const auto& [name, link] : links_) {
    if (Follow(name).endless) return name;
  }
  return std::nullopt;
}

Aliases::Destination Aliases::Follow(absl::string_view name) const {
  Destination destination = {std::string(name)};
  for (int step = 0; step <= kMaxAliasSteps; ++step) {
    absl::string_view suffix;
    auto link = links_.find(destination.name);
    if (link == links_.end()) {
      suffix = SuffixOf(destination.name);
      link = links_.find(ToolNameOf(destination.name));
      if (link == links_.end() || !IsToolName(link->second.target)) return destination;
    }
    destination.name = absl::StrCat(link->second.target, suffix);
    destination.merged = destination.merged || link->second.kind == Kind::kMerge;
  }
  destination.endless = true;
  return destination;
}

}  // namespace fabtrack::e10
