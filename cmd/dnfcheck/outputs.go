package main

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"sync/atomic"
	"text/tabwriter"
	"time"

	"golang.org/x/sync/errgroup"

	"dnfcheck"
	"dnfcheck/internal/safetext"
)

// outcome is a command's answer for one output.
type outcome interface{ status() status }

// answered is an output's outcome, or the error that it alone met.
type answered[T outcome] struct {
	value T
	err   error
}

func (a answered[T]) status() status {
	if a.err != nil {
		return statusError
	}
	return a.value.status()
}

// leastSlice is the shortest first turn that an output gets.
const leastSlice = 200 * time.Millisecond

// eachOutput answers for every output of the file, in parallel. So that a slow
// one cannot use up the others' time, each first gets its share of it, and
// those left open then share the rest.
func eachOutput[T outcome](j *job, answer func(context.Context, *dnfcheck.Problem, dnfcheck.Options) (T, error)) ([]answered[T], status, error) {
	sel, err := j.selection()
	if err != nil {
		return nil, 0, err
	}
	results := make([]answered[T], j.file.NumOutputs())
	open := make([]int, len(results))
	for k := range open {
		open[k] = k
	}
	workers := runtime.GOMAXPROCS(0)
	opt := j.options
	opt.Progress = nil
	opt.Solver.MaxMemory /= int64(workers)
	var settled atomic.Int64
	for slice := time.Duration(0); len(open) > 0; {
		shorter := slice
		if deadline, ok := j.ctx.Deadline(); ok {
			slice = max(time.Until(deadline)/time.Duration((len(open)+workers-1)/workers), leastSlice)
		}
		// Work starts over, so a second turn must be much longer than the first.
		if shorter > 0 && (slice < 2*shorter || j.ctx.Err() != nil) {
			break
		}
		group, ctx := errgroup.WithContext(j.ctx)
		group.SetLimit(workers)
		for _, k := range open {
			group.Go(func() error {
				ctx, sel := ctx, sel
				if slice > 0 {
					var cancel context.CancelFunc
					ctx, cancel = context.WithTimeout(ctx, slice)
					defer cancel()
				}
				sel.Output = k
				p, err := dnfcheck.NewProblem(j.file, sel)
				if err != nil {
					return err
				}
				if results[k].value, results[k].err = answer(ctx, p, opt); results[k].status() != statusUnknown {
					j.progress.enter(fmt.Sprintf("%d of %d outputs done", settled.Add(1), len(results)))
				}
				return j.cli.Context.Err()
			})
		}
		if err := group.Wait(); err != nil {
			return nil, 0, err
		}
		if open = slices.DeleteFunc(open, func(k int) bool { return results[k].status() != statusUnknown }); slice == 0 {
			break
		}
	}
	return results, gravest(results), nil
}

func gravest[T outcome](results []T) status {
	for _, s := range []status{statusError, statusReject, statusUnknown} {
		if slices.ContainsFunc(results, func(r T) bool { return r.status() == s }) {
			return s
		}
	}
	return statusAccept
}

// printOutputs prints a line of JSON for each output, or a table whose cells
// after the output's number and name come from row, with tabs between them.
func printOutputs[T outcome](j *job, results []answered[T], heading string, row func(T) string) error {
	for k, r := range results {
		if r.err != nil {
			fmt.Fprintf(j.stderr(), "%s: output %d: %s\n", j.name, k, safetext.Terminal(r.err.Error()))
		}
	}
	if j.cli.Bool("json") {
		return printOutputLines(j, results)
	}
	j.progress.hide()
	table := tabwriter.NewWriter(j.out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "output\tname\t"+heading)
	for k, r := range results {
		cells := "error"
		if r.err == nil {
			cells = row(r.value)
		}
		fmt.Fprintln(table, strconv.Itoa(k)+"\t"+safetext.Excerpt(j.file.OutputName(k))+"\t"+cells)
	}
	return table.Flush()
}

func printOutputLines[T outcome](j *job, results []answered[T]) (err error) {
	type failure struct {
		Verdict string `json:"verdict"`
		dnfcheck.Output
		Error string `json:"error"`
	}
	for k := 0; k < len(results) && err == nil; k++ {
		if r := results[k]; r.err == nil {
			err = printJSON(j, r.value)
		} else {
			err = printJSON(j, failure{"error", dnfcheck.Output{Index: &k, Name: j.file.OutputName(k)}, r.err.Error()})
		}
	}
	return err
}
