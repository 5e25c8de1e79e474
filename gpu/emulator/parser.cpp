// The parser takes the part of PTX that clang writes for our kernels, and rejects the rest.
#include <algorithm>

#include "program.h"
#include "tokens.h"

namespace {

const std::map<std::string, Space> spaces = {{".shared", Space::shared}, {".local", Space::local},
                                             {".const", Space::constant}, {".global", Space::global},
                                             {".param", Space::param}};

// parse_variable reads, for example: .const .align 4 .b8 table[8] = {1, 0, 0, 0, 2}
Variable parse_variable(Tokens &tokens) {
  Variable variable;
  auto space = spaces.find(tokens.peek());
  if (space == spaces.end()) tokens.fail("unknown directive " + tokens.peek());
  tokens.take();
  variable.space = space->second;
  u64 alignment = tokens.accept(".align") ? tokens.number() : 0;
  std::string type = tokens.take();
  u64 width = type.size() > 2 ? std::atoi(&type[2]) / 8 : 0;
  if (width == 0) tokens.fail("unknown type " + type);
  variable.alignment = alignment ? alignment : width;
  variable.name = tokens.take();
  variable.size = width;
  if (tokens.accept("[")) {
    variable.size *= variable.space == Space::shared && tokens.peek() == "]" ? 0 : tokens.number();
    tokens.expect("]");
  }
  if (tokens.accept("=")) {
    bool list = tokens.accept("{");
    do {
      u64 value = tokens.number();
      for (u64 byte = 0; byte < width; byte++) variable.initial.push_back(u8(value >> 8 * byte));
    } while (list && tokens.accept(","));
    if (list) tokens.expect("}");
  }
  // We keep no state between launches, so a module's global array is read-only.
  if (variable.space == Space::global || variable.space == Space::constant) variable.initial.resize(variable.size);
  return variable;
}

// rank_from numbers the instructions in reverse postorder. The order of the text
// will not do, since clang moves the unlikely side of a branch to the end.
void rank_from(std::vector<Instruction> &code, int at, int &next_rank) {
  Instruction &instruction = code[at];
  if (instruction.rank != 0) return;
  instruction.rank = -1;
  bool leaves = instruction.flow == Flow::branch || instruction.flow == Flow::exit;
  if (instruction.flow == Flow::branch) rank_from(code, instruction.operand[0], next_rank);
  if (!leaves || instruction.guard != Instruction::unguarded) rank_from(code, at + 1, next_rank);
  instruction.rank = next_rank--;
}

class KernelParser {
 public:
  KernelParser(Tokens &tokens, std::map<std::string, Variable> declared) : tokens(tokens), declared(std::move(declared)) {}

  Kernel parse() {
    parse_header();
    tokens.expect("{");
    for (int depth = 1; depth > 0;) {
      if (tokens.accept("{")) depth++;
      else if (tokens.accept("}")) depth--;
      else parse_statement();
    }
    resolve_branches();
    u64 &shared = kernel.shared_bytes;
    for (const Variable &variable : kernel.variables) shared += variable.space == Space::shared ? variable.size : 0;
    if (shared > shared_limit) tokens.fail(text("launch limit: ", kernel.name, " has ", shared, " bytes of shared memory"));
    return std::move(kernel);
  }

 private:
  void parse_header() {
    kernel.name = tokens.take();
    tokens.expect("(");
    while (!tokens.accept(")")) {
      Variable parameter = parse_variable(tokens);
      if (parameter.size > 8) tokens.fail("cu cannot pass more than 8 bytes for " + parameter.name);
      use(parameter);
      tokens.accept(",");
    }
    if (tokens.accept(".maxntid")) {
      kernel.max_threads = tokens.number();
      while (tokens.accept(",")) kernel.max_threads *= tokens.number();
    }
    if (tokens.accept(".minnctapersm")) tokens.number();
  }

  void parse_statement() {
    if (tokens.accept(".reg") || tokens.accept(".pragma")) {
      while (tokens.take() != ";") continue;  // registers are made when first named
    } else if (tokens.peek().starts_with(".")) {
      Variable variable = parse_variable(tokens);
      declared[variable.name] = variable;
      tokens.expect(";");
    } else {
      parse_instruction();
    }
  }

