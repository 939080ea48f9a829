#include "clients/cli/export/export_folder.h"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/export/layout.h"
#include "clients/cli/export/plant_files.h"
#include "clients/cli/export/row_file.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/old_daemon.h"
#include "clients/cpp/pages.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/health.pb.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "google/protobuf/util/message_differencer.h"
#include "proto/support/timestamp.h"
#include "proto/yaml/reader.h"
#include "proto/yaml/writer.h"

namespace fabtrack::cli {
namespace {

using google::protobuf::util::MessageDifferencer;

template <class Request>
Request WithLargestPages() {
  Request request;
  request.set_page_size(kLargestPage);
  return request;
}

template <class Response, class Request>
absl::StatusOr<Response> FetchAll(const Client& client, const Request& request) {
  Doubts of_no_concern;
  return ListAll<Response>(client, request, of_no_concern);
}

absl::StatusOr<v1::ListCorrectionsResponse> FetchCorrections(const Client& client) {
  auto response =
      FetchAll<v1::ListCorrectionsResponse>(client, WithLargestPages<v1::ListCorrectionsRequest>());
  RETURN_IF_ERROR(ExplainOldDaemon(response.status()));
  return response;
}

// Changes with every correction that is made or revoked.
int64_t CountChanges(const v1::ListCorrectionsResponse& listed) {
  int64_t count = 0;
  for (const v1::Correction& correction : listed.corrections())
    count += correction.has_revoked() ? 2 : 1;
  return count;
}

void WriteReadingRows(const v1::Reading& reading, RowWriter& out) {
  v1::ReadingRow row;
  row.set_entity(reading.entity());
  *row.mutable_time() = reading.time();
  row.set_recipe(reading.recipe());
  if (reading.has_score()) {
    row.set_score(reading.score());
    out.Write(row);
    row.clear_score();
  }
  for (const auto& [sensor, value] :
       std::map<std::string, double>(reading.sensors().begin(), reading.sensors().end())) {
    row.set_sensor(sensor);
    row.set_value(value);
    out.Write(row);
  }
}

class Exporter {
 public:
  Exporter(const Client& client, std::filesystem::path folder)
      : client_(client), folder_(std::move(folder)) {}

  absl::StatusOr<ExportResult> Run() {
    ASSIGN_OR_RETURN(corrections_, FetchCorrections(client_));
    ASSIGN_OR_RETURN(statuses_, FetchAll<v1::ListStatusesResponse>(
                                    client_, WithLargestPages<v1::ListStatusesRequest>()));
    manifest_.set_format(kExportFormat);
    *manifest_.mutable_create_time() = statuses_.now();
    manifest_.set_revision(corrections_.revision());
    // In this order, no file names an entity or a tool set that the files after it fail to bring.
    RETURN_IF_ERROR(WriteTable<v1::AliasRow>(kAliasesFile, &Exporter::WriteAliases));
    RETURN_IF_ERROR(WriteTable<v1::RetirementRow>(kRetirementsFile, &Exporter::WriteRetirements));
    RETURN_IF_ERROR(WriteTable<v1::AmendmentRow>(kAmendmentsFile, &Exporter::WriteAmendments));
    RETURN_IF_ERROR(WriteTable<v1::LimitRow>(kLimitsFile, &Exporter::WriteLimits));
    RETURN_IF_ERROR(WritePlants());
    RETURN_IF_ERROR(WriteTable<v1::Event>(kEventsFile, &Exporter::WriteEvents));
    RETURN_IF_ERROR(WriteTable<v1::ReadingRow>(kReadingsFile, &Exporter::WriteReadings));
    RETURN_IF_ERROR(WriteTable<v1::WipLevel>(kWipFile, &Exporter::WriteWipLevels));
    ASSIGN_OR_RETURN(const auto afterwards, FetchCorrections(client_));
    if (CountChanges(afterwards) != CountChanges(corrections_)) {
      return absl::AbortedError("a correction was made during the export; export again");
    }
    RETURN_IF_ERROR(WriteYamlFile(kManifestFile, manifest_));
    return ExportResult{manifest_, afterwards.revision() != manifest_.revision(), items_too_early_};
  }

  void RemoveFiles() const {
    std::error_code ignored;
    for (const std::string& path : written_) std::filesystem::remove(path, ignored);
  }

