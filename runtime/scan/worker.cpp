#include "runtime/scan/worker.h"

#include <fmt/core.h>

#include <algorithm>

namespace qel::scan {
namespace {

[[gnu::always_inline]] inline uint64_t add_up_bits(std::span<const uint64_t> words) {
  uint64_t count = 0;
  for (const uint64_t word : words) count += static_cast<uint64_t>(__builtin_popcountll(word));
  return count;
}

#if defined(__x86_64__)
[[gnu::target("popcnt")]] uint64_t add_up_bits_by_popcnt(std::span<const uint64_t> words) {
  return add_up_bits(words);
}
#endif

// Baseline x86-64 counts bits in software, at several times the scan's cost.
uint64_t count_bits(std::span<const uint64_t> words) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("popcnt")) return add_up_bits_by_popcnt(words);
#endif
  return add_up_bits(words);
}

bool has_bit(std::span<const uint64_t> words, size_t index) {
  return (words[index / 64] >> (index % 64) & 1) != 0;
}

Hit hit_at(const Slice& slice, size_t index, uint32_t label) {
  return {static_cast<uint32_t>(slice.first + index), label};
}

}  // namespace

bool Job::goes_singly() const {
  if (purpose == abi::Purpose::kCertify && binding.routine(abi::Purpose::kAtoms) != nullptr)
    return true;
  return std::ranges::any_of(binding.module().routines, [&](const abi::Routine& one) {
    const bool is_evidence = one.purpose == abi::Purpose::kEvidence;
    const bool runs = is_evidence ? witnesses.all || witnesses.values
                                  : one.purpose == purpose || one.purpose == abi::Purpose::kDoubt ||
                                        one.purpose == abi::Purpose::kDoubtAnywhere;
    return runs && one.searches != 0;
  });
}

Worker::Worker(const Job& job)
    : job_(job),
      singly_(job.goes_singly()),
      frame_doubts_(job.binding.may_doubt() && (job.purpose == abi::Purpose::kCohort ||
                                                job.purpose == abi::Purpose::kMeasures)),
      budget_(job.limits),
      frame_(job.binding, job.routine, budget_) {
  const bool anywhere = job.purpose == abi::Purpose::kIntervals;
  const abi::Routine* doubt =
      job.binding.routine(anywhere ? abi::Purpose::kDoubtAnywhere : abi::Purpose::kDoubt);
  if (doubt != nullptr && !frame_doubts_) doubt_.emplace(job.binding, *doubt, budget_);
  if (job.purpose == abi::Purpose::kCertify)
    finder_.emplace(job.binding, frame_, job.witnesses, budget_);
}

void Worker::blame(const Batch& batch, size_t index, const std::exception& error) {
  throw InputError(fmt::format("in recording {}, {}", batch.segment->subject(batch.first + index),
                               error.what()));
}

void Worker::for_each_slice(const Batch& batch,
                            const std::function<void(const Slice&, uint32_t)>& scan) {
  const size_t step = singly_ ? 1 : batch.count;
  for (size_t done = 0; done < batch.count; done += step) {
    const Batch part{batch.segment, batch.first + done, step};
    const int64_t ticks = job_.binding.ticks_for(part);
    for (uint32_t label = 0; label < job_.wildcard_labels.size(); ++label) {
      for (Slice slice{part, job_.wildcard_labels[label], ticks};;) {
        try {
          budget_.renew();
          budget_.check_clock();
          scan(slice, label);
          break;
        } catch (const evidence::NeedsFinerTick& finer) {
          slice.ticks_per_second = multiply_ticks(slice.ticks_per_second, finer.factor);
        } catch (const evidence::Exhausted& error) {
          blame(part, 0, error);
        }
      }
    }
    summary_.skipped_events += frame_.loop_state().take_lost();
  }
}

bool Worker::lacks_clock(const Batch& batch, size_t index) const {
  return job_.binding.module().has_clock != 0 && !batch.segment->start_time(batch.first + index);
}

std::span<uint64_t> Worker::decide(const Slice& slice) {
  if (finder_) return finder_->decide(slice);
  frame_.bind(slice);
  return frame_.run();
}

