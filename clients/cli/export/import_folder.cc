#include "clients/cli/export/import_folder.h"

#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/export/export_files.h"
#include "clients/cli/export/layout.h"
#include "clients/cli/support/daemon_destination.h"
#include "clients/cli/support/old_daemon.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "fabtrack/v1/export.pb.h"
#include "fabtrack/v1/health.pb.h"
#include "fabtrack/v1/history.pb.h"
#include "import/import_run.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

using RowPlaces = std::vector<RowPlace>;

// Collects items into batches that keep to the daemon's limits.
class BatchFiller {
 public:
  // Gets a batch, and the place of each of its items.
  using OnFull = std::function<absl::Status(v1::Batch& batch, RowPlaces places)>;

  explicit BatchFiller(OnFull on_full) : on_full_(std::move(on_full)) {}

  absl::Status Add(const v1::Event& event, RowPlace place) {
    RETURN_IF_ERROR(MakeRoom(event, place));
    *batch_.add_events() = event;
    return absl::OkStatus();
  }

  absl::Status Add(const v1::WipLevel& level, RowPlace place) {
    RETURN_IF_ERROR(MakeRoom(level, place));
    *batch_.add_wip_levels() = level;
    return absl::OkStatus();
  }

  // A reading that is cut in two is merged again by the daemon.
  absl::Status Add(const v1::ReadingRow& row, RowPlace place) {
    RETURN_IF_ERROR(place.Locate(Demand(row.sensor().empty() != row.has_value(), "value",
                                        "a sensor and its value go together")));
    if (ContinuesReading(row)) {
      bytes_ += row.ByteSizeLong();
    } else {
      RETURN_IF_ERROR(MakeRoom(row, place));
      v1::Reading& started = *batch_.add_readings();
      started.set_entity(row.entity());
      if (row.has_time()) *started.mutable_time() = row.time();
      started.set_recipe(row.recipe());
    }
    v1::Reading& reading = *batch_.mutable_readings()->rbegin();
    if (row.has_value()) (*reading.mutable_sensors())[row.sensor()] = row.value();
    if (row.has_score()) reading.set_score(row.score());
    return absl::OkStatus();
  }

  absl::Status Flush() {
    if (places_.empty()) return absl::OkStatus();
    RETURN_IF_ERROR(on_full_(batch_, std::exchange(places_, {})));
    batch_.Clear();
    bytes_ = 0;
    return absl::OkStatus();
  }

 private:
  static constexpr size_t kMaxItems = 10'000;
  static constexpr size_t kMaxBytes = size_t{1} << 20;
  static constexpr size_t kMaxSensors = 256;

  absl::Status MakeRoom(const google::protobuf::Message& item, RowPlace place) {
    if (places_.size() == kMaxItems || bytes_ > kMaxBytes) RETURN_IF_ERROR(Flush());
    places_.push_back(place);
    bytes_ += item.ByteSizeLong();
    return absl::OkStatus();
  }

  bool ContinuesReading(const v1::ReadingRow& row) const {
    if (batch_.readings().empty()) return false;
    const v1::Reading& last = *batch_.readings().rbegin();
    return last.entity() == row.entity() && ToAbslTime(last.time()) == ToAbslTime(row.time()) &&
           last.recipe() == row.recipe() && last.sensors().size() < kMaxSensors;
  }

  OnFull on_full_;
  v1::Batch batch_;
  RowPlaces places_;
  size_t bytes_ = 0;
};

absl::Status FirstRefusal(const google::protobuf::RepeatedPtrField<v1::Refusal>& refusals,
                          const RowPlaces& places) {
  if (refusals.empty()) return absl::OkStatus();
  return places.at(refusals[0].index()).Locate(absl::InvalidArgumentError(refusals[0].reason()));
}

