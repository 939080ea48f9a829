// Reads the XML files, or parts, within a zip archive such as an xlsx workbook. A part is unpacked
// and parsed in pieces, and its tags are passed to a handler, so it never has to fit in memory.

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

// An opening tag, valid only during the call of XmlHandler::Open. Names come without their
// namespace prefix, so "r:id" is "id".
struct XmlTag {
  // Returns the value of the attribute named `wanted`, or an empty view if the tag has none.
  std::string_view Attribute(std::string_view wanted) const;

  std::string_view name;
  // The attributes as Expat gives them: name, value, name, value and so on, ended by null.
  const char** attributes;
};

// Receives the opening and closing tags of a part, in the order of the document.
class XmlHandler {
 public:
  XmlHandler() = default;
  XmlHandler(const XmlHandler&) = delete;
  XmlHandler& operator=(const XmlHandler&) = delete;
  virtual ~XmlHandler() = default;

  virtual void Open(const XmlTag& tag) = 0;
  // Called at a closing tag. `text` is what stood since the previous tag, such as "42" in
  // <v>42</v>.
  virtual void Close(std::string_view /*name*/, std::string_view /*text*/) {}
};

// A zip archive that is open for reading.
class ZipArchive {
 public:
  // Fails if `file` is not a whole zip archive. `file` must outlive the archive.
  static absl::StatusOr<ZipArchive> Open(const File& file);

  const File& file() const { return *file_; }

 private:
  friend class XmlPart;
  ZipArchive(const File& file, zip* archive);

  const File* file_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

// One XML file of an archive. To keep a hostile file from using up memory or time, it refuses a
// document type declaration, nesting over 64 deep, a tag or text over 1 MiB, and content that
// unpacks to over both 16 MiB and 200 times the archive's size.
class XmlPart {
 public:
  // `archive` and `handler` must outlive the part.
  XmlPart(const ZipArchive& archive, std::string path, XmlHandler& handler);
  XmlPart(const XmlPart&) = delete;
  XmlPart& operator=(const XmlPart&) = delete;
  ~XmlPart() = default;

  // Parses up to 32 KiB more, and calls the handler for the tags in it. Call it until done() or an
  // error. A part that is missing from the archive is reported here.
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
