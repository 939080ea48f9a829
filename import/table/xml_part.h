// The XML files within a zip archive, read in pieces so that none has to fit in memory.

#ifndef FABTRACK_IMPORT_TABLE_XML_PART_H_
#define FABTRACK_IMPORT_TABLE_XML_PART_H_

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "import/table/file.h"

struct XML_ParserStruct;
struct zip;
struct zip_file;

namespace fabtrack::importing {

// An opening tag. Names come without their namespace prefix.
struct XmlTag {
  // Empty if the tag does not have it.
  std::string_view Attribute(std::string_view wanted) const;

  std::string_view name;
  // Names and values by turns, then null.
  const char** attributes;
};

class XmlHandler {
 public:
  XmlHandler() = default;
  XmlHandler(const XmlHandler&) = delete;
  XmlHandler& operator=(const XmlHandler&) = delete;
  virtual ~XmlHandler() = default;

  virtual void Open(const XmlTag& tag) = 0;
  // `text` is what stood since the last tag.
  virtual void Close(std::string_view /*name*/, std::string_view /*text*/) {}
};

// `file` must outlive it.
class ZipArchive {
 public:
  static absl::StatusOr<ZipArchive> Open(const File& file);

  const File& file() const { return *file_; }

 private:
  friend class XmlPart;
  ZipArchive(const File& file, zip* archive);

  const File* file_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

// One XML file of an archive. It refuses what only a bomb needs: a document type, deep nesting, a
// huge tag or text, and content that is out of all proportion to the archive.
class XmlPart {
 public:
  // `archive` and `handler` must outlive the part.
  XmlPart(const ZipArchive& archive, std::string path, XmlHandler& handler);
  XmlPart(const XmlPart&) = delete;
  XmlPart& operator=(const XmlPart&) = delete;
  ~XmlPart() = default;

  // Passes the next few kilobytes to the handler.
  absl::Status ParseMore();
  bool done() const { return done_; }
  // The bytes unpacked so far.
  int64_t bytes() const { return bytes_; }

 private:
  void Open(const char* name, const char** attributes);
  void Close(const char* name);
  absl::Status Damaged(const std::string& cause) const;

  const File* file_;
  std::string path_;
  XmlHandler* handler_;
  std::unique_ptr<zip_file, int (*)(zip_file*)> entry_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
  std::string text_;
  int64_t bytes_ = 0;
  int64_t bytes_at_last_tag_ = 0;
  int depth_ = 0;
  bool done_ = false;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_XML_PART_H_
