package solver

import (
	"context"
	"fmt"
	"sync"

	"dnfcheck/formula"
	"dnfcheck/internal/work"
)

// queryStep is the work between two looks at the context.
const queryStep = 20 * work.Millisecond

// membership is the state of Query, which shares nothing with the other
// methods' solvers: their results cannot depend on when it runs.
type membership struct {
	mutex     sync.Mutex
	evaluator *formula.Evaluator
	batch     int // the points of one step
	// equal returns a function equal to a projection, once one is known.
	equal   func() formula.Function
	session *session
}

func (m *membership) close() error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	err := m.session.close()
	m.session = nil
	return err
}

// offer lets a projection's queries leave the SAT solver.
func (m *membership) offer(equal func() formula.Function) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.equal = equal
}

// evaluatorOf returns nil for a projection with no equal function yet.
func (m *membership) evaluatorOf(f formula.Function) (e *formula.Evaluator, batch int, err error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.evaluator == nil {
		if _, ok := f.(*formula.Projection); ok {
			if m.equal == nil {
				return nil, 0, nil
			}
			f = m.equal()
		}
		m.batch = 512 * int(1+queryStep/(512*pointCost(f)))
		m.evaluator, err = formula.NewEvaluator(f)
	}
	return m.evaluator, m.batch, err
}

// pointCost is the work to draw a point and evaluate it in a large batch.
func pointCost(f formula.Function) work.Units {
	if _, ok := f.(*formula.Projection); ok {
		return literalCost * work.Units(100+size(f))
	}
	return work.Units(8 + 4*formula.Words(f.Arity()) + size(f)/256)
}

// Query is the membership oracle: it sets values[i] to the function's value at
// points[i]. A projection takes a SAT call for each point until Sampler, Count
// or FindZero has compiled it.
func (o *Oracles) Query(ctx context.Context, points []formula.Point, values []bool) error {
	if len(values) < len(points) {
		return fmt.Errorf("room for %d values of %d points", len(values), len(points))
	}
	words := formula.Words(o.f.Arity())
	for _, x := range points {
		if len(x) != words {
			return fmt.Errorf("a point of %d words was given for a function of %d variables", len(x), o.f.Arity())
		}
	}
	evaluator, batch, err := o.member.evaluatorOf(o.f)
	for start := 0; start < len(points) && err == nil; start += max(batch, 1) {
		if err = context.Cause(ctx); err != nil {
			break
		}
		if evaluator == nil {
			values[start], err = o.queryBySAT(ctx, points[start])
		} else {
			evaluator.Eval(points[start:min(start+batch, len(points))], values[start:])
		}
	}
	return err
}

func (o *Oracles) queryBySAT(ctx context.Context, x formula.Point) (value bool, err error) {
	m, code := &o.member, o.code()
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.session == nil {
		if m.session, err = newSession(o.opt.Backend, code.cnf); err != nil {
			return false, err
		}
	}
	budget := work.Forever
	model, err := m.session.solve(ctx, question{term: code.literals(formula.Span(o.f.Arity(), x))}, &budget)
	return model != nil, err
}
