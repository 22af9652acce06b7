#include <random>

#include "test/unit/store/support.h"

namespace qel::store {
namespace {

using samples::add_attribute;
using samples::add_event;
using samples::plain;
using testing::ElementsAre;

Segment only_segment(std::vector<Recording> recordings) {
  const Database database = Database::in_memory(std::move(recordings));
  EXPECT_EQ(database.segments().size(), 1U);
  return database.segments().front();
}

std::vector<size_t> segment_sizes(const Database& database) {
  std::vector<size_t> sizes;
  for (const Segment& segment : database.segments()) sizes.push_back(segment.size());
  return sizes;
}

std::string stretches_text(const Segment& segment, std::string_view label, size_t recording = 0) {
  const Column column = segment.stretches(label);
  std::string text;
  for (size_t i = column.offsets[recording]; i < column.offsets[recording + 1]; ++i) {
    const CellRange range = column[i];
    text += (range.start % 2 == 0 ? '[' : '(') +
            seconds_of(range.start, segment.ticks_per_second()).to_string() + ',' +
            seconds_of(range.end, segment.ticks_per_second()).to_string() +
            (range.end % 2 == 0 ? ')' : ']');
  }
  return text;
}

Recording random_recording(std::mt19937& random, size_t number) {
  const auto below = [&](unsigned limit) { return static_cast<int64_t>(random() % limit); };
  Recording recording{std::to_string(number)};
  for (int64_t n = below(30); n > 0; --n) {
    const Rational start(below(60), 1 + below(3));
    const Rational length(below(12), 2);
    // Later letters are rarer, so that some columns are sparse.
    const std::string label(1, static_cast<char>('A' + std::countr_zero(random() | 0x100U)));
    add_event(recording, label, start, start + length,
              length == 0 ? Closed::kBoth : static_cast<Closed>(below(4)));
    if (below(2) == 0) add_attribute(recording, "number", Rational(below(900) - 9, 1 + below(4)));
    if (below(5) == 0) add_attribute(recording, "text", std::to_string(below(3)));
  }
  return recording;
}

bool holds(const Recording& recording, const std::string& label, const Rational& time) {
  return std::ranges::any_of(recording.events, [&](const Event& event) {
    const auto closed = static_cast<unsigned>(event.closed);
    return recording.labels[event.label] == label &&
           ((closed & 1U) != 0 ? event.start <= time : event.start < time) &&
           ((closed & 2U) != 0 ? time <= event.end : time < event.end);
  });
}

void expect_stretches(const Segment& segment, size_t r, const Recording& recording,
                      const std::string& label) {
  const Column column = segment.stretches(label);
  std::vector<CellRange> ranges;
  for (size_t i = column.offsets[r]; i < column.offsets[r + 1]; ++i) ranges.push_back(column[i]);
  for (size_t i = 1; i < ranges.size(); ++i) EXPECT_LT(ranges[i - 1].end, ranges[i].start);
  // Times are in sixths, so twelfths reach each end and each stretch between two.
  for (int64_t twelfths = 0; twelfths < int64_t{66} * 12; ++twelfths) {
    const Cell cell = 2 * twelfths * segment.ticks_per_second() / 12;
    const auto covers = [&](CellRange range) { return range.start <= cell && cell < range.end; };
    ASSERT_EQ(std::ranges::any_of(ranges, covers), holds(recording, label, {twelfths, 12}));
  }
  const bool is_brief = segment.statistics(label).stretches < 4 * segment.size();
  for (size_t bucket = 0; bucket < kSummaryBuckets; ++bucket) {
    const auto limit = static_cast<Cell>(bucket << segment.summary_shift());
    const auto ended =
        std::ranges::count_if(ranges, [&](CellRange range) { return range.end <= limit; });
    EXPECT_EQ(column.summary[r * kSummaryBuckets + bucket], is_brief ? 0 : ended);
  }
}

TEST(Segment, GivesBackEveryFeature) {
  const Database database = Database::in_memory(samples::every_feature());
  EXPECT_EQ(described(database), described(samples::every_feature()));
  EXPECT_THAT(database.labels(), ElementsAre("A", "CA", "N2", "SPO2_DESAT", "lumière éteinte"));
  EXPECT_THAT(database.attribute_names(), ElementsAre("channel", "drop", "serial"));
  EXPECT_THAT(database.covariate_names(), ElementsAre("age", "sex"));
  EXPECT_EQ(database.statistics("CA").recordings, 3U);
  EXPECT_EQ(database.statistics("N2").events, 2U);
  EXPECT_EQ(database.statistics("N2").stretches, 1U);
  EXPECT_EQ(database.statistics("lumière éteinte").points_at_end, 1U);
}

TEST(Segment, ReadsFormatVersion1) {
  const Database database = Database::open(QEL_VERSION_1);
  EXPECT_EQ(described(database), described(samples::every_feature()));
  EXPECT_EQ(stretches_text(database.segments()[0], "SPO2_DESAT"), "(55,241/3]");
  EXPECT_TRUE(database.segments()[0].indexed());
  EXPECT_TRUE(database.segments()[1].wide());
}

TEST(Segment, AgreesWithRandomEvents) {
  std::mt19937 random(7);
  std::vector<Recording> recordings(120);
  for (size_t r = 0; r < recordings.size(); ++r) recordings[r] = random_recording(random, r);
  const Database database = Database::in_memory(recordings);
  EXPECT_EQ(described(database), described(recordings));
  for (size_t r = 0; r < recordings.size(); r += 7) {
    for (const std::string label : {"A", "C", "F", "G", "absent"}) {
      expect_stretches(database.segments()[0], r, recordings[r], label);
    }
  }
}

TEST(Segment, KeepsAttributesOfEveryWidth) {
  for (const auto& [values, bytes] : {std::pair(1, 0U), {255, 1U}, {256, 2U}, {65'536, 4U}}) {
    Recording recording{"s"};
    for (int64_t i = 0; i < values; ++i) {
      add_event(recording, "A", i, i + 1);
      add_attribute(recording, "n", Rational(i));
    }
    const Segment segment = only_segment({recording});
    const ValueColumn column = segment.attribute("A", "n");
    EXPECT_EQ(column.code_bytes, bytes);
    EXPECT_EQ(*column[values - 1], Value(Rational(values - 1)));
    EXPECT_EQ(segment.attribute("A", "absent")[0], nullptr);
  }
}

TEST(Segment, KeepsNumbersOfAnySize) {
  Recording recording{"s"};
  for (const char* number : {"1e400", "-1e-400", "-9223372036854775808", "1/3", "2.5"}) {
    recording.covariates.push_back({number, Rational::parse(number).value()});
  }
  recording.covariates.push_back({"least", Rational(INT64_MIN)});
  EXPECT_EQ(described(Database::in_memory({recording})), described({recording}));
}

TEST(Segment, RecordingLeavesOutGapsAndHoldsAtAnEndWhereAnEventDoes) {
  Recording gaps{"gaps", Rational(100), {}, {{50, 60}, {0, 10}, {55, 70}, {80, 80}, {90, 500}}};
  Recording late{"late", Rational(10), {}, {{15, 20}}};
  add_event(late, "A", 5, 20, Closed::kBoth);
  const Segment segment = only_segment({gaps, late, plain("open"), Recording{"empty"}});
  EXPECT_EQ(stretches_text(segment, kRecordingLabel, 0), "[10,50)[70,90)");
  EXPECT_EQ(stretches_text(segment, kRecordingLabel, 1), "[0,15)[20,20]");
  EXPECT_EQ(stretches_text(segment, kRecordingLabel, 2), "[0,30)");
  EXPECT_EQ(stretches_text(segment, kRecordingLabel, 3), "");
  EXPECT_THAT(segment.ends(), ElementsAre(200'000, 40'000, 60'000, 0));
}

TEST(Segment, ChoosesADecimalTickWhereItFits) {
  const auto ticks = [](const Rational& end) {
    return only_segment({plain("s", end)}).ticks_per_second();
  };
  EXPECT_EQ(ticks(30), 1000);
  EXPECT_EQ(ticks({30'500'000'000, 1'000'000'000}), 1000);
  EXPECT_EQ(ticks({1, 3}), 3000);
  EXPECT_EQ(ticks({36'000 * 256 + 1, 256}), 6400);
  EXPECT_EQ(ticks(100'000'000), 10);
  EXPECT_FALSE(only_segment({plain("s", INT32_MAX / 2 - 1)}).wide());
  EXPECT_TRUE(only_segment({plain("s", INT32_MAX / 2)}).wide());
}

TEST(Segment, StoresSleepAndNremWhateverIsAbsent) {
  Recording night{"night"};
  samples::add_event(night, "N1", 0, 30);
  samples::add_event(night, "N2", 30, 60);
  samples::add_event(night, "REM", 60, 90);
  samples::add_event(night, "WAKE", 90, 120);
  const Segment segment = only_segment({night});
  const auto end_of = [&](std::vector<std::string_view> labels) -> std::optional<Rational> {
    const std::optional<Column> column = segment.stored_union(labels);
    if (!column) return std::nullopt;
    EXPECT_EQ(column->offsets[1], 1U);
    return seconds_of((*column)[0].end, segment.ticks_per_second());
  };
  EXPECT_EQ(end_of({"N1", "N2", "N3", "REM", "SLEEP"}), Rational(90));
  EXPECT_EQ(end_of({"N2", "N1"}), Rational(60));
  EXPECT_EQ(end_of({"N2", "REM"}), std::nullopt);
  EXPECT_EQ(end_of({"N1", "N2", "WAKE"}), std::nullopt);
}

TEST(Segment, SummaryIgnoresAnOutlier) {
  const Segment segment =
      only_segment({plain("a"), plain("b"), plain("c"), plain("long", 1'000'000)});
  EXPECT_EQ(segment.summary_shift(), only_segment({plain("a")}).summary_shift());
}

TEST(Segment, KeepsRunsOfRecordingsNarrowAroundAWideOne) {
  std::vector<Recording> recordings(5000);
  for (size_t r = 0; r < recordings.size(); ++r) recordings[r] = plain(std::to_string(r));
  recordings[300] = plain("fine", {30'000'000'001, 1'000'000'000});
  const Database database = Database::in_memory(recordings);
  EXPECT_THAT(segment_sizes(database), ElementsAre(300, 257, 4096, 347));
  for (size_t i = 0; i < 4; ++i) EXPECT_EQ(database.segments()[i].wide(), i == 1);
  EXPECT_THAT(segment_sizes(database.slice(1, 2)), ElementsAre(257, 4096));
  EXPECT_EQ(database.slice(3, 9).size(), 347U);
  EXPECT_EQ(database.find("560").value_or(Location{}).recording, 3U);
  EXPECT_FALSE(database.find("300"));
}

TEST(Segment, RareLabelsStaySmall) {
  std::vector<Recording> recordings(3000);
  for (size_t r = 0; r < recordings.size(); ++r) {
    recordings[r].subject = std::to_string(r);
    add_event(recordings[r], "note " + std::to_string(r), 1, 2);
  }
  const Database database = Database::in_memory(recordings);
  EXPECT_LT(database.footprint().total / recordings.size(), 256U);
  EXPECT_EQ(stretches_text(database.segments()[0], "note 9", 9), "[1,2)");
  EXPECT_EQ(stretches_text(database.segments()[0], "note 9", 10), "");
}

TEST(Segment, RefusesWhatItCannotStore) {
  const auto storing = [](const Recording& recording) {
    return [recording] { Database::in_memory({recording}); };
  };
  Recording clashing = plain("clash", {1, 1'000'000'007});
  add_event(clashing, "A", 0, {1, 1'000'000'009});
  EXPECT_THAT(storing(clashing), refused("subject 'clash': its times are too large or too fine"));
  EXPECT_THAT(storing(plain("s", kCellLimit / 2)), refused("too large"));
  EXPECT_THAT(storing(plain("s", Rational(INT64_MAX) * 4)), refused("too large"));
  EXPECT_THAT(storing(plain("s", -1)), refused("ends before it starts"));
  EXPECT_THAT([] { Database::in_memory({plain("s"), plain("s")}); }, refused("'s' is given twice"));
}

}  // namespace
}  // namespace qel::store