 private:
  template <class Row>
  absl::Status WriteTable(const char* name, absl::Status (Exporter::*write_rows)(RowWriter&)) {
    RowWriter out(written_.emplace_back(folder_ / name), *Row::descriptor());
    RETURN_IF_ERROR((this->*write_rows)(out));
    ASSIGN_OR_RETURN(const int64_t rows, out.Close());
    v1::ExportManifest::Table& table = *manifest_.add_tables();
    table.set_file(name);
    table.set_rows(rows);
    return absl::OkStatus();
  }

  // The text is read back first, as the API takes larger programs than a YAML file can hold.
  template <class Content>
  absl::Status WriteYamlFile(const std::string& name, const Content& content) {
    const std::string& path = written_.emplace_back(folder_ / name);
    const std::string text = WriteYaml(content);
    Content read_back;
    RETURN_IF_ERROR(ReadYaml(text, path, read_back).status());
    if (!MessageDifferencer::Equals(content, read_back)) {
      return absl::InternalError(path + ": it would not be read back as it was written");
    }
    std::ofstream out(path, std::ios::binary);
    out << text;
    out.close();
    if (out.good()) return absl::OkStatus();
    return absl::DataLossError(absl::StrCat("cannot write ", path, ": ", std::strerror(errno)));
  }

  absl::Status WritePlants() {
    auto request = WithLargestPages<v1::GetPlantRequest>();
    request.set_all_definitions(true);
    request.set_page_programs(true);
    v1::Plant whole;
    RETURN_IF_ERROR(ForEachPage<v1::GetPlantResponse>(client_, request, [&](const auto& page) {
      // Every page repeats the settings.
      whole.clear_shifts();
      whole.MergeFrom(page.plant());
      return absl::OkStatus();
    }));
    for (const v1::Tool& tool : whole.tools())
      tool_sets_.insert(absl::AsciiStrToLower(tool.tool_set()));
    for (const v1::Plant& plant : DividePlant(whole)) {
      const int number = manifest_.plants_size() + 1;
      const std::string name = number == 1 ? "plant.yaml" : absl::StrCat("plant-", number, ".yaml");
      RETURN_IF_ERROR(WriteYamlFile(name, plant));
      manifest_.add_plants(name);
    }
    return absl::OkStatus();
  }

  absl::Status WriteAliases(RowWriter& out) {
    for (const v1::Correction& correction : corrections_.corrections()) {
      const bool renames = correction.kind() == v1::Correction::KIND_RENAME;
      if (correction.has_revoked() || (!renames && correction.kind() != v1::Correction::KIND_MERGE))
        continue;
      v1::AliasRow row;
      row.set_kind(renames ? v1::AliasRow::KIND_RENAME : v1::AliasRow::KIND_MERGE);
      row.set_alias(correction.entity());
      row.set_entity(correction.target());
      row.set_author(correction.author());
      row.set_grounds(correction.grounds());
      out.Write(row);
    }
    return absl::OkStatus();
  }

  // The statuses say who is retired, under the names in force. The corrections add who asked and
  // why, and are found by their time, as the entity may have been renamed since.
  absl::Status WriteRetirements(RowWriter& out) {
    std::map<absl::Time, std::map<std::string, const v1::Correction*>> requests;
    for (const v1::Correction& correction : corrections_.corrections()) {
      if (!correction.has_retire_time() || correction.has_revoked()) continue;
      requests[ToAbslTime(correction.retire_time())][absl::AsciiStrToLower(correction.entity())] =
          &correction;
    }
    std::map<std::string, absl::Time> retired;
    for (const v1::EntityStatus& status : statuses_.statuses()) {
      if (!status.has_retire_time()) continue;
      const std::string name = absl::AsciiStrToLower(status.entity());
      const absl::Time time = ToAbslTime(status.retire_time());
      const auto tool = retired.find(name.substr(0, name.find('/')));
      if (tool != retired.end() && tool->second == time) continue;
      retired[name] = time;
      const auto candidates = requests.find(time);
      if (candidates == requests.end())
        return absl::AbortedError("an entity was retired during the export; export again");
      const auto own = candidates->second.find(name);
      const v1::Correction& request =
          *(own == candidates->second.end() ? candidates->second.begin() : own)->second;
      v1::RetirementRow row;
      row.set_entity(status.entity());
      *row.mutable_time() = status.retire_time();
      row.set_author(request.author());
      row.set_grounds(request.grounds());
      out.Write(row);
    }
    return absl::OkStatus();
  }

