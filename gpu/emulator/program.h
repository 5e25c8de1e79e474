// PTX as the parser leaves it: every name is resolved, and every operand is a register.
#pragma once

#include <list>
#include <unordered_map>
#include <vector>

#include "memory.h"

struct Warp;
struct Instruction;

// Execute carries out an instruction for the lanes whose bits are set.
using Execute = void (*)(Warp &, const Instruction &, u32 lanes);

// Flow is what the scheduler must know of an instruction. A collective's last
// operand is the mask of the lanes that have to meet at it.
enum class Flow { plain, branch, exit, barrier, collective };

struct Operation {
  Execute execute = nullptr;
  int operands = 0;
  Flow flow = Flow::plain;
  Space space = Space::generic;  // of a memory access
  int elements = 1;              // of a vector access
};

// InstructionSet maps an opcode with all its modifiers, such as "fma.rn.f64", to its meaning.
using InstructionSet = std::unordered_map<std::string, Operation>;
const InstructionSet &instruction_set();

struct Instruction : Operation {
  static constexpr int max_operands = 5, unguarded = -1;

  int operand[max_operands] = {};  // registers, in the order written; a branch's is its target
  s64 displacement = 0;            // of the address
  int guard = unguarded;
  bool guard_value = true;
  std::string opcode;
  int line = 0;
  int rank = 0;  // less than that of every instruction that follows it, loops aside
};

// Variable is a parameter or an array. Each has a window of addresses of its
// own, in one space with the heap, so cvta has nothing to convert.
struct Variable {
  static constexpr int window_bits = 24;

  std::string name;
  Space space;
  u64 size = 0, alignment = 1;  // with no size it is the shared memory that a launch asks for
  std::vector<u8> initial;

  // The address has the declared alignment and no more.
  u64 address(size_t index) const { return (u64(index + 1) << window_bits) + alignment; }
};

// The first registers of every kernel.
enum Special { thread_index, block_size, block_index, block_count, lane_index, special_count };

// shared_limit is what a block may have on every GPU, without asking the driver for more.
constexpr u64 shared_limit = 48 << 10;

struct Kernel {
  std::string name;
  std::vector<Variable> variables;  // those that it uses, its parameters first
  std::vector<Instruction> code;
  std::vector<std::pair<int, u64>> constants;  // registers that hold immediate values
  int registers = special_count;
  u64 max_threads = 1024, shared_bytes = 0;
};

std::list<Kernel> parse_module(const std::string &ptx);
