// The daemon under test, spoken to through its API in the model's terms. It notes what the daemon
// accepted, which is what the model is then given.

#ifndef FABTRACK_TESTS_PROPERTY_DAEMON_UNDER_TEST_H_
#define FABTRACK_TESTS_PROPERTY_DAEMON_UNDER_TEST_H_

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tests/property/model/quantities.h"
#include "tests/property/random.h"

namespace fabtrack {
class Client;
namespace test {
class TestDaemon;
}  // namespace test
}  // namespace fabtrack

namespace fabtrack::model {

// An unexpected answer fails the test.
class DaemonUnderTest {
 public:
  explicit DaemonUnderTest(Micros now);
  ~DaemonUnderTest();

  const Facts& facts() const { return facts_; }
  Micros now() const { return now_; }
  const Client& client() const;

  void SetNow(Micros now);
  void Restart();
  // Gives the path of the database file, which lasts as long as this object.
  std::string Stop();

  void Apply(const Definition& definition);
  void Send(const Batch& batch);
  // Gives the id, or nothing if the entity is unknown or derived and the amendment was refused.
  std::optional<int64_t> Amend(const Amendment& amendment);
  void Revoke(int64_t id);

  // Waits until the histories hold all that was sent, and gives the revision.
  int64_t CatchUp() const;

  std::vector<Interval> Intervals(const std::string& entity, Period period) const;
  std::map<std::string, Quantities> Reports(Period period) const;

  std::vector<std::string> Verify() const;
  void Rebuild();

 private:
  std::unique_ptr<test::TestDaemon> daemon_;
  Micros now_ = 0;
  Facts facts_;
  Random spelling_{0};
  std::set<std::pair<std::string, int64_t>> stored_sequences_;
};

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_DAEMON_UNDER_TEST_H_
