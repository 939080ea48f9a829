// Reads a long list from the daemon. A list RPC answers with one page at a time and a token for the
// next, and ForEachPage follows those tokens to the end.

#ifndef FABTRACK_CLIENTS_CPP_PAGES_H_
#define FABTRACK_CLIENTS_CPP_PAGES_H_

#include "absl/status/status.h"
#include "clients/cpp/client.h"
#include "core/base/status_macros.h"

namespace fabtrack {

// Calls `visit`, an absl::Status(const Response&), on each page in order, and stops at the first
// error from the daemon or from `visit`. Each page is a separate call, so a later page may reflect
// writes that an earlier one did not.
template <class Response, class Request, class Visitor>
absl::Status ForEachPage(const Client& client, Request request, Visitor visit) {
  do {
    ASSIGN_OR_RETURN(const Response page, client.Call<Response>(request));
    RETURN_IF_ERROR(visit(page));
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return absl::OkStatus();
}

}  // namespace fabtrack

#endif  // FABTRACK_CLIENTS_CPP_PAGES_H_
