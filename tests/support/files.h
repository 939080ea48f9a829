// Files for tests to work on.

#ifndef FABTRACK_TESTS_SUPPORT_FILES_H_
#define FABTRACK_TESTS_SUPPORT_FILES_H_

#include <map>
#include <string>
#include <vector>

namespace fabtrack::test {

// A new folder, removed with the object.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::string Path(const std::string& name) const { return path_ + "/" + name; }

  // Gives the file's path.
  std::string Write(const std::string& name, const std::string& content) const;

 private:
  std::string path_;
};

std::string ReadFile(const std::string& path);

// The rows below the header, each by column name. No cell may have a line end in it.
using CsvRow = std::map<std::string, std::string>;
std::vector<CsvRow> ParseCsv(const std::string& text);

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SUPPORT_FILES_H_
