#include "runtime/formats/table/cohort_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <deque>

#include "runtime/base/fault.h"
#include "runtime/base/parallel.h"
#include "runtime/formats/table/table_events.h"

namespace qel::formats {
namespace {

// A chunk is the Extent of the previous chunk and then runs: each a RunHeader and consecutive rows.
struct RunHeader {
  uint64_t first_line = 0;
  uint64_t size = 0;
};

template <class Plain>
void put_plain(std::string& bytes, const Plain& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <class Plain>
Plain take_plain(std::string_view& bytes) {
  Plain value;
  bytes.copy(reinterpret_cast<char*>(&value), sizeof value);
  bytes.remove_prefix(sizeof value);
  return value;
}

// As BIDS names them.
void spell_ending(const Roles& roles, RowReader& row, std::string& ending) {
  ending.clear();
  for (const auto& [column, entity] : {std::pair(roles.session, "_ses-"), {roles.run, "_run-"}}) {
    std::string_view field = row.field(column).substr(0, kLongestName);
    if (is_missing(field)) continue;
    if (field.starts_with(entity + 1)) field.remove_prefix(std::strlen(entity + 1));
    if (field.ends_with(".0")) field.remove_suffix(2);
    ending.append(entity).append(field);
  }
}

// Whether the share has a night of this subject.
bool is_in_share(const std::string& subject, const ImportOptions& options) {
  if (!options.subjects || options.subjects->contains(subject)) return true;
  return std::ranges::any_of(std::array{"_ses-", "_run-"}, [&](const char* entity) {
    const auto next = options.subjects->lower_bound(subject + entity);
    return next != options.subjects->end() && next->starts_with(subject + entity);
  });
}

class Dealer {
 public:
  Dealer(const ImportOptions& options, Spool& spool, bool of_cohort)
      : options_(options),
        spool_(spool),
        of_cohort_(of_cohort),
        budget_(2 * options.table_memory / thread_count(options.threads)) {}

  bool is_current(std::string_view subject, std::string_view ending) const {
    return current_ != nullptr && current_->rows.subject == subject &&
           current_->rows.ending == ending;
  }

  void turn_to(std::string_view subject, std::string_view ending) {
    end_run();
    std::string_view key = subject;
    if (!ending.empty()) key = key_.assign(subject).append(1, '\0').append(ending);
    auto found = hands_by_subject_.find(key);
    if (found == hands_by_subject_.end()) {
      Hand& hand = hands_.emplace_back();
      hand.rows.subject = subject;
      hand.rows.ending = ending;
      hand.wanted = !of_cohort_ || is_in_share(hand.rows.subject, options_);
      found = hands_by_subject_.emplace(key, &hand).first;
    }
    current_ = found->second;
  }

  void add(const RowReader& row) {
    constexpr size_t kLongestRun = size_t{1} << 18;
    if (!current_->wanted) return;
    if (row.line() != next_line_ || run_.size() > kLongestRun) end_run();
    if (run_.empty()) run_line_ = row.line();
    run_ += row.raw();
    next_line_ = row.next_line();
  }

  std::vector<SubjectRows> finish() {
    end_run();
    std::vector<SubjectRows> subjects;
    for (Hand& hand : hands_) {
      flush(hand);
      if (hand.wanted) subjects.push_back(std::move(hand.rows));
    }
    return subjects;
  }

 private:
  struct Hand {
    SubjectRows rows;
    std::string chunk;  // not yet in the spool
    bool wanted = true;
  };

  void end_run() {
    constexpr size_t kWorthwhileChunk = 4096;
    if (run_.empty()) return;
    std::string& chunk = current_->chunk;
    held_ -= chunk.capacity();
    if (chunk.empty()) put_plain(chunk, current_->rows.last_chunk);
    put_plain(chunk, RunHeader{run_line_, run_.size()});
    chunk += run_;
    run_.clear();
    held_ += chunk.capacity();
    if (chunk.size() >= kWorthwhileChunk) flush(*current_);
    if (held_ <= budget_) return;
    for (Hand& hand : hands_) flush(hand);
  }

  void flush(Hand& hand) {
    if (hand.chunk.empty()) return;
    hand.rows.last_chunk = spool_.append(hand.chunk);
    held_ -= hand.chunk.capacity();
    std::string().swap(hand.chunk);
    held_ += hand.chunk.capacity();
  }

  const ImportOptions& options_;
  Spool& spool_;
  bool of_cohort_;
  size_t budget_;
  size_t held_ = 0;
  std::deque<Hand> hands_;
  TextMap<Hand*> hands_by_subject_;
  Hand* current_ = nullptr;
  std::string key_;
  std::string run_;
  size_t run_line_ = 0;
  size_t next_line_ = 0;
};

}  // namespace

std::vector<SubjectRows> deal_rows(TableFile& table, const ImportOptions& options, Spool& spool,
                                   ImportSummary& summary, std::string_view own_subject) {
  constexpr size_t kRowsBetweenReports = size_t{1} << 16;
  Dealer dealer(options, spool, table.layout().roles.has(kSubject));
  const size_t column = table.layout().roles.columns[kSubject];
  const bool has_sessions = table.layout().has_sessions();
  std::string ending;
  for (size_t count = 1; RowReader* row = table.next(); ++count) {
    if (count % kRowsBetweenReports == 0 && options.progress) options.progress(0, 0);
    const std::string_view subject =
        column == kNoColumn ? own_subject : unguarded(row->field(column));
    if (has_sessions) spell_ending(table.layout().roles, *row, ending);
    if (!dealer.is_current(subject, ending)) {
      if (table.layout().is_filler(row->fields())) continue;
      if (subject.empty() || subject.size() > kLongestName) {
        const std::string cause =
            subject.empty()
                ? "the subject is missing"
                : fmt::format("the subject is past the limit of {} bytes", kLongestName);
        if (!options.skip_bad) fail_at(table.name(), row->line(), cause);
        summary.skip(placed(table.name(), row->line(), cause));
        continue;
      }
      dealer.turn_to(subject, ending);
    }
    dealer.add(*row);
  }
  table.add_warnings(summary.warnings);
  return dealer.finish();
}

void read_dealt_rows(const TableLayout& layout, const Spool& spool, Spool::Extent last_chunk,
                     Draft& draft) {
  std::vector<Spool::Extent> chunks;
  for (Spool::Extent chunk = last_chunk; chunk.size > 0;) {
    chunks.push_back(chunk);
    const std::string link = spool.read({chunk.offset, sizeof chunk});
    std::memcpy(&chunk, link.data(), sizeof chunk);
  }
  std::ranges::reverse(chunks);
  TableEvents events(layout, draft);
  RowReader rows("", layout.separator);
  for (const Spool::Extent& chunk : chunks) {
    const std::string bytes = spool.read({chunk.offset + sizeof chunk, chunk.size - sizeof chunk});
    for (std::string_view rest = bytes; !rest.empty();) {
      const auto run = take_plain<RunHeader>(rest);
      rows.restart(rest.substr(0, run.size), run.first_line);
      while (rows.next()) events.add(rows);
      if (!rows.rest().empty()) fail_at(draft.file(), rows.next_line(), kUnclosedQuote);
      rest.remove_prefix(run.size);
    }
  }
  events.finish();
}

}  // namespace qel::formats