absl::Status CheckEmpty(const Client& client) {
  v1::ListCorrectionsRequest corrections;
  corrections.set_page_size(1);
  const auto corrected = client.Call<v1::ListCorrectionsResponse>(corrections);
  RETURN_IF_ERROR(ExplainOldDaemon(corrected.status()));
  v1::ListStatusesRequest statuses;
  statuses.set_page_size(1);
  ASSIGN_OR_RETURN(const auto entities, client.Call<v1::ListStatusesResponse>(statuses));
  v1::GetPlantRequest plant;
  plant.set_page_size(1);
  ASSIGN_OR_RETURN(const auto settings, client.Call<v1::GetPlantResponse>(plant));
  if (corrected->corrections().empty() && entities.statuses().empty() &&
      settings.plant().pm_programs().empty()) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(
      "an export is imported only into an empty database, and this one has entities, PM programs "
      "or corrections; name a new file with --db");
}

template <class Request, class Row>
Request SignedLike(const Row& row) {
  Request request;
  request.set_author(row.author());
  request.set_grounds(row.grounds());
  return request;
}

absl::Status RestoreRow(const Client& client, const v1::AliasRow& row) {
  RETURN_IF_ERROR(
      Demand(row.kind() != v1::AliasRow::KIND_UNSPECIFIED, "kind", "give rename or merge"));
  if (row.kind() == v1::AliasRow::KIND_RENAME) {
    auto request = SignedLike<v1::RenameEntityRequest>(row);
    request.set_entity(row.alias());
    request.set_new_name(row.entity());
    request.set_allow_missing(true);
    return client.Call<v1::RenameEntityResponse>(request).status();
  }
  auto request = SignedLike<v1::MergeEntityRequest>(row);
  request.set_entity(row.alias());
  request.set_into(row.entity());
  request.set_allow_missing(true);
  return client.Call<v1::MergeEntityResponse>(request).status();
}

absl::Status RestoreRow(const Client& client, const v1::AmendmentRow& row) {
  v1::CreateAmendmentRequest request;
  request.set_allow_ignored(true);
  v1::Amendment& amendment = *request.mutable_amendment() = SignedLike<v1::Amendment>(row);
  amendment.set_entity(row.entity());
  if (row.has_from()) *amendment.mutable_period()->mutable_from() = row.from();
  if (row.has_to()) *amendment.mutable_period()->mutable_to() = row.to();
  amendment.set_state(row.state());
  if (row.has_reason()) amendment.set_reason(row.reason());
  return client.Call<v1::CreateAmendmentResponse>(request).status();
}

absl::Status RestoreRow(const Client& client, const v1::RetirementRow& row) {
  auto request = SignedLike<v1::RetireEntityRequest>(row);
  request.set_entity(row.entity());
  if (row.has_time()) *request.mutable_time() = row.time();
  return client.Call<v1::RetireEntityResponse>(request).status();
}

class FolderImporter {
 public:
  // `files` must outlive the importer.
  FolderImporter(const Client& client, const ExportFiles& files, FolderImportOptions options)
      : client_(client),
        destination_(client, options.patience),
        files_(&files),
        options_(std::move(options)) {}

  absl::StatusOr<v1::ImportSummary> Run() {
    RETURN_IF_ERROR(Check());
    summary_.set_dry_run(options_.dry_run);
    summary_.set_rows_read(files_->rows());
    summary_.set_rows_stored(files_->rows() - summary_.rows_repeated() - summary_.rows_tied());
    if (options_.dry_run) return summary_;
    options_.details.files = files_->described();
    ASSIGN_OR_RETURN(const auto run, importing::ImportRun::Start(destination_, options_.details));
    if (const absl::Status stored = Store(run.id()); !stored.ok()) {
      return absl::Status(stored.code(),
                          absl::StrCat(stored.message(),
                                       "\nThe database has only a part of the export, so its "
                                       "figures are wrong. Start again with an empty one."));
    }
    RETURN_IF_ERROR(run.Finish(summary_));
    return summary_;
  }

