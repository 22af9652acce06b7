#pragma once

#include <string>
#include <vector>

#include "ir/node.h"

// Constructors of nodes. They fold only what changes no witness: `A or not A` stays.
namespace qel::ir {

NodePtr make(Node node);
NodePtr with_operands(const NodePtr& node, std::vector<NodePtr> operands);

NodePtr constant(bool truth);
NodePtr label(std::string name);
NodePtr negate(const NodePtr& formula);
NodePtr all_of(const std::vector<NodePtr>& formulas);
NodePtr any_of(const std::vector<NodePtr>& formulas);
NodePtr shift(const NodePtr& formula, const Term& by);
NodePtr somewhere(const NodePtr& formula, const Range& range);
NodePtr everywhere(const NodePtr& formula, const Range& range);
// The range must lie at or above 0. No binder of `variable` may enclose another.
NodePtr exists(uint32_t variable, const Range& range, const NodePtr& body);
NodePtr exists_among(uint32_t variable, std::vector<Term> values, const NodePtr& body);
NodePtr compare(const Term& left, Comparison comparison, const Term& right);

// The condition under which the range has a member.
NodePtr is_inhabited(const Range& range);
// Whether the range surely has a member, and none below 0.
bool surely_looks_ahead(const Range& range);
// Whether an `until` may hold by x = 0, and so where its first operand does not.
bool may_be_instant(const Node& until);
// The condition under which the term lies in the range.
NodePtr is_member(const Term& term, const Range& range);

}  // namespace qel::ir
