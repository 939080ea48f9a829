// Walks the pages of a list RPC.

#ifndef FABTRACK_CLIENTS_CPP_PAGES_H_
#define FABTRACK_CLIENTS_CPP_PAGES_H_

#include "absl/status/status.h"
#include "clients/cpp/client.h"
#include "core/base/status_macros.h"

namespace fabtrack {

// Calls `visit`, an absl::Status(const Response&), on each page in order, and stops at the first
// error. Each page is read at its own revision.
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
