#include "clients/cli/support/listing.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"

namespace fabtrack::cli {

bool Doubts::Add(const v1::Warning& warning, const std::string& entity) {
  std::string message = warning.message();
  const bool names_entity = message.starts_with(entity + " ");
  if (!entity.empty() && !names_entity) message = absl::StrCat(entity, ": ", message);
  if (!seen_.insert(message).second) return false;
  messages_[warning.kind()].push_back(std::move(message));
  return true;
}

void Doubts::AddPage(int64_t revision) {
  if (!first_revision_) first_revision_ = revision;
  last_revision_ = revision;
}

std::vector<std::string> Doubts::Lines() const {
  std::vector<std::string> lines;
  constexpr size_t kShownOfEachKind = 10;
  for (const auto& [kind, messages] : messages_) {
    for (size_t i = 0; i < messages.size() && i < kShownOfEachKind; ++i)
      lines.push_back(messages[i]);
    if (messages.size() > kShownOfEachKind) {
      lines.push_back(absl::StrCat("and ", messages.size() - kShownOfEachKind,
                                   " more of this kind; --format json has them all"));
    }
  }
  if (first_revision_ && *first_revision_ != last_revision_) {
    lines.push_back(absl::StrCat("the journal went from revision ", *first_revision_, " to ",
                                 last_revision_,
                                 " while this was read, so later rows may know more than earlier "
                                 "ones; a smaller question is answered from one revision"));
  }
  return lines;
}

void Doubts::Write(const Context& context) const {
  for (const std::string& line : Lines()) context.Warn(line);
}

}  // namespace fabtrack::cli
