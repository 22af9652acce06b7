#include "tools/engine/ask.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <memory>
#include <utility>

#include "runtime/scan/summary.h"
#include "tools/engine/answers/answers.h"
#include "tools/engine/cancel.h"
#include "tools/engine/combinations.h"
#include "tools/engine/held_rows.h"

namespace qel::engine {
namespace {

const AnswerKind& kind_of(const Question& question) {
  const auto* kind = std::ranges::find(kAnswerKinds, question.kind, &AnswerKind::name);
  if (kind != std::end(kAnswerKinds)) return *kind;
  throw InputError(fmt::format("there is no kind of answer '{}'", question.kind));
}

// A question with all of its combinations compiled.
class Inquiry {
 public:
  Inquiry(const store::Database& database, const Question& question, const Settings& settings)
      : database_(database),
        options_(settings.scan),
        combinations_(combinations_of(question, options_)) {
    Asking asking = asking_of(database, question, settings);
    asking.request.scan.parameters = combinations_.all.front().parameters;
    for (const Combination& combination : combinations_.all) {
      if (combination.variant == 0 && !combination.fields.empty())
        asking.request.sweep.push_back(combination.parameters);
    }
    const auto work = [asking, prepare = kind_of(question).prepare, prepared = prepared_,
                       variants = combinations_.variants](const std::atomic<bool>& cancelled) {
      prepared->resize(variants.size());
      parallel_in_order(variants.size(), asking.request.scan.threads, [&](size_t i) -> Delivery {
        if (cancelled) throw Interrupted();
        Asking variant = asking;
        variant.overrides = variants[i];
        variant.request.scan.interrupt = &cancelled;
        (*prepared)[i] = prepare(variant);
        return [] {};
      });
    };
    run_cancellably(options_.interrupt, work);
  }

  const std::vector<Prepared>& prepared() const { return *prepared_; }

  // Each once. One that holds only for some combinations names the first of them.
  Notices notices() const {
    struct Seen {
      std::string notice;
      std::vector<const Combination*> with;
    };
    std::vector<Seen> seen;
    for (const Combination& combination : combinations_.all) {
      const Prepared& answer = prepared()[combination.variant];
      Notices own = answer.notices;
      if (answer.check) append(own, answer.check(options_for(combination)));
      for (const std::string& notice : own) {
        auto found = std::ranges::find(seen, notice, &Seen::notice);
        if (found == seen.end()) found = seen.insert(found, {notice});
        if (found->with.empty() || found->with.back() != &combination)
          found->with.push_back(&combination);
      }
    }
    Notices notices;
    for (const auto& [notice, with] : seen) {
      const std::string more = with.size() > 1 ? fmt::format(", and {} more", with.size() - 1) : "";
      notices.push_back(with.size() == combinations_.all.size()
                            ? notice
                            : fmt::format("{} (with {}{})", notice, with.front()->wording, more));
    }
    return notices;
  }

  Columns columns() const {
    Columns columns = prepared().front().columns;
    for (const Prepared& other : prepared()) {
      if (!std::ranges::equal(other.columns, columns, {}, &Column::name, &Column::name)) {
        throw InputError("the values of --by give answers with different columns");
      }
      for (size_t i = 0; i < columns.size(); ++i) {
        if (other.columns[i].kind == Kind::kValue) columns[i].kind = Kind::kValue;
      }
    }
    for (const Column& varied : combinations_.columns) {
      if (std::ranges::count(columns, varied.name, &Column::name) == 0) continue;
      throw InputError(fmt::format(
          "--by {}: the answer has a column of that name; rename one, as with `MEASURE as NAME`",
          varied.name));
    }
    columns.insert(columns.begin() + (has_subjects() ? 1 : 0), combinations_.columns.begin(),
                   combinations_.columns.end());
    return columns;
  }

