package dnfcheck

import (
	"context"
	"errors"
	"math/big"
	"time"

	"dnfcheck/formula"
	"dnfcheck/solver"
	"dnfcheck/tester"
)

// Fit says how well DNFs of each size fit the function. Its JSON is what
// fit --json prints.
type Fit struct {
	Output
	S         int     `json:"s"`
	Delta     float64 `json:"delta"`
	Seed      uint64  `json:"seed"`
	Variables int     `json:"variables"`
	// Curve[i] is the best DNF found with at most i+1 terms. It ends early where
	// more terms gain nothing. All its bounds hold together with probability at
	// least 1 - Delta.
	Curve []Approximation `json:"curve"`
	// Names holds the file's names for the variables of the last DNF.
	Names map[formula.Var]string `json:"names,omitempty"`
	// A DNF equal to the function has at least LowerBound terms, and one of
	// UpperBound terms was proven equal. UpperBound is nil if none was found.
	LowerBound int  `json:"lower_bound"`
	UpperBound *int `json:"upper_bound,omitempty"`

	Queries Queries     `json:"queries"`
	Sampler SamplerInfo `json:"sampler"`
	Seconds float64     `json:"seconds"`
}

// Fit learns the best DNFs of 1 to opt.S terms that it can.
func (p *Problem) Fit(ctx context.Context, opt Options) (*Fit, error) {
	start := time.Now()
	if err := opt.Validate(); err != nil {
		return nil, err
	}
	if opt.S == 0 {
		return nil, errors.New("a fit needs s to be at least 1")
	}
	fit := &Fit{Output: p.Output(), S: opt.S, Delta: opt.Delta, Seed: opt.Seed, Variables: p.f.Arity()}
	o, sampler, err := p.sampler(ctx, opt)
	if errors.Is(err, ErrNoModels) {
		fit.Curve = []Approximation{{DNF: []formula.Term{}, Distance: Distance{Exact: true}}}
		fit.UpperBound, fit.Sampler = new(0), samplerInfo(nil)
		return fit, nil
	} else if err != nil {
		return nil, err
	}
	defer o.Close()
	// Eps only sets how finely the learner looks.
	opt.Class, opt.Implicit, opt.Eps = ClassDNF, false, 0.02
	curve, err := tester.Fit(ctx, testerOracles(p, o, sampler), opt.forTester())
	if err != nil {
		return nil, err
	}
	fit.LowerBound, fit.Queries, fit.Sampler = curve.Lower, queriesOf(curve.Calls), samplerInfo(sampler)
	if curve.Exact != nil {
		fit.UpperBound = new(len(curve.Exact.Terms))
	}
	opt.enter("counting")
	counter := &cubeCounter{oracles: o, known: map[string]*big.Int{}}
	for _, step := range curve.Steps {
		distance := distanceOf(step.Distance)
		// An outside counter would be started hundreds of times.
		if !distance.Exact && opt.Solver.Counter == nil {
			if counted, err := counter.distance(ctx, step.DNF); err == nil {
				distance = counted
			} else if !unsettled(err) && ctx.Err() == nil {
				return nil, err
			}
		}
		fit.Curve = append(fit.Curve, Approximation{p.fileTerms(step.DNF), len(step.DNF.Terms), distance})
	}
	fit.Names = p.names(fit.Curve[len(fit.Curve)-1].DNF)
	fit.Seconds = time.Since(start).Seconds()
	return fit, nil
}

// maxCubeCounts bounds the work of one fit's exact distances.
const maxCubeCounts = 2048

// cubeCounter counts the function's models in cubes, each cube once.
type cubeCounter struct {
	oracles *solver.Oracles
	known   map[string]*big.Int
	// spent says that counting has proved too costly.
	spent bool
}

func (c *cubeCounter) in(ctx context.Context, cube formula.Cube) (*big.Int, error) {
	key := cube.Free.Text(cube.N) + cube.Bits.Text(cube.N)
	if count, ok := c.known[key]; ok {
		return count, nil
	}
	if c.spent || len(c.known) == maxCubeCounts {
		return nil, solver.ErrEffort
	}
	count, err := c.oracles.CountIn(ctx, cube, solver.Moderate)
	if c.spent = err != nil; err == nil {
		c.known[key] = count
	}
	return count, err
}

// distance counts g's points, and the models among them, by inclusion and exclusion.
func (c *cubeCounter) distance(ctx context.Context, g *formula.DNF) (Distance, error) {
	size, common, visits := new(big.Int), new(big.Int), 0
	var visit func(within formula.Cube, terms []formula.Term, sign *big.Int) error
	visit = func(within formula.Cube, terms []formula.Term, sign *big.Int) error {
		for i, term := range terms {
			cube, _ := term.Cube(g.NumVars)
			cube, meets := cube.Intersect(within)
			if !meets {
				continue
			}
			if visits++; visits > 16*maxCubeCounts {
				return solver.ErrEffort
			}
			count, err := c.in(ctx, cube)
			if err == nil {
				err = visit(cube, terms[i+1:], new(big.Int).Neg(sign))
			}
			if err != nil {
				return err
			}
			size.Add(size, new(big.Int).Lsh(sign, uint(cube.Free.Count())))
			common.Add(common, new(big.Int).Mul(sign, count))
		}
		return nil
	}
	all := formula.FullCube(g.NumVars)
	models, err := c.in(ctx, all)
	if err == nil {
		err = visit(all, g.Terms, big.NewInt(1))
	}
	if err != nil {
		return Distance{}, err
	}
	beyond := func(whole *big.Int) Share {
		share, _ := new(big.Rat).SetFrac(new(big.Int).Sub(whole, common), models).Float64()
		return shareOf(tester.Share{Estimate: share, Low: share, High: share})
	}
	return Distance{Missed: beyond(models), Added: beyond(size), Exact: true}, nil
}
