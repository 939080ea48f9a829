// The kinds of harm that a trial can suffer. docs/fault-tests.md describes each.

#ifndef FABTRACK_TESTS_CLUSTER_TRIAL_FAULTS_H_
#define FABTRACK_TESTS_CLUSTER_TRIAL_FAULTS_H_

#include <string>
#include <vector>

#include "tests/cluster/trial/trial.h"

namespace fabtrack::faults {

std::vector<Fault> AllFaults();

// Throws if there is none of that name.
Fault FindFault(const std::string& name);

// Kills both processes of the machine, which falls silent as if its power had failed.
void LoseMachine(Site& site, Machine& machine);

// Holds back what the machine's daemon sends to any member of etcd.
void CutDaemonFromEtcd(Site& site, const Machine& machine);
bool IsAppendHeld(Site& site, const Machine& machine);

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_TRIAL_FAULTS_H_
