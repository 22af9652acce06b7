#include "runtime/scan/binding.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "runtime/base/error.h"
#include "runtime/vocabulary/labels.h"

namespace qel::scan {
namespace {

int64_t common_ticks(int64_t a, int64_t b) { return multiply_ticks(a, b / std::gcd(a, b)); }

int64_t ticks_with(int64_t ticks, const Rational& time) {
  if (time.is_big()) refuse_overflow();
  return common_ticks(ticks, time.reduced().denominator());
}

std::vector<Rational> bind_parameters(const abi::Module& module, const Options& options) {
  std::vector<Rational> values;
  std::string names;
  std::map<std::string, Rational> given = options.parameters;
  for (const abi::Parameter& parameter : module.parameters) {
    const auto found = options.parameters.find(parameter.name);
    values.push_back(found == options.parameters.end() ? to_rational(parameter.value)
                                                       : found->second);
    if (values.back() < 0) throw InputError(fmt::format("{} must not be negative", parameter.name));
    given.erase(parameter.name);
    names.append(names.empty() ? "" : ", ").append(parameter.name);
  }
  if (!given.empty()) {
    throw InputError(fmt::format("the formula has no parameter '{}'; it has {}",
                                 given.begin()->first, names.empty() ? "none" : names));
  }
  return values;
}

}  // namespace

std::string spelling_of(const Value& value) {
  const Rational* number = std::get_if<Rational>(&value);
  return number != nullptr ? number->to_string() : std::get<std::string>(value);
}

bool satisfies(std::strong_ordering order, abi::Comparison comparison) {
  switch (comparison) {
    case abi::Comparison::kLess: return std::is_lt(order);
    case abi::Comparison::kAtMost: return std::is_lteq(order);
    case abi::Comparison::kEqual: return std::is_eq(order);
    case abi::Comparison::kUnequal: return std::is_neq(order);
    case abi::Comparison::kAtLeast: return std::is_gteq(order);
    default: return std::is_gt(order);
  }
}

void refuse_overflow() {
  throw InputError(
      "the formula's times and the recordings' are too long, or too finely divided, to be exact "
      "together in 57 bits; use rounder or smaller constants");
}

int64_t multiply_ticks(int64_t ticks, int64_t factor) {
  int64_t product = 0;
  if (__builtin_mul_overflow(ticks, factor, &product) || product >= kCellLimit) refuse_overflow();
  return product;
}

Binding::Binding(const abi::Module& module, const Options& options, const Study* study)
    : module_(module),
      study_(study),
      observation_(options.at),
      parameters_(bind_parameters(module, options)) {
  if (observation_ < 0) throw InputError("the observation point must not be negative");
  denominator_ = ticks_with(1, observation_);
  for (const abi::Routine& routine : module.routines) {
    for (const abi::Term& term : routine.constants) {
      denominator_ = ticks_with(denominator_, value_of(term));
      end_denominator_ = common_ticks(end_denominator_, term.end.denominator);
    }
    for (const abi::Input& input : routine.inputs) {
      denominator_ =
          common_ticks(denominator_, common_ticks(input.from.denominator, input.to.denominator));
    }
  }
}

const abi::Routine* Binding::routine(abi::Purpose purpose) const {
  for (const abi::Routine& one : module_.routines) {
    if (one.purpose == purpose) return &one;
  }
  return nullptr;
}

Rational Binding::value_of(const abi::Term& term) const {
  Rational value = to_rational(term.constant);
  for (size_t i = 0; i < static_cast<size_t>(term.parameters.size); ++i) {
    value = value + to_rational(term.parameters[i]) * parameters_[i];
  }
  return value;
}

std::optional<bool> Binding::meets(const Value* value, const abi::Condition& condition) const {
  if (value == nullptr) return std::nullopt;
  if (condition.text != nullptr) {
    const std::string text = spelling_of(*value);
    const bool listed =
        std::string_view(condition.name) == "channel" && lists_channel(text, condition.text);
    return satisfies(listed ? std::strong_ordering::equal : text <=> condition.text,
                     condition.comparison);
  }
  const Rational* number = std::get_if<Rational>(value);
  if (number == nullptr) return std::nullopt;
  return satisfies(*number <=> value_of(condition.number), condition.comparison);
}

int64_t Binding::ticks_for(const Batch& batch) const {
  int64_t ticks = common_ticks(multiply_ticks(batch.segment->ticks_per_second(), end_denominator_),
                               denominator_);
  for (size_t i = 0; module_.has_clock != 0 && i < batch.count; ++i) {
    if (const std::optional<StartTime> start = batch.segment->start_time(batch.first + i)) {
      ticks = ticks_with(ticks, start->time_of_day);
    }
  }
  return ticks;
}

}  // namespace qel::scan
