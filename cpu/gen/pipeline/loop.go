// Package pipeline turns the arithmetic for one vector of sites into software-pipelined
// loops, for x86 and for arm64. The arithmetic is a long chain of dependent operations,
// so a loop works on several vectors at once, each at a different stage.
package pipeline

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

type kind int

const (
	constant kind = iota
	parameter
	array
	load
	add
	sub
	mul
	div
	fma  // a b + c
	fms  // a b − c
	fnma // c − a b
	store

	// These are found only in instructions.
	move
	negate
	broadcast
	top    // of the loop
	leave  // counts a vector off, and leaves the loop after the last
	repeat // advances the arrays, and returns to the top
)

// Value is an input of a loop's body, or the result of an operation in it.
type Value = *node

type node struct {
	kind     kind
	operands []*node
	array    string  // that is loaded or stored
	offset   int     // in float64s: from the current vector, or into the parameters
	number   float64 // a constant's value
	name     string  // for the comments in the assembly

	time    int   // when it is issued, from the start of its vector's work
	lastUse *node // the operation that frees its register
}

func (n *node) isInput() bool { return n.kind <= array }

// As names a value. One with no name goes by its formula.
func (n *node) As(name string) Value {
	n.name = name
	return n
}

func (n *node) String() string {
	switch {
	case n.name != "":
		return n.name
	case n.kind == constant:
		return fmt.Sprintf("%.4g", n.number)
	case n.kind == array:
		return fmt.Sprintf("%s[i%+d]", n.array, n.offset)
	case n.kind == load:
		return n.operands[0].String()
	}
	return "(" + n.formula() + ")"
}

func (n *node) formula() string {
	var x []any
	for _, operand := range n.operands {
		x = append(x, operand)
	}
	return fmt.Sprintf(map[kind]string{
		load: "%v", store: "%v", add: "%v + %v", sub: "%v − %v", mul: "%v·%v", div: "%v/%v",
		fma: "%v·%v + %v", fms: "%v·%v − %v", fnma: "−%v·%v + %v",
	}[n.kind], x...)
}

// Routine is a function that runs its loops one after the other, each over count
// elements, at least one. Its arguments are a pointer to the parameters, a pointer
// into each array, and the count.
type Routine struct {
	Name       string
	Parameters int
	Arrays     []string
	// Strip, if not 0, has the loops take turns on so many elements, to stay in the
	// first cache. Arrays that are not arguments then last for a strip. For x86 only.
	Strip int
	loops []*Loop
}

func (r *Routine) signature() string {
	return fmt.Sprintf("func(parameters *[%d]float64, %s *float64, count int)", r.Parameters, strings.Join(r.Arrays, ", "))
}

// Loop is a loop's body. Its operations keep the order in which they are given.
type Loop struct {
	name       string
	stages     int
	invariants []*node
	operations []*node
	arrays     []string // those that it reads or writes
}

// Loop adds a loop with so many vectors in flight. It stores whole vectors, and
// may read and write up to stages − 1 more.
func (r *Routine) Loop(name string, stages int) *Loop {
	l := &Loop{name: name, stages: stages}
	r.loops = append(r.loops, l)
	return l
}

// Constant has x in every lane.
func (l *Loop) Constant(x float64) Value { return l.invariant(node{kind: constant, number: x}) }

// Parameter has one of the routine's parameters in every lane.
func (l *Loop) Parameter(index int) Value { return l.invariant(node{kind: parameter, offset: index}) }

func (l *Loop) invariant(want node) Value {
	for _, n := range l.invariants {
		if n.kind == want.kind && n.offset == want.offset && math.Float64bits(n.number) == math.Float64bits(want.number) {
			return n
		}
	}
	l.invariants = append(l.invariants, &want)
	return &want
}

// Array is the current vector of an array, moved by so many elements. Each use reads it anew.
func (l *Loop) Array(name string, offset int) Value {
	n := &node{kind: array, array: l.advances(name), offset: offset}
	if offset == 0 {
		n.name = name + "[i]"
	}
	return n
}

// Store writes the current vector of an array. The loop may read that vector before, but no other.
func (l *Loop) Store(x Value, name string) {
	l.operation(store, x).As(name + "[i]").array = l.advances(name)
}

func (l *Loop) advances(array string) string {
	if !slices.Contains(l.arrays, array) {
		l.arrays = append(l.arrays, array)
	}
	return array
}

// Load brings a vector of an array into a register, to be used more than once.
func (l *Loop) Load(x Value) Value { return l.operation(load, x) }

// Add is a + b.
func (l *Loop) Add(a, b Value) Value { return l.operation(add, a, b) }

// Sub is a − b.
func (l *Loop) Sub(a, b Value) Value { return l.operation(sub, a, b) }

// Mul is a b.
func (l *Loop) Mul(a, b Value) Value { return l.operation(mul, a, b) }

// Div is a/b.
func (l *Loop) Div(a, b Value) Value { return l.operation(div, a, b) }

// FMA is a b + c, rounded once.
func (l *Loop) FMA(a, b, c Value) Value { return l.operation(fma, a, b, c) }

// FMS is a b − c, rounded once.
func (l *Loop) FMS(a, b, c Value) Value { return l.operation(fms, a, b, c) }

// FNMA is c − a b, rounded once.
func (l *Loop) FNMA(a, b, c Value) Value { return l.operation(fnma, a, b, c) }

func (l *Loop) operation(k kind, operands ...*node) Value {
	n := &node{kind: k, operands: operands}
	for _, x := range operands {
		x.lastUse = n
	}
	l.operations = append(l.operations, n)
	return n
}
