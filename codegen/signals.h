#pragma once

#include "codegen/context.h"
#include "codegen/piece.h"

namespace qel::codegen {

// Asks a closed formula, or its negation, at `time`. Its operators are fused into the code.
Piece ask(Context& context, const ir::NodePtr& formula, bool negated, Val time);

Val holds_at(Context& context, const ir::NodePtr& formula, bool negated, Val time);
// The same of a kWithin. If it is given, the operand holds only within `possible`.
Val window_holds_at(Context& context, const ir::NodePtr& node, Val time,
                    std::optional<Piece> possible = {});

// Whether it may be asked at any later time, and gives an empty piece only at infinity.
bool is_plain_seek(const ir::NodePtr& node);

// Each of these lifts the rule that a caller asks at the last piece's lo or later: any time no
// earlier than the last will do.
// Reuses the last piece while it lasts.
Piece ask_cached(Context& context, const Cursor& cursor, Val time);
// Skips what is known to be false, without a branch. Not to be asked again once lo is infinite.
Piece ask_resumed(Context& context, const Cursor& cursor, Val time);

Cursor cursor_of(Context& context, const ir::NodePtr& formula, bool negated = false);

}  // namespace qel::codegen
