#include "runtime/formats/layouts/settings.h"

#include <array>

#include "runtime/base/fault.h"
#include "runtime/formats/text/text_source.h"

namespace qel::formats {
namespace {

using Shown = std::vector<std::string>;

Shown shown_if(bool set, std::string text) { return set ? Shown{std::move(text)} : Shown{}; }

// True for `first` and false for `second`. Any other text is a Fault.
bool either(const std::string& text, const std::string& first, const std::string& second) {
  if (text != first && text != second) throw Fault("takes " + first + " or " + second);
  return text == first;
}

constexpr std::array kSettings = {
    Setting{"epoch",
            [](Setting::Texts texts, ImportOptions& options) {
              options.epoch = parse_seconds(texts[0]);
              if (!options.epoch || *options.epoch <= 0 || *options.epoch > kSecondsPerDay) {
                throw Fault("takes a number of seconds above 0, and at most a day");
              }
            },
            [](const ImportOptions& options) {
              return shown_if(options.epoch.has_value(), options.epoch_length().to_string());
            }},
    Setting{"date_order",
            [](Setting::Texts texts, ImportOptions& options) {
              options.date_order =
                  either(texts[0], "dmy", "mdy") ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
            },
            [](const ImportOptions& options) {
              return shown_if(options.date_order != DateOrder::kUnknown,
                              options.date_order == DateOrder::kDayFirst ? "dmy" : "mdy");
            }},
    Setting{"decimal",
            [](Setting::Texts texts, ImportOptions& options) {
              options.decimal_mark =
                  either(texts[0], "point", "comma") ? DecimalMark::kPoint : DecimalMark::kComma;
            },
            [](const ImportOptions& options) {
              return shown_if(options.decimal_mark != DecimalMark::kUnknown,
                              options.decimal_mark == DecimalMark::kPoint ? "point" : "comma");
            }},
    Setting{"encoding",
            [](Setting::Texts texts, ImportOptions& options) {
              options.encoding = texts[0];
              if (!is_known_encoding(texts[0])) throw Fault("is not known; `iconv -l` lists them");
            },
            [](const ImportOptions& options) {
              return shown_if(!options.encoding.empty(), options.encoding);
            }},
    Setting{"time_zone",
            [](Setting::Texts texts, ImportOptions& options) {
              options.time_zone = TimeZone::named(texts[0]);
              if (!options.time_zone) throw Fault("takes a name such as Europe/Berlin, or -05:00");
            },
            [](const ImportOptions& /*options*/) { return Shown{}; }},
    Setting{"stamps_are_ends",
            [](Setting::Texts texts, ImportOptions& options) {
              options.stamps_are_ends = either(texts[0], "true", "false");
            },
            [](const ImportOptions& options) { return shown_if(options.stamps_are_ends, "true"); }},
    Setting{"scorer", [](Setting::Texts texts, ImportOptions& options) { options.scorers = texts; },
            [](const ImportOptions& options) { return options.scorers; }, true},
    Setting{"hold",
            [](Setting::Texts texts, ImportOptions& options) { options.held.push_back(texts); },
            [](const ImportOptions& options) {
              return options.held.size() == 1 ? options.held[0] : Shown{};
            },
            true},
};

}  // namespace

std::span<const Setting> layout_settings() { return kSettings; }

}  // namespace qel::formats
