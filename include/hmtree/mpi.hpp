// Baum-Welch across machines. Optional: only this header needs MPI.
#pragma once

#include <mpi.h>

#include <exception>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "hmtree/learning/baum_welch.hpp"
#include "hmtree/learning/portable_error.hpp"

namespace hmtree {
namespace detail {

/// Every exchange begins with a roll call. A rank that throws answers the next one with its error, whichever
/// exchange the others have come to, so none is left waiting.
class MpiPeers final : public Peers {
 public:
  explicit MpiPeers(MPI_Comm communicator) : communicator_(communicator) {
    MPI_Comm_rank(communicator, &rank_);
    MPI_Comm_size(communicator, &size_);
  }

  void sum(std::span<double> values) const override {
    roll_call();
    MPI_Allreduce(MPI_IN_PLACE, values.data(), count_of(values), MPI_DOUBLE, MPI_SUM, communicator_);
  }

  std::vector<double> gather(std::vector<double> values) const override {
    roll_call();
    const int own = count_of(values);
    std::vector<int> counts(to_size(size_));
    MPI_Allgather(&own, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator_);
    std::vector<int> starts(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
    std::vector<double> all(to_size(starts.back() + counts.back()));
    MPI_Allgatherv(values.data(), own, MPI_DOUBLE, all.data(), counts.data(), starts.data(), MPI_DOUBLE,
                   communicator_);
    return all;
  }

  bool succeed_in(FunctionRef<void()> work) const override {
    roll_call();  // so that an earlier error is not taken for one of this work
    const bool succeeded = Peers::succeed_in([&] { together(work); });
    all_know_ = false;
    return succeeded;
  }

  /// Runs the work. If it throws on any rank, it throws on all.
  void together(FunctionRef<void()> work) const {
    try {
      work();
      roll_call();
    } catch (...) {
      if (all_know_) throw;
      roll_call(std::current_exception());
    }
  }

 private:
  /// Of several errors the lowest rank's is told, but any other exception before one of the library's.
  void roll_call(const std::exception_ptr& error = {}) const {
    const PortableError own = error ? PortableError(error) : PortableError();
    int first = !error ? 2 * size_ : own.is_error() ? size_ + rank_ : rank_;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, communicator_);
    if (first == 2 * size_) return;
    all_know_ = true;
    const int culprit = first % size_;
    PortableError told = own;
    int length = count_of(told.message);
    MPI_Bcast(&told.numbers, sizeof told.numbers, MPI_BYTE, culprit, communicator_);
    MPI_Bcast(&length, 1, MPI_INT, culprit, communicator_);
    told.message.resize(to_size(length));
    MPI_Bcast(told.message.data(), length, MPI_CHAR, culprit, communicator_);
    if (error && own.numbers.kind == told.numbers.kind) std::rethrow_exception(error);
    told.raise(concat("rank ", culprit, ": "));
  }

  mutable bool all_know_ = false;  ///< of the exception that is on its way up
  MPI_Comm communicator_;
  int rank_ = 0;
  int size_ = 1;
};

/// Ranks that began apart would drift apart, or wait on sums of different lengths.
template <class M>
void check_same_everywhere(const Peers& peers, const M& start, const FitOptions& options) {
  std::vector<double> own{1.0 * options.max_iterations, options.tolerance, options.pseudocount};
  for (const bool flag :
       {options.accelerate, options.freeze.initial, options.freeze.transition, options.freeze.emission}) {
    own.push_back(flag ? 1 : 0);
  }
  for (const Parameter& parameter : start.parameters()) own.push_back(parameter.value);
  std::uint64_t digest = 0;
  for (const double value : own) digest = Random(digest, to_bits(value))();
  const std::vector<double> digests = peers.gather({static_cast<double>(digest >> 11U)});
  for (int rank = 1; rank < count_of(digests); ++rank) {
    if (at(digests, rank) != digests[0]) {
      fail("rank ", rank, " has another start or other options than rank 0; all need the same");
    }
  }
}

}  // namespace detail

/// `baum_welch` on the trees of all ranks together. Every rank passes its own
/// trees, which may be none, and the same start and options; every rank gets the same result. An exception on
/// one rank is thrown on all, as the nearest class of the library's or the standard's. A callback may differ
/// among ranks: its false stops all of them one update later.
template <class T, class E>
FitResult<Model<T, E>> baum_welch(MPI_Comm communicator, const Model<T, E>& start, const Forest<>& forest,
                                  const Observations& data, const FitOptions& options = {}) {
  const detail::MpiPeers peers(communicator);
  std::optional<FitResult<Model<T, E>>> result;
  peers.together([&] {
    detail::check_same_everywhere(peers, start, options);
    result = detail::baum_welch_with(peers, start, forest, data, options);
  });
  return std::move(result).value();
}

}  // namespace hmtree
