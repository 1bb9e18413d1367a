package dnfcheck_test

import (
	"context"
	"fmt"

	"dnfcheck"
	"dnfcheck/formula"
)

func ExampleCheckFile() {
	result, err := dnfcheck.CheckFile(context.Background(), "examples/firmware.cnf", dnfcheck.DefaultOptions())
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Verdict, len(result.DNF), "terms, proven:", result.Proven)
	// Output: accept 6 terms, proven: true
}

func ExampleFromFunction() {
	// (x1 | x2) & (x3 | x4) needs four terms.
	problem, err := dnfcheck.FromFunction(&formula.CNF{NumVars: 4, Clauses: []formula.Clause{{1, 2}, {3, 4}}})
	if err != nil {
		fmt.Println(err)
		return
	}
	opt := dnfcheck.DefaultOptions()
	opt.S, opt.Eps = 3, 0
	result, err := problem.Check(context.Background(), opt)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Verdict, "with a lower bound of", result.LowerBound)
	// Output: reject with a lower bound of 4
}
