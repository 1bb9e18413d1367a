package hashing

import (
	"math/rand/v2"
	"testing"

	"dnfcheck/internal/solvertest"
	"dnfcheck/solver/sat"
)

func TestExactAgainstBruteForce(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 1))
		cnf, show := solvertest.Problem(rng, 1+rng.IntN(12))
		models := solvertest.Models(cnf, show)
		e, err := New(t.Context(), sat.Builtin(), cnf, show, rng)
		if err != nil {
			t.Fatal(err)
		}
		if count, err := e.Count(t.Context()); err != nil || !e.Exact() || count.Int64() != int64(len(models)) {
			t.Fatalf("seed %d: counted %v (exact: %v, %v), want %d", seed, count, e.Exact(), err, len(models))
		}
		samples, err := e.Sample(t.Context(), rng, 20*len(models)+1)
		if (err != nil) != (len(models) == 0) {
			t.Fatalf("seed %d: sampling %d models: %v", seed, len(models), err)
		}
		solvertest.Uniform(t, samples, models)
	}
}