  // The audit listing also has the amendments of entities that are gone, which bear on nothing.
  absl::Status WriteAmendments(RowWriter& out) {
    std::set<std::string> entities;
    for (const v1::EntityStatus& status : statuses_.statuses())
      entities.insert(absl::AsciiStrToLower(status.entity()));
    return ForEachPage<v1::ListAmendmentsResponse>(
        client_, v1::ListAmendmentsRequest(), [&](const auto& page) {
          for (const v1::AuditRecord& record : page.records()) {
            const v1::Amendment& amendment = record.amendment();
            if (amendment.has_revocation() ||
                !entities.contains(absl::AsciiStrToLower(amendment.entity())))
              continue;
            v1::AmendmentRow row;
            row.set_entity(amendment.entity());
            *row.mutable_from() = amendment.period().from();
            *row.mutable_to() = amendment.period().to();
            row.set_state(amendment.state());
            if (amendment.has_reason()) row.set_reason(amendment.reason());
            row.set_author(amendment.author());
            row.set_grounds(amendment.grounds());
            out.Write(row);
          }
          return absl::OkStatus();
        });
  }

  absl::Status WriteLimits(RowWriter& out) {
    return ForEachPage<v1::ListLearnedLimitsResponse>(
        client_, WithLargestPages<v1::ListLearnedLimitsRequest>(), [&](const auto& page) {
          for (const v1::LearnedLimits& learned : page.entities()) {
            for (const v1::SensorLimit& limit : learned.limits()) {
              v1::LimitRow row;
              row.set_entity(learned.entity());
              row.set_recipe(limit.recipe());
              row.set_sensor(limit.sensor());
              row.set_target(limit.target());
              row.set_half_width(limit.half_width());
              out.Write(row);
            }
          }
          return absl::OkStatus();
        });
  }

  absl::Status WriteEvents(RowWriter& out) {
    auto request = WithLargestPages<v1::ListEventsRequest>();
    request.set_in_force_only(true);
    return ForEachPage<v1::ListEventsResponse>(client_, request, [&](const auto& page) {
      for (const v1::ReceivedEvent& received : page.events()) {
        NoteTime(received.event().time());
        out.Write(received.event());
      }
      return absl::OkStatus();
    });
  }

  absl::Status WriteReadings(RowWriter& out) {
    return ForEachPage<v1::ListReadingsResponse>(
        client_, WithLargestPages<v1::ListReadingsRequest>(), [&](const auto& page) {
          for (const v1::Reading& reading : page.readings()) {
            NoteTime(reading.time());
            WriteReadingRows(reading, out);
          }
          return absl::OkStatus();
        });
  }

  // A tool set that no definition names any more bears on nothing, and its levels would be refused.
  absl::Status WriteWipLevels(RowWriter& out) {
    return ForEachPage<v1::ListWipLevelsResponse>(
        client_, WithLargestPages<v1::ListWipLevelsRequest>(), [&](const auto& page) {
          for (const v1::WipLevel& level : page.wip_levels()) {
            if (!tool_sets_.contains(absl::AsciiStrToLower(level.tool_set()))) continue;
            NoteTime(level.time());
            out.Write(level);
          }
          return absl::OkStatus();
        });
  }

  void NoteTime(const google::protobuf::Timestamp& time) {
    constexpr int64_t kStartOf1971 = int64_t{365} * 24 * 3600;
    if (time.seconds() < kStartOf1971) ++items_too_early_;
  }

  Client client_;
  std::filesystem::path folder_;
  v1::ListCorrectionsResponse corrections_;
  v1::ListStatusesResponse statuses_;
  std::set<std::string> tool_sets_;  // In lower case.
  v1::ExportManifest manifest_;
  int64_t items_too_early_ = 0;
  std::vector<std::string> written_;  // Paths.
};

}  // namespace

absl::StatusOr<ExportResult> ExportFolder(const Client& client, const std::string& folder) {
  std::error_code error;
  const bool created = std::filesystem::create_directories(folder, error);
  const bool empty = !error && std::filesystem::is_empty(folder, error);
  if (error)
    return absl::InvalidArgumentError(
        absl::StrCat("cannot make the folder ", folder, ": ", error.message()));
  if (!empty) return absl::FailedPreconditionError(folder + " is not empty; name a new folder");
  Exporter exporter(client, folder);
  absl::StatusOr<ExportResult> result = exporter.Run();
  if (result.ok()) return result;
  exporter.RemoveFiles();
  if (created) std::filesystem::remove(folder, error);
  return result;
}

}  // namespace fabtrack::cli