void Worker::for_each_verdict(const Batch& batch,
                              const std::function<void(const Slice&, uint32_t, Bits)>& take) {
  const bool doubts = doubt_ || frame_doubts_;
  standings_.assign(doubts ? batch.count : 0, 0);
  const auto raise = [&](const Slice& slice, Bits bits, Standing to) {
    for_each_bit(bits, [&](size_t i) { standings_[slice.first - batch.first + i] |= to; });
  };
  const bool has_clock = job_.binding.module().has_clock != 0;
  for_each_slice(batch, [&](const Slice& slice, uint32_t label) {
    const std::span<uint64_t> verdicts = decide(slice);
    for (size_t i = 0; has_clock && i < slice.count; ++i) {
      if (lacks_clock(slice, i)) verdicts[i / 64] &= ~(uint64_t{1} << (i % 64));
    }
    if (doubts) raise(slice, verdicts, kIn);
    if (frame_doubts_) raise(slice, frame_.doubted(), kInDoubt);
    doubt_ran_ = doubt_ && (finder_ ? finder_->met_unknown() : frame_.met_unknown());
    if (doubt_ran_) {
      doubt_->bind(slice);
      const std::span<uint64_t> hoped = doubt_->run();
      for (size_t word = 0; word < hoped.size(); ++word) hoped[word] &= ~verdicts[word];
      raise(slice, hoped, kInDoubt);
    }
    take(slice, label, verdicts);
    summary_.hits += count_bits(verdicts);
  });
  for (size_t i = 0; (has_clock || doubts) && i < batch.count; ++i) {
    if (lacks_clock(batch, i)) {
      ++summary_.no_start_time;
    } else if (doubts && standings_[i] == kInDoubt) {
      ++summary_.unknown;
    } else if (doubts && standings_[i] > kInDoubt && job_.purpose == abi::Purpose::kIntervals) {
      ++summary_.partly_unknown;
    }
  }
}

void Worker::count(const Batch& batch) {
  for_each_verdict(batch, [](const Slice&, uint32_t, Bits) {});
}

const Cohort& Worker::cohort(const Batch& batch) {
  cohort_.batch = batch;
  cohort_.hits.clear();
  for_each_verdict(batch, [&](const Slice& slice, uint32_t label, Bits verdicts) {
    const size_t before = cohort_.hits.size();
    cohort_.hits.resize(before + count_bits(verdicts));
    Hit* next = cohort_.hits.data() + before;
    for_each_bit(verdicts, [&](size_t i) { *next++ = hit_at(slice, i, label); });
  });
  if (job_.wildcard_labels.size() > 1) std::ranges::sort(cohort_.hits);
  return cohort_;
}

void Worker::add_verdicts(const Slice& slice) {
  const std::span<const abi::Criterion> criteria = job_.binding.criteria();
  const Estimate* value = frame_.measures().data();
  for (size_t i = 0; i < slice.count; ++i) {
    const bool clockless = lacks_clock(slice, i);
    for (size_t column = 0; column < criteria.size(); ++column) {
      const bool unread = clockless && criteria[column].has_clock != 0;
      verdicts_.verdicts.push_back(
          unread ? Verdict::kUnknown
                 : static_cast<Verdict>(frame_.result(column * slice.count + i)));
      std::optional<Rational>& field = verdicts_.values.emplace_back();
      if (criteria[column].has_value == 0) continue;
      if (!unread && value->is_exact()) field = value->low;
      ++value;
    }
  }
}

const Verdicts& Worker::verdicts(const Batch& batch) {
  verdicts_.batch = batch;
  verdicts_.criteria = job_.binding.criteria().size();
  verdicts_.verdicts.clear();
  verdicts_.values.clear();
  for_each_verdict(batch, [&](const Slice& slice, uint32_t, Bits) { add_verdicts(slice); });
  return verdicts_;
}

const Intervals& Worker::intervals(const Batch& batch) {
  intervals_.batch = batch;
  intervals_.sets.clear();
  const bool lists_hopes = doubt_ && job_.binding.module().version >= 2;
  frame_.buffer(0).size = 0;
  if (lists_hopes) doubt_->buffer(0).size = 0;
  for_each_verdict(batch, [&](const Slice& slice, uint32_t label, Bits verdicts) {
    const auto bounds_in = [&](Frame& frame, size_t i) {
      const Cell* all = frame.buffer(0).data;
      return std::span(all + frame.result(i), all + frame.result(slice.count + i));
    };
    for_each_bit(verdicts, [&](size_t i) {
      const std::span<const Cell> sure = bounds_in(frame_, i);
      SatisfactionSet set{hit_at(slice, i, label), slice.ticks_per_second,
                          static_cast<size_t>(frame_.result(i) / 2), sure.size() / 2};
      if (lists_hopes && doubt_ran_ && !std::ranges::equal(sure, bounds_in(*doubt_, i))) {
        set.first_hoped = static_cast<size_t>(doubt_->result(i) / 2);
        set.hoped_count = bounds_in(*doubt_, i).size() / 2;
        standings_[slice.first - batch.first + i] |= kInDoubt;
      }
      intervals_.sets.push_back(set);
    });
  });
  if (lists_hopes) {
    intervals_.hoped_bounds = {doubt_->buffer(0).data, static_cast<size_t>(doubt_->buffer(0).size)};
  }
  if (job_.wildcard_labels.size() > 1)
    std::ranges::sort(intervals_.sets, {}, &SatisfactionSet::hit);
  intervals_.bounds = {frame_.buffer(0).data, static_cast<size_t>(frame_.buffer(0).size)};
  return intervals_;
}

