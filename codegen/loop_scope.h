#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "codegen/code.h"
#include "codegen/listing.h"
#include "ir/node.h"

namespace qel::codegen {

// A measure that is a whole number, or a time in cells. If it is not known, its value is arbitrary.
struct Integer {
  Val value;
  std::optional<Val> known;  // nothing if it always is
};

// What the code that is being emitted knows of the loops around it.
struct LoopScope {
  struct Turn {
    Val set;  // an abi::Events*
    Val position;
    Val event;  // an abi::Event*
  };

  // What was worked out before one of the loops.
  struct Hoisted {
    ir::NodePtr node;
    Integer held;     // an integer; an abi::Events* or abi::Stretches*; or the slot of a fraction
    Listing listing;  // of a formula
    std::optional<Val> each;  // or an integer for each event of the outermost loop
  };

  const Hoisted* find(const ir::NodePtr& node) const {
    for (const Hoisted& one : hoisted) {
      if (ir::same(one.node, node)) return &one;
    }
    return nullptr;
  }

  std::map<uint32_t, Turn> turns;
  std::vector<Hoisted> hoisted;
};

}  // namespace qel::codegen
