// Package ordered runs jobs on several goroutines and hands over their results in the order of the jobs.
package ordered

import (
	"context"
	"errors"
	"iter"
	"sync"
)

// ErrEnough is what a consumer returns to end a run without error.
var ErrEnough = errors.New("enough results")

// lookahead is how many jobs per worker may be finished but not yet consumed.
const lookahead = 4

// Run passes each job to one of the workers, and each result to consume on the calling goroutine.
// NewWorker is called once per goroutine, so a worker may keep state.
//
// Consume gets each result with its error, so it can keep the partial result of an interrupted job.
// The first error that it returns ends the run. Run returns after its goroutines have.
func Run[J, R any](ctx context.Context, workers int, jobs iter.Seq[J],
	newWorker func() func(context.Context, J) (R, error), consume func(R, error) error,
) error {
	type ticket struct {
		job    J
		result R
		err    error
		done   chan struct{}
	}
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	inOrder, unclaimed := make(chan *ticket, lookahead*workers), make(chan *ticket, lookahead*workers+2)
	var cutShort error
	running.Go(func() {
		defer close(inOrder)
		defer close(unclaimed)
		for job := range jobs {
			t := &ticket{job: job, done: make(chan struct{})}
			select {
			case inOrder <- t:
				unclaimed <- t
			case <-ctx.Done():
				cutShort = ctx.Err()
				return
			}
		}
	})
	for range workers {
		running.Go(func() {
			work := newWorker()
			for t := range unclaimed {
				t.err = ctx.Err()
				if t.err == nil {
					t.result, t.err = work(ctx, t.job)
				}
				close(t.done)
			}
		})
	}
	for t := range inOrder {
		<-t.done
		if err := consume(t.result, t.err); errors.Is(err, ErrEnough) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return cutShort
}

// Count yields 0 to n-1, for jobs that are just numbers.
func Count(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := 0; i < n && yield(i); {
			i++
		}
	}
}
