#include "tools/engine/combinations.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "runtime/base/duration.h"
#include "tools/engine/clauses.h"

namespace qel::engine {
namespace {

frontend::Source overriding(std::string_view keyword, const ByClause& clause,
                            const std::string& value) {
  return {"<by>", fmt::format("{} {} = {};", keyword, clause.name, value)};
}

void vary(Combinations& combinations, const ByClause& clause, bool is_parameter) {
  std::vector<Combination> all;
  for (const Combination& before : combinations.all) {
    for (size_t i = 0; i < clause.values.size(); ++i) {
      const std::string& value = clause.values[i];
      Combination& next = all.emplace_back(before);
      next.wording +=
          fmt::format("{}{} = {}", before.fields.empty() ? "" : ", ", clause.name, value);
      if (is_parameter) {
        next.fields.emplace_back(next.parameters[clause.name] =
                                     scan::read_setting("--by " + clause.name, value));
      } else {
        next.fields.emplace_back(unquoted(value));
        next.variant = before.variant * clause.values.size() + i;
      }
    }
  }
  std::vector<frontend::Overrides> variants;
  for (const frontend::Overrides& before : combinations.variants) {
    if (is_parameter) {
      variants.emplace_back(before).push_back(
          overriding("param", clause, all.front().parameters.at(clause.name).to_string()));
      continue;
    }
    for (const std::string& value : clause.values) {
      variants.emplace_back(before).push_back(overriding("let", clause, value));
    }
  }
  combinations.columns.push_back({clause.name, is_parameter ? Kind::kValue : Kind::kText});
  combinations.all = std::move(all);
  combinations.variants = std::move(variants);
}

}  // namespace

Combinations combinations_of(const Question& question, const scan::Options& options) {
  Combinations combinations{.all = {{.parameters = options.parameters}}, .variants = {{}}};
  for (const std::string& text : question.by) {
    const ByClause clause = read_by(text);
    const bool is_parameter = std::ranges::all_of(
        clause.values, [](const std::string& value) { return parse_duration(value).has_value(); });
    const auto refuse = [&](std::string_view cause) {
      return InputError(fmt::format("--by {}: {}", clause.name, cause));
    };
    if (std::ranges::count(combinations.columns, clause.name, &Column::name) > 0) {
      throw refuse("it is given twice");
    }
    if (options.parameters.contains(clause.name)) throw refuse("--set gives it a value too");
    if (question.module && !is_parameter) {
      throw refuse("in a module only a parameter can vary, and its values are numbers");
    }
    if (combinations.all.size() * clause.values.size() > kMostCombinations) {
      throw refuse(fmt::format("there may be at most {} combinations", kMostCombinations));
    }
    if (!is_parameter && combinations.variants.size() * clause.values.size() > kMostCompilations) {
      throw refuse(fmt::format("there may be at most {} combinations of labels and formulas",
                               kMostCompilations));
    }
    vary(combinations, clause, is_parameter);
  }
  return combinations;
}

}  // namespace qel::engine
