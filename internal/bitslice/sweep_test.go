package bitslice

import (
	"math/rand/v2"
	"testing"
)

func TestSweepMatchesEval(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for round := range 200 {
		n := rng.IntN(16)
		b := NewBuilder(n)
		output := Signal(rng.IntN(2*n + 2))
		for range rng.IntN(5*n + 1) {
			output = b.Gate(rng.IntN(2) == 0, output, Signal(rng.IntN(2*(1+n+len(b.gates))))) ^ Signal(rng.IntN(2))
		}
		b.Clause(output)
		points, values := make([][]uint64, 1<<n), make([]bool, 1<<n)
		for i := range points {
			points[i] = []uint64{uint64(i)}
		}
		Eval(b.Program(false), points, values)
		var want uint64
		for _, value := range values {
			if value {
				want++
			}
		}
		s := b.Sweep(output)
		for _, k := range kernels() {
			if got, err := s.count(t.Context(), &k); err != nil || got<<(n-s.Support()) != want {
				t.Fatalf("round %d, %s: %d over %d of %d inputs, want %d (%v)", round, k.name, got, s.Support(), n, want, err)
			}
		}
	}
}

func TestSweepInChunks(t *testing.T) {
	parity := func(n int) *Sweep {
		b := NewBuilder(n)
		var sum Signal
		for v := range n {
			sum = b.Gate(true, sum, Signal(2*v+2))
		}
		return b.Sweep(b.Gate(false, sum, Signal(2*n)))
	}
	if got, err := parity(29).Count(t.Context()); got != 1<<27 || err != nil {
		t.Errorf("%d models (%v)", got, err)
	}
	if parity(100) != nil {
		t.Error("a sweep of 100 inputs was offered")
	}
}
