// Makes small xlsx files from the XML of their rows.

#ifndef FABTRACK_TESTS_IMPORT_WORKBOOKS_H_
#define FABTRACK_TESTS_IMPORT_WORKBOOKS_H_

#include <map>
#include <string>
#include <vector>

namespace fabtrack::importing {

// The bytes of a zip archive with these names and contents.
std::string Zip(const std::map<std::string, std::string>& parts);

// The sheets are "S1", "S2" and so on. Style 1 is a built-in date and time, 2 a custom one, 3 a
// date, 4 a time of day, 5 a number with a unit, 6 a number of four digits and 7 elapsed hours.
std::string Xlsx(const std::vector<std::string>& sheets, const std::string& settings = "");

}  // namespace fabtrack::importing

#endif  // FABTRACK_TESTS_IMPORT_WORKBOOKS_H_
