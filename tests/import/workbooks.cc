#include "tests/import/workbooks.h"

#include <unistd.h>
#include <zip.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"

namespace fabtrack::importing {

std::string Zip(const std::map<std::string, std::string>& parts) {
  std::string path = testing::TempDir() + "workbook-XXXXXX";
  close(mkstemp(path.data()));
  zip_t* archive = zip_open(path.c_str(), ZIP_TRUNCATE, nullptr);
  for (const auto& [name, content] : parts) {
    zip_file_add(archive, name.c_str(),
                 zip_source_buffer(archive, content.data(), content.size(), 0), 0);
  }
  EXPECT_EQ(zip_close(archive), 0);
  std::ostringstream bytes;
  bytes << std::ifstream(path).rdbuf();
  unlink(path.c_str());
  return bytes.str();
}

std::string Xlsx(const std::vector<std::string>& sheets, const std::string& settings) {
  std::map<std::string, std::string> parts;
  std::string list;
  std::string links = R"(<Relationship Id="a" Type="x/styles" Target="styles.xml"/>
      <Relationship Id="b" Type="x/sharedStrings" Target="/xl/strings.xml"/>)";
  for (int number = 1; const std::string& rows : sheets) {
    const std::string name = absl::StrCat("S", number++);
    absl::StrAppend(&list, "<sheet name='", name, "' r:id='", name, "'/>");
    absl::StrAppend(&links, "<Relationship Id='", name, "' Type='x/worksheet' Target='", name,
                    "'/>");
    parts["xl/" + name] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>";
  }
  parts["xl/workbook.xml"] = "<workbook>" + settings + "<sheets>" + list + "</sheets></workbook>";
  parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>";
  parts["xl/strings.xml"] = R"(<sst><si><t>a</t></si><si><t>b</t></si>
      <si><r><t>装</t></r><r><t>置</t></r><rPh><t>ソウチ</t></rPh></si></sst>)";
  parts["xl/styles.xml"] = R"(<styleSheet><numFmts>
      <numFmt numFmtId="164" formatCode="dd\.mm\.yyyy hh:mm"/>
      <numFmt numFmtId="165" formatCode="[Red]0 &quot;days&quot;"/>
      <numFmt numFmtId="166" formatCode="0000"/>
      <numFmt numFmtId="167" formatCode="[h]:mm"/></numFmts>
      <cellStyleXfs><xf numFmtId="22"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/><xf numFmtId="14"/>
      <xf numFmtId="21"/><xf numFmtId="165"/><xf numFmtId="166"/>
      <xf numFmtId="167"/></cellXfs></styleSheet>)";
  return Zip(parts);
}

}  // namespace fabtrack::importing
