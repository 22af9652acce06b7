#include <gtest/gtest.h>

#include <cmath>
#include <csignal>
#include <cstdlib>
#include <system_error>

#include "runtime/base/error.h"
#include "tools/cli/escape.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/printer.h"
#include "tools/cli/timing.h"

namespace qel::cli {
namespace {

using engine::Rows;

std::string printed(std::string_view format, const std::vector<std::string>& names,
                    const std::function<void(Rows&)>& fill) {
  char* bytes = nullptr;
  size_t size = 0;
  std::FILE* out = open_memstream(&bytes, &size);
  engine::Columns columns;
  for (const std::string& name : names) columns.push_back({name});
  const Printer sink = printer(format, out);
  sink->begin(columns);
  sink->add(fill)();
  sink->end();
  std::fclose(out);
  std::string text(bytes, size);
  std::free(bytes);
  return text;
}

std::string two_intervals(std::string_view format) {
  return printed(format, {"subject", "start", "end", "closed", "drop"}, [](Rows& rows) {
    const Value drop = Rational(-7, 2);
    rows.text("a");
    rows.interval({.start = 6, .end = 41}, 60);
    rows.value(&drop);
    rows.end_row();
    rows.text("=睡眠,\"\x1b");
    rows.interval({.start = 1201, .end = kFarCell}, 60);
    rows.value(nullptr);
    rows.end_row();
  });
}

TEST(Rows, Csv) {
  EXPECT_EQ(two_intervals("csv"),
            "subject,start,end,closed,drop\n"
            "a,0.05,1/3,both,-3.5\n"
            "\"'=睡眠,\"\"\x1b\",10,inf,neither,\n");
}

TEST(Rows, JsonLines) {
  EXPECT_EQ(two_intervals("json"),
            R"({"subject":"a","start":0.05,"end":"1/3","closed":"both","drop":-3.5}
{"subject":"=睡眠,\"\u001b","start":10,"end":"inf","closed":"neither","drop":null}
)");
}

TEST(Rows, Table) {
  EXPECT_EQ(two_intervals("table"),
            "subject      start  end  closed   drop\n"
            "a             0.05  1/3  both     -3.5\n"
            "=睡眠,\"\\x1b     10  inf  neither\n");
}

TEST(Rows, NoRowsLeaveTheHeader) {
  const auto nothing = [](Rows&) {};
  EXPECT_EQ(printed("csv", {"a", "-b"}, nothing), "a,'-b\n");
  EXPECT_EQ(printed("table", {"a", "b"}, nothing), "a  b\n");
  EXPECT_EQ(printed("json", {"a", "b"}, nothing), "");
}

TEST(Rows, DecimalsHaveNoExponentAndNoLineIsBlank) {
  const auto fill = [](Rows& rows) {
    for (const double field : {1e-7, -0.0, 1e21, std::nan(""), HUGE_VAL}) {
      rows.decimal(field);
      rows.end_row();
    }
  };
  EXPECT_EQ(printed("csv", {"x"}, fill), "x\n0.0000001\n0\n1000000000000000000000\n\"\"\ninf\n");
}

TEST(Rows, FractionsPrintAsRationalDoes) {
  std::vector<Rational> numbers = {Rational(INT64_MAX) * 3, Rational(INT64_MAX) * Rational(2, 3)};
  for (const int64_t denominator : {1L, 3L, 256L, 3000L, 1L << 18, 1L << 19, 3814697265625L,
                                    1'000'000'000'000'000'000L, INT64_MAX}) {
    for (const int64_t numerator : {0L, 1L, -1L, 30L, 768L, 123456789L, INT64_MAX - 1, INT64_MAX}) {
      numbers.emplace_back(numerator, denominator);
    }
  }
  for (const Rational& number : numbers) {
    const auto fill = [&](Rows& rows) {
      rows.exact(number);
      rows.end_row();
    };
    EXPECT_EQ(printed("csv", {"x"}, fill), "x\n" + number.to_string() + "\n");
  }
}

TEST(Rows, AFullDiskIsAnError) {
  std::FILE* full = std::fopen("/dev/full", "w");
  ASSERT_NE(full, nullptr);
  const Printer sink = csv_printer(full);
  sink->begin({{"x"}});
  EXPECT_THROW(sink->end(), std::system_error);
  std::fclose(full);
}

TEST(Table, StreamsOnceTheWidthsAreSettled) {
  std::FILE* out = std::tmpfile();
  const Printer sink = table_printer(out);
  sink->begin({{"x"}});
  const auto add_row = [&](std::string_view field) {
    sink->add([&](Rows& rows) {
      rows.text(field);
      rows.end_row();
    })();
    return std::ftell(out);
  };
  size_t held = 0;
  while (held < 100'000 && add_row("ab") == 0) ++held;
  EXPECT_GT(held, 100U);
  const auto before = std::ftell(out);
  EXPECT_EQ(add_row("a"), before + 2);
  std::fclose(out);
}

TEST(Table, OnlyItGivesTimesUnits) {
  const auto fill = [](Rows& rows) {
    for (const double field : {0.0, 22.49412, 60.0, -90.5, 3599.9999, 25'350.0, 7201.25}) {
      rows.seconds(field);
      rows.end_row();
    }
  };
  EXPECT_EQ(printed("table", {"x"}, fill),
            "          x\n         0s\n   22.4941s\n       1min\n-1min 30.5s\n         1h\n"
            "7h 2min 30s\n   2h 1.25s\n");
  EXPECT_TRUE(printed("csv", {"x"}, fill).ends_with("\n25350\n7201.25\n"));
}

TEST(Escape, SpreadsheetGuardCanBeUndone) {
  for (const std::string field : {"=1", "+1", "-1", "@a", "\t1", "'=1", "''-"}) {
    EXPECT_FALSE(is_plain(field));
    EXPECT_EQ(csv_field(field), "'" + field);
  }
  for (const std::string field : {"'", "'a", "a=1", ""}) EXPECT_EQ(csv_field(field), field);
}

TEST(Escape, BytesThatAreNotText) {
  EXPECT_EQ(json_string("\xe9\\\xc0\x80\xe2\x82"), R"("\ufffd\\\ufffd\ufffd\ufffd\ufffd")");
  EXPECT_EQ(printable("é\xe9\n\xc2\x9b"), R"(é\xe9\x0a\u009b)");
  EXPECT_EQ(printable_lines("a\n\r"), "a\n\\x0d");
}

TEST(Timing, PhasesAddUpInOrder) {
  Timing timing;
  timing.add("scan", std::chrono::microseconds(12'000));
  timing.add("print", std::chrono::microseconds(5));
  timing.add("scan", std::chrono::microseconds(300));
  EXPECT_TRUE(timing.lines().starts_with("scan: 12.3 ms\nprint: 0.005 ms\ntotal: "));
}

void interrupt_twice() {
  std::signal(SIGINT, SIG_DFL);
  catch_interrupts();
  std::raise(SIGINT);
  try {
    throw_if_interrupted();
  } catch (const Interrupted&) {
    std::fputs("survived the first", stderr);
  }
  std::raise(SIGINT);
}

TEST(InterruptDeathTest, TheSecondKills) {
  EXPECT_EXIT(interrupt_twice(), testing::KilledBySignal(SIGINT), "survived the first");
}

}  // namespace
}  // namespace qel::cli
