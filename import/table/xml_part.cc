#include "import/table/xml_part.h"

#include <expat.h>
#include <unistd.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

#include "absl/strings/str_cat.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

// Real sheets pack 5 to 30 times; deflate can reach 1,000.
constexpr int64_t kMaxInflation = 200;
constexpr int64_t kHarmlessBytes = int64_t{16} << 20;
constexpr int64_t kMaxBytesBetweenTags = int64_t{1} << 20;
constexpr int kMaxDepth = 64;

std::string_view WithoutPrefix(std::string_view name) { return name.substr(name.find(':') + 1); }

}  // namespace

std::string_view XmlTag::Attribute(std::string_view wanted) const {
  for (const char** pair = attributes; pair[0] != nullptr; pair += 2) {
    if (WithoutPrefix(pair[0]) == wanted) return pair[1];
  }
  return {};
}

ZipArchive::ZipArchive(const File& file, zip* archive)
    : file_(&file), archive_(archive, &zip_discard) {}

absl::StatusOr<ZipArchive> ZipArchive::Open(const File& file) {
  const int descriptor = dup(file.descriptor());
  zip* archive = zip_fdopen(descriptor, 0, nullptr);
  if (archive != nullptr) return ZipArchive(file, archive);
  close(descriptor);
  return file.Error("the workbook is damaged or cut short; export it again");
}

XmlPart::XmlPart(const ZipArchive& archive, std::string path, XmlHandler& handler)
    : file_(archive.file_),
      path_(std::move(path)),
      handler_(&handler),
      entry_(zip_fopen(archive.archive_.get(), path_.c_str(), ZIP_FL_NOCASE), &zip_fclose),
      parser_(XML_ParserCreate(nullptr), &XML_ParserFree) {
  XML_SetUserData(parser_.get(), this);
  XML_SetElementHandler(
      parser_.get(),
      [](void* part, const char* name, const char** attributes) {
        static_cast<XmlPart*>(part)->Open(name, attributes);
      },
      [](void* part, const char* name) { static_cast<XmlPart*>(part)->Close(name); });
  XML_SetCharacterDataHandler(parser_.get(), [](void* part, const char* text, int size) {
    static_cast<XmlPart*>(part)->text_.append(text, static_cast<size_t>(size));
  });
  XML_SetStartDoctypeDeclHandler(
      parser_.get(), [](void* part, const char*, const char*, const char*, int) {
        XML_StopParser(static_cast<XmlPart*>(part)->parser_.get(), /*resumable=*/XML_FALSE);
      });
}

absl::Status XmlPart::ParseMore() {
  if (entry_ == nullptr) return Damaged("it is missing");
  std::array<char, size_t{1} << 15> chunk{};
  const zip_int64_t size = zip_fread(entry_.get(), chunk.data(), chunk.size());
  if (size < 0) return Damaged(zip_file_strerror(entry_.get()));
  bytes_ += size;
  if (bytes_ > std::max(kHarmlessBytes, file_->size() * kMaxInflation)) {
    return Damaged("it unpacks to over 200 times the size of the file, as a zip bomb does");
  }
  if (bytes_ - bytes_at_last_tag_ > kMaxBytesBetweenTags) return Damaged("a text is over 1 MiB");
  done_ = size == 0;
  if (XML_Parse(parser_.get(), chunk.data(), static_cast<int>(size), done_ ? 1 : 0) !=
      XML_STATUS_OK) {
    const XML_Error error = XML_GetErrorCode(parser_.get());
    return Damaged(error == XML_ERROR_ABORTED ? "it has a document type or is nested too deeply"
                                              : XML_ErrorString(error));
  }
  return absl::OkStatus();
}

void XmlPart::Open(const char* name, const char** attributes) {
  if (++depth_ > kMaxDepth) XML_StopParser(parser_.get(), /*resumable=*/XML_FALSE);
  bytes_at_last_tag_ = bytes_;
  text_.clear();
  handler_->Open({.name = WithoutPrefix(name), .attributes = attributes});
}

void XmlPart::Close(const char* name) {
  --depth_;
  handler_->Close(WithoutPrefix(name), text_);
  text_.clear();
}

absl::Status XmlPart::Damaged(const std::string& cause) const {
  return file_->Error(absl::StrCat("cannot read the workbook's part ", Quote(path_), ": ", cause,
                                   "; save it again as .xlsx or CSV"));
}

}  // namespace fabtrack::importing
