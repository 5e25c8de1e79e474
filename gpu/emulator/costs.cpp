#include "costs.h"

#include <algorithm>
#include <set>

namespace {

constexpr int integer_latency = 5, fp64_latency = 8, exchange_latency = 25;

bool is_any(const Instruction &instruction, std::initializer_list<const char *> prefixes) {
  return std::ranges::any_of(prefixes, [&](const char *prefix) { return instruction.opcode.starts_with(prefix); });
}

bool is_logic(const Instruction &instruction) { return is_any(instruction, {"and.", "or.", "xor.", "not."}); }

Cost units_of(const Instruction &i) {
  const bool real = i.opcode.find(".f64") != std::string::npos;
  const int words = i.opcode.ends_with("64") ? 2 : 1;
  if (is_any(i, {"mov.", "cvta.", "ld.param", "neg.f64", "abs.f64", "cvt.u32.u64", "cvt.u64.u32"})) return {};
  if (is_any(i, {"ld.", "st.", "atom.", "bra", "bar.", "ret"})) return {.other = 1};
  if (is_any(i, {"shfl.", "vote."})) return {.other = 1, .latency = exchange_latency};
  if (is_any(i, {"div.rn.f64"})) return {.integer = 4, .fp64 = 8, .other = 3, .latency = 8 * fp64_latency + exchange_latency};
  if (is_any(i, {"rcp.rn.f64"})) return {.integer = 3, .fp64 = 5, .other = 3, .latency = 5 * fp64_latency + exchange_latency};
  if (real && !is_any(i, {"selp."})) return {.fp64 = 1, .latency = fp64_latency};
  if (is_any(i, {"div.", "rem."})) return {.integer = 10 * words * words, .other = 10 * words * words, .latency = 150 * words};
  if (is_any(i, {"mul.", "mad."})) return {.other = words * words, .latency = integer_latency * words};
  // Counts of bits take four times as long as other integer instructions.
  if (is_any(i, {"popc.", "clz.", "brev."})) return {.integer = 4 * words, .latency = exchange_latency};
  // The multiplier takes one half of these.
  if (is_any(i, {"add.s64", "sub.s64", "shl.b64"})) return {.integer = 1, .other = 1, .latency = integer_latency};
  if (is_any(i, {"min.", "max."})) return {.integer = words * words, .latency = integer_latency * words};
  return {.integer = words, .latency = integer_latency};
}

int results_of(const Instruction &i) {
  if (i.operands == 0 || is_any(i, {"st.", "bar."})) return 0;
  return i.opcode.ends_with("unpack") ? 2 : i.elements;
}

// fuse_logic makes free each and, or, xor and not that all its users can take in, since
// one machine instruction does any logic on three inputs.
void fuse_logic(const Kernel &kernel, std::vector<Cost> &costs) {
  std::vector<int> writes(kernel.registers), unfused(kernel.registers);
  for (size_t at = 0; at < costs.size(); at++) {
    const Instruction &i = kernel.code[at];
    for (int n = 0; n < i.operands; n++) (n < costs[at].results ? writes : unfused)[i.operand[n]]++;
    if (i.guard != Instruction::unguarded) unfused[i.guard]++;
  }
  std::map<int, std::set<int>> inputs;  // of the results of logic since the last branch
  for (const Instruction &i : kernel.code) {
    if (i.flow == Flow::branch) inputs.clear();
    if (!is_logic(i)) continue;
    std::set<int> own(i.operand + 1, i.operand + i.operands);
    for (int n = 1; n < i.operands; n++) {
      if (!inputs.contains(i.operand[n])) continue;
      std::set<int> merged = own;
      merged.erase(i.operand[n]);
      merged.insert(inputs[i.operand[n]].begin(), inputs[i.operand[n]].end());
      if (merged.size() <= 3) own = merged, unfused[i.operand[n]]--;
    }
    if (writes[i.operand[0]] == 1) inputs[i.operand[0]] = own;
  }
  for (size_t at = 0; at < costs.size(); at++)
    if (is_logic(kernel.code[at]) && unfused[kernel.code[at].operand[0]] == 0) costs[at] = {.results = 1};
}

}  // namespace

std::vector<Cost> costs_of(const Kernel &kernel) {
  std::vector<Cost> costs;
  for (const Instruction &instruction : kernel.code) {
    costs.push_back(units_of(instruction));
    costs.back().results = results_of(instruction);
    // Clang ends a rotation, and nothing else, with this. The three become two funnel shifts.
    if (instruction.opcode == "add.u64" && costs.size() > 2) costs.end()[-2] = costs.end()[-3] = {.results = 1};
  }
  fuse_logic(kernel, costs);
  return costs;
}
