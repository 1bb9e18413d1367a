package solver_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"dnfcheck/formula"
	"dnfcheck/solver"
)

func Example() {
	ctx := context.Background()
	// Exactly one of variables 1 and 2; variable 3 is free.
	f := &formula.CNF{NumVars: 3, Clauses: []formula.Clause{{1, 2}, {-1, -2}}}
	oracles, err := solver.New(ctx, f, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer oracles.Close()

	count, err := oracles.Count(ctx)
	if err != nil {
		log.Fatal(err)
	}
	sampler, err := oracles.Sampler(ctx, solver.Unlimited)
	if err != nil {
		log.Fatal(err)
	}
	samples, err := sampler.Sample(ctx, rand.New(rand.NewPCG(1, 2)), 3)
	if err != nil {
		log.Fatal(err)
	}
	values := make([]bool, len(samples))
	if err := oracles.Query(ctx, samples, values); err != nil {
		log.Fatal(err)
	}
	fmt.Println(count.Models, count.Exact, sampler.Skew, values)
	// Output: 4 true 1 [true true true]
}
