#include "ir/verify.h"

#include <algorithm>
#include <string_view>

#include "ir/cases.h"
#include "ir/print.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

// f: formula, s: event set, e: event, r: two readings, m: measure.
char letter_of(const NodePtr& node) {
  if (node->op == Op::kShared) return letter_of(node->operand());
  return std::string_view("fserm").at(static_cast<size_t>(sort_of(node->op)));
}

// The sorts of the operands, where F is a formula or two readings, and `.` is anything. The last
// may be left out after a `?`, and be left out or repeat after a `*`.
std::string_view signature_of(Op op) {
  switch (op) {
    case Op::kTrue:
    case Op::kFalse:
    case Op::kLabel:
    case Op::kWildcard:
    case Op::kRecorded:
    case Op::kClock:
    case Op::kCompare:
    case Op::kTextTest:
    case Op::kHasName:
    case Op::kLiteral:
    case Op::kEach:
    case Op::kValue:
    case Op::kCovariate:
    case Op::kText:
    case Op::kTime: return "";
    case Op::kAnd:
    case Op::kOr:
    case Op::kUntil: return "fff*";
    case Op::kNot:
    case Op::kShift:
    case Op::kWithin:
    case Op::kExists:
    case Op::kOnset:
    case Op::kOffset:
    case Op::kJustBefore:
    case Op::kJustAfter:
    case Op::kSearch:
    case Op::kHoisted:
    case Op::kEvents:
    case Op::kDuration:
    case Op::kFirst:
    case Op::kLast: return "f";
    case Op::kShared: return ".";
    case Op::kRuns: return "F";
    case Op::kReadings: return "ff";
    case Op::kJudged: return "fe?";
    case Op::kHolds:
    case Op::kAmong:
    case Op::kLasting:
    case Op::kWhere:
    case Op::kStarts:
    case Op::kCount:
    case Op::kTally: return "s";
    case Op::kMerge: return "sss*";
    case Op::kNarrow:
    case Op::kSelect:
    case Op::kGroup: return "sF";
    case Op::kStartingIn: return "smm";
    case Op::kPortion: return "fmm";
    case Op::kAggregate: return "sFmm?";
    case Op::kRows: return "sFm*";
    case Op::kOnEvent:
    case Op::kPrevious:
    case Op::kNext:
    case Op::kAttribute: return "e";
    case Op::kIf: return "Fmm";
    case Op::kAbs: return "m";
    case Op::kInSession: return "m?";
    case Op::kTest:
    case Op::kAlike:
    case Op::kSpan:
    case Op::kAdd:
    case Op::kSubtract:
    case Op::kMultiply:
    case Op::kDivide:
    case Op::kLeast:
    case Op::kGreatest:
    case Op::kBetween: return "mm";
  }
  return "";
}

bool fits_signature(const Node& node) {
  std::string expected(signature_of(node.op));
  if (expected.ends_with('*') || expected.ends_with('?')) {
    const size_t most = expected.back() == '*' ? SIZE_MAX : expected.size() - 1;
    expected.pop_back();
    expected.resize(std::clamp(node.operands.size(), expected.size() - 1, most), expected.back());
  }
  const auto fits = [](char given, char wanted) {
    return given == wanted || wanted == '.' || (wanted == 'F' && (given == 'f' || given == 'r'));
  };
  return std::ranges::equal(node.operands, expected, fits, letter_of);
}

bool may_be_searched(const Node& node) {
  switch (node.op) {
    case Op::kNot:
    case Op::kAnd:
    case Op::kOr:
    case Op::kCompare: return true;
    case Op::kExists: return node.values.empty();
    case Op::kShift: return node.operand()->is_closed() && !node.operand()->quantified;
    case Op::kTrue:
    case Op::kFalse:
    case Op::kWithin:
    case QEL_ANY_OPAQUE:
    case QEL_ANY_EDGE:
    case QEL_ANY_BUT_FORMULA: break;
  }
  return false;
}

}  // namespace

void verify(const NodePtr& root, const Program& program) {
  if (!root->is_closed()) throw std::logic_error("IR has a free variable");
  if (root->free_events != 0) throw std::logic_error("IR has an event outside its loop");
  for_each_node(root, [&](const NodePtr& node) {
    const auto require = [&](bool holds, const char* fault) {
      if (!holds) throw std::logic_error("IR node `" + headline(*node, program) + "` " + fault);
    };
    require(fits_signature(*node), "has the wrong operands");
    require(node->is_closed() || (is_formula(node->op) && node->op != Op::kUntil &&
                                  node->op != Op::kSearch && node->op != Op::kTest),
            "must be closed");
    require(node->op != Op::kExists || node->range.low.never_negative(), "ranges below 0");
  });
}

void verify_ready(const NodePtr& root) {
  if (root->quantified) throw std::logic_error("IR has a quantifier outside a search");
  for_each_node(root, [](const NodePtr& node) {
    if ((!node->is_closed() || node->quantified) && !may_be_searched(*node)) {
      throw std::logic_error("IR has a variable in a node that a search cannot decide");
    }
  });
}

}  // namespace qel::ir
