#include "ir/print.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

namespace qel::ir {
namespace {

template <class Enum, size_t Size>
std::string_view pick(Enum value, const std::array<const char*, Size>& names) {
  return names.at(static_cast<size_t>(value));
}

std::string_view sign_of(Comparison comparison) {
  return pick(comparison, std::array{"<", "<=", "==", "!=", ">=", ">"});
}

std::string_view note_of(Unknown unknown) {
  return pick(unknown, std::array{"", " [unknown as false]", " [unknown as true]"});
}

std::string_view note_of(Seek seek) {
  return pick(seek, std::array{"", " [short]", " [fcfc]", " [fcfc copy]", " [2dfc]"});
}

std::string quote(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : text) quoted += static_cast<unsigned char>(c) < ' ' ? '?' : c;
  return quoted + '"';
}

std::string print_name(const std::string& name) {
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  return !name.empty() && std::ranges::all_of(name, plain) ? name : quote(name);
}

std::string print_symbol(Symbol symbol, const Program& program) {
  switch (symbol.kind) {
    case Symbol::Kind::kVariable: return program.variables.at(symbol.index);
    case Symbol::Kind::kParameter: return program.parameters.at(symbol.index).name;
    case Symbol::Kind::kEnd: break;
  }
  return "end";
}

std::string print_binder(const Node& node, const Program& program) {
  std::string range;
  for (const Term& value : node.values)
    range += (range.empty() ? "{" : ", ") + print(value, program);
  return fmt::format("exists {} in {}", program.variables.at(node.variable),
                     range.empty() ? print(node.range, program) : range + "}");
}

std::string print_attribute(const Node& node) {
  if (node.aspect == Aspect::kStored) return "attribute " + print_name(node.name);
  return std::string(
             pick(node.aspect, std::array{"", "label", "start", "end", "length", "index"})) +
         " of";
}

std::string print_loop(std::string_view what, const Node& node) {
  return fmt::format("{} for e{}", what, node.variable);
}

std::string print_conditions(std::string text, const Node& node, const Program& program) {
  for (const Condition& condition : node.conditions) {
    text += fmt::format(" where {} {} {}", print_name(condition.attribute),
                        sign_of(condition.comparison),
                        condition.text ? quote(*condition.text) : print(condition.number, program));
  }
  return text.append(note_of(node.unknown));
}

// What is shared is spelled out where it first occurs.
void print_tree(const NodePtr& node, const Program& program, size_t depth,
                std::set<uint32_t>& shared, std::string& text) {
  text.append(2 * depth, ' ').append(headline(*node, program));
  text += node->merged ? " [merge]\n" : "\n";
  if (node->op == Op::kShared && !shared.insert(node->variable).second) return;
  for (const NodePtr& operand : node->operands)
    print_tree(operand, program, depth + 1, shared, text);
}

std::string print_bound(const Sieve::Bound& bound) {
  if (!bound.label) return bound.kind == Sieve::Bound::kZero ? "0" : "now";
  const bool is_extent = bound.label->op == Op::kRecorded;
  return (is_extent ? "recorded" : bound.label->name) +
         std::array{".start", ".end", ".gap.start", ".gap.end"}.at(bound.kind);
}

std::string print_sieve(const Sieve& sieve, const Program& program) {
  std::string text = fmt::format("  sieve {}\n", sieve.anchor->name);
  const auto add = [&](std::string_view kind, const Sieve::Test& test) {
    text += fmt::format("    {}\n", kind);
    for (const auto& [left, right, limit] : test) {
      const auto& [seconds, cells] = limit;
      text +=
          fmt::format("      {} - {} < {}{}\n", print_bound(left), print_bound(right),
                      print(seconds, program), cells == 0 ? "" : fmt::format(" {:+} cells", cells));
    }
  };
  for (const Sieve::Test& test : sieve.sufficient) add("sufficient", test);
  add("necessary", sieve.necessary);
  return text;
}

}  // namespace

std::string_view name_of(Purpose purpose) {
  return pick(purpose,
              std::array{"cohort", "intervals", "doubt", "doubt_anywhere", "certify", "atoms",
                         "evidence", "measures", "session", "anchored", "presence"});
}

std::string print(const Term& term, const Program& program) {
  std::string text;
  const auto add = [&](const Number& factor, const std::string& name) {
    if (factor < 0) text += text.empty() ? "-" : " - ";
    if (factor >= 0 && !text.empty()) text += " + ";
    const Number size = factor < 0 ? -factor : factor;
    if (name.empty() || size != 1) text += to_string(size) + (name.empty() ? "" : " * ");
    text += name;
  };
  for (const auto& [symbol, factor] : term.coefficients())
    add(factor, print_symbol(symbol, program));
  if (text.empty() || term.constant() != 0) add(term.constant(), "");
  return text;
}

std::string print(const Range& range, const Program& program) {
  return fmt::format("{}{}, {}{}", range.low_closed ? '[' : '(', print(range.low, program),
                     range.high ? print(*range.high, program) : "inf",
                     range.high && range.high_closed ? ']' : ')');
}

