package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
)

// watchEvery is how often instruments that are not connected are tried again.
const watchEvery = 2 * time.Second

// Serve runs jobs, and keeps the instruments connected, until the context ends. Jobs under way are then interrupted.
func (q *Queue) Serve(ctx context.Context) {
	var workers sync.WaitGroup
	workers.Go(func() { q.work(ctx, true) })
	workers.Go(func() { q.work(ctx, false) })
	for ticks := time.Tick(watchEvery); ctx.Err() == nil; {
		q.watch(ctx)
		select {
		case <-ticks:
		case <-ctx.Done():
		}
	}
	q.changing.Lock()
	q.changed.Broadcast()
	q.changing.Unlock()
	workers.Wait()
}

// watch looks after the instruments if nothing else has them. It must not wait for the rig, or it could be handed it by a
// job that is asking from inside a driver.
func (q *Queue) watch(ctx context.Context) {
	select {
	case q.rig <- struct{}{}:
		defer func() { <-q.rig }()
		if !q.Busy() {
			_ = q.station.Watch(ctx) // each instrument's state holds its own error
		}
	default:
	}
}

// Busy reports whether a job has the rig or is waiting for it.
func (q *Queue) Busy() bool {
	return slices.ContainsFunc(q.store.list(), func(j Job) bool { return !j.State.Ended() && j.needsRig() })
}

// WithCamera lends the camera for a moment, between jobs or while one waits for the operator. Otherwise it gives [ErrConflict].
func (q *Queue) WithCamera(ctx context.Context, use func(context.Context) error) error {
	waiting := slices.ContainsFunc(q.store.list(), func(j Job) bool { return j.State == Waiting })
	if q.Busy() && !waiting {
		return fmt.Errorf("%w: a job has the rig", ErrConflict)
	}
	return q.holdingRig(ctx, use)
}

func (q *Queue) holdingRig(ctx context.Context, use func(context.Context) error) error {
	select {
	case q.rig <- struct{}{}:
		defer func() { <-q.rig }()
		return use(ctx)
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (q *Queue) work(ctx context.Context, onRig bool) {
	q.changing.Lock()
	defer q.changing.Unlock()
	for ctx.Err() == nil {
		job, ok := q.next(onRig)
		if !ok {
			q.changed.Wait()
			continue
		}
		running, cancel := context.WithCancelCause(ctx)
		r := &run{cancel: cancel, answers: make(chan sequence.Answer, 1)}
		q.runs[job.ID], job.State = r, Running
		if !onRig {
			job.Progress = sequence.Progress{Step: "processing", Total: 1}
		}
		q.record(job)

		q.changing.Unlock()
		result, err := q.execute(station.WithOperator(running, operator{queue: q, id: job.ID, run: r}), job)
		q.changing.Lock()

		delete(q.runs, job.ID)
		q.settle(running, job.ID, result, err)
		cancel(nil)
	}
}

// next returns the first job for a lane. Processing waits for earlier jobs on the same shoot, which may be making it.
func (q *Queue) next(onRig bool) (Job, bool) {
	var spokenFor []string
	for _, job := range q.store.list() {
		if job.State.Ended() {
			continue
		}
		blocked := slices.ContainsFunc(job.Spec.subjects(), func(name string) bool { return slices.Contains(spokenFor, name) })
		if job.needsRig() == onRig && q.runs[job.ID] == nil && (onRig || !blocked) {
			return job, true
		}
		spokenFor = append(spokenFor, job.Spec.subjects()...)
	}
	return Job{}, false
}

func (q *Queue) execute(ctx context.Context, job Job) (result json.RawMessage, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			q.log.Error("a job panicked", "job", job.ID, "panic", fault, "stack", string(debug.Stack()))
			err = fmt.Errorf("internal error: %v", fault)
		}
	}()
	if !job.needsRig() {
		return process(ctx, q.station, job.Spec, job.Result)
	}
	if job.Kind == Shoot && !job.Spec.Resume {
		// The name was free when the job was submitted, so whatever has it now is from an earlier attempt.
		shoot, err := capture.Open(q.station.Folder.Path(station.Shoots, job.Name))
		if err == nil {
			return json.Marshal(station.DescribeShoot(shoot))
		}
		job.Spec.Resume = errors.Is(err, capture.ErrIncomplete)
	}
	err = q.holdingRig(ctx, func(ctx context.Context) error {
		result, err = useRig(ctx, q.station, job.Spec)
		return err
	})
	return result, err
}

// settle records how a part of a job ended.
func (q *Queue) settle(running context.Context, id string, result json.RawMessage, err error) {
	job, _ := q.store.get(id) // an unfinished job is in memory
	cancelled := errors.Is(context.Cause(running), errCancelled)
	if err == nil {
		job.Result = result
	}
	switch {
	case err == nil && job.Kind == Shoot && !job.Captured:
		job.Captured = true
		if cancelled {
			q.end(job, Cancelled, errCancelled)
		} else {
			q.record(job)
		}
	case err == nil:
		job.Progress = sequence.Progress{Step: "done", Done: 1, Total: 1}
		q.end(job, Done, nil)
	case cancelled || errors.Is(err, sequence.ErrStopped):
		q.end(job, Cancelled, errCancelled)
	case running.Err() != nil:
		q.end(job, Interrupted, errInterrupted)
	default:
		q.end(job, Failed, err)
	}
}

// operator puts a job's questions and progress in its state.
type operator struct {
	queue *Queue
	id    string
	run   *run
}

func (o operator) update(edit func(*Job)) {
	_, _ = o.queue.change(o.id, func(job Job) error { // an unfinished job is in memory
		edit(&job)
		o.queue.store.publish(job)
		return nil
	})
}

func (o operator) Progress(p sequence.Progress) { o.update(func(job *Job) { job.Progress = p }) }

func (o operator) Ask(ctx context.Context, request sequence.Request) (sequence.Answer, error) {
	// Only a job that holds the rig asks. It lets go meanwhile, and goes on only when a borrower has finished.
	<-o.queue.rig
	defer func() { o.queue.rig <- struct{}{} }()
	o.update(func(job *Job) {
		o.queue.questions++
		job.State, job.Question = Waiting, &Question{ID: o.queue.questions, Request: request, Last: station.LastPatch(ctx)}
	})
	select {
	case answer := <-o.run.answers:
		return answer, nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}