  scan::Summary find(RowSink& sink) const {
    if (combinations_.columns.empty()) return prepared().front().find(options_, sink);
    return has_subjects() ? find_by_subject(sink) : find_totals(sink);
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool has_subjects() const { return prepared().front().columns.front().kind == Kind::kSubject; }

  scan::Options options_for(const Combination& combination) const {
    scan::Options options = options_;
    options.parameters = combination.parameters;
    options.progress = nullptr;
    return options;
  }

  // The timeout is for all the combinations together.
  scan::Summary find_one(const Combination& combination, Clock::time_point start,
                         const std::optional<scan::Batch>& only, HeldRows& rows) const {
    scan::Options options = options_for(combination);
    options.only = only;
    if (only) options.threads = 1;
    if (options.timeout)
      *options.timeout -= std::chrono::duration<double>(Clock::now() - start).count();
    return prepared()[combination.variant].find(options, rows);
  }

  scan::Summary find_totals(RowSink& sink) const {
    const Clock::time_point start = Clock::now();
    scan::Summary summary;
    size_t done = 0;
    for (const Combination& combination : combinations_.all) {
      HeldRows held;
      summary += find_one(combination, start, std::nullopt, held);
      sink.add([&](Rows& rows) {
        while (!held.is_spent()) held.pass_on(rows, 0, combination.fields);
      })();
      if (options_.progress) {
        options_.progress(++done * database_.size() / combinations_.all.size(), database_.size());
      }
    }
    return summary;
  }

  // Each batch of recordings goes through all the combinations, while it is in the cache.
  scan::Summary find_by_subject(RowSink& sink) const {
    constexpr size_t kRecordingsHeld = 2048;  // over all the combinations
    const std::vector<Combination>& all = combinations_.all;
    const std::vector<scan::Batch> batches =
        scan::split(database_, options_, std::clamp<size_t>(kRecordingsHeld / all.size(), 16, 128));
    const Clock::time_point start = Clock::now();
    scan::Summary summary;
    size_t done = 0;
    parallel_in_order(batches.size(), options_.threads, [&](size_t b) -> Delivery {
      const scan::Batch& batch = batches[b];
      std::vector<HeldRows> held(all.size());
      scan::Summary found;
      for (size_t i = 0; i < all.size(); ++i) found += find_one(all[i], start, batch, held[i]);
      const Delivery deliver = sink.add([&](Rows& rows) {
        for (size_t recording = batch.first; recording < batch.first + batch.count; ++recording) {
          const std::string_view subject = batch.segment->subject(recording);
          for (size_t i = 0; i < all.size(); ++i) {
            while (held[i].is_at(subject)) held[i].pass_on(rows, 1, all[i].fields);
          }
        }
      });
      return [&, found, deliver] {
        deliver();
        summary += found;
        if (options_.progress) options_.progress(done += batch.count, database_.size());
      };
    });
    return summary;
  }

  const store::Database& database_;
  const scan::Options& options_;
  Combinations combinations_;
  std::shared_ptr<std::vector<Prepared>> prepared_ = std::make_shared<std::vector<Prepared>>();
};

}  // namespace

scan::Summary ask(const store::Database& database, const Question& question,
                  const Settings& settings, const Sink& sink) {
  const auto finished = [&](std::string_view phase) {
    if (sink.finished) sink.finished(phase);
  };
  const Inquiry inquiry(database, question, settings);
  const Columns columns = inquiry.columns();
  finished(question.module ? "load" : "compile");
  if (question.explain) {
    for (const Prepared& prepared : inquiry.prepared()) sink.explanation(prepared.explanation);
  }
  if (!settings.part || settings.part->first) sink.notices(inquiry.notices());
  finished("check");
  sink.rows.begin(columns);
  const scan::Summary summary = inquiry.find(sink.rows);
  sink.rows.end();
  finished("scan");
  if (!settings.part) sink.notices(describe(question, summary));
  if (const auto& conclusion = inquiry.prepared().front().conclusion) sink.notices(*conclusion);
  return summary;
}

Notices describe(const Question& question, const scan::Summary& summary) {
  // With --by, a recording is counted once for each combination.
  return scan::describe(summary,
                        {question.by.empty() ? "recording" : "row", kind_of(question).fate});
}

Needs needs_of(const store::Database& database, const Question& question,
               const Settings& settings) {
  const Inquiry inquiry(database, question, settings);
  Needs all;
  for (const Prepared& prepared : inquiry.prepared()) {
    all.sessions |= prepared.needs.sessions;
    append(all.labels, prepared.needs.labels);
    all.texts.insert(all.texts.end(), prepared.needs.texts.begin(), prepared.needs.texts.end());
  }
  return all;
}

}  // namespace qel::engine