std::string headline(const Node& node, const Program& program) {
  const std::string_view sign = sign_of(node.comparison);
  switch (node.op) {
    case Op::kTrue: return "true";
    case Op::kFalse: return "false";
    case Op::kLabel: return print_name(node.name).append(note_of(node.seek));
    case Op::kWildcard: return std::string("*").append(note_of(node.seek));
    case Op::kRecorded: return "recorded";
    case Op::kClock: return "clock " + print(node.range, program);
    case Op::kNot: return "not";
    case Op::kAnd: return "and";
    case Op::kOr: return "or";
    case Op::kShift: return "at " + print(node.term, program);
    case Op::kWithin: return "within " + print(node.range, program);
    case Op::kExists: return print_binder(node, program);
    case Op::kCompare: return fmt::format("{} {} 0", print(node.term, program), sign);
    case Op::kOnset: return "onset";
    case Op::kOffset: return "offset";
    case Op::kHolds: return "during";
    case Op::kTest: return fmt::format("test {}{}", sign, note_of(node.unknown));
    case Op::kTextTest:
      return fmt::format("test {} {} {}{}", print_name(node.name), sign, quote(node.text),
                         note_of(node.unknown));
    case Op::kAlike: return fmt::format("alike {}{}", sign, note_of(node.unknown));
    case Op::kSpan:
      return fmt::format("span{}{}", pick(node.rounding, std::array{"", " [outward]", " [inward]"}),
                         note_of(node.unknown));
    case Op::kOnEvent: return fmt::format("on{}", note_of(node.unknown));
    case Op::kJudged: return node.operands.size() == 1 ? "at observation" : "at start";
    case Op::kHasName: return "database has " + print_name(node.name);
    case Op::kAmong: return fmt::format("among{}", note_of(node.unknown));
    case Op::kHoisted: return "hoisted";
    case Op::kJustBefore: return "just-before";
    case Op::kJustAfter: return "just-after";
    case Op::kUntil: return "until " + print(node.range, program);
    case Op::kSearch: return "search";
    case Op::kLiteral: return fmt::format("literal {} {}", node.variable, print_name(node.name));
    case Op::kShared: return fmt::format("shared {}", node.variable);
    case Op::kEvents: return print_conditions("events", node, program);
    case Op::kRuns: return "runs";
    case Op::kNarrow:
      return std::string(
          pick(node.relation, std::array{"overlapping", "inside", "starting", "ending"}));
    case Op::kLasting: return fmt::format("lasting {} {}", sign, print(node.term, program));
    case Op::kWhere: return print_conditions("those", node, program);
    case Op::kStarts: return "starts";
    case Op::kMerge: return "merge";
    case Op::kSelect: return print_loop("select", node);
    case Op::kGroup: return print_loop("group", node);
    case Op::kStartingIn: return "starting in";
    case Op::kEach: return fmt::format("e{}", node.variable);
    case Op::kPrevious: return "previous";
    case Op::kNext: return "next";
    case Op::kReadings: return "readings";
    case Op::kValue: return print(node.term, program);
    case Op::kCovariate: return "covariate " + print_name(node.name);
    case Op::kCount: return "count";
    case Op::kDuration: return "duration";
    case Op::kFirst: return "first";
    case Op::kAdd: return "add";
    case Op::kSubtract: return "subtract";
    case Op::kMultiply: return "multiply";
    case Op::kDivide: return "divide";
    case Op::kLast: return "last";
    case Op::kAttribute: return print_attribute(node);
    case Op::kText: return quote(node.text);
    case Op::kIf: return "if";
    case Op::kAbs: return "abs";
    case Op::kLeast: return "least";
    case Op::kGreatest: return "greatest";
    case Op::kAggregate:
      return print_loop(
          pick(node.aggregate, std::array{"count", "sum", "mean", "min", "max", "quantile", "sd"}),
          node);
    case Op::kInSession: return "in session " + quote(node.text);
    case Op::kBetween: return "between";
    case Op::kTally: return "tally";
    case Op::kPortion:
      return fmt::format("{} portion{}", print_attribute(node), note_of(node.unknown));
    case Op::kTime: return "time " + print(node.term, program);
    case Op::kRows: return print_loop("rows", node);
  }
  return "";
}

std::string print(const NodePtr& node, const Program& program) {
  std::string text;
  std::set<uint32_t> shared;
  print_tree(node, program, 0, shared, text);
  return text;
}

std::string print(const Plan& plan) {
  std::string text;
  for (const Parameter& parameter : plan.program.parameters) {
    text += fmt::format("param {} = {}\n", parameter.name, to_string(parameter.value));
  }
  for (const Routine& routine : plan.routines) {
    text += fmt::format("routine {}\n", name_of(routine.purpose));
    for (const Need& need : routine.needs) {
      text += "  needs";
      for (const NodePtr& label : need) {
        text += (&label == need.data() ? " " : " or ") + headline(*label, plan.program);
      }
      text += '\n';
    }
    for (const Sieve& sieve : routine.sieves) text += print_sieve(sieve, plan.program);
    std::set<uint32_t> shared;
    for (const NodePtr& root : routine.roots) print_tree(root, plan.program, 1, shared, text);
  }
  return text;
}

}  // namespace qel::ir