 private:
  absl::Status Check() {
    RETURN_IF_ERROR(ApplyPlants(PlantStep::kCheck));
    const auto pass = [](const auto& /*row*/, RowPlace /*place*/) { return absl::OkStatus(); };
    RETURN_IF_ERROR(files_->ForEachRow<v1::AliasRow>(kAliasesFile, pass));
    RETURN_IF_ERROR(files_->ForEachRow<v1::AmendmentRow>(kAmendmentsFile, pass));
    RETURN_IF_ERROR(files_->ForEachRow<v1::RetirementRow>(kRetirementsFile, pass));
    RETURN_IF_ERROR(files_->ForEachRow<v1::LimitRow>(kLimitsFile, pass));
    const BatchFiller::OnFull check = std::bind_front(&FolderImporter::CheckBatch, this);
    RETURN_IF_ERROR(ForEachBatch<v1::Event>(kEventsFile, check));
    RETURN_IF_ERROR(ForEachBatch<v1::ReadingRow>(kReadingsFile, check));
    return ForEachBatch<v1::WipLevel>(kWipFile, check);
  }

  // Programs come before the aliases, since a merge may have made two of them name one entity.
  // Events and readings come before the plant, which may refuse some that an earlier plant took.
  // The rest needs the entities and tool sets that those bring.
  absl::Status Store(int64_t import_id) {
    rows_done_ = 0;
    RETURN_IF_ERROR(ApplyPlants(PlantStep::kApplyPrograms));
    RETURN_IF_ERROR(RestoreRows<v1::AliasRow>(kAliasesFile));
    RETURN_IF_ERROR(SendRows<v1::Event>(kEventsFile, import_id));
    RETURN_IF_ERROR(SendRows<v1::ReadingRow>(kReadingsFile, import_id));
    RETURN_IF_ERROR(ApplyPlants(PlantStep::kApplyAllElse));
    RETURN_IF_ERROR(SendRows<v1::WipLevel>(kWipFile, import_id));
    RETURN_IF_ERROR(RestoreRows<v1::AmendmentRow>(kAmendmentsFile));
    RETURN_IF_ERROR(RestoreRows<v1::RetirementRow>(kRetirementsFile));
    return RestoreLimits();
  }

  enum class PlantStep { kCheck, kApplyPrograms, kApplyAllElse };

  absl::Status ApplyPlants(PlantStep step) const {
    for (const ExportFiles::PlantFile& file : files_->plants()) {
      v1::ApplyPlantRequest request;
      v1::Plant& plant = *request.mutable_plant();
      if (step != PlantStep::kApplyPrograms) plant = file.plant;
      if (step == PlantStep::kApplyPrograms)
        *plant.mutable_pm_programs() = file.plant.pm_programs();
      if (step == PlantStep::kApplyAllElse) plant.clear_pm_programs();
      if (!plant.pm_programs().empty()) {
        // Their classes may name crews and shifts, which are in the first file.
        *plant.mutable_crews() = files_->plants().front().plant.crews();
        *plant.mutable_shifts() = files_->plants().front().plant.shifts();
      }
      request.set_validate_only(step == PlantStep::kCheck);
      RETURN_IF_ERROR(file.source.Locate(
          CallPatiently<v1::ApplyPlantResponse>(client_, options_.patience, request).status()));
    }
    return absl::OkStatus();
  }

  template <class Row>
  absl::Status ForEachBatch(const char* name, const BatchFiller::OnFull& visit) {
    BatchFiller filler(visit);
    RETURN_IF_ERROR(files_->ForEachRow<Row>(name, [&](const Row& row, RowPlace place) {
      ++rows_done_;
      NoteTime(row.time());
      return filler.Add(row, place);
    }));
    return filler.Flush();
  }

  void NoteTime(const google::protobuf::Timestamp& time) {
    if (!summary_.has_first_time() || ToAbslTime(time) < ToAbslTime(summary_.first_time()))
      *summary_.mutable_first_time() = time;
    if (ToAbslTime(time) > ToAbslTime(summary_.last_time())) *summary_.mutable_last_time() = time;
  }

