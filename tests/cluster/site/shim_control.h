// The test's side of tests/cluster/shim: the clock and the disk of one daemon.

#ifndef FABTRACK_TESTS_CLUSTER_SITE_SHIM_CONTROL_H_
#define FABTRACK_TESTS_CLUSTER_SITE_SHIM_CONTROL_H_

#include <random>
#include <string>
#include <vector>

#include "tests/cluster/site/switches.h"

namespace fabtrack::faults {

class ShimControl {
 public:
  // `folder` is where the daemon has its database.
  explicit ShimControl(std::string folder);
  ShimControl(const ShimControl&) = delete;
  ShimControl& operator=(const ShimControl&) = delete;
  ~ShimControl();

  // The NAME=VALUE settings with which a daemon loads the shim.
  std::vector<std::string> Environment() const;

  Switches& switches() const { return *switches_; }

  // Leaves the files of a dead daemon as a power cut could. Each write of a sector that was made
  // under `keep_old_sectors`, and not synced, is lost with the given chance. It turns the disk's
  // switches off, and gives the number of writes lost.
  int LoseUnsyncedSectors(double chance, std::mt19937& random) const;

 private:
  std::string folder_;
  Switches* switches_ = nullptr;
};

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_SITE_SHIM_CONTROL_H_
