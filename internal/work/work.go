// Package work races engines against each other on one core. Turns are
// counted in work, never in seconds, so the same engine wins on every run.
package work

import (
	"context"
	"errors"
	"iter"
	"math"
	"slices"
)

// Units is an amount of work. One is very roughly a nanosecond.
type Units int64

// Amounts of work.
const (
	Microsecond Units = 1000
	Millisecond       = 1000 * Microsecond
	Second            = 1000 * Millisecond
	// Forever is more than is ever spent, with room left for arithmetic.
	Forever Units = math.MaxInt64 / 4
	// Turn is how far a task may run ahead of the slowest.
	Turn = 4 * Millisecond
)

var (
	// ErrLimit says that every task has used the work allowed. The race can go on.
	ErrLimit = errors.New("the work allowed ran out")
	// ErrGaveUp, wrapped in a task's error, takes that task alone out of the race.
	ErrGaveUp = errors.New("gave up")
)

// Meter is a task's clock. A nil Meter is never paused.
type Meter struct {
	clock, turnEnd Units
	pace           Pace
	pause          func(struct{}) bool
}

// Pace slows down a task that is unlikely to win: once its clock has passed
// Grace, its work counts 1+Handicap times.
type Pace struct{ Grace, Handicap Units }

// Spend records work, and lets other tasks run if that ends the turn. A task
// must return any error that it gets here.
func (m *Meter) Spend(ctx context.Context, amount Units) error {
	if m != nil {
		if m.clock >= m.pace.Grace {
			amount = min(amount, Forever/(1+m.pace.Handicap)) * (1 + m.pace.Handicap)
		}
		m.clock = min(m.clock+min(amount, Forever), Forever-1)
		if m.clock >= m.turnEnd && !m.pause(struct{}{}) {
			return context.Canceled
		}
	}
	return context.Cause(ctx)
}

// Task is an engine's attempt. It keeps its result where the caller of Run
// looks for it; tasks never run at the same time, so that needs no lock.
type Task func(ctx context.Context, m *Meter) error

type runner struct {
	task   Task
	pace   Pace
	meter  Meter
	resume func() (struct{}, bool) // nil until the first turn
	stop   func()
	cancel context.CancelCauseFunc
	err    error
}

// start gives the task a context of its own, as it outlives any one Run.
func (r *runner) start() {
	ctx, cancel := context.WithCancelCause(context.Background())
	r.cancel = cancel
	r.resume, r.stop = iter.Pull(func(pause func(struct{}) bool) {
		r.meter.pace, r.meter.pause = r.pace, pause
		r.err = r.task(ctx, &r.meter)
	})
}

// reset ends the task; another turn would start it afresh.
func (r *runner) reset() {
	if r.resume != nil {
		r.cancel(nil)
		r.stop()
	}
	*r = runner{task: r.task, pace: r.pace}
}

// Race gives turns to its tasks. The zero Race is empty; one that has run must
// be stopped.
type Race struct {
	runners []*runner
	reasons []error
}

// Add enters a task. Earlier ones get their first turn first.
func (r *Race) Add(pace Pace, task Task) {
	r.runners = append(r.runners, &runner{task: task, pace: pace})
}

// Run gives turns until won holds. It returns ErrLimit once every clock has
// reached limit, counting earlier calls too, and an error that wraps ErrGaveUp
// if no task is left.
func (r *Race) Run(ctx context.Context, limit Units, won func() bool) error {
	for !won() {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		if len(r.runners) == 0 {
			if len(r.reasons) == 0 {
				return ErrGaveUp
			}
			return errors.Join(r.reasons...)
		}
		slowest := 0
		for i, other := range r.runners {
			if other.meter.clock < r.runners[slowest].meter.clock {
				slowest = i
			}
		}
		if r.runners[slowest].meter.clock >= limit {
			return ErrLimit
		}
		if err := r.turn(ctx, slowest); err != nil {
			return err
		}
	}
	return nil
}

func (r *Race) turn(ctx context.Context, i int) error {
	run := r.runners[i]
	if run.resume == nil {
		run.start()
	}
	run.meter.turnEnd = run.meter.clock + Turn
	cancel := run.cancel
	detach := context.AfterFunc(ctx, func() { cancel(context.Cause(ctx)) })
	_, paused := run.resume()
	if !detach() {
		run.reset()
		return context.Cause(ctx)
	}
	if paused {
		return nil
	}
	err := run.err
	run.reset()
	if errors.Is(err, ErrGaveUp) {
		r.reasons, err = append(r.reasons, err), nil
	}
	if err == nil {
		r.runners = slices.Delete(r.runners, i, i+1)
	}
	return err
}

// Stop ends all tasks and frees what they hold.
func (r *Race) Stop() {
	for _, run := range r.runners {
		run.reset()
	}
	r.runners = nil
}
