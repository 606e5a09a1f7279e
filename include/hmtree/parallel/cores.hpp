// How many cores this process may use.
#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <string>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

namespace hmtree::detail {

inline constexpr int kNoCoreLimit = std::numeric_limits<int>::max();

/// Empty if it cannot be read.
inline std::string start_of_file(const std::string& path) {
  std::string text(8192, '\0');
  std::FILE* file = std::fopen(path.c_str(), "r");
  if (file == nullptr) return {};
  text.resize(std::fread(text.data(), 1, text.size(), file));
  std::fclose(file);
  return text;
}

/// The quota of one control group, in either version of their files, rounded up to whole cores.
inline int group_quota(const std::string& folder) {
  const std::string text = start_of_file(folder + "/cpu.max") + start_of_file(folder + "/cpu.cfs_quota_us") +
                           start_of_file(folder + "/cpu.cfs_period_us");
  char* rest = nullptr;
  const long long quota = std::strtoll(text.c_str(), &rest, 10);
  const long long period = std::strtoll(rest, nullptr, 10);
  if (quota <= 0 || period <= 0) return kNoCoreLimit;
  return static_cast<int>(std::min<long long>((quota - 1) / period + 1, kNoCoreLimit));
}

/// The least quota of a process's control groups and those above them. `groups` has lines of
/// "number:controllers:path". A container often sees its own group at the top, whatever the path says.
inline int cpu_quota(const std::string& groups, const std::string& mounts) {
  int least = kNoCoreLimit;
  for (std::size_t start = 0, end = 0; start < groups.size(); start = end + 1) {
    end = std::min(groups.find('\n', start), groups.size());
    const std::size_t first = groups.find(':', start) + 1;
    const std::size_t second = groups.find(':', first);
    if (second >= end || first <= start) continue;
    const std::string controllers = groups.substr(first, second - first);
    if (!controllers.empty() && (',' + controllers + ',').find(",cpu,") == std::string::npos) continue;
    const std::string top = controllers.empty() ? mounts : mounts + "/cpu";
    for (std::string path = groups.substr(second + 1, end - second - 1);; path.resize(path.rfind('/'))) {
      least = std::min(least, group_quota(top + path));
      if (path.find('/') == std::string::npos) break;
    }
  }
  return least;
}

/// The least of the affinity mask, a container's quota, and what a cluster or the user allows.
inline int available_cores() {
  int cores = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
  static const int kQuota = cpu_quota(start_of_file("/proc/self/cgroup"), "/sys/fs/cgroup");
  cores = std::min(cores, kQuota);
#endif
  for (const char* name : {"SLURM_CPUS_PER_TASK", "OMP_NUM_THREADS"}) {
    const char* const text = std::getenv(name);
    const long asked = text == nullptr ? 0 : std::strtol(text, nullptr, 10);
    if (asked > 0 && asked < cores) cores = static_cast<int>(asked);
  }
  return cores;
}

}  // namespace hmtree::detail
