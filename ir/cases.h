#pragma once

#include "ir/node.h"

// No switch over Op has a `default`, and ir and codegen are compiled with -Werror=switch-enum. So
// the compiler names each place that must say what to do with a new operator. These families keep
// the switches short: `case QEL_ANY_SET: return false;`.

// clang-format off
#define QEL_ANY_INPUT \
  qel::ir::Op::kLabel: \
  case qel::ir::Op::kWildcard: \
  case qel::ir::Op::kRecorded: \
  case qel::ir::Op::kClock: \
  case qel::ir::Op::kLiteral

#define QEL_ANY_TEST \
  qel::ir::Op::kTest: \
  case qel::ir::Op::kTextTest: \
  case qel::ir::Op::kAlike: \
  case qel::ir::Op::kJudged: \
  case qel::ir::Op::kHasName

#define QEL_ANY_LOOP_SIGNAL \
  qel::ir::Op::kSpan: \
  case qel::ir::Op::kOnEvent: \
  case qel::ir::Op::kAmong: \
  case qel::ir::Op::kHoisted

#define QEL_ANY_ARITHMETIC \
  qel::ir::Op::kAdd: \
  case qel::ir::Op::kSubtract: \
  case qel::ir::Op::kMultiply: \
  case qel::ir::Op::kDivide: \
  case qel::ir::Op::kAbs: \
  case qel::ir::Op::kLeast: \
  case qel::ir::Op::kGreatest

#define QEL_ANY_EDGE \
  qel::ir::Op::kOnset: \
  case qel::ir::Op::kOffset: \
  case qel::ir::Op::kJustBefore: \
  case qel::ir::Op::kJustAfter

// The connectives, shifts, quantifiers and comparisons of times.
#define QEL_ANY_LOGIC \
  qel::ir::Op::kTrue: \
  case qel::ir::Op::kFalse: \
  case qel::ir::Op::kNot: \
  case qel::ir::Op::kAnd: \
  case qel::ir::Op::kOr: \
  case qel::ir::Op::kShift: \
  case qel::ir::Op::kWithin: \
  case qel::ir::Op::kExists: \
  case qel::ir::Op::kCompare

// A formula that the rules of logic take as a whole, without looking inside it.
#define QEL_ANY_OPAQUE \
  qel::ir::Op::kHolds: \
  case qel::ir::Op::kUntil: \
  case qel::ir::Op::kSearch: \
  case qel::ir::Op::kShared: \
  case QEL_ANY_INPUT: \
  case QEL_ANY_TEST: \
  case QEL_ANY_LOOP_SIGNAL

#define QEL_ANY_FORMULA \
  QEL_ANY_LOGIC: \
  case QEL_ANY_OPAQUE: \
  case QEL_ANY_EDGE

#define QEL_ANY_SET \
  qel::ir::Op::kEvents: \
  case qel::ir::Op::kRuns: \
  case qel::ir::Op::kNarrow: \
  case qel::ir::Op::kLasting: \
  case qel::ir::Op::kWhere: \
  case qel::ir::Op::kStarts: \
  case qel::ir::Op::kMerge: \
  case qel::ir::Op::kSelect: \
  case qel::ir::Op::kGroup: \
  case qel::ir::Op::kStartingIn

#define QEL_ANY_EVENT \
  qel::ir::Op::kEach: \
  case qel::ir::Op::kPrevious: \
  case qel::ir::Op::kNext

#define QEL_ANY_MEASURE \
  qel::ir::Op::kValue: \
  case qel::ir::Op::kCovariate: \
  case qel::ir::Op::kCount: \
  case qel::ir::Op::kDuration: \
  case qel::ir::Op::kFirst: \
  case qel::ir::Op::kLast: \
  case qel::ir::Op::kAttribute: \
  case qel::ir::Op::kText: \
  case qel::ir::Op::kIf: \
  case qel::ir::Op::kAggregate: \
  case qel::ir::Op::kInSession: \
  case qel::ir::Op::kBetween: \
  case qel::ir::Op::kTally: \
  case qel::ir::Op::kPortion: \
  case qel::ir::Op::kTime: \
  case qel::ir::Op::kRows: \
  case QEL_ANY_ARITHMETIC

#define QEL_ANY_BUT_FORMULA \
  qel::ir::Op::kReadings: \
  case QEL_ANY_SET: \
  case QEL_ANY_EVENT: \
  case QEL_ANY_MEASURE

// A formula whose parts, if it has any, are not joined to it by logic or time.
#define QEL_ANY_ATOM \
  qel::ir::Op::kTrue: \
  case qel::ir::Op::kFalse: \
  case qel::ir::Op::kCompare: \
  case qel::ir::Op::kHolds: \
  case qel::ir::Op::kShared: \
  case QEL_ANY_INPUT: \
  case QEL_ANY_TEST: \
  case QEL_ANY_LOOP_SIGNAL
// clang-format on
