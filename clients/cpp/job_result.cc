#include "clients/cpp/job_result.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cpp/pages.h"

namespace fabtrack {

absl::StatusOr<v1::Result> ReadJobResult(const Client& client, int64_t id) {
  v1::GetJobResultRequest request;
  request.set_id(id);
  std::string bytes;
  RETURN_IF_ERROR(ForEachPage<v1::GetJobResultResponse>(client, request, [&](const auto& page) {
    bytes += page.data();
    return absl::OkStatus();
  }));
  if (v1::Result result; result.ParseFromString(bytes)) return result;
  return absl::DataLossError(absl::StrCat("the result of job ", id, " is damaged"));
}

}  // namespace fabtrack