const Witnesses& Worker::witnesses(const Batch& batch) {
  witnesses_.batch = batch;
  std::vector<Witness>& found = witnesses_.witnesses;
  found.clear();
  witnesses_.all_pieces.clear();
  for_each_verdict(batch, [&](const Slice& slice, uint32_t label, Bits verdicts) {
    for_each_bit(verdicts, [&](size_t i) {
      const Hit hit = hit_at(slice, i, label);
      // A finer tick may have cut the last attempt short.
      while (!found.empty() && found.back().hit == hit) found.pop_back();
      try {
        if (finder_ && finder_->add_witnesses(slice, i, hit, witnesses_)) ++summary_.capped;
      } catch (const evidence::Exhausted& error) {
        blame(slice, i, error);
      }
    });
  });
  if (job_.wildcard_labels.size() > 1) {
    std::ranges::sort(found, {}, [](const Witness& w) { return std::pair(w.hit, w.first); });
  }
  return witnesses_;
}

void Worker::add_row(const Slice& slice, size_t index, std::span<const Estimate> values) {
  const abi::Array<abi::Measure>& columns = job_.binding.module().measures;
  measures_.recordings.push_back(static_cast<uint32_t>(slice.first + index));
  const bool clockless = lacks_clock(slice, index);
  bool unknown = false;
  for (size_t i = 0; i < values.size(); ++i) {
    const Estimate& estimate = values[i];
    const std::optional<store::ValueColumn>& covariate = measures_.covariates[i];
    const bool unread = clockless && columns[i].has_clock != 0;
    unknown |=
        covariate ? (*covariate)[slice.first + index] == nullptr : !unread && !estimate.is_exact();
    measures_.fields.push_back(!unread && estimate.is_exact() ? std::optional(estimate.low)
                                                              : std::nullopt);
  }
  summary_.no_start_time += clockless ? 1 : 0;
  summary_.unknown += unknown ? 1 : 0;
}

void Worker::add_event_rows(const Slice& slice) {
  LoopState::Rows& rows = frame_.loop_state().rows;
  const size_t width = measures_.covariates.size();
  std::optional<uint32_t> last_unknown;
  for (size_t row = 0; row < rows.events.size(); ++row) {
    const uint32_t recording = rows.events[row].recording;
    if (lacks_clock(slice, recording - slice.first)) continue;
    measures_.recordings.push_back(recording);
    measures_.events.push_back(rows.events[row]);
    for (size_t field = row * width; field < (row + 1) * width; ++field) {
      if (!rows.fields[field] && rows.texts[field] == nullptr && last_unknown != recording) {
        ++summary_.unknown;
        last_unknown = recording;
      }
      measures_.fields.push_back(std::move(rows.fields[field]));
      measures_.texts.push_back(rows.texts[field]);
    }
  }
}

std::vector<Estimate> Worker::estimates(const Batch& batch) {
  const bool reads_clock =
      std::ranges::count(frame_.routine().inputs, abi::Source::kClock, &abi::Input::source) > 0;
  std::vector<Estimate> values;
  for_each_slice(batch, [&](const Slice& slice, uint32_t) {
    decide(slice);
    for (size_t i = 0; i < slice.count; ++i) {
      values.push_back(reads_clock && lacks_clock(slice, i) ? Estimate() : frame_.measures()[i]);
    }
  });
  return values;
}

const Measures& Worker::measures(const Batch& batch) {
  measures_.batch = batch;
  measures_.recordings.clear();
  measures_.fields.clear();
  measures_.events.clear();
  measures_.texts.clear();
  measures_.covariates.clear();
  for (const abi::Measure& column : job_.binding.module().measures) {
    measures_.covariates.emplace_back();
    if (column.covariate != nullptr)
      measures_.covariates.back() = batch.segment->covariate(column.covariate);
  }
  const size_t width = measures_.covariates.size();
  const bool by_event =
      job_.binding.module().version >= 2 && job_.binding.module().has_event_rows != 0;
  const bool where_has_clock = job_.binding.where_has_clock();
  for_each_slice(batch, [&](const Slice& slice, uint32_t) {
    const Bits met = decide(slice);
    std::span<const Estimate> values = frame_.measures();
    if (by_event) add_event_rows(slice);
    for (size_t i = 0; i < slice.count; ++i) {
      const bool unread = where_has_clock && lacks_clock(slice, i);
      if (unread || (frame_doubts_ && has_bit(frame_.doubted(), i))) ++summary_.unknown_where;
      if (!has_bit(met, i)) continue;
      if (by_event) {
        summary_.no_start_time += !unread && lacks_clock(slice, i) ? 1 : 0;
        continue;
      }
      if (!unread) add_row(slice, i, values.first(width));
      values = values.subspan(width);
    }
  });
  summary_.hits += measures_.recordings.size();
  return measures_;
}

}  // namespace qel::scan
