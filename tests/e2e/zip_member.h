// Looks inside a workbook, which is a zip archive.

#ifndef FABTRACK_TESTS_E2E_ZIP_MEMBER_H_
#define FABTRACK_TESTS_E2E_ZIP_MEMBER_H_

#include <zip.h>

#include <memory>
#include <string>

namespace fabtrack::e2e {

// Gives the first MiB of the member, or nothing if there is none.
inline std::string ReadMember(const std::string& archive_path, const std::string& name) {
  const std::unique_ptr<zip_t, decltype(&zip_discard)> archive(
      zip_open(archive_path.c_str(), ZIP_RDONLY, nullptr), zip_discard);
  if (archive == nullptr) return "";
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
      zip_fopen(archive.get(), name.c_str(), 0), zip_fclose);
  std::string bytes(file == nullptr ? 0 : 1 << 20, '\0');
  if (file != nullptr) bytes.resize(zip_fread(file.get(), bytes.data(), bytes.size()));
  return bytes;
}

}  // namespace fabtrack::e2e

#endif  // FABTRACK_TESTS_E2E_ZIP_MEMBER_H_