  void parse_instruction() {
    Instruction instruction;
    instruction.line = tokens.line();
    if (tokens.accept("@")) {
      instruction.guard_value = !tokens.accept("!");
      instruction.guard = parse_value();
    }
    instruction.opcode = tokens.take();
    if (tokens.accept(":")) {
      labels[instruction.opcode] = kernel.code.size();
      return;
    }
    // mov.b64 {low, high}, whole  and  mov.b64 whole, {low, high}  get names of their own.
    bool is_move = instruction.opcode.starts_with("mov.");
    std::vector<int> operands;
    if (instruction.opcode.starts_with("bra")) targets[kernel.code.size()] = tokens.take();
    while (tokens.peek() != ";") {
      if (tokens.accept("{") && is_move) instruction.opcode += operands.empty() ? ".unpack" : ".pack";
      bool is_address = tokens.accept("[");
      operands.push_back(parse_value());
      if (is_address && tokens.accept("+")) instruction.displacement = tokens.number();
      if (is_address) tokens.expect("]");
      tokens.accept("}");
      tokens.accept(",");
    }
    auto operation = instruction_set().find(instruction.opcode);
    if (operation == instruction_set().end()) tokens.fail("unknown instruction " + instruction.opcode);
    static_cast<Operation &>(instruction) = operation->second;
    if (int(operands.size()) != instruction.operands) tokens.fail("wrong number of operands for " + instruction.opcode);
    std::copy(operands.begin(), operands.end(), instruction.operand);
    kernel.code.push_back(instruction);
    tokens.expect(";");
  }

  // parse_value returns the register that holds a number, a variable's address or a named register.
  int parse_value() {
    if (tokens.at_number()) return constant(tokens.number());
    std::string name = tokens.take();
    if (auto known = registers.find(name); known != registers.end()) return known->second;
    if (auto variable = declared.find(name); variable != declared.end()) return use(variable->second);
    if (name.find('.') != std::string::npos || name.starts_with("%clock")) tokens.fail("unknown register " + name);
    return registers[name] = kernel.registers++;
  }

  int constant(u64 value) {
    auto [entry, is_new] = constants.try_emplace(value, kernel.registers);
    if (is_new) kernel.constants.emplace_back(kernel.registers++, value);
    return entry->second;
  }

  int use(const Variable &variable) {
    kernel.variables.push_back(variable);
    return registers[variable.name] = constant(variable.address(kernel.variables.size() - 1));
  }

  void resolve_branches() {
    for (const auto &[at, label] : targets) {
      if (!labels.contains(label)) tokens.fail("unknown label " + label);
      kernel.code[at].operand[0] = labels[label];
    }
    kernel.code.emplace_back().flow = Flow::exit;
    int last_rank = kernel.code.size();
    rank_from(kernel.code, 0, last_rank);
  }

  Tokens &tokens;
  std::map<std::string, Variable> declared;
  Kernel kernel;
  std::map<std::string, int> registers = {{"%tid.x", thread_index}, {"%ntid.x", block_size}, {"%ctaid.x", block_index},
                                          {"%nctaid.x", block_count}, {"%laneid", lane_index}};
  std::map<u64, int> constants;
  std::map<std::string, int> labels;
  std::map<int, std::string> targets;
};

}  // namespace

std::list<Kernel> parse_module(const std::string &ptx) {
  Tokens tokens(ptx);
  // PTX 7.0 came with CUDA 11.0, the oldest driver that the loader accepts.
  tokens.expect(".version");
  if (std::string version = tokens.take(); std::atof(version.c_str()) > 7.0)
    throw Fault{CUDA_ERROR_UNSUPPORTED_PTX_VERSION, "unsupported .version " + version};
  for (const char *token : {".target", "sm_60", ".address_size", "64"}) tokens.expect(token);

  std::list<Kernel> kernels;
  std::map<std::string, Variable> declared;
  while (!tokens.peek().empty()) {
    if (tokens.accept(".visible") || tokens.accept(".weak") || tokens.accept(".extern")) continue;
    if (tokens.accept(".entry")) {
      kernels.push_back(KernelParser(tokens, declared).parse());
    } else {
      Variable variable = parse_variable(tokens);
      declared[variable.name] = variable;
      tokens.expect(";");
    }
  }
  return kernels;
}
