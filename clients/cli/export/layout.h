// The files of an export. proto/fabtrack/v1/export.proto gives their keys and columns, and
// docs/export.md explains them.

#ifndef FABTRACK_CLIENTS_CLI_EXPORT_LAYOUT_H_
#define FABTRACK_CLIENTS_CLI_EXPORT_LAYOUT_H_

#include <array>

namespace fabtrack::cli {

inline constexpr int kExportFormat = 1;

// It is written last, so a folder that lacks it is no export, or an unfinished one.
inline constexpr const char* kManifestFile = "export.yaml";

inline constexpr const char* kAliasesFile = "aliases.csv";
inline constexpr const char* kEventsFile = "events.csv";
inline constexpr const char* kReadingsFile = "readings.csv";
inline constexpr const char* kWipFile = "wip.csv";
inline constexpr const char* kAmendmentsFile = "amendments.csv";
inline constexpr const char* kRetirementsFile = "retirements.csv";
inline constexpr const char* kLimitsFile = "limits.csv";

inline constexpr std::array kTableFiles = {kAliasesFile, kEventsFile,     kReadingsFile,
                                           kWipFile,     kAmendmentsFile, kRetirementsFile,
                                           kLimitsFile};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_EXPORT_LAYOUT_H_
