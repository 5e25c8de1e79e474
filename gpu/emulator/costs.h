#pragma once

#include "program.h"

// Cost estimates what NVIDIA's assembler makes of a PTX instruction.
struct Cost {
  int integer = 0, fp64 = 0, other = 0;  // machine instructions, by the units that they use
  int latency = 0;                       // cycles until the result, memory aside
  int results = 0;                       // how many of the first operands are written

  int all() const { return integer + fp64 + other; }
};

std::vector<Cost> costs_of(const Kernel &kernel);
