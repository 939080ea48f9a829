// Reads all the pages of a list RPC, and gathers the warnings that come with them.
//
// Each page is read at its own revision, the daemon's running number for changes to its data. If
// data arrives meanwhile, later pages may know more than earlier ones, and the user is warned.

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

// The page size to ask for. The daemon cuts it down to its own limit. The fewer pages a result
// takes, the likelier it is that all are read at one revision.
inline constexpr int kLargestPage = 10'000;

// Collects the warnings about one result, so that they can be shown after the result.
class Doubts {
 public:
  // Adds a warning about `entity`, or about the whole result if `entity` is empty. Returns false,
  // and adds nothing, if the same message about the same entity was added before.
  bool Add(const v1::Warning& warning, const std::string& entity = "");

  // Notes the revision at which a page was read. If the first and last pages differ in it, Lines
  // includes a warning that says so.
  void AddPage(int64_t revision);

  // Returns the first ten warnings of each kind, and a line that counts the rest of that kind.
  std::vector<std::string> Lines() const;

  // Writes each of Lines() as a warning.
  void Write(const Context& context) const;

 private:
  std::set<std::string> seen_;
  std::map<v1::Warning::Kind, std::vector<std::string>> messages_;
  std::optional<int64_t> first_revision_;
  int64_t last_revision_ = 0;
};

// Fetches all pages and merges them into one response. Its revision is the first page's, which
// every page has reached. The pages' warnings are added to `doubts`, and each is kept once in the
// response. The first error from any page is returned.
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
