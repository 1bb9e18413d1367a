package dnfcheck

import (
	"context"
	"errors"
	"math/rand/v2"

	"dnfcheck/formula"
	"dnfcheck/solver"
	"dnfcheck/tester"
)

// testerOracles hands a formula's oracles to the tester. The sampler may be nil.
func testerOracles(p *Problem, o *solver.Oracles, sampler *solver.Sampler) tester.Oracles {
	f := tester.Oracles{N: p.f.Arity(), MQ: o, Prover: prover{o}}
	if sampler != nil {
		f.SAMP, f.Skew = sampler, sampler.Skew
	}
	return f
}

// prover translates between the two packages' words for effort.
type prover struct{ oracles *solver.Oracles }

var efforts = [...]solver.Effort{tester.Brief: solver.Quick, tester.Patient: solver.Moderate, tester.Unlimited: solver.Unlimited}

func (p prover) FindZero(ctx context.Context, c formula.Cube, e tester.Effort) (formula.Point, bool, error) {
	return inTesterTerms(p.oracles.FindZero(ctx, c, efforts[e]))
}

func (p prover) FindModel(ctx context.Context, outside []formula.Cube, rng *rand.Rand, e tester.Effort) (formula.Point, bool, error) {
	return inTesterTerms(p.oracles.FindModel(ctx, outside, rng, efforts[e]))
}

func inTesterTerms(x formula.Point, found bool, err error) (formula.Point, bool, error) {
	if errors.Is(err, solver.ErrEffort) {
		err = tester.ErrEffort
	}
	return x, found, err
}
