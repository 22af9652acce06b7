// Compiled scanners against hand-written loops; and against themselves, by threads and by window.
#include <fmt/core.h>
#include <unistd.h>

#include "codegen/backend.h"
#include "codegen/shared_object.h"
#include "runtime/scan/load.h"
#include "test/bench/hand_loops.h"
#include "tools/engine/engine.h"

namespace qel::bench {
namespace {

struct Scan {
  frontend::Source formula;
  bool dense = false;  // it lists intervals, where the others count recordings
  size_t scale = 1;
  unsigned threads = 1;
  std::string plan = "auto";
  // A scan that is timed alone has had the time to be optimised, as a module has.
  codegen::Effort effort = codegen::Effort::kFull;
  bool as_module = false;
};

Scan scan_of(const std::string& query, size_t scale) {
  return {engine::read_source(fmt::format("{}/{}.qel", QEL_BENCH_QUERIES, query)),
          query.starts_with("dense"), scale};
}

// As `qelc --cpu native` would make it.
scan::Query compile_module(const Scan& scan) {
  static int made = 0;
  const ir::Plan plan = ir::make_plan(frontend::lower_formula(scan.formula, nullptr).program,
                                      {.for_any_database = true});
  const std::filesystem::path file =
      std::filesystem::temp_directory_path() / fmt::format("qel-bench-{}-{}.so", getpid(), ++made);
  codegen::link_shared_object(
      codegen::compile_ahead(plan, true, codegen::Effort::kAuto, codegen::Output::kObject), file);
  scan::Query query(scan::load_module(file), cohort(scan.scale), {.threads = scan.threads});
  std::filesystem::remove(file);
  return query;
}

scan::Query compile_scan(const Scan& scan) {
  if (scan.as_module) return compile_module(scan);
  return engine::compile(
      scan.formula, cohort(scan.scale),
      {.answer = scan.dense ? engine::Answer::kIntervals : engine::Answer::kCohort,
       .plan = scan.plan,
       .scan = {.threads = scan.threads},
       .effort = scan.effort});
}

Answer sum_cohort(const scan::Query& query) {
  Answer answer;
  query.cohort([&](const scan::Cohort& found) -> Delivery {
    return [&answer, &query, segment = found.batch.segment, hits = found.hits] {
      size_t first = 0;
      for (const auto* at = query.database().segments().data(); at != segment; ++at) {
        first += at->size();
      }
      for (const scan::Hit hit : hits) answer.add(first + hit.recording);
    };
  });
  return answer;
}

Answer sum_intervals(const scan::Query& query) {
  Answer answer;
  query.intervals([&](const scan::Intervals& found) -> Delivery {
    Answer here;
    for (const scan::SatisfactionSet& set : found.sets) {
      here.count += set.count;
    }
    // The peers too may take it that no time is negative.
    for (const Cell bound : found.bounds) here.sum += static_cast<uint64_t>(bound) >> 1;
    return [&answer, here] { answer += here; };
  });
  return answer;
}

// Counting a cohort is timed. Who is in it is checked once, beforehand.
void enter_scanner(const std::string& heat, const std::string& name, const Scan& scan) {
  enter(heat, name, [scan]() -> Run {
    const scan::Query query = compile_scan(scan);
    if (scan.dense) return [query](Watch&) { return sum_intervals(query); };
    return [query, sum = sum_cohort(query).sum](Watch&) { return Answer{query.count().hits, sum}; };
  });
}

void enter_loop(const std::string& heat, const std::string& name, size_t scale, HandLoop loop) {
  enter(heat, name, [=]() -> Run {
    const store::Database& database = cohort(scale);
    return [loop, &database, sum = over_segments(database, loop).sum](Watch&) {
      const auto count_only = [loop](const store::Segment& segment, size_t) {
        return loop(segment, {});
      };
      return Answer{over_segments(database, count_only).count, sum};
    };
  });
}

void enter_queries() {
  for (const size_t scale : scales()) {
    for (const HandQuery& query : hand_queries()) {
      const std::string heat = fmt::format("queries/{}/{}", query.name, scale);
      enter_scanner(heat, "qel", scan_of(query.name, scale));
      enter_loop(heat, "loop-walk", scale, query.walk);
      enter_loop(heat, "loop-bisect", scale, query.bisect);
      enter_loop(heat, "loop-indexed", scale, query.indexed);
      if (scale != scales().back()) continue;
      Scan module = scan_of(query.name, scale);
      module.as_module = true;
      enter_scanner(heat, "module", module);
    }
  }
}

void enter_threads_and_seeks() {
  for (const std::string query : {"4", "dense-1"}) {
    Scan scan = scan_of(query, scales().back());
    for (scan.threads = 1; scan.threads <= 2; ++scan.threads) {
      enter_scanner("scanner/threads/" + query, std::to_string(scan.threads), scan);
    }
  }
  for (const std::string query : {"2", "4", "wildcard"}) {
    Scan scan = scan_of(
        query, query == "wildcard" ? std::min<size_t>(scales().back(), 100) : scales().back());
    for (const char* plan : {"search", "fcfc", "2dfc"}) {
      scan.plan = plan;
      enter_scanner("seeks/" + query, plan, scan);
    }
  }
}

void enter_windows() {
  for (const char* seconds : {"6", "60", "600", "6000", "60000"}) {
    Scan scan = scan_of("4", scales().back());
    scan.formula.text.replace(scan.formula.text.find("600"), 3, seconds);
    enter_scanner(fmt::format("scanner/window/{}", seconds), "qel", scan);
  }
}

void enter_witnesses() {
  const Scan bare = scan_of("4", scales().back());
  enter_scanner("scanner/witness", "none", bare);
  enter("scanner/witness", "one", [bare]() -> Run {
    const scan::Query query = engine::compile(
        bare.formula, cohort(bare.scale),
        {.answer = engine::Answer::kOneWitness, .scan = {.threads = 1}, .effort = bare.effort});
    return [query, sum = sum_cohort(compile_scan(bare)).sum](Watch&) {
      Answer answer{0, sum};
      query.witnesses({}, [&](const scan::Witnesses& found) -> Delivery {
        return [&answer, listed = found.witnesses.size()] { answer.count += listed; };
      });
      return answer;
    };
  });
}

void enter_compilers() {
  for (const HandQuery& query : hand_queries()) {
    Scan scan = scan_of(query.name, 1);
    scan.effort = codegen::Effort::kAuto;
    enter("scanner/compile/" + query.name, "qel", [scan]() -> Run {
      return [scan](Watch& watch) {
        const scan::Query compiled = compile_scan(scan);
        watch.stop();
        return scan.dense ? sum_intervals(compiled) : sum_cohort(compiled);
      };
    });
  }
}

// races/searches.py gives Z3 the same nights, which are the first of any generated cohort.
void enter_search(const std::string& name, size_t nights, unsigned stretch) {
  enter(fmt::format("searches/{}/{}/{}", name, nights, stretch), "qel", [=]() -> Run {
    const scan::Query query =
        engine::compile(scan_of("searches/" + name, 1).formula, long_nights(nights, stretch),
                        {.scan = {.threads = 1}, .effort = codegen::Effort::kFull});
    return [query, sum = sum_cohort(query).sum](Watch&) { return Answer{query.count().hits, sum}; };
  });
}

void enter_searches() {
  for (const char* name : {"periodic", "periodic-hypop", "slowing"}) {
    enter_search(name, 100, 1);
    if (size() == Size::kSmoke) continue;
    for (const unsigned stretch : {1, 10}) enter_search(name, 515, stretch);
  }
}

const bool kScansListed = list_race([] {
  enter_queries();
  enter_threads_and_seeks();
  enter_windows();
  enter_witnesses();
  enter_compilers();
  enter_searches();
});

}  // namespace
}  // namespace qel::bench
