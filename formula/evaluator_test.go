package formula_test

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"dnfcheck/formula"
)

type pointwise interface {
	formula.Function
	Eval(formula.Point) bool
}

// rowsNear returns rows whose literals mostly agree with center, so that
// points near it give both values even when the rows are wide or many.
func rowsNear[Row ~[]formula.Lit](rng *rand.Rand, center formula.Point, n, count, width int) []Row {
	rows := make([]Row, count)
	for i := range rows {
		for range 1 + rng.IntN(width) {
			v := formula.Var(1 + rng.IntN(n))
			rows[i] = append(rows[i], v.Lit(center.Get(v) != (rng.IntN(4*width) == 0)))
		}
	}
	return rows
}

func functionNear(rng *rand.Rand, center formula.Point, n int) pointwise {
	switch rng.IntN(3) {
	case 0:
		return &formula.CNF{
			NumVars: n,
			Clauses: rowsNear[formula.Clause](rng, center, n, rng.IntN(30), 1+rng.IntN(6)),
			XORs:    rowsNear[formula.XOR](rng, center, n, rng.IntN(2)*rng.IntN(3), 5),
		}
	case 1:
		return &formula.DNF{NumVars: n, Terms: rowsNear[formula.Term](rng, center, n, rng.IntN(6), n)}
	}
	c := &formula.Circuit{NumInputs: n}
	signal := func() formula.Signal {
		top := 2 * (n + 1 + len(c.Gates))
		return formula.Signal(top - 1 - rng.IntN(min(top, 1<<(2+rng.IntN(10)))))
	}
	for range rng.IntN(80) {
		c.Gates = append(c.Gates, formula.Gate{Op: formula.Op(rng.IntN(2)), A: signal(), B: signal()})
	}
	c.Output = signal()
	return c
}

func pointsNear(rng *rand.Rand, center formula.Point, n, count int) []formula.Point {
	points := formula.NewPoints(count, n)
	for _, x := range points {
		copy(x, center)
		for range rng.IntN(1 + n>>rng.IntN(8)) {
			x.Flip(formula.Var(1 + rng.IntN(n)))
		}
	}
	return points
}

func checkBatch(t *testing.T, f pointwise, e *formula.Evaluator, points []formula.Point) (ones int) {
	values := make([]bool, len(points))
	e.Eval(points, values)
	for i, x := range points {
		if values[i] != f.Eval(x) {
			t.Errorf("point %d of %d is %v on %+v", i, len(points), values[i], f)
			break
		}
		if values[i] {
			ones++
		}
	}
	return ones
}

func TestEvaluatorAgreesWithEval(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	ones, total := 0, 0
	for range 400 {
		n := 1 + rng.IntN(1<<rng.IntN(10))
		center := formula.NewPoint(n)
		formula.FullCube(n).Draw(rng, center)
		f := functionNear(rng, center, n)
		e, err := formula.NewEvaluator(f)
		if err != nil {
			t.Fatal(err)
		}
		for _, count := range []int{0, 1, 63, 64, 65, 256, 257, 513, rng.IntN(1500)} {
			ones += checkBatch(t, f, e, pointsNear(rng, center, n, count))
			total += count
		}
	}
	if ones < total/5 || ones > 4*total/5 {
		t.Errorf("%d of %d values are true: the cases are lopsided", ones, total)
	}
}

func TestEvaluatorOnConstants(t *testing.T) {
	for _, f := range []pointwise{
		&formula.CNF{}, &formula.CNF{Clauses: []formula.Clause{{}}}, &formula.CNF{XORs: []formula.XOR{{}}},
		&formula.DNF{}, &formula.DNF{Terms: []formula.Term{{}}}, &formula.DNF{NumVars: 1, Terms: []formula.Term{{1}, {}}},
		&formula.Circuit{}, &formula.Circuit{Output: formula.True},
	} {
		e, err := formula.NewEvaluator(f)
		if err != nil {
			t.Fatal(err)
		}
		for _, count := range []int{1, 200, 700} {
			checkBatch(t, f, e, formula.NewPoints(count, f.Arity()))
		}
	}
}

func TestEvaluatorOnBigConcurrentBatches(t *testing.T) {
	const n = 3000
	rng := rand.New(rand.NewPCG(3, 4))
	center := formula.NewPoint(n)
	f := &formula.DNF{NumVars: n, Terms: rowsNear[formula.Term](rng, center, n, 20, 400)}
	e, err := formula.NewEvaluator(f)
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for i := range 3 {
		points := pointsNear(rng, center, n, 12_000+i)
		group.Go(func() { checkBatch(t, f, e, points) })
	}
	group.Wait()
}

func TestEvaluatorRefusals(t *testing.T) {
	for _, f := range []formula.Function{
		nil,
		&formula.Projection{CNF: &formula.CNF{}},
		&formula.CNF{NumVars: 1, Clauses: []formula.Clause{{2}}},
	} {
		if _, err := formula.NewEvaluator(f); err == nil {
			t.Errorf("no error for %+v", f)
		}
	}
}

// BenchmarkEvaluatorCall shows what one call costs on wide terms, and that it
// allocates nothing.
func BenchmarkEvaluatorCall(b *testing.B) {
	for _, n := range []int{400, 100_000} {
		rng, center := rand.New(rand.NewPCG(5, 6)), formula.NewPoint(n)
		e, err := formula.NewEvaluator(&formula.DNF{NumVars: n, Terms: rowsNear[formula.Term](rng, center, n, 16, n/2)})
		if err != nil {
			b.Fatal(err)
		}
		for _, count := range []int{1, 64, 512} {
			points, values := pointsNear(rng, center, n, count), make([]bool, count)
			b.Run(fmt.Sprintf("n=%d/points=%d", n, count), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					e.Eval(points, values)
				}
			})
		}
	}
}
