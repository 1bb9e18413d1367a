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

// leastSlice is the shortest first turn that an output gets.
const leastSlice = 200 * time.Millisecond

// eachOutput answers for every output of the file, in parallel. So that a slow
// one cannot use up the others' time, each first gets its share of it, and
// those left open then share the rest.
func eachOutput[T outcome](j *job, answer func(context.Context, *dnfcheck.Problem, dnfcheck.Options) (T, error)) ([]T, status, error) {
	sel, err := j.selection()
	if err != nil {
		return nil, 0, err
	}
	results := make([]T, j.file.NumOutputs())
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
				if err == nil {
					results[k], err = answer(ctx, p, opt)
				}
				if err == nil && results[k].status() != statusUnknown {
					j.progress.enter(fmt.Sprintf("%d of %d outputs done", settled.Add(1), len(results)))
				}
				return err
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
	for _, s := range []status{statusReject, statusUnknown} {
		if slices.ContainsFunc(results, func(r T) bool { return r.status() == s }) {
			return s
		}
	}
	return statusAccept
}

// printOutputs prints a line of JSON for each output, or a table whose cells
// after the output's number and name come from row, with tabs between them.
func printOutputs[T outcome](j *job, results []T, heading string, row func(T) string) error {
	if j.cli.Bool("json") {
		for _, r := range results {
			if err := printJSON(j, r); err != nil {
				return err
			}
		}
		return nil
	}
	j.progress.hide()
	table := tabwriter.NewWriter(j.out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "output\tname\t"+heading)
	for k, r := range results {
		fmt.Fprintln(table, strconv.Itoa(k)+"\t"+safetext.Excerpt(j.file.OutputName(k))+"\t"+row(r))
	}
	return table.Flush()
}
