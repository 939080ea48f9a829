// All that a daemon was told, corrections too, in plain lists. From them it works out what is in
// force, item by item and with none of the daemon's code, and tells just that to a fresh daemon.
// Names are in lower case, and ids are those that the daemon gave.

#ifndef FABTRACK_TESTS_PROPERTY_TOLD_H_
#define FABTRACK_TESTS_PROPERTY_TOLD_H_

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/health.pb.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "tests/property/model/facts.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::model {

class Told {
 public:
  // Each of these notes one thing that the daemon has accepted.
  void AddFirstPlant(const v1::Plant& plant);
  void AddDefinition(const v1::Tool& tool) { definitions_.push_back(tool); }
  void AddBatch(const v1::Batch& batch, const v1::Ack& ack);
  void AddAmendment(int64_t id, const v1::Amendment& amendment) { amendments_[id] = {amendment}; }
  void AddLearning(v1::LearnLimitsRequest request);
  void StartReplacement(int64_t import) { replacements_[import] = 0; }
  void FinishReplacement(int64_t id, int64_t import, int64_t replaced);
  void Retract(int64_t id, const v1::Selection& selection);
  void Rename(int64_t id, const std::string& entity, const std::string& name);
  void Merge(int64_t id, const std::string& entity, const std::string& into);
  void Remove(int64_t id, const std::string& entity);
  void Retire(int64_t id, const v1::RetireEntityRequest& request) { retirements_[id] = request; }
  void Revoke(int64_t id) { revoked_.insert(id); }

  // The name that `name` stands for.
  std::string Resolve(const std::string& name) const { return Follow(name).name; }

  // The definition under the names in force. Nothing if its tool is merged into another, or if two
  // of its parts would have one name or one would leave the tool.
  std::optional<v1::Tool> Resolve(v1::Tool tool) const;

  bool Defines(const std::string& tool) const;

  // Whether the selection covers an item that is in force.
  bool HasInForce(const v1::Selection& selection) const;

  // Tells an empty daemon what is in force, under the names in force.
  void TellAfresh(const test::TestDaemon& daemon) const;

 private:
  struct Item {
    v1::Batch alone;     // A batch of only this event, reading or WIP level.
    std::string entity;  // As it was sent. Empty for a WIP level.
    Micros time = 0;
    std::set<int64_t> withdrawn_by;
  };
  struct StoredBatch {
    int64_t revision = 0;
    int64_t import = 0;
    std::string source;
    int64_t sequence = 0;
    std::vector<Item> items;
    std::vector<v1::LearnLimitsRequest> learnings;  // Those between this batch and the next.
  };
  struct StoredAmendment {
    v1::Amendment amendment;
    std::set<int64_t> withdrawn_by;
  };
  struct Alias {
    std::string name;
    std::string target;
    bool merged = false;
  };
  struct Followed {
    std::string name;
    bool merged = false;  // Whether a merge was on the way.
  };

  Followed Follow(const std::string& name) const;
  bool IsWithin(const std::string& name, const std::string& entity) const;
  bool AnyStands(const std::set<int64_t>& corrections) const;
  bool Counts(const StoredBatch& batch, const Item& item) const;
  bool Covers(const v1::Selection& selection, const StoredBatch& batch, const Item& item) const;
  void TellBatch(const StoredBatch& stored, bool wip_levels, const test::TestDaemon& daemon) const;
  void TellLearning(v1::LearnLimitsRequest request, Names& have_own_limits,
                    const test::TestDaemon& daemon) const;
  void TellPlant(const test::TestDaemon& daemon) const;
  void TellEntityRecords(const test::TestDaemon& daemon) const;

  v1::Plant settings_;
  std::vector<v1::Tool> definitions_;
  std::vector<StoredBatch> batches_;
  std::map<int64_t, StoredAmendment> amendments_;
  std::map<int64_t, Alias> aliases_;
  std::map<int64_t, v1::RetireEntityRequest> retirements_;
  // For each import that is to replace another, the correction that put it in force, or 0.
  std::map<int64_t, int64_t> replacements_;
  std::set<int64_t> revoked_;
};

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_TOLD_H_
