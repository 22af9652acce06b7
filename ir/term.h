#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "ir/number.h"

namespace qel::ir {

// What a term may mention. None is ever negative.
struct Symbol {
  enum class Kind : uint8_t { kVariable, kParameter, kEnd };
  Kind kind = Kind::kEnd;
  uint32_t index = 0;  // into Program::variables or Program::parameters

  static Symbol variable(uint32_t index) { return {Kind::kVariable, index}; }
  static Symbol parameter(uint32_t index) { return {Kind::kParameter, index}; }
  static Symbol end() { return {}; }
  friend auto operator<=>(const Symbol&, const Symbol&) = default;
};

// A linear form, in seconds.
class Term {
 public:
  Term() = default;
  explicit Term(Number constant) : constant_(constant) {}
  explicit Term(Symbol symbol) : coefficients_{{symbol, 1}} {}

  const Number& constant() const { return constant_; }
  // None of them is zero.
  const std::map<Symbol, Number>& coefficients() const { return coefficients_; }
  Number coefficient(Symbol symbol) const;
  bool mentions(Symbol symbol) const { return coefficients_.contains(symbol); }

  bool is_constant() const { return coefficients_.empty(); }
  bool is_zero() const { return is_constant() && constant_ == 0; }
  // Whether it mentions no variable.
  bool is_closed() const;
  // Whether it is also the same in every recording.
  bool is_fixed() const { return is_closed() && !mentions(Symbol::end()); }
  bool never_negative() const;
  bool always_positive() const { return never_negative() && constant_ > 0; }

  // The part that is variables alone.
  Term variable_part() const;
  Term substitute(Symbol symbol, const Term& value) const;

  friend Term operator+(Term a, const Term& b);
  friend Term operator*(const Number& factor, Term term);
  friend Term operator-(const Term& term) { return Number(-1) * term; }
  friend Term operator-(const Term& a, const Term& b) { return a + -b; }
  friend bool operator==(const Term&, const Term&) = default;

 private:
  Number constant_;
  std::map<Symbol, Number> coefficients_;
};

// The largest term that is part of both: the lesser of each coefficient, and of the constants.
Term shared_part(const Term& a, const Term& b);

// An interval of terms; by default [0, inf).
struct Range {
  Term low;
  std::optional<Term> high;
  bool low_closed = true;
  bool high_closed = false;

  // [0, length)
  static Range window(Term length) { return {.high = std::move(length)}; }
  friend bool operator==(const Range&, const Range&) = default;
};

}  // namespace qel::ir
