package tester_test

import (
	"context"
	"fmt"
	"math/rand/v2"

	"dnfcheck/formula"
	"dnfcheck/tester"
)

// lock opens when switches 1 to 1000 are on, and so is 1001 or 1002. About one
// point in 2^1000 is a model.
type lock struct{}

const switches = 2000

func (lock) Query(_ context.Context, points []formula.Point, values []bool) error {
	for i, x := range points {
		values[i] = x.Get(1001) || x.Get(1002)
		for v := formula.Var(1); v <= 1000; v++ {
			values[i] = values[i] && x.Get(v)
		}
	}
	return nil
}

func (lock) Sample(_ context.Context, rng *rand.Rand, count int) ([]formula.Point, error) {
	points := formula.NewPoints(count, switches)
	for _, x := range points {
		for !x.Get(1001) && !x.Get(1002) {
			for v := formula.Var(1); v <= switches; v++ {
				x.Set(v, v <= 1000 || rng.IntN(2) == 0)
			}
		}
	}
	return points, nil
}

// The tester needs two black boxes and nothing else.
func ExampleTestDNF() {
	f := tester.Oracles{N: switches, MQ: lock{}, SAMP: lock{}}
	for s := 1; s <= 2; s++ {
		result, err := tester.TestDNF(context.Background(), f, tester.Options{S: s, Eps: 0.1, Delta: 0.01})
		if err != nil {
			fmt.Println(err)
			return
		}
		if result.Verdict == tester.Reject {
			fmt.Printf("s = %d: reject, on %d models and %d non-model\n", s, len(result.Witness.Models), len(result.Witness.NonModels))
		} else {
			fmt.Printf("s = %d: accept, with terms of %d and %d literals\n", s, len(result.DNF.Terms[0]), len(result.DNF.Terms[1]))
		}
	}
	// Output:
	// s = 1: reject, on 2 models and 1 non-model
	// s = 2: accept, with terms of 1001 and 1001 literals
}
