package tester

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"dnfcheck/formula"
)

// meter counts the calls of a whole run.
type meter struct{ mq, samp, prover atomic.Int64 }

func (m *meter) calls() Calls { return Calls{m.mq.Load(), m.samp.Load(), m.prover.Load()} }

// asker is one goroutine's counted access to the oracles. On an error it halts.
type asker struct {
	ctx     context.Context
	f       Oracles
	meter   *meter
	rng     *rand.Rand
	work    *allowance
	scratch []point
}

// fork returns an asker for another goroutine, with random numbers of its own.
func (a *asker) fork() *asker {
	return &asker{ctx: a.ctx, f: a.f, meter: a.meter, work: a.work, rng: rand.New(rand.NewPCG(a.rng.Uint64(), a.rng.Uint64()))}
}

// allowance is the work that is left, in rounds.
type allowance struct{ left int64 }

// roundVariables is the number of variables at which a round costs twice as much.
const roundVariables = 2048

// round pays for one batch of queries or one call of a solver.
func (a *asker) round() {
	must(context.Cause(a.ctx))
	if a.work.left -= int64(1 + a.f.N/roundVariables); a.work.left < 0 {
		must(ErrEffort)
	}
}

func (a *asker) query(points []point) []bool {
	values := make([]bool, len(points))
	if len(points) > 0 {
		a.round()
		a.meter.mq.Add(int64(len(points)))
		must(a.f.MQ.Query(a.ctx, points, values))
	}
	return values
}

func (a *asker) value(x point) bool { return a.query([]point{x})[0] }

// batchSize bounds the points held at once: 6 MB of them at 100,000 variables.
const batchSize = 512

const cacheWords = 1 << 15

// evaluate returns f on count points, which fill writes in order into reused buffers.
func (a *asker) evaluate(count int, fill func(i int, x point)) []bool {
	// Wide points go in smaller batches, which stay in the processor's cache.
	size := min(count, batchSize, max(cacheWords/max(formula.Words(a.f.N), 1), 32))
	if len(a.scratch) < size {
		a.scratch = formula.NewPoints(size, a.f.N)
	}
	var values []bool
	for len(values) < count {
		batch := a.scratch[:min(count-len(values), size)]
		for i, x := range batch {
			fill(len(values)+i, x)
		}
		values = append(values, a.query(batch)...)
	}
	return values
}

// sample draws from SAMP.
func (a *asker) sample(count int) []point {
	a.round()
	a.meter.samp.Add(int64(count))
	points, err := a.f.SAMP.Sample(a.ctx, a.rng, count)
	must(err)
	if len(points) != count || slices.ContainsFunc(points, func(x point) bool { return len(x) != formula.Words(a.f.N) }) {
		must(fmt.Errorf("SAMP did not return %d points of %d variables", count, a.f.N))
	}
	return points
}

// errOracles ends a run that no repair could finish.
var errOracles = errors.New("the oracles contradict each other: a sample is not a model, or MQ changed an answer")

// Most cubes that hold a zero hold many, so a short probe comes before a long one.
const (
	shortProbe = 8
	longProbe  = 32
	// smallCube is the most free variables of a cube that is searched in full.
	smallCube = 5
)

// probe looks for a zero in c, and reports whether it tried every point. The
// cube is over whatever variables values takes.
func probe(c cube, rng *rand.Rand, values func([]point) []bool) (zero point, complete bool) {
	search := func(points []point) point {
		if i := slices.Index(values(points), false); i >= 0 {
			return points[i].Clone()
		}
		return nil
	}
	if c.Free.Count() <= smallCube {
		return search(allPoints(c)), true
	}
	for _, count := range []int{shortProbe, longProbe - shortProbe} {
		points := formula.NewPoints(count, c.N)
		for _, x := range points {
			c.Draw(rng, x)
		}
		if zero = search(points); zero != nil {
			break
		}
	}
	return zero, false
}

func allPoints(c cube) []point {
	free := slices.Collect(c.Free.Vars())
	points := formula.NewPoints(1<<len(free), c.N)
	for i, x := range points {
		copy(x, c.Bits)
		for bit, v := range free {
			x.Set(v, i>>bit&1 == 1)
		}
	}
	return points
}

// zeroIn returns a zero of f in c, or nil if it found none.
func (a *asker) zeroIn(c cube, rng *rand.Rand) point {
	zero, complete := probe(c, rng, a.query)
	if zero == nil && !complete {
		return a.rareZero(c)
	}
	return zero
}

// rareZero asks the Prover, if there is one, briefly for a zero that probes missed.
func (a *asker) rareZero(c cube) point {
	if a.f.Prover == nil {
		return nil
	}
	zero, err := a.findZero(c, Brief)
	if !errors.Is(err, ErrEffort) {
		must(err)
		return zero
	}
	// The Prover spent its whole effort, which is worth many rounds.
	a.work.left -= hardQuestionRounds
	return nil
}

const hardQuestionRounds = 200

func (a *asker) findZero(c cube, e Effort) (point, error) {
	a.round()
	a.meter.prover.Add(1)
	zero, found, err := a.f.Prover.FindZero(a.ctx, c, e)
	if err != nil || !found {
		return nil, err
	}
	if len(zero) != len(c.Bits) || !c.Contains(zero) {
		return nil, errors.New("the prover's zero is not in the cube that it was given")
	}
	return zero.Clone(), nil
}

// findModel returns a model outside the cubes, or nil if there is none.
func (a *asker) findModel(outside []cube, e Effort) point {
	a.round()
	a.meter.prover.Add(1)
	x, found, err := a.f.Prover.FindModel(a.ctx, outside, a.rng, e)
	must(err)
	if !found {
		return nil
	}
	if len(x) != formula.Words(a.f.N) || slices.ContainsFunc(outside, func(c cube) bool { return c.Contains(x) }) {
		must(errors.New("the prover's model is not outside the cubes that it was given"))
	}
	return x.Clone()
}
