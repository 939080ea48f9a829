#include "server/cluster/uploads.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/cluster/keys.h"

namespace fabtrack::server {
namespace {

std::string UploadName(Epoch epoch, int64_t serial) {
  return absl::StrCat(SortableNumber(epoch), "-", SortableNumber(serial));
}

void AddAndPrune(const std::shared_ptr<const Upload>& upload,
                 std::vector<std::weak_ptr<const Upload>>& list) {
  std::erase_if(list, [](const auto& each) { return each.expired(); });
  list.emplace_back(upload);
}

}  // namespace

std::shared_ptr<const Upload> OpenUploads::Open(Epoch epoch, std::string bytes) {
  const std::lock_guard lock(mutex_);
  auto upload = std::make_shared<const Upload>(
      Upload{UploadName(epoch, next_serial_++), epoch, std::move(bytes)});
  AddAndPrune(upload, open_);
  return upload;
}

void OpenUploads::Offer(const std::shared_ptr<const Upload>& upload) {
  const std::lock_guard lock(mutex_);
  AddAndPrune(upload, offered_);
}

std::vector<std::shared_ptr<const Upload>> OpenUploads::Offered(Epoch epoch) const {
  const std::lock_guard lock(mutex_);
  std::vector<std::shared_ptr<const Upload>> offered;
  for (const auto& each : offered_) {
    std::shared_ptr<const Upload> upload = each.lock();
    if (upload != nullptr && upload->epoch == epoch) offered.push_back(std::move(upload));
  }
  return offered;
}

void OpenUploads::KeepAllOpen(Epoch epoch) {
  const std::lock_guard lock(mutex_);
  kept_open_ = std::max(kept_open_, epoch);
}

ClosedUploads OpenUploads::Closed(Epoch epoch) const {
  const std::lock_guard lock(mutex_);
  ClosedUploads closed = {.before = UploadName(epoch, epoch <= kept_open_ ? 0 : next_serial_)};
  for (const auto& each : open_) {
    if (const auto upload = each.lock()) closed.except.insert(upload->name);
  }
  return closed;
}

}  // namespace fabtrack::server
