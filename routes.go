package dnfcheck

import (
	"context"
	"errors"
	"slices"

	"dnfcheck/formula"
	"dnfcheck/solver"
	"dnfcheck/tester"
)

// fineEps is the distance below which a proof is usually cheaper than samples.
const fineEps = 1e-3

// decide takes the cheapest route that can give a verdict.
func (c *checker) decide(ctx context.Context) (tester.Result, error) {
	engines := c.opt.Solver
	switch {
	case c.opt.Eps == 0:
		return c.decideExactly(ctx)
	case c.opt.Implicit, engines.Counter != nil, !slices.Contains([]solver.Method{"", solver.Auto, solver.SAT}, engines.Method):
		return c.withSampler(ctx, solver.Unlimited)
	case c.opt.Eps >= fineEps:
		if found, err := c.withSampler(ctx, solver.Quick); !unsettled(err) {
			return found, err
		}
	}

	// No sampler comes cheaply, and a witness or a proof needs none.
	bounded := c.test
	bounded.Bounded = true
	found, err := c.runTester(ctx, bounded)
	if errors.Is(err, tester.ErrEffort) {
		c.record(found)
		if found, err = c.withSampler(ctx, solver.Unlimited); !errors.Is(err, solver.ErrMemory) {
			return found, err
		}
		found, err = c.runTester(ctx, c.test)
	}
	if err != nil || found.Verdict != Reject {
		return found, err
	}
	effort := solver.Moderate
	if engines.Method == solver.SAT {
		// Hashing was asked for, and nothing bounds its work.
		effort = solver.Unlimited
	}
	if found, err = c.tolerate(ctx, found, c.test, effort); unsettled(err) {
		c.note("no sampler was within reach, so no DNF within eps was looked for; --method ddnnf waits for one")
		return found, nil
	}
	return found, err
}

func unsettled(err error) bool {
	return errors.Is(err, solver.ErrEffort) || errors.Is(err, solver.ErrMemory)
}

func (c *checker) buildSampler(ctx context.Context, e solver.Effort) (err error) {
	c.timed(stageSampler, func() { c.sampler, err = c.oracles.Sampler(ctx, e) })
	return err
}

func (c *checker) withSampler(ctx context.Context, e solver.Effort) (tester.Result, error) {
	if err := c.buildSampler(ctx, e); err != nil {
		return tester.Result{}, err
	}
	if !c.sampler.Empty() {
		return c.runTester(ctx, c.test)
	}
	empty := tester.Result{Verdict: Accept, Proven: true}
	if !c.opt.Implicit {
		empty.DNF = &formula.DNF{NumVars: c.result.Variables}
	}
	return empty, nil
}

func (c *checker) runTester(ctx context.Context, opt tester.Options) (tester.Result, error) {
	test := tester.TestDNF
	switch c.opt.Class {
	case ClassConjunction:
		test = tester.ConjTest
	case ClassFactored:
		test = tester.TestFactoredDNF
	}
	found, err := test(ctx, testerOracles(c.problem, c.oracles, c.sampler), opt)
	c.stage = string(found.Stage)
	return found, err
}

// tolerate looks for a DNF within opt.Eps of a function that has a witness, if
// a sampler can be had for the effort.
func (c *checker) tolerate(ctx context.Context, rejected tester.Result, opt tester.Options, e solver.Effort) (tester.Result, error) {
	if err := c.buildSampler(ctx, e); err != nil {
		return rejected, err
	}
	found, err := tester.Tolerate(ctx, testerOracles(c.problem, c.oracles, c.sampler), opt, rejected)
	c.stage = string(found.Stage)
	return found, err
}

// decideExactly is the route for eps 0. A reject still shows the best DNF that
// a quick sampler finds.
func (c *checker) decideExactly(ctx context.Context) (tester.Result, error) {
	found, err := c.runTester(ctx, c.test)
	if err != nil || found.Verdict != Reject {
		return found, err
	}
	loose := c.test
	loose.Eps = DefaultOptions().Eps
	if found, err = c.tolerate(ctx, found, loose, solver.Quick); unsettled(err) {
		err = nil
	}
	found.Verdict = Reject
	return found, err
}
