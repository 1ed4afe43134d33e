package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
)

// Follow passes a job's progress and questions to an operator until it ends, and returns its result.
// A question may be answered elsewhere instead. If the context ends first, the job is cancelled.
func (c *Client) Follow(ctx context.Context, job jobs.Job, operator sequence.Operator) (result json.RawMessage, err error) {
	const pollEvery = 100 * time.Millisecond
	id, asked, withdraw := job.ID, 0, func() {}
	defer func() { withdraw() }()
	for ticks := time.Tick(pollEvery); !job.State.Ended(); {
		if job.Question == nil || job.Question.ID != asked {
			withdraw()
			if job.Progress.Total > 0 {
				operator.Progress(job.Progress)
			}
			if job.Question != nil {
				asked, withdraw = job.Question.ID, c.ask(ctx, id, *job.Question, operator)
			}
		}
		<-ticks
		job, err = c.Get(ctx, id)
		if ctx.Err() != nil {
			_, err = c.Cancel(context.WithoutCancel(ctx), id)
			return nil, errors.Join(ctx.Err(), err)
		} else if err != nil {
			return nil, err
		}
	}
	if job.State != jobs.Done {
		return nil, fmt.Errorf("job %s: %s", id, job.Error)
	}
	return job.Result, nil
}

// ask puts a question to the operator in the background, until it is withdrawn.
func (c *Client) ask(ctx context.Context, id string, question jobs.Question, operator sequence.Operator) (withdraw func()) {
	asking, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		if reply, err := operator.Ask(asking, question.Request); err == nil {
			_, _ = c.Answer(ctx, id, question.ID, reply) // it fails only if the question was answered elsewhere, or polling fails too
		}
	}()
	return func() {
		cancel()
		<-done
	}
}
