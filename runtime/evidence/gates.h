#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "runtime/evidence/circuit.h"

namespace qel::evidence {

// The part of a circuit that one verdict depends on, with chains of one operator as one gate.
// Operands come before their gates, and the verdict's own is the last.
class Gates {
 public:
  using Kind = Circuit::Node::Kind;
  using Number = uint32_t;
  struct Gate {
    Kind kind;
    Piece piece;
    std::vector<Number> operands;
    std::vector<Number> readers;
  };

  Gates(const Circuit& circuit, Verdict verdict, Budget& budget);

  const Gate& operator[](Number gate) const { return gates_[gate]; }
  Number size() const { return static_cast<Number>(gates_.size()); }
  // The gates that are pieces, in the order of those.
  const std::vector<Number>& inputs() const { return inputs_; }
  size_t wires() const { return wires_; }

 private:
  Number add(const Circuit& circuit, Verdict verdict, Budget& budget);

  std::vector<Gate> gates_;
  std::vector<Number> inputs_;
  std::unordered_map<Verdict, Number> numbers_;
  size_t wires_ = 0;
};

// Some inputs, and the gates that they turn on. Removing one costs only the gates that it changes.
class Choice {
 public:
  Choice(const Gates& gates, std::span<const Gates::Number> inputs);

  bool is_on(Gates::Number gate) const { return spare_[gate] > 0; }
  bool certifies() const { return is_on(gates_->size() - 1); }
  // Whether the verdict would go off without this input.
  bool needs(Gates::Number input);
  // Turns the input off unless it is needed, and gives whether it did.
  bool remove(Gates::Number input);

 private:
  void turn_off(Gates::Number input);
  void undo();

  const Gates* gates_;
  std::vector<int32_t> spare_;  // how many operands must go off to turn each gate off
  std::vector<Gates::Number> lowered_;
};

}  // namespace qel::evidence
