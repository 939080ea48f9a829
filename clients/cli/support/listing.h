// Reads a list RPC to its end, and gathers the reasons to doubt it.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_LISTING_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_LISTING_H_

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "clients/cli/support/context.h"
#include "clients/cpp/client.h"
#include "clients/cpp/pages.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/common.pb.h"

namespace fabtrack::cli {

// The daemon cuts a page to its own limit. The fewer pages, the likelier they share a revision.
inline constexpr int kLargestPage = 10'000;

// The warnings about one result, kept until the result has been written.
class Doubts {
 public:
  // `entity` is empty for a warning about the whole result. False if it was added before.
  bool Add(const v1::Warning& warning, const std::string& entity = "");

  // Says at which revision a page was read.
  void AddPage(int64_t revision);

  // The first few warnings of each kind, and a count of the rest.
  std::vector<std::string> Lines() const;
  void Write(const Context& context) const;

 private:
  std::set<std::string> seen_;
  std::map<v1::Warning::Kind, std::vector<std::string>> messages_;
  std::optional<int64_t> first_revision_;
  int64_t last_revision_ = 0;
};

// All pages as one response. Its revision is the first page's, which every page has reached.
template <class Response, class Request>
absl::StatusOr<Response> ListAll(const Client& client, const Request& request, Doubts& doubts) {
  Response all;
  RETURN_IF_ERROR(ForEachPage<Response>(client, request, [&](Response page) {
    doubts.AddPage(page.revision());
    if (all.revision() != 0) page.clear_revision();
    // Merging two timestamps would mix their fields.
    if constexpr (requires { all.now(); }) all.clear_now();
    if constexpr (requires { all.warnings(); }) {
      for (const v1::Warning& warning : page.warnings()) {
        if (doubts.Add(warning)) *all.add_warnings() = warning;
      }
      page.clear_warnings();
    }
    all.MergeFrom(page);
    return absl::OkStatus();
  }));
  all.clear_next_page_token();
  return all;
}

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_LISTING_H_
