package tester

import (
	"context"
	"errors"

	"dnfcheck/formula"
)

// Curve says how well DNFs of each size fit f.
type Curve struct {
	// Steps[i] is the best DNF found with at most i+1 terms. The list ends early
	// where more terms gain nothing.
	Steps []Step
	// A DNF equal to f has at least Lower terms.
	Lower int
	// Exact is the smallest DNF that was proven equal to f, or nil.
	Exact *formula.DNF
	Calls Calls
}

// Step is a DNF with its distance from f.
type Step struct {
	DNF      *formula.DNF
	Distance Distance
}

const (
	// fitDraws is how many fresh samples measure each step, each way.
	fitDraws = 4096
	// exactTerms is the largest exact DNF that Fit looks for.
	exactTerms = 64
	// exactRounds is the work that it spends on each bound.
	exactRounds = 60_000
)

// Fit learns the best DNFs of 1 to opt.S terms that it can, and measures them
// on fresh samples: the learn-then-test route of the paper's first appendix.
// All the bounds hold together with probability at least 1 - opt.Delta. If ctx
// ends first, the curve holds what was known.
func Fit(ctx context.Context, f Oracles, opt Options) (Curve, error) {
	if f.SAMP == nil || opt.Implicit || opt.Eps == 0 {
		return Curve{}, errors.New("fitting needs a SAMP oracle, explicit variables, and eps above 0")
	}
	var curve Curve
	result, err := execute(ctx, f, opt, func(r *run) {
		curve.Exact = r.exactSize()
		r.fitCurve(&curve)
	})
	curve.Lower, curve.Calls = result.Lower, result.Calls
	return curve, err
}

// exactSize raises the result's lower bound as far as a fixed amount of work
// allows, and returns the smallest DNF that it proved equal to f.
func (r *run) exactSize() (exact *formula.DNF) {
	s, samp, unlimited := r.opt.S, r.f.SAMP, r.meter.limit
	r.opt.S, r.triedFit = max(s, exactTerms), true
	work := func(step func()) {
		r.allow(exactRounds, Patient)
		if err := catch(step); !errors.Is(err, ErrEffort) {
			must(err)
		}
	}
	work(func() {
		r.findFactoredDNFs()
		if r.f.Prover == nil {
			return
		}
		r.proving, r.f.SAMP = true, nil
		for r.decide(); r.result.Verdict == Accept; r.decide() {
			exact = r.result.DNF
			r.opt.S, r.result.Verdict = len(exact.Terms)-1, Unknown
		}
	})
	if !r.refuted() && len(r.links) == 0 {
		work(func() {
			if _, _, ok := r.joinBounds(); ok {
				r.result.Lower = max(r.result.Lower, r.lowerBound())
			}
		})
	}
	r.opt.S, r.f.SAMP, r.meter.limit = s, samp, unlimited
	return exact
}

func (r *run) fitCurve(curve *Curve) {
	f := r.newFitter(0.95)
	if curve.Exact != nil {
		for _, term := range curve.Exact.Terms {
			c, _ := term.Cube(r.f.N)
			f.offer(c)
		}
	}
	r.enter(StageFinalCheck)
	delta := r.opt.Delta / float64(4*r.opt.S)
	var chosen []int
	for size := 1; size <= r.opt.S; size++ {
		if curve.Exact != nil && size == len(curve.Exact.Terms) {
			curve.Steps = append(curve.Steps, Step{DNF: curve.Exact})
			return
		}
		better := f.choose(chosen, size)
		if size > 1 && f.worth(better) <= f.worth(chosen) && (curve.Exact == nil || len(curve.Exact.Terms) > r.opt.S) {
			return
		}
		chosen = better
		h := explicit(f.cubes(chosen))
		m := r.newMeasurement(h, delta)
		m.extend(fitDraws)
		curve.Steps = append(curve.Steps, Step{h.dnf(r.f.N), m.distance(delta)})
	}
}
