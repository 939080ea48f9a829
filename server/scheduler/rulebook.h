// The programs, learned limits and models that are in force, kept up with the journal.

#ifndef FABTRACK_SERVER_SCHEDULER_RULEBOOK_H_
#define FABTRACK_SERVER_SCHEDULER_RULEBOOK_H_

#include <deque>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/e10/catalog.h"
#include "core/maintenance/program.h"
#include "storage/keyed_records.h"
#include "storage/sqlite.h"

namespace fabtrack::server {

// A program stays at its address for the life of the rulebook, and a changed one gets a new
// address.
class Rulebook {
 public:
  // Reads what is new in the connection's journal.
  absl::Status Refresh(storage::Connection& connection);

  const std::vector<const maintenance::Program*>& programs() const { return programs_; }
  absl::StatusOr<const maintenance::Program*> FindProgram(const std::string& name) const;

  // maintenance::NoProgram() for none.
  const maintenance::Program& ProgramOf(const e10::Tool& tool, e10::PartId part, Micros now) const;
  std::vector<e10::EntityId> MembersOf(const maintenance::Program& program,
                                       const e10::Catalog& catalog, Micros now) const;

  // Given and learned ones together. The pointer is the same for as long as they are.
  std::shared_ptr<const health::Limits> LimitsOf(const std::string& entity,
                                                 const maintenance::Program& program);

  storage::ModelBasis BasisOf(const maintenance::Program& program,
                              const std::vector<e10::EntityId>& members,
                              const e10::Catalog& catalog) const;
  // Null for none. It may rest on another basis than today's.
  const storage::Entry<storage::Model>* LatestModel(const maintenance::Program& program) const;

 private:
  struct Derived {
    uint64_t fingerprint = 0;
    std::shared_ptr<const health::Limits> limits;
  };
  struct Learned {
    e10::Revision revision = 0;
    health::Limits limits;
    const maintenance::Program* combined_with = nullptr;
    std::shared_ptr<const health::Limits> combined;
  };

  e10::Revision known_ = 0;
  std::deque<maintenance::Program> all_programs_;
  std::vector<const maintenance::Program*> programs_;
  std::map<const maintenance::Program*, Derived> derived_;
  maintenance::Coverage coverage_{{}};
  e10::NameMap<Learned> learned_;
  e10::NameMap<storage::Entry<storage::Model>> models_;
};

// The program's rule, or else the defaults that scoring needs.
const maintenance::HealthRule& HealthRuleOf(const maintenance::Program& program);

// Why the health rule cannot go by `model`; empty if it can.
std::string ObjectionTo(const storage::Entry<storage::Model>* model, storage::ModelBasis basis);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_RULEBOOK_H_
