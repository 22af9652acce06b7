#include "test/bench/cohort.h"

#include <fstream>
#include <map>
#include <stdexcept>

#include "runtime/store/writer.h"
#include "runtime/synthetic/cohort.h"

namespace qel::bench {
namespace {

std::filesystem::path& cohort_folder() {
  static std::filesystem::path folder;
  return folder;
}

store::Database make_cohort(size_t scale) {
  const size_t count = scale * synthetic::kRecordingsPerScale;
  if (cohort_folder().empty()) return long_nights(count, 1);
  const std::filesystem::path path = cohort_folder() / ("x" + std::to_string(scale) + ".qeldb");
  if (!std::filesystem::exists(path)) {
    store::Writer writer(path, {});
    synthetic::generate(count, synthetic::kDefaultSeed, 0,
                        [&](Recording recording) { writer.add(std::move(recording)); });
    writer.commit();
  }
  return store::Database::open(path);
}

void dump_rows(
    const store::Database& database, const std::filesystem::path& file,
    const std::function<void(const store::Segment&, size_t, std::vector<int32_t>&)>& add) {
  std::ofstream out(file, std::ios::binary);
  out.exceptions(std::ios::badbit | std::ios::failbit);
  over_segments(database, [&](const store::Segment& segment, size_t first) {
    std::vector<int32_t> rows;
    add(segment, first, rows);
    out.write(reinterpret_cast<const char*>(rows.data()),
              std::ssize(std::as_bytes(std::span(rows))));
    return Answer{};
  });
  out.close();
}

}  // namespace

void keep_cohorts_in(const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  cohort_folder() = folder;
}

const store::Database& cohort(size_t scale) {
  static std::map<size_t, store::Database> opened;
  if (!opened.contains(scale)) opened.emplace(scale, make_cohort(scale));
  for (const store::Segment& segment : opened.at(scale).segments()) {
    if (segment.wide() || segment.ticks_per_second() != kCohortTicks) {
      throw std::runtime_error("the races need a cohort from qel generate");
    }
  }
  return opened.at(scale);
}

std::vector<size_t> scales() {
  if (size() == Size::kSmoke) return {1};
  if (size() == Size::kQuick) return {1, 10, 100};
  return {1, 10, 100, 1000};
}

store::Database long_nights(size_t count, unsigned stretch) {
  std::vector<Recording> recordings;
  recordings.reserve(count);
  for (size_t i = 0; i < count; ++i) {
    recordings.push_back(synthetic::make_recording(i, synthetic::kDefaultSeed, stretch));
  }
  return store::Database::in_memory(std::move(recordings));
}

Answer over_segments(const store::Database& database,
                     const std::function<Answer(const store::Segment&, size_t)>& work) {
  Answer answer;
  size_t first = 0;
  for (const store::Segment& segment : database.segments()) {
    answer += work(segment, first);
    first += segment.size();
  }
  return answer;
}

int32_t start_cell(const store::Segment& segment, size_t recording) {
  const Rational time = segment.start_time(recording).value().time_of_day;
  return static_cast<int32_t>(2 * kCohortTicks * time.numerator() / time.denominator());
}

void dump_columns(const store::Database& database, const std::filesystem::path& folder) {
  using Rows = std::vector<int32_t>;
  for (const std::string& label : database.labels()) {
    dump_rows(database, folder / (label + ".bin"),
              [&](const store::Segment& segment, size_t first, Rows& rows) {
                const PlainColumn events(segment.events(label));
                for (size_t r = 0; r < segment.size(); ++r) {
                  for (const auto [start, end] : events[r]) {
                    rows.insert(rows.end(), {static_cast<int32_t>(first + r), start / 2, end / 2});
                  }
                }
              });
  }
  dump_rows(
      database, folder / "desaturations.bin",
      [](const store::Segment& segment, size_t first, Rows& rows) {
        const store::Column events = segment.events("SPO2_DESAT");
        std::vector<store::ValueColumn> levels;
        for (const char* name : {"baseline", "drop", "nadir"})
          levels.push_back(segment.attribute("SPO2_DESAT", name));
        for (size_t r = 0; r < segment.size(); ++r) {
          for (size_t row = events.offsets[r]; row < events.offsets[r + 1]; ++row) {
            for (const Cell field : {Cell(first + r), events[row].start / 2, events[row].end / 2})
              rows.push_back(static_cast<int32_t>(field));
            for (const store::ValueColumn& level : levels)
              rows.push_back(static_cast<int32_t>(std::get<Rational>(*level[row]).to_double()));
          }
        }
      });
  dump_rows(database, folder / "recordings.bin",
            [](const store::Segment& segment, size_t first, Rows& rows) {
              for (size_t r = 0; r < segment.size(); ++r) {
                rows.insert(rows.end(),
                            {static_cast<int32_t>(first + r), start_cell(segment, r) / 2,
                             static_cast<int32_t>(segment.ends()[r] / 2)});
              }
            });
}

}  // namespace qel::bench
