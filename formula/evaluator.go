package formula

import (
	"errors"

	"dnfcheck/internal/bitslice"
)

// Evaluator evaluates a function on batches of points, bit-sliced, with the
// widest vector instructions that the processor has. It is safe for concurrent
// use and keeps no reference to the function.
type Evaluator struct{ program *bitslice.Program }

// NewEvaluator prepares a *CNF, *DNF or *Circuit, in time linear in its size.
// A *Projection needs a solver, and is an error.
func NewEvaluator(f Function) (*Evaluator, error) {
	if f == nil {
		return nil, errors.New("no function to evaluate")
	}
	if err := f.Validate(); err != nil {
		return nil, err
	}
	b := bitslice.NewBuilder(f.Arity())
	negated := false
	switch f := f.(type) {
	case *CNF:
		sliceRows(b, f.Clauses, 1)
		for _, xor := range f.XORs {
			sum := bitslice.Signal(False)
			for _, l := range xor {
				sum = b.Gate(true, sum, bitslice.Signal(l.Signal()))
			}
			b.Clause(sum)
		}
	case *DNF:
		sliceRows(b, f.Terms, -1)
		negated = true
	case *Circuit:
		for _, g := range f.Gates {
			b.Gate(g.Op == Xor, bitslice.Signal(g.A), bitslice.Signal(g.B))
		}
		b.Clause(bitslice.Signal(f.Output))
	default:
		return nil, errors.New("a projection cannot be evaluated directly: use package solver")
	}
	return &Evaluator{b.Program(negated)}, nil
}

// sliceRows adds each row as a clause, its literals multiplied by sign.
func sliceRows[Row ~[]Lit](b *bitslice.Builder, rows []Row, sign Lit) {
	var clause []bitslice.Signal
	for _, row := range rows {
		clause = clause[:0]
		for _, l := range row {
			clause = append(clause, bitslice.Signal((sign * l).Signal()))
		}
		b.Clause(clause...)
	}
}

// Eval sets values[i] to the function's value at points[i]. A big batch is
// spread over GOMAXPROCS goroutines; a small one allocates nothing.
func (e *Evaluator) Eval(points []Point, values []bool) { bitslice.Eval(e.program, points, values) }