  absl::Status CheckBatch(v1::Batch& batch, const RowPlaces& places) {
    options_.progress(importing::Phase::kChecking, rows_done_);
    if (batch.events().empty()) return absl::OkStatus();
    v1::CheckEventsRequest request;
    request.mutable_events()->Swap(batch.mutable_events());
    ASSIGN_OR_RETURN(const v1::CheckEventsResponse response, destination_.Check(request));
    summary_.set_rows_repeated(summary_.rows_repeated() + response.repeated_indexes_size());
    summary_.set_rows_tied(summary_.rows_tied() + response.tied_indexes_size());
    for (const std::string& name : response.new_entities()) {
      if (new_entities_.insert(absl::AsciiStrToLower(name)).second) summary_.add_new_entities(name);
    }
    return FirstRefusal(response.refusals(), places);
  }

  template <class Row>
  absl::Status SendRows(const char* name, int64_t import_id) {
    std::deque<RowPlaces> unacked;
    const std::unique_ptr<importing::BatchStream> stream =
        destination_.OpenStream([&](const v1::Ack& ack) {
          const absl::Status refusal = FirstRefusal(ack.refusals(), unacked.front());
          unacked.pop_front();
          return refusal;
        });
    RETURN_IF_ERROR(ForEachBatch<Row>(name, [&](v1::Batch& batch, RowPlaces places) {
      options_.progress(importing::Phase::kStoring, rows_done_);
      unacked.push_back(std::move(places));
      batch.set_import_id(import_id);
      return stream->Send(batch);
    }));
    return stream->Flush();
  }

  template <class Row>
  absl::Status RestoreRows(const char* name) const {
    return files_->ForEachRow<Row>(name, [&](const Row& row, RowPlace place) {
      return place.Locate(RestoreRow(client_, row));
    });
  }

  // An entity's limits are set all at once, wherever in the file its rows stand.
  absl::Status RestoreLimits() const {
    std::map<std::string, std::pair<v1::SetLearnedLimitsRequest, RowPlace>> by_entity;
    RETURN_IF_ERROR(
        files_->ForEachRow<v1::LimitRow>(kLimitsFile, [&](const v1::LimitRow& row, RowPlace place) {
          auto& [request, first_row] = by_entity[absl::AsciiStrToLower(row.entity())];
          if (!request.has_learned()) first_row = place;
          request.mutable_learned()->set_entity(row.entity());
          v1::SensorLimit& limit = *request.mutable_learned()->add_limits();
          limit.set_recipe(row.recipe());
          limit.set_sensor(row.sensor());
          if (row.has_target()) limit.set_target(row.target());
          limit.set_half_width(row.half_width());
          return absl::OkStatus();
        }));
    for (const auto& [entity, entry] : by_entity) {
      RETURN_IF_ERROR(
          entry.second.Locate(client_.Call<v1::SetLearnedLimitsResponse>(entry.first).status()));
    }
    return absl::OkStatus();
  }

  Client client_;
  DaemonDestination destination_;
  const ExportFiles* files_;
  FolderImportOptions options_;
  v1::ImportSummary summary_;
  std::set<std::string> new_entities_;  // In lower case.
  int64_t rows_done_ = 0;               // In the phase that is under way.
};

}  // namespace

absl::StatusOr<v1::ImportSummary> ImportFolder(const Client& client, const std::string& folder,
                                               FolderImportOptions options) {
  ASSIGN_OR_RETURN(const ExportFiles files, ExportFiles::Open(folder));
  RETURN_IF_ERROR(CheckEmpty(client));
  return FolderImporter(client, files, std::move(options)).Run();
}

absl::Status CheckIsNotOfExport(const std::string& path) {
  const std::filesystem::path file(path);
  const std::filesystem::path folder = file.has_parent_path() ? file.parent_path() : ".";
  std::error_code unknown;
  if (!absl::c_linear_search(kTableFiles, file.filename().string()) ||
      !std::filesystem::exists(folder / kManifestFile, unknown)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      path, " is a part of an export, and would be misread by itself; run `fabtrack import ",
      folder.string(), "`"));
}

}  // namespace fabtrack::cli
